package match

import (
	"bytes"
	"slices"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
)

// inEncoded searches what a word, or the wrapped lines that start with it, hold in base64 or hexadecimal.
func (s *Search) inEncoded(text []byte, word decode.Span) {
	l, length := s.layer(), word.End-word.Start
	if length >= decode.MinWrap && word.End > l.unwrapped.End && s.depth+1 < maxDepth {
		s.inWrapped(text, word.End)
	}
	// Lines of an unusual width may as well be a list of values, so each is read by itself too.
	isRead := word.Start >= l.unwrapped.Start && word.End <= l.unwrapped.End && decode.IsUsualWrap(length)
	if !isRead && s.depth < maxDepth {
		s.inDigits(text, word)
	}
}

// inDigits searches the text that a word holds in base64 or hexadecimal.
func (s *Search) inDigits(text []byte, word decode.Span) {
	digits := text[word.Start:word.End]
	for e := range s.radix.In(digits) {
		s.stirs++
		s.descend(s.radix.Decode(s.buffer(), digits, e), decode.Form{}, s.walkDecoded, func() decode.Origin { return shift(e.Origin, word.Start) })
	}
}

// inWrapped searches the base64 that goes on in the lines after text[end].
// Keys are not sought in the joined lines themselves: a list of keys would run together.
func (s *Search) inWrapped(text []byte, end int) {
	block, ok := decode.Wrapped(text, end)
	if !ok {
		return
	}
	l, lines := s.layer(), text[block.Start:block.End]
	l.unwrapped = block
	s.descend(decode.Unwrap(s.buffer(), lines), decode.Form{},
		func(joined []byte) { s.inDigits(joined, decode.Span{End: len(joined)}) },
		func() decode.Origin { return shift(decode.UnwrapOrigin(lines), block.Start) })
	// A list of keys shows in its first lines, or by marks that base64 does not have.
	const sample, longestLine = 8, 80
	inner := decode.Span{Start: block.Start + sample*longestLine, End: block.End - longestLine}
	width := decode.WrapWidth(text, ascii.SkipBase64(text, ascii.Skip(text, end, ascii.IsLineEnd)))
	if inner.Start < inner.End && decode.IsUsualWrap(width) &&
		!slices.ContainsFunc([]byte("_-.:="), func(c byte) bool { return bytes.IndexByte(text[inner.Start:inner.End], c) >= 0 }) {
		l.blob, l.blobWidth, l.hitsBeforeBlob = inner, width, len(s.hits)
	}
}

// atCells searches the dump or the list whose numbers stand around text[at], if there is one.
func (s *Search) atCells(text []byte, at int) {
	l := s.layer()
	if s.depth >= maxDepth || at < l.dump.End {
		return
	}
	if at >= l.unlined && decode.InDump(text, at) {
		// A dump in a JSON string has three lines within this reach.
		const reach = 160
		around := decode.Span{Start: max(0, at-reach), End: min(len(text), at+reach)}
		if bytes.Contains(text[around.Start:around.End], []byte(`\n`)) {
			s.noteEscape(text, around)
		} else if start, ok := decode.OffsetNear(text, max(l.dump.End, l.unlined), at); ok && start <= at {
			s.inDump(text, start)
		} else {
			l.unlined = start
		}
	}
	s.inLists(text, at, &l.listsOfCells)
}

func (s *Search) inLists(text []byte, at int, lists *decode.Lists) {
	if s.depth >= maxDepth {
		return
	}
	for list, decoded := range lists.At(s.buffer(), text, at) {
		s.descend(decoded, decode.Form{}, s.walkDecoded, func() decode.Origin { return shift(list.Origin(text), list.Start) })
	}
}

// inDump searches the bytes of the dump that starts at text[start], if one does.
func (s *Search) inDump(text []byte, start int) {
	dump := &s.layer().dump
	if start < dump.End || s.depth >= maxDepth {
		return
	}
	// The next dump is another text, which may or may not go on with a key, as a line may.
	if s.readDump(text, start, "\n"); dump.Restarts {
		demote(s.readDump(text, start, ""))
	}
}

// readDump returns the hits that it has added.
func (s *Search) readDump(text []byte, start int, between string) []Hit {
	dump := &s.layer().dump
	decoded := dump.Read(s.buffer(), text, start, between)
	if len(decoded) == 0 {
		return nil
	}
	hits := s.below(decoded, s.walkDecoded)
	for i := range hits {
		h := &hits[i]
		h.Span, _ = dump.Origin(text, h.Span)
		for k := range h.Covers {
			digits, shown := dump.Origin(text, h.Covers[k].Span)
			h.Covers[k].Span, h.Covers[k].Form = decode.Span{Start: digits.Start, End: shown}, decode.Form{}
		}
	}
	return hits
}

// inSeries searches the series that starts with the record at text[at], if one does.
func (s *Search) inSeries(text []byte, at int) {
	series := &s.layer().series
	if s.depth >= maxDepth || !series.Read(text, at) {
		return
	}
	hits := s.below(series.Pieces.Join(s.buffer(), text), s.walkDecoded)
	if len(hits) == 0 {
		return
	}
	origin := series.Pieces.Origin()
	for i := range hits {
		// Each piece is hidden by itself, so that the records stay whole.
		h, covers := &hits[i], []Cover(nil)
		for _, c := range h.Covers {
			for _, part := range origin(c.Span) {
				covers, c.Mask = append(covers, Cover{Span: part, Mask: c.Mask}), "..."
			}
		}
		parts := origin(h.Span)
		h.Span, h.Covers = decode.Span{Start: parts[0].Start, End: parts[len(parts)-1].End}, covers
	}
}

func (s *Search) inWide(text []byte, form decode.Form) {
	known := form
	if s.input.IsGuessed {
		known = decode.Form{}
	}
	for w := range decode.WideIn(text, known) {
		before := len(s.hits)
		s.descend(w.Read(s.buffer(), text), w.Form, s.walkDecoded, func() decode.Origin { return w.Origin(text) })
		// What is read against the guess counts only where that finds nothing.
		if w.Contradicts(form) {
			demote(s.hits[before:])
		}
	}
}
