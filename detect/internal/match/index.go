package match

import (
	"math"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/sieve"
	"github.com/keyctl/keyctl/internal/catalog"
	"github.com/keyctl/keyctl/internal/shape"
)

// A rule is one pattern of one of the catalogue's shapes.
type rule struct {
	*catalog.Shape
	provider *catalog.Provider
	text     string
	order    int
	// isAlsoPrefixed says that a prefix without a mark is sought among the infixes too, for a key with letters before it.
	isAlsoPrefixed bool

	once     sync.Once
	compiled *compiled
}

// compiled is what is worked out only when a text first needs the rule: to do
// so for all rules would take longer than most scans.
type compiled struct {
	shape.Pattern
	with                    []shape.Pattern
	leastBefore, mostBefore int
	minLength, literals     int
	evidence                float64
	prefixLength            int
	hasPrefix               bool
}

// pattern returns the compiled rule, or nil if it is faulty, which loading the catalogue reports.
func (r *rule) pattern() *compiled {
	r.once.Do(r.compile)
	return r.compiled
}

func (r *rule) compile() {
	p, err := shape.Parse(r.text)
	if err != nil {
		return
	}
	c := &compiled{Pattern: p, minLength: p.MinLength(), literals: p.Literals(), evidence: p.Evidence()}
	c.leastBefore, c.mostBefore = p.Before()
	c.hasPrefix, c.prefixLength = isOwnPrefix(shape.Prefix(r.text)), len(shape.Prefix(r.text))
	for _, text := range r.With {
		if p, err = shape.Parse(text); err != nil {
			return
		}
		c.with = append(c.with, p)
	}
	r.compiled = c
}

// isOwnPrefix reports whether a prefix says that a key starts, which a letter or a URL's scheme does not.
func isOwnPrefix(prefix string) bool {
	return len(prefix) >= shape.GoodAnchor && !strings.HasSuffix(prefix, "://")
}

func (r *rule) needsContext() bool { return len(r.Context) > 0 && !r.Shared }

// beforeMark is how much of a prefix before its first mark is sought with that mark.
const beforeMark = 2

// A shapeIndex says which rules are worth trying where.
type shapeIndex struct {
	// Most keys have a prefix. One with a mark, like "ghp_", is sought by the
	// text around that mark, and any other where a piece of a word starts.
	prefixes sieve.Literals
	prefixed []anchoredRule // numbered as in prefixes
	starts   bitSet         // by startBit
	farthest int            // of what is skipped
	// shortest has the prefixes of the keys that no gap leaves a long word of.
	shortest []string

	// Some have their literal text inside. They are few enough for heads to find them.
	heads   sieve.Heads
	infixes sieve.Literals
	infixed []*rule        // numbered as in infixes
	lone    []anchoredRule // with a single character to go by
	minLone int            // the length of their shortest key
	// oddLone is all ones if one of those characters is not among the codeMarks, as in a user's own shape.
	oddLone uint64

	// The others are tried on a value: cued ones if it follows a word of their context, and plain ones always.
	cued, plain []*rule
}

// An anchoredRule is a rule with the literal text by which it is sought.
type anchoredRule struct {
	*rule
	anchor string
	// skipped is how much of a prefix is left out of the search.
	skipped int
}

func (x *shapeIndex) addAll(c *catalog.Catalog) {
	n := 0
	for _, p := range c.All() {
		for i := range p.Shapes {
			n += len(p.Shapes[i].Patterns)
		}
	}
	rules := make([]rule, 0, n)
	const spare = 32 // for short prefixes, each of which is added several times
	x.prefixed, x.minLone = make([]anchoredRule, 0, n+spare), math.MaxInt
	x.prefixes.Grow(n + spare)
	for _, p := range c.All() {
		for i := range p.Shapes {
			for _, text := range p.Shapes[i].Patterns {
				rules = append(rules, rule{Shape: &p.Shapes[i], provider: p, text: text, order: len(rules)})
				x.add(&rules[len(rules)-1])
			}
		}
	}
}

func (x *shapeIndex) addInfixed(r *rule, anchor string) {
	x.heads.Add(anchor)
	x.infixes.Add(anchor)
	x.infixed = append(x.infixed, r)
}

