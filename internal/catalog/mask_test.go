package catalog

import (
	"strings"
	"testing"

	"github.com/keyctl/keyctl/internal/madeup"
	"github.com/keyctl/keyctl/internal/secret"
	"github.com/keyctl/keyctl/internal/shape"
)

func TestKnownPrefix(t *testing.T) {
	c := Builtin()
	if c.prefixes != nil {
		t.Error("the prefixes are indexed before any key is masked")
	}
	for pattern, want := range map[string]string{
		"sk-ant-api03-{url:93}AA": "sk-ant-api03-",
		"sk-{hex:48}":             "sk-",
		"sk-ant-api03-{hex:9}":    "",
		"{digit:40}":              "",
		"{digit:30}...":           "",
		"sk":                      "",
	} {
		key := secret.New(madeup.Key(pattern, "prefix"))
		masked, fingerprint := c.Mask("", key)
		if got := c.KnownPrefix(key); got != want || masked != want+"..."+fingerprint {
			t.Errorf("%s has the prefix %q and the mask %q, want %q", pattern, got, masked, want)
		}
	}
}

func TestEveryShapesPrefixIsKnown(t *testing.T) {
	c := Builtin()
	for _, p := range c.All() {
		for _, s := range p.Shapes {
			for _, pattern := range s.Patterns {
				prefix := shape.Prefix(pattern)
				if got := c.KnownPrefix(secret.New(prefix + strings.Repeat("~", 20))); len(prefix) >= shape.GoodAnchor && got != prefix {
					t.Errorf("%s has the prefix %q", pattern, got)
				}
			}
		}
	}
}

func BenchmarkMask(b *testing.B) {
	c, key := Builtin(), secret.New(madeup.Key("sk-ant-api03-{url:93}AA", "mask"))
	for b.Loop() {
		c.Mask("anthropic", key)
	}
}
