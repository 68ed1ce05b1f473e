package match

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/judge"
	"github.com/keyctl/keyctl/internal/secret"
)

const (
	// PairReach is how far apart the parts of a key may stand. A session token of a kilobyte or two may lie between.
	PairReach = 4 << 10
	// maxPairLines keeps a part within the same section of a file.
	maxPairLines = 10
	// unnamedReach is how far off a part may stand if no name says what it is.
	unnamedReach = 256
	// maxCandidates on each side of a first part are weighed, which keeps a long list of keys linear.
	maxCandidates = 8
)

// pair joins to each hit that is the first part of a key the further parts near it.
func (s *Search) pair(text []byte, form decode.Form) {
	var regions []decode.Span
	for i := range s.hits {
		if h := &s.hits[i]; h.isFirstPart() {
			if !slices.Contains(s.wanted, h.rule) {
				s.wanted = append(s.wanted, h.rule)
			}
			regions = append(regions, decode.Span{Start: max(0, h.Start-2*PairReach) &^ form.Padding, End: min(len(text), h.End+2*PairReach)})
		}
	}
	if regions == nil {
		return
	}
	found := len(s.hits)
	for _, r := range join(regions, text) {
		r.Start &^= form.Padding
		before := len(s.hits)
		s.walk(text[r.Start:r.End], form)
		move(s.hits[before:], shift(unmoved, r.Start))
	}
	p := pairing{text: text, hits: s.hits[:found]}
	if len(s.hits) > found {
		p.candidates = merge(s.hits[found:])
	}
	s.hits, s.wanted = p.run(), nil
}

// Unclaimed returns where the first value starts that has no name, but that an id in the lines
// after text could show to be its secret. It returns the length of text if there is none.
func Unclaimed(text []byte, form decode.Form) int {
	const shortest, longest = 32, 64
	var room [unnamedReach + longest]byte
	tail := form.Narrow(room[:0], text[max(0, len(text)-len(room)*form.Size()):])
	for start := 0; start < len(tail); {
		end := ascii.Skip(tail, start, func(c byte) bool { return ascii.IsAlnum(c) || c == '+' || c == '/' })
		if end-start >= shortest && end-start <= longest {
			if l := labelOf(tail, start); !l.namesOtherValue() {
				return len(text) - (len(tail)-start)*form.Size()
			}
		}
		start = end + 1
	}
	return len(text)
}

// namesOtherValue reports whether a label that promises no key is long enough to say that its value is no part of one.
func (l *label) namesOtherValue() bool { return len(l.variable()) > len("sk") }

func (h *Hit) isFirstPart() bool { return h.rule != nil && len(h.rule.With) > 0 }

// findParts adds each value in a word that could be a further part of a wanted key.
func (s *Search) findParts(text []byte, word decode.Span) {
	found := noEscapes
	for start := word.Start; start < word.End; start = ascii.SkipBase64(text, start) + 1 {
		if start > word.Start && decode.EscapeLength(text, start-1) > 0 {
			found = anyEscapes
		}
		for _, r := range s.wanted {
			for _, p := range r.pattern().with {
				length, _ := p.Match(text[start:])
				if length <= 0 || ascii.IsBase64(ascii.At(text, start+length)) || ascii.Has(text, start+length, "=\n") && length%4 == 3 {
					continue
				}
				s.addPart(text, decode.Span{Start: start, End: start + length})
			}
		}
	}
	s.inEncoded(text, word)
	s.noteEscapes(text, word, found)
}

// addPart ranks a candidate by its name, and leaves out what is plainly something else.
func (s *Search) addPart(text []byte, at decode.Span) {
	const sha1, sha256 = 40, 64
	value, l := text[at.Start:at.End], labelOf(text, at.Start)
	h := Hit{Span: at, rank: rankNamed, Confidence: High}
	if l.promise == judge.Nothing {
		isDigest := judge.IsHex(value) && (len(value) == sha1 || len(value) == sha256)
		if h.rank = rankShape; isDigest || l.namesOtherValue() {
			return
		}
	}
	if judge.IsPlaceholder(value) {
		h.Confidence = Placeholder
	} else if judge.IsProse(value) {
		return
	}
	s.add(text, h)
}