func (x *shapeIndex) add(r *rule) {
	anchor := shape.Anchor(r.text)
	switch {
	case r.needsContext() && len(anchor) < shape.GoodAnchor:
		x.cued = append(x.cued, r)
	case anchor == "", len(anchor) == 1 && (ascii.IsAlnum(anchor[0]) || !hasRunBefore(r)):
		x.plain = append(x.plain, r)
	case len(anchor) == 1:
		x.lone = append(x.lone, anchoredRule{rule: r, anchor: anchor})
		if !strings.Contains(codeMarks, anchor) {
			x.oddLone = math.MaxUint64
		}
		x.minLone = min(x.minLone, shape.ShortestKey(r.text))
	case strings.HasPrefix(r.text, anchor) && ascii.IsAlnum(anchor[0]):
		x.addPrefixed(r, anchor)
	default:
		x.addInfixed(r, anchor)
	}
}

func (x *shapeIndex) addPrefixed(r *rule, prefix string) {
	mark := 0
	for mark < len(prefix) && ascii.IsAlnum(prefix[mark]) {
		mark++
	}
	skipped := max(0, mark-beforeMark)
	if mark == len(prefix) || skipped >= shape.MinLength-minAfterPrefix && shape.ShortestKey(r.text)-skipped <= minAfterPrefix {
		skipped = 0
	}
	// One that repeats a letter would be found at each place in a run of that.
	if mark == len(prefix) && mark >= oddLiterals && prefix[0] != prefix[1] && !r.needsContext() {
		r.isAlsoPrefixed = true
		x.addInfixed(r, prefix)
	}
	if len(prefix) >= shape.GoodAnchor {
		x.starts.set(startBit(firstThree([]byte(prefix))))
	}
	if mark == len(prefix) && mark == oddLiterals && shape.ShortestKey(r.text) == shape.MinLength {
		x.shortest = append(x.shortest, prefix)
	}
	x.farthest = max(x.farthest, skipped)
	seek := func(sought string) {
		x.prefixes.Add(sought)
		x.prefixed = append(x.prefixed, anchoredRule{r, prefix, skipped})
	}
	if len(prefix) >= shape.GoodAnchor {
		seek(prefix[skipped:])
		return
	}
	// A short prefix would clog the filter, so it is sought with each character that can follow it.
	start, err := shape.Parse(r.text[:strings.IndexByte(r.text, '}')+1])
	for c := byte(0); err == nil && c < utf8.RuneSelf; c++ {
		if start.EndsWith(c) {
			seek(prefix + string(c))
		}
	}
}

// startBit returns the hash of the first three of eight bytes.
func startBit(eight uint64) uint64 { return eight & 0xffffff * hashFactor >> hashShift }

func firstThree(text []byte) uint64 {
	return uint64(text[0]) | uint64(text[1])<<8 | uint64(text[2])<<16
}

// mayStart is a quick test for whether text starts with a prefix.
func (x *shapeIndex) mayStart(text []byte) bool {
	return len(text) >= shape.GoodAnchor && x.starts.has(startBit(firstThree(text)))
}

// A prefixed is a place at which a rule's prefix starts.
type prefixed struct {
	start int
	*anchoredRule
}

// anyPrefixed asks fits about the rules with whose prefix text starts, until it says yes.
func (x *shapeIndex) anyPrefixed(text []byte, fits func(*anchoredRule) bool) bool {
	if !x.mayStart(text) {
		return false
	}
	// A prefix is sought from its start, or from just before its first mark.
	mark := ascii.Skip(text[:min(len(text), x.farthest+beforeMark)], 0, ascii.IsAlnum)
	for at := 0; ; at = mark - beforeMark {
		for number := range x.prefixes.At(text, at) {
			if r := &x.prefixed[number]; r.skipped == at && ascii.Has(text, 0, r.anchor) && fits(r) {
				return true
			}
		}
		if at >= mark-beforeMark {
			return false
		}
	}
}

// runBeforeLone characters of base64 have to stand before an anchor of one character, for that to be worth seeking.
const runBeforeLone = 16

func hasRunBefore(r *rule) bool {
	before, _, _ := strings.Cut(r.text, "}"+shape.Anchor(r.text))
	return !strings.Contains(before, "+") && shape.ShortestKey(before+"}") >= runBeforeLone && before != r.text
}
