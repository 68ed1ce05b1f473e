package catalog

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/keyctl/keyctl/internal/secret"
	"github.com/keyctl/keyctl/internal/shape"
)

// A Shape is one kind of key, as the scanner looks for it.
type Shape struct {
	// Rule names the kind in findings. It is unique and never changes.
	Rule string `toml:"rule"`
	// Patterns are alternatives, in the language of package shape.
	Patterns []string `toml:"patterns"`
	// Context lists lower-case words of which one has to stand shortly before the
	// key, as a word or as a part of a name. A shape with a context says nothing
	// by itself about whose a key is.
	Context []string `toml:"context,omitempty"`
	// Shared marks a shape that other providers use too. Such a key is reported
	// even without a context, but is sent nowhere until its variable, a word of
	// Context or the provider's id settles whose it is.
	Shared bool `toml:"shared,omitempty"`
	// Loose marks a catch-all that only counts where no exact shape fits.
	Loose bool `toml:"loose,omitempty"`
	// Usual lists the lengths that the last run of a pattern has in the keys that are
	// issued today. They tell where a key ends if the next string follows without a border.
	Usual []int `toml:"usual,omitempty"`
	// Checksum names the method by which the key's last characters are computed.
	Checksum string `toml:"checksum,omitempty"`
	// With holds one pattern for each further part of the key, in the order of
	// the provider's Parts. The scanner looks for them near the first part.
	With []string `toml:"with,omitempty"`
	// Public marks a first part that is no secret, such as an account's id. It
	// is reported only together with the second.
	Public bool `toml:"public,omitempty"`
}

// Check reports the first mistake in a shape.
func (s Shape) Check() error {
	if s.Rule == "" || len(s.Patterns) == 0 {
		return errors.New("a shape needs a rule and at least one pattern")
	}
	for _, text := range slices.Concat(s.Patterns, s.With) {
		p, err := shape.Parse(text)
		if err != nil {
			return fmt.Errorf("rule %s: %w", s.Rule, err)
		}
		if !p.Findable() {
			return fmt.Errorf("rule %s: pattern %q has to be %d characters or more, without spaces, quotes, commas or brackets", s.Rule, text, shape.MinLength)
		}
	}
	if slices.ContainsFunc(s.Usual, func(n int) bool { return n < 1 || n > shape.MaxRun }) {
		return fmt.Errorf("rule %s: a usual length has to be from 1 to %d", s.Rule, shape.MaxRun)
	}
	if _, ok := shape.ChecksumNamed(s.Checksum); s.Checksum != "" && !ok {
		return fmt.Errorf("rule %s: unknown checksum %q", s.Rule, s.Checksum)
	}
	return nil
}

func (s Shape) matches(plain string) bool {
	return slices.ContainsFunc(s.Patterns, func(text string) bool {
		if !strings.HasPrefix(plain, shape.Prefix(text)) {
			return false
		}
		p, err := shape.Parse(text)
		return err == nil && p.Matches(plain)
	})
}

// Identify returns the provider whose shape alone says that key is its own.
// If there is none, candidates lists the providers whose keys can look like it.
func (c *Catalog) Identify(key secret.Value) (owner *Provider, candidates []*Provider) {
	var owners []*Provider
	for _, p := range c.All() {
		plain := p.Assignments("", key)[0].Value.Reveal()
		fits, settles := false, false
		for _, s := range p.Shapes {
			if s.matches(plain) {
				fits = true
				settles = settles || len(s.Context) == 0 && !s.Shared
			}
		}
		if settles {
			owners = append(owners, p)
		}
		if fits {
			candidates = append(candidates, p)
		}
	}
	if len(owners) == 1 {
		return owners[0], nil
	}
	return nil, candidates
}
