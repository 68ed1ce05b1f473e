package match

import (
	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/sieve"
	"github.com/keyctl/keyctl/internal/shape"
)

// The first piece of a broken key may be too short to be a word, so it is sought from the second.

// shortPiece is how far before a gap a key can start that its first piece alone does not lead to.
const shortPiece = 40

// afterGap tries the keys that start just before the gap that text[at] follows, if there is one.
func (s *Search) afterGap(text []byte, at int) {
	end := decode.GapBefore(text, at)
	if end == at {
		return
	}
	// The sieve sees a soft line break only if no blank follows it.
	if ascii.At(text, end-1) == '=' && ascii.IsBlank(text[end]) {
		s.atContinued(text, end-1)
	}
	s.beforeGap(text, end)
}

// beforeGap is [Search.afterGap] for a gap that starts at text[end].
func (s *Search) beforeGap(text []byte, end int) {
	if !isPieceByte(ascii.At(text, end-1)) {
		return
	}
	if gap, ok := decode.GapAt(text, end); ok && (!s.startsKey(text, gap.End) || !ascii.IsAlnum(ascii.At(text, end-2))) {
		for _, c := range s.prefixesBefore(text, end, text[gap.End:], shortPiece) {
			s.tryBroken(text, c.start, c.rule)
		}
		// Prose is wrapped after a hyphen, which may leave a line with next to nothing.
		if start := ascii.SkipBack(text, end, isPieceByte); text[end-1] == '-' && end-start < sieve.MinRun && ascii.At(text, start-1) == '\n' && isPieceByte(ascii.At(text, start-2)) {
			for _, c := range s.prefixesBefore(text, start-1, text[start:end], shortPiece) {
				s.tryBroken(text, c.start, c.rule)
			}
		}
	}
}

// afterString tries the keys that start in the string that the quote text[end] closes, if that ends in a short word.
func (s *Search) afterString(text []byte, end int) {
	piece := text[max(0, end-sieve.MinRun):end]
	start := ascii.SkipBack(piece, len(piece), isPieceByte)
	for ; start < len(piece); start = ascii.Skip(piece, start, ascii.IsAlnum) + 1 {
		if len(piece)-start < shape.GoodAnchor && start > 0 && !isPieceByte(piece[start-1]) || s.shapes.mayStart(piece[start:]) {
			s.beforeGap(text, end)
			return
		}
	}
}

// atShortPrefix tries a key that a gap leaves no long word of, if the prefix of one ends at text[end].
func (s *Search) atShortPrefix(text []byte, end int) {
	start := end - oddLiterals
	if start < 0 || !s.shapes.mayStart(text[start:]) {
		return
	}
	if end = ascii.Skip(text[:min(len(text), start+sieve.MinRun)], end, ascii.IsAlnum); end < start+sieve.MinRun {
		s.beforeGap(text, end)
	}
}

// prefixesBefore returns the prefixes that start within reach of the end of the
// piece that ends at text[end]. They may go on in rest. The slice is valid until the next call.
func (s *Search) prefixesBefore(text []byte, end int, rest []byte, reach int) []prefixed {
	from, all := max(0, end-reach), &s.pieces
	from += ascii.SkipBack(text[from:], end-from, isPieceByte)
	all.joined, all.starts = append(append(all.joined[:0], text[from:end]...), rest[:min(len(rest), shortPiece)]...), all.starts[:0]
	for at := from; at < end; at = ascii.Skip(text, at, ascii.IsAlnum) + 1 {
		if ascii.Has(text, at-1, `\n`) {
			at++
		}
		if at < end && (!ascii.IsAlnum(ascii.At(text, at-1)) || ascii.At(text, at-2) == '\\') {
			s.shapes.anyPrefixed(all.joined[at-from:], func(r *anchoredRule) bool {
				all.starts = append(all.starts, prefixed{at, r})
				return false
			})
		}
	}
	return all.starts
}

// startsKey reports whether a prefix that is no usual start of a word stands at text[at].
func (s *Search) startsKey(text []byte, at int) bool {
	return s.shapes.anyPrefixed(text[at:], func(r *anchoredRule) bool {
		return len(r.anchor) > shape.GoodAnchor || len(r.anchor) == shape.GoodAnchor && !ascii.IsAlnum(r.anchor[len(r.anchor)-1])
	})
}
