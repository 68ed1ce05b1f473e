// Package catalog is the only place that knows a provider: its names and
// variables, the shapes of its keys, how to probe it and how to read the reply.
//
// The entries are plain data. They are written as Go literals, which the linker
// lays out, so that starting keyctl parses nothing. Users write the same fields
// in TOML.
package catalog

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/keyctl/keyctl/internal/secret"
	"github.com/keyctl/keyctl/internal/suggest"
)

// ErrUnknownProvider marks a name that is not in the catalogue. Its message is
// the code that the CLI and the HTTP API both report.
var ErrUnknownProvider = errors.New("E_KEY_PROVIDER_INVALID")

// An UnknownError is [ErrUnknownProvider] for a name that a person gave.
type UnknownError struct {
	Name string
	// Suggestion is the id of which Name is a near miss, if any.
	Suggestion string
}

func (e *UnknownError) Error() string {
	return fmt.Sprintf("unknown provider %q (%v)\n%s", e.Name, ErrUnknownProvider,
		suggest.Offer(e.Suggestion, "Run 'keyctl providers' to list them; 'generic' stores any key."))
}

func (e *UnknownError) Unwrap() error { return ErrUnknownProvider }

// A Catalog is a set of providers. It is read-only, and so is all that it returns.
type Catalog struct {
	providers []*Provider

	// prefixes has those of the shapes by their first bytes. It is made for the first key that is masked.
	prefixes map[string][]string
	indexing sync.Once
}

// Builtin returns the providers that ship with keyctl.
func Builtin() *Catalog {
	c := &Catalog{}
	for _, group := range append(probedGroups(), scanOnlyGroups()...) {
		for i := range group {
			c.providers = append(c.providers, &group[i])
		}
	}
	return c
}

func probedGroups() [][]Provider {
	return [][]Provider{
		labProviders, asianLabProviders, inferenceProviders, gatewayProviders, aiToolProviders,
		cloudProviders, developerProviders, businessProviders,
	}
}

// All returns every provider, in the catalogue's order.
func (c *Catalog) All() []*Provider { return c.providers }

// ByCheck returns the providers that have a probe and the others, each sorted by id.
func (c *Catalog) ByCheck() (probed, others []*Provider) {
	for _, p := range slices.SortedFunc(slices.Values(c.providers), func(a, b *Provider) int { return strings.Compare(a.ID, b.ID) }) {
		if p.HasProbe() {
			probed = append(probed, p)
		} else {
			others = append(others, p)
		}
	}
	return probed, others
}

// Lookup returns the provider with exactly this id.
func (c *Catalog) Lookup(id string) (*Provider, bool) {
	return c.first(func(p *Provider) bool { return p.ID == id })
}

// Resolve returns the provider that a person means by an id or alias, in any
// letter case. Its error is an [*UnknownError].
func (c *Catalog) Resolve(name string) (*Provider, error) {
	id := strings.ToLower(strings.TrimSpace(name))
	if p, ok := c.first(func(p *Provider) bool { return p.ID == id || slices.Contains(p.Aliases, id) }); ok {
		return p, nil
	}
	var ids []string
	for _, p := range c.providers {
		ids = append(ids, p.ID)
	}
	return nil, &UnknownError{Name: name, Suggestion: suggest.Closest(id, ids)}
}

// ForVariable returns the providers that read their key, or a part of it, from
// the named variable, in any letter case.
func (c *Catalog) ForVariable(name string) []*Provider {
	name = strings.ToUpper(name)
	var found []*Provider
	for _, p := range c.providers {
		if slices.Contains(p.Env, name) || slices.ContainsFunc(p.Parts, func(part Part) bool { return part.Env == name }) {
			found = append(found, p)
		}
	}
	return found
}

// Foreign reports whether the shape of key makes it plainly another company's
// than p's, and whose. Such a key is not sent to p.
func (c *Catalog) Foreign(p *Provider, key secret.Value) (owner *Provider, foreign bool) {
	owner, _ = c.Identify(key)
	if owner == nil || p.TakesKeysOf(owner) {
		return nil, false
	}
	return owner, true
}

// ShapesOf returns the shapes of the keys that p takes: its own, and those of its kin.
func (c *Catalog) ShapesOf(p *Provider) []Shape {
	shapes := slices.Clone(p.Shapes)
	for _, id := range p.Kin {
		if kin, ok := c.Lookup(id); ok {
			shapes = append(shapes, kin.Shapes...)
		}
	}
	return shapes
}

func (c *Catalog) first(fits func(*Provider) bool) (*Provider, bool) {
	if i := slices.IndexFunc(c.providers, fits); i >= 0 {
		return c.providers[i], true
	}
	return nil, false
}
