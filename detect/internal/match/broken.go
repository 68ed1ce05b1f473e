package match

import (
	"slices"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/judge"
	"github.com/keyctl/keyctl/internal/shape"
)

// A terminal, a mail program or a formatter breaks a key without a sign that it
// has. So pieces are joined only after a prefix, and only if they then make a
// key of that prefix's shape.
const (
	// maxPiece is more than a terminal has columns.
	maxPiece = 320
	// maxPieces bounds the work for each prefix. It is enough for a long token on a narrow screen.
	maxPieces = 24
)

// pieces is a word that is put together again.
type pieces struct {
	joined []byte
	spans  []decode.Span
	starts []prefixed
}

func (p *pieces) add(text []byte, at decode.Span) {
	p.joined, p.spans = append(p.joined, text[at.Start:at.End]...), append(p.spans, at)
}

func isPieceByte(c byte) bool {
	const marks = 1<<'.' | 1<<'=' | 1<<':' | 1<<'!'
	return ascii.IsBase64(c) || uint64(marks)>>c&1 != 0 || c == '~'
}

func pieceAt(text []byte, start int) decode.Span {
	text = text[:min(len(text), start+maxPiece)]
	end := ascii.SkipBase64(text, start)
	for isPieceByte(ascii.At(text, end)) {
		end = ascii.SkipBase64(text, end+1)
	}
	return decode.Span{Start: start, End: end}
}

// startsPiece reports whether a broken key may start at text[at], also after an escaped line break.
func startsPiece(text []byte, at int) bool { return !isGlued(text, at) || ascii.Has(text, at-2, `\n`) }

// nextPiece returns the gap after a piece and what follows that, unless it is a rule of dashes or starts a key of its own.
func (s *Search) nextPiece(text []byte, piece decode.Span) (gap decode.Gap, next decode.Span, ok bool) {
	gap, ok = decode.GapAt(text, piece.End)
	if !ok || ascii.Has(text, gap.End, "---") || piece.End-piece.Start >= shape.GoodAnchor && s.startsKey(text, gap.End) {
		return gap, next, false
	}
	next = pieceAt(text, gap.End)
	return gap, next, next.End > next.Start
}

// tryBroken adds a hit if a key of this rule starts at text[start] and goes on after a gap.
func (s *Search) tryBroken(text []byte, start int, r *rule) {
	p := r.pattern()
	if p == nil || !p.hasPrefix || !startsPiece(text, start) && !p.isTelling() {
		return
	}
	isSure := s.joinPieces(text, start, r, false)
	joined, spans := s.pieces.joined, s.pieces.spans
	if len(spans) < 2 || isInBlob(text, spans[0]) {
		return
	}
	length, _ := p.Match(joined)
	last := spans[len(spans)-1]
	inLast := length - (len(joined) - (last.End - last.Start))
	if length < 0 || inLast <= 0 {
		return
	}
	key, sealed := checked(joined, trimmed(joined, decode.Span{End: length}, p), r)
	last.End = last.Start + inLast - (length - key.End)
	if last.End <= last.Start || !sealed && !isRestOfKey(text, last, isSure, key.End == p.minLength || r.isUsual(joined[:key.End], 0)) {
		return
	}
	// Where the length proves nothing, the line after a shortened key is often an id.
	isMixed, isInPrefix := p.EndsWith('z') && p.EndsWith('Z'), last.End-last.Start > key.End-p.prefixLength
	if word := text[last.Start:last.End]; !sealed && isMixed && !isInPrefix && len(word) >= 2*shortestPiece && (key.End > p.minLength && isOtherValue(word) || judge.IsHex(word)) {
		return
	}
	h := r.hit(decode.Span{Start: start, End: last.End}, sealed)
	h.Secret = string(joined[:key.End])
	if !s.attribute(text, &h) || !weigh(&h, p.Runs(joined[:key.End]), sealed) || h.Confidence == Placeholder {
		return
	}
	spans[len(spans)-1] = last
	for _, span := range spans {
		h.Covers = append(h.Covers, Cover{Span: span, Mask: "..."})
	}
	h.Covers[0].Mask, h.isJoined = "", true
	s.add(text, h)
}

