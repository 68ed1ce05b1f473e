package shape

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

// Matches reports whether the whole of s has this shape.
func (p Pattern) Matches(s string) bool {
	m := matching{text: []byte(s), whole: true}
	return m.from(p.parts, 0) >= 0
}

// Match returns the length of the key with which text starts, or -1, and how
// far it had to read to know. Each run takes as much as it can.
func (p Pattern) Match(text []byte) (length, read int) {
	m := matching{text: text}
	return m.from(p.parts, 0), m.read
}

// Begins reports whether more characters after text could make a key of this shape.
func (p Pattern) Begins(text []byte) bool { return begins(p.parts, text) }

func begins(parts []part, text []byte) bool {
	if len(parts) == 0 {
		return false
	}
	first, n := &parts[0], 0
	for n < min(len(text), first.max) && (first.has(text[n]) || first.literal != "" && first.literal[n] == text[n]) {
		n++
	}
	if n == len(text) && n < first.max {
		return true
	}
	for ; n >= first.min; n-- {
		if begins(parts[1:], text[n:]) {
			return true
		}
	}
	return false
}

type matching struct {
	text  []byte
	whole bool
	read  int
}

// from returns where the parts end if they start at i, or -1.
func (m *matching) from(parts []part, i int) int {
	if len(parts) == 0 {
		if m.whole && i < len(m.text) {
			return -1
		}
		return i
	}
	first, rest := &parts[0], m.text[i:]
	if len(rest) < first.min {
		return -1
	}
	if first.literal != "" {
		if rest[0] != first.literal[0] || string(rest[:first.min]) != first.literal {
			return -1
		}
		return m.from(parts[1:], i+first.min)
	}
	rest = rest[:min(len(rest), first.max)]
	n := 0
	for n < len(rest) && first.has(rest[n]) {
		n++
	}
	m.read = max(m.read, i+n)
	for ; n >= first.min; n-- {
		if end := m.from(parts[1:], i+n); end >= 0 {
			return end
		}
	}
	return -1
}

// Runs returns what stands in the runs of key, which has this shape: the
// characters that differ from one key to the next, with a space after each run.
func (p Pattern) Runs(key []byte) []byte {
	runs := make([]byte, 0, len(key)+len(p.parts))
	m := matching{text: key, whole: true}
	i := 0
	for k := range p.parts {
		part := &p.parts[k]
		n := 0
		for part.literal == "" && n < part.max && i+n < len(key) && part.has(key[i+n]) {
			n++
		}
		for n > part.min && m.from(p.parts[k+1:], i+n) < 0 {
			n--
		}
		if n > 0 {
			runs = append(append(runs, key[i:i+n]...), ' ')
		}
		i += n + len(part.literal)
	}
	return runs
}

// MinLength returns the length of the shortest key.
func (p Pattern) MinLength() (n int) {
	for i := range p.parts {
		n += p.parts[i].min
	}
	return n
}

// Findable reports whether the scanner can find each key of this shape. It
// looks only at words of [MinLength] characters, which a space, a quote, a comma or a bracket ends.
func (p Pattern) Findable() bool {
	for i := range p.parts {
		if strings.ContainsAny(p.parts[i].literal+p.parts[i].alphabet, " \t\"'`,()<>]}") {
			return false
		}
	}
	return p.MinLength() >= MinLength
}

// ShortestKey is [Pattern.MinLength] without the cost of parsing. It means nothing for a faulty pattern.
func ShortestKey(pattern string) (n int) {
	for pattern != "" {
		literal, run, _ := strings.Cut(pattern, "{")
		run, pattern, _ = strings.Cut(run, "}")
		low, _, _ := strings.Cut(run[strings.LastIndexByte(run, ':')+1:], "-")
		length, _ := strconv.Atoi(cmp.Or(low, "0"))
		n += len(literal) + length
	}
	return n
}

// Literals returns the number of characters that are the same in every key.
func (p Pattern) Literals() (n int) {
	for i := range p.parts {
		n += len(p.parts[i].literal)
	}
	return n
}

// Evidence says how unlikely a match is in random base64, in bits.
func (p Pattern) Evidence() (bits float64) {
	for i := range p.parts {
		part := &p.parts[i]
		bits += float64(part.min) * max(0, 6-math.Log2(float64(max(1, len(part.alphabet)))))
	}
	return bits
}

// EndsWith reports whether the pattern ends in a run that admits c.
func (p Pattern) EndsWith(c byte) bool { return p.parts[len(p.parts)-1].has(c) }

// LastRun returns the least length of the run or the text with which the pattern ends.
func (p Pattern) LastRun() int { return p.parts[len(p.parts)-1].min }

// GoodAnchor is the length from which literal text is rare enough to search for.
const GoodAnchor = 3

// Anchor returns the literal text by which to search for a pattern, without
// parsing it: its first that is long enough, or else its longest, where a
// lone mark goes before a lone letter. It is empty if there is none.
func Anchor(pattern string) (anchor string) {
	if end := strings.IndexByte(pattern, '{'); end >= GoodAnchor {
		return pattern[:end]
	}
	for pattern != "" && len(anchor) < GoodAnchor {
		literal, after, _ := strings.Cut(pattern, "{")
		if isBetterAnchor(literal, anchor) {
			anchor = literal
		}
		_, pattern, _ = strings.Cut(after, "}")
	}
	return anchor
}

func isBetterAnchor(literal, than string) bool {
	return len(literal) > len(than) || len(literal) == 1 && len(than) == 1 && strings.Contains(alnum, than) && !strings.Contains(alnum, literal)
}

// Before returns how many characters of a key stand before its [Anchor].
func (p Pattern) Before() (least, most int) {
	anchor, low, high := "", 0, 0
	for i := range p.parts {
		part := &p.parts[i]
		if len(anchor) < GoodAnchor && isBetterAnchor(part.literal, anchor) {
			anchor, least, most = part.literal, low, high
		}
		low, high = low+part.min, high+part.max
	}
	return least, most
}
