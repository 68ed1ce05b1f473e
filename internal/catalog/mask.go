package catalog

import (
	"slices"
	"strings"

	"github.com/keyctl/keyctl/internal/secret"
	"github.com/keyctl/keyctl/internal/shape"
)

// Mask returns the form in which a key of the provider is shown, and its
// fingerprint. Of a key in several parts, both show the first.
func (c *Catalog) Mask(provider string, key secret.Value) (masked, fingerprint string) {
	if strings.Contains(key.Reveal(), ":") {
		if p, ok := c.Lookup(provider); ok {
			key = p.Assignments("", key)[0].Value
		}
	}
	return key.Masked(c.longestPrefix(key.Reveal())), key.Fingerprint()
}

// KnownPrefix returns the start of key that its masked form shows, or "": the
// longest with which any shape starts, unless that would leave too little hidden.
func (c *Catalog) KnownPrefix(key secret.Value) string {
	if prefix := c.longestPrefix(key.Reveal()); key.MayShow(prefix) {
		return prefix
	}
	return ""
}

func (c *Catalog) longestPrefix(plain string) (longest string) {
	if len(plain) < shape.GoodAnchor {
		return ""
	}
	c.indexing.Do(c.indexPrefixes)
	for _, prefix := range c.prefixes[plain[:shape.GoodAnchor]] {
		if len(prefix) > len(longest) && strings.HasPrefix(plain, prefix) {
			longest = prefix
		}
	}
	return longest
}

// indexPrefixes leaves out those of one or two characters, since any key may start
// so by chance. Going through every shape for each key instead takes a fifth of
// a scan with 50,000 findings.
func (c *Catalog) indexPrefixes() {
	c.prefixes = make(map[string][]string, len(c.providers))
	for _, p := range c.providers {
		for i := range p.Shapes {
			for _, pattern := range p.Shapes[i].Patterns {
				prefix := shape.Prefix(pattern)
				if len(prefix) < shape.GoodAnchor {
					continue
				}
				if start := prefix[:shape.GoodAnchor]; !slices.Contains(c.prefixes[start], prefix) {
					c.prefixes[start] = append(c.prefixes[start], prefix)
				}
			}
		}
	}
}
