// Package triage decides which found keys may be sent to a provider, and to which.
//
// A key is sent only to a provider that its shape, its variable, the vault or the
// user says it belongs to, and never if the text that it was found in points that
// provider's clients at another host. No endpoint is ever taken from such a text.
package triage

import (
	"context"
	"slices"
	"strings"

	"github.com/keyctl/keyctl/detect"
	"github.com/keyctl/keyctl/detect/source"
	"github.com/keyctl/keyctl/internal/catalog"
	"github.com/keyctl/keyctl/internal/secret"
	"github.com/keyctl/keyctl/internal/verdict"
	"github.com/keyctl/keyctl/validate"
	"github.com/keyctl/keyctl/vault"
)

const noProvider = "no provider is known for it"

// A Finding is a found key with what is known about it. Its Provider is the one
// that was settled on, which may have been done by another finding of the key.
type Finding struct {
	source.Finding
	// Sendable says that the key may go to Provider.
	Sendable bool
	// BaseURL is that of the vault's key with this value.
	BaseURL string
	// Result is the verdict, or why the key is not sendable. Before either, it has no status.
	Result verdict.Result
}

// Key returns what to give a checker.
func (f Finding) Key() validate.Key {
	return validate.Key{Provider: f.Provider, Secret: f.Secret, BaseURL: f.BaseURL}
}

// follow gives f the decision on another finding of its key.
func (f *Finding) follow(decided *Finding) {
	f.Sendable, f.BaseURL, f.Result = decided.Sendable, decided.BaseURL, decided.Result
	if decided.Sendable {
		f.Provider, f.Unsettled = decided.Provider, false
	}
}

// Options are what is known beside the findings.
type Options struct {
	Catalog *catalog.Catalog
	// Provider, if set, is the user's word on keys of its shape that nothing else settles.
	Provider *catalog.Provider
	// Stored are the vault's keys, if findings name them.
	Stored []vault.Key
}

// A Triage remembers each key that it has seen, so findings may come in several
// lots. Only [Triage.Watch] may be called concurrently.
type Triage struct {
	opts      Options
	endpoints *endpoints
	keys      map[secret.Digest]*evidence
}

// evidence is what all the findings of one key say about it.
type evidence struct {
	// claims lists the providers whose key a finding says that it is.
	claims []string
	texts  []string
	stored *vault.Key
	// certain means that its shape is exactly a provider's.
	certain, placeholder bool
	// result is the verdict of the provider that was asked, if one was.
	asked  string
	result verdict.Result
}

// New returns a triage that has seen nothing yet.
func New(opts Options) *Triage {
	return &Triage{opts: opts, endpoints: newEndpoints(opts.Catalog), keys: map[secret.Digest]*evidence{}}
}

// Sort decides about each finding, and calls no provider.
func (t *Triage) Sort(found []source.Finding) []Finding {
	for _, f := range found {
		t.note(f)
	}
	sorted := make([]Finding, len(found))
	first := map[secret.Digest]*Finding{}
	for i, f := range found {
		digest := f.Secret.Digest()
		sorted[i] = Finding{Finding: f}
		if first[digest] == nil {
			first[digest] = &sorted[i]
			t.decide(&sorted[i])
		}
		sorted[i].follow(first[digest])
	}
	return sorted
}

// SortText is [Triage.Sort] for the findings in one text that is at hand.
func (t *Triage) SortText(name string, text []byte, found []detect.Finding) []Finding {
	_, _ = t.Watch(name).Write(text)
	placed := make([]source.Finding, len(found))
	for i, f := range found {
		placed[i] = source.Finding{Finding: f, Text: name}
	}
	return t.Sort(placed)
}

// Check gives each finding its result, and asks about each distinct key once.
// Progress may be nil.
func (t *Triage) Check(ctx context.Context, checker *validate.Checker, found []source.Finding, progress func(done, total int)) []Finding {
	findings := t.Sort(found)
	var keys []validate.Key
	for _, f := range findings {
		if e := t.keys[f.Secret.Digest()]; f.Sendable && e.asked != f.Provider {
			e.asked = f.Provider
			keys = append(keys, f.Key())
		}
	}
	if progress == nil {
		progress = func(int, int) {}
	}
	done := 0
	progress(done, len(keys))
	checker.CheckAll(ctx, keys, func(i int, r verdict.Result) {
		t.keys[keys[i].Secret.Digest()].result = r
		done++
		progress(done, len(keys))
	})
	for i, f := range findings {
		if f.Sendable {
			findings[i].Result = t.keys[f.Secret.Digest()].result
		}
	}
	return findings
}

