package validate

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/keyctl/keyctl/internal/catalog"
)

// A job is a key that may be sent, with the probes that suit it.
type job struct {
	*Checker
	provider *catalog.Provider
	probes   []catalog.Probe
	key      Secret
	baseURL  string
	redactor redactor
}

func unverifiable(why string) Result { return Result{Status: Unverifiable, Detail: why} }

func failure(code ErrorCode, why string) Result {
	return Result{Status: Error, ErrorCode: code, Detail: why}
}

// prepare returns the job of checking key or, if it is not to be sent, its result.
func (c *Checker) prepare(key Key) (*job, Result) {
	p, known := c.options.Catalog.Lookup(key.Provider)
	if !known {
		return nil, unverifiable("its provider is not in the catalogue")
	}
	j := &job{Checker: c, provider: p, probes: p.ProbesFor(key.Secret), key: key.Secret, baseURL: key.BaseURL}
	if !p.Admits(key.Secret) {
		return nil, j.advise(Result{Status: Invalid, Detail: fmt.Sprintf("keys of %s start with %s", p.ID, strings.Join(p.Prefixes, " or "))})
	}
	if why := cmp.Or(p.WhyUnverifiable(key.Secret, key.BaseURL), j.unsafeToSend()); why != "" {
		return nil, unverifiable(why)
	}
	j.redactor = newRedactor(key.Secret, j.publicPrefix(key.Secret))
	return j, Result{}
}

func (j *job) unsafeToSend() string {
	if j.key.IsZero() || strings.ContainsFunc(j.key.Reveal(), func(r rune) bool { return r <= ' ' || r > '~' }) {
		return "it is empty or has a character that a request cannot carry; copy it again"
	}
	if j.baseURL != "" {
		if err := CheckBaseURL(j.baseURL); err != nil {
			cause, _, _ := strings.Cut(err.Error(), "\n")
			return cause
		}
	}
	if owner, foreign := j.options.Catalog.Foreign(j.provider, j.key); foreign && j.atHome() {
		return fmt.Sprintf("it has the shape of a key of %s, so it is not sent to %s", owner.ID, j.provider.ID)
	}
	return ""
}

// atHome reports whether the key goes to the provider's own hosts, and not to a
// gateway of the user's, which may take any key and issues its own.
func (j *job) atHome() bool { return j.baseURL == "" || j.provider.Owns(j.baseURL) }

// publicPrefix returns the start of key that all keys of its kind have.
func (j *job) publicPrefix(key Secret) string {
	longest := j.options.Catalog.KnownPrefix(key)
	for _, prefixes := range [][]string{j.provider.Prefixes, j.probes[0].For} {
		for _, prefix := range prefixes {
			if len(prefix) > len(longest) && strings.HasPrefix(key.Reveal(), prefix) {
				longest = prefix
			}
		}
	}
	return longest
}

// check tries the probes until one can tell.
func (j *job) check(ctx context.Context) Result {
	var result Result
	for _, probe := range j.probes {
		if result = j.prove(ctx, probe); result.Status != Unverifiable {
			break
		}
	}
	return j.advise(result)
}

// prove runs one probe, and its control probe where a good reply needs one.
func (j *job) prove(ctx context.Context, probe catalog.Probe) Result {
	got := j.ask(ctx, probe, j.key)
	if got.retry {
		got = j.ask(ctx, probe, j.key)
	}
	if got.Status != Valid || !got.needsControl && !probe.NeedsControl(j.baseURL) {
		return got.Result
	}
	switch control := j.ask(ctx, probe, j.decoy()); {
	case control.refused:
		return got.Result
	case control.Status == Error:
		return failure(control.ErrorCode, "the control probe with a made-up key failed: "+control.Detail)
	}
	return unverifiable("the endpoint does not refuse a made-up key either, so its answer proves nothing")
}

// ask sends a probe with the real key or a made-up one, and reads the reply.
func (j *job) ask(ctx context.Context, probe catalog.Probe, key Secret) outcome {
	r, failed := j.send(ctx, j.provider.Request(probe, j.baseURL), key)
	if r == nil {
		return outcome{Result: failed}
	}
	got := read(probe, r)
	got.Detail = j.explain(got, r)
	if got.Status == Valid {
		got.Facts = r.facts(probe.Facts, j.redactor)
	}
	return got
}

// explain adds the provider's own words to the reason for an outcome.
func (j *job) explain(got outcome, r *reply) string {
	if got.Detail == "" {
		return ""
	}
	evidence := fmt.Sprintf("HTTP %d", r.status)
	if message := j.redactor.message(r.message()); message != "" {
		evidence += ": " + message
	}
	return fmt.Sprintf("%s (%s)", got.Detail, evidence)
}

// advise adds the next step to the verdict on an invalid key.
func (j *job) advise(result Result) Result {
	switch page := j.provider.RotationPage(j.baseURL); {
	case result.Status != Invalid:
	case page != "":
		result.Detail += "; get a new key at " + page
	default:
		result.Detail += "; get a new key from whoever issued it"
	}
	return result
}