// A pairing gives candidates to first parts, each to one at most. Both lists are in order.
type pairing struct {
	text             []byte
	hits, candidates []Hit
}

func (p *pairing) run() []Hit {
	for i := range p.hits {
		if h := &p.hits[i]; h.isFirstPart() {
			for _, pattern := range h.rule.pattern().with {
				part := p.nearest(h, pattern.Matches)
				if part == nil {
					break
				}
				p.take(h, part)
			}
		}
	}
	return slices.DeleteFunc(p.hits, func(h Hit) bool { return h.Parts == 0 || h.Parts == 1 && h.rule != nil && h.rule.Public })
}

// nearest returns the best free candidate that fits: one with a telling name,
// then the fewest lines away, then the earlier. An earlier one that is still
// free belongs to no earlier key, so a list is read rightly in either order.
func (p *pairing) nearest(h *Hit, fits func(string) bool) (best *Hit) {
	mid, _ := slices.BinarySearchFunc(p.candidates, h.Start, func(c Hit, start int) int { return c.Start - start })
	bestLines := 0
	for i := max(0, mid-maxCandidates); i < min(len(p.candidates), mid+maxCandidates); i++ {
		c := &p.candidates[i]
		gap := decode.Span{Start: min(h.End, c.End), End: max(h.Start, c.Start)}
		if size := gap.End - gap.Start; c.Parts == 0 || size < 0 || size > PairReach || c.rank != rankNamed && size > unnamedReach || !fits(c.Secret) {
			continue
		}
		lines := distance(p.text[gap.Start:gap.End])
		if other := p.hitAt(c.Span); lines > maxPairLines || other != nil && !other.mayBePartOf(h) {
			continue
		}
		if best == nil || cmp.Or(cmp.Compare(c.rank, best.rank), cmp.Compare(bestLines, lines)) > 0 {
			best, bestLines = c, lines
		}
	}
	return best
}

// distance counts the lines in a gap. What stands in another [section] is out of reach.
func distance(gap []byte) (lines int) {
	for line := range bytes.Lines(gap) {
		if line[0] == '[' && bytes.HasSuffix(bytes.TrimSpace(line), []byte("]")) {
			return maxPairLines + 1
		}
		if line[len(line)-1] == '\n' {
			lines++
		}
	}
	return lines
}

// mayBePartOf reports whether h is only a guess, which is better explained as a part of first.
func (h *Hit) mayBePartOf(first *Hit) bool {
	return !h.isFirstPart() && (h.Provider == first.Provider || h.rank <= rankURLPassword)
}

// hitAt returns the hit that overlaps a span, if any.
func (p *pairing) hitAt(at decode.Span) *Hit {
	i, _ := slices.BinarySearchFunc(p.hits, at.Start, func(h Hit, start int) int { return h.End - 1 - start })
	if i < len(p.hits) && p.hits[i].Start < at.End {
		return &p.hits[i]
	}
	return nil
}

// take makes part a part of h. No parts are left to what has been taken.
func (p *pairing) take(h, part *Hit) {
	if other := p.hitAt(part.Span); other != nil {
		h.inherit(other)
		other.Parts = 0
	}
	if h.Confidence == Placeholder && part.Confidence != Placeholder {
		h.Confidence = Medium
	}
	cover := part.Covers[0]
	cover.Mask = secret.New(part.Secret).String()
	h.Secret, h.Covers = h.Secret+":"+part.Secret, append(h.Covers, cover)
	slices.SortFunc(h.Covers, func(a, b Cover) int { return a.Start - b.Start })
	h.Parts, part.Parts = h.Parts+1, 0
}