// Distinct returns the first finding of each sendable key.
func Distinct(findings []Finding) []Finding {
	var distinct []Finding
	seen := map[secret.Digest]bool{}
	for _, f := range findings {
		if digest := f.Secret.Digest(); f.Sendable && !seen[digest] {
			seen[digest] = true
			distinct = append(distinct, f)
		}
	}
	return distinct
}

func (t *Triage) note(f source.Finding) {
	digest := f.Secret.Digest()
	e := t.keys[digest]
	if e == nil {
		e = &evidence{}
		t.keys[digest] = e
	}
	if n := len(e.texts); n == 0 || e.texts[n-1] != f.Text {
		e.texts = append(e.texts, f.Text)
	}
	e.certain = e.certain || f.Confidence == detect.High
	e.placeholder = e.placeholder || f.Confidence == detect.Placeholder
	if !f.Unsettled && f.Provider != detect.Generic && !slices.Contains(e.claims, f.Provider) {
		e.claims = append(e.claims, f.Provider)
	}
	if i := slices.IndexFunc(t.opts.Stored, func(k vault.Key) bool { return k.Name == f.VaultName }); i >= 0 {
		e.stored = &t.opts.Stored[i]
	}
}

func (t *Triage) decide(f *Finding) {
	e := t.keys[f.Secret.Digest()]
	var owner, reason string
	switch {
	case e.stored != nil && e.stored.Result.Status == verdict.Revoked:
		f.Result = verdict.Result{Status: verdict.Revoked, Detail: "revoked here; it may still work at the provider"}
		return
	case e.placeholder:
		reason = "a placeholder is not sent"
	case e.stored != nil && !e.stored.Holds(f.Secret):
		reason = "only a part of the stored key"
	case e.stored != nil:
		owner, f.BaseURL = e.stored.Provider, e.stored.BaseURL
	case f.Rule == detect.RulePrivateKey:
		reason = "a private key is not sent"
	default:
		owner, reason = t.owner(f, e)
	}
	if p, known := t.opts.Catalog.Lookup(owner); known {
		f.Provider, f.Unsettled = owner, false
		reason = p.WhyUnverifiable(f.Secret, f.BaseURL)
	} else if reason == "" {
		reason = noProvider
	}
	if f.Sendable = reason == ""; !f.Sendable {
		f.Result = verdict.Result{Status: verdict.Unverifiable, Detail: reason}
	}
}

// owner returns the one provider that the key may go to, or else why there is none.
func (t *Triage) owner(f *Finding, e *evidence) (owner, reason string) {
	standing := func(ids ...string) []string {
		return slices.DeleteFunc(slices.Clone(ids), func(id string) bool {
			variable := t.endpoints.elsewhere(id, e)
			if variable != "" {
				reason = "not sent: " + variable + " beside it names another host"
			}
			return variable != ""
		})
	}
	claims := standing(e.claims...)
	if p := t.opts.Provider; p != nil && (slices.Contains(claims, p.ID) || len(claims) == 0 && t.mayBelong(f.Secret, p)) {
		claims = standing(p.ID)
	}
	switch {
	case len(claims) == 1:
		return claims[0], ""
	case len(claims) > 1:
		return "", "found as a key of " + strings.Join(claims, " and of ") + "; choose with --provider"
	case reason != "":
		return "", reason
	case f.Provider == detect.Generic:
		return "", noProvider
	}
	return "", "nothing says whose key it is; settle that with --provider"
}

// mayBelong reports whether the key has a shape that is p's, or is nobody's in
// particular. So the user's word never sends a password or another's key.
func (t *Triage) mayBelong(key secret.Value, p *catalog.Provider) bool {
	owner, candidates := t.opts.Catalog.Identify(key)
	sharesPrefix := len(candidates) > 0 && t.opts.Catalog.KnownPrefix(key) != ""
	return owner == p || slices.Contains(candidates, p) || sharesPrefix && p.Admits(key)
}