// dropWrongJoins removes each joined hit of which a later piece is a key by itself.
func dropWrongJoins(hits []Hit) []Hit {
	if !slices.ContainsFunc(hits, func(h Hit) bool { return h.isJoined }) {
		return hits
	}
	starts := map[int]bool{}
	for i := range hits {
		if h := &hits[i]; h.rule != nil && !h.isJoined {
			starts[h.Start] = true
		}
	}
	return slices.DeleteFunc(hits, func(h Hit) bool {
		return h.isJoined && slices.ContainsFunc(h.Covers[1:], func(c Cover) bool { return starts[c.Start] })
	})
}

// joinPieces fills s.pieces from text[start] on. It reports whether the gaps are such as break a word.
// IsOpen says that more pieces may follow the text.
func (s *Search) joinPieces(text []byte, start int, r *rule, isOpen bool) (isSure bool) {
	all, p := &s.pieces, r.pattern()
	all.joined, all.spans = all.joined[:0], all.spans[:0]
	piece, above := pieceAt(text, start), 0
	for isSure = true; ; {
		all.add(text, piece)
		gap, next, ok := s.nextPiece(text, piece)
		if !ok || len(all.spans) == maxPieces || !p.Begins(all.joined) {
			return isSure
		}
		length, _ := p.Match(all.joined)
		if length >= 0 && (length == p.minLength || !continuesKey(text, gap, next, len(all.spans) > 1, above)) && !s.makesUsual(text, r, isOpen) {
			return isSure
		}
		isSure = isSure && breaksWord(text, gap, next, above)
		piece, above = next, gap.Width(text)
	}
}

// makesUsual reports whether the pieces after s.pieces, which are a key already, bring that to one of its usual lengths.
func (s *Search) makesUsual(text []byte, r *rule, isOpen bool) bool {
	key, piece := s.pieces.joined, s.pieces.spans[len(s.pieces.spans)-1]
	if len(r.Usual) == 0 {
		return false
	}
	isWhole, isBroken := r.isUsual(key, 0), len(s.pieces.spans) > 1
	for more, n := 0, 0; more < slices.Max(r.Usual) && n < maxPieces; n++ {
		gap, next, ok := s.nextPiece(text, piece)
		if !ok || gap.InList {
			return isOpen && !isWhole && gap.End >= len(text)
		}
		// A key of one usual length is more likely whole than broken at just that place.
		if isWhole && !isBroken && n == 0 && gap.Quotes == 0 && !isUsualWidth(gap.Width(text)) {
			break
		}
		word := text[next.Start:next.End]
		if piece, more = next, more+len(word); r.isUsual(key, more) {
			return !isWhole && (isBroken || n > 0 || gap.Quotes > 0) || mayBePiece(word) && !isOtherValue(word)
		}
		if isOtherValue(word) || !judge.IsRandom(word) {
			break
		}
	}
	return false
}

// isUsual reports whether a key would have one of its rule's usual lengths with so many more characters.
func (r *rule) isUsual(key []byte, more int) bool {
	p := r.pattern()
	return len(r.Usual) > 0 && slices.Contains(r.Usual, len(key)+more-shortestEnd(key, decode.Span{End: len(key)}, p)+p.LastRun())
}

// coverWrapped has the lines hidden to which a value without a shape seems to
// be wrapped. Nothing can confirm that, so they do not become a part of the value.
func (s *Search) coverWrapped(text []byte, h *Hit) {
	h.Covers = []Cover{{Span: h.Span}}
	for above := 0; len(h.Covers) < maxPieces; {
		gap, next, ok := s.nextPiece(text, h.Covers[len(h.Covers)-1].Span)
		if !ok || gap.Quotes > 0 || !continuesKey(text, gap, next, len(h.Covers) > 1, above) {
			return
		}
		h.Covers, above = append(h.Covers, Cover{Span: next, Mask: "..."}), gap.Width(text)
	}
}
