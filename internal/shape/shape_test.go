package shape_test

import (
	"testing"

	"github.com/keyctl/keyctl/internal/shape"
)

func TestParseRefuses(t *testing.T) {
	for _, text := range []string{"", "a{", "{alnum}", "{nothing:3}", "{:3}", "{hex:x}", "{hex:4-3}", "{hex:1-5000}"} {
		if _, err := shape.Parse(text); err == nil {
			t.Errorf("%q parses", text)
		}
	}
}

func TestPattern(t *testing.T) {
	for _, c := range []struct {
		pattern, text string
		length        int
		runs, anchor  string
		least, most   int
	}{
		{"abc_{hex:2-4}", "abc_12345", 8, "1234 ", "abc_", 0, 0},
		{"{url:1-9}-XY{digit:1}{+=:0-2}", "a-XY-XY7= ", 9, "a-XY 7 = ", "-XY", 1, 9},
		{"M{lower:2}.{lower:1-}", "Mab.cd", 6, "ab cd ", ".", 3, 3},
		{"{hex:3}", "12g", -1, "", "", 0, 0},
	} {
		p, err := shape.Parse(c.pattern)
		if err != nil {
			t.Fatal(err)
		}
		length, _ := p.Match([]byte(c.text))
		least, most := p.Before()
		if length != c.length || shape.Anchor(c.pattern) != c.anchor || least != c.least || most != c.most || shape.ShortestKey(c.pattern) != p.MinLength() {
			t.Errorf("%s: length %d, anchor %q after %d to %d", c.pattern, length, shape.Anchor(c.pattern), least, most)
		}
		if key := c.text[:max(0, length)]; length > 0 && (string(p.Runs([]byte(key))) != c.runs || !p.Matches(key) || p.Matches(key+"!")) {
			t.Errorf("%s: the runs of %q are %q", c.pattern, key, p.Runs([]byte(key)))
		}
	}
}

func TestBegins(t *testing.T) {
	p, _ := shape.Parse("ab_{hex:2-3}.x")
	for text, want := range map[string]bool{"": true, "a": true, "ab_1": true, "ab_123": true, "ab_12.": true, "ab_12.x": false, "ab_1.": false, "ab_1234": false, "b": false} {
		if got := p.Begins([]byte(text)); got != want {
			t.Errorf("Begins(%q) = %t", text, got)
		}
	}
}

func TestChecksums(t *testing.T) {
	// The CRC-32 of "123456789" is its standard check value, 0xCBF43926.
	for name, c := range map[string]struct{ prefix, body, sum string }{
		"crc32-base62":       {"p_", "123456789", "3jZRME"},
		"crc32-base36-whole": {"12", "3456789", "1kl8mjq"},
		"crc32-hex":          {"p_", "123456789", "cbf43926"},
		"crc32-hex-whole":    {"12", "3456789", "CBF43926"},
		"crc32-hex-le-whole": {"12", "3456789_", "2639f4cb"},
	} {
		sum, ok := shape.ChecksumNamed(name)
		key := c.prefix + c.body + c.sum
		if !ok || sum.Seal(c.prefix, key) != key || !sum.Holds(c.prefix, key) || sum.Holds(c.prefix, c.prefix+"0"+c.body+c.sum) || sum.Holds(c.prefix, c.prefix) {
			t.Errorf("%s seals %s as %s", name, key, sum.Seal(c.prefix, key))
		}
	}
}
