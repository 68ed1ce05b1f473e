package match

import (
	"slices"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/judge"
)

// Continued returns where the lines at the end of text start that the next line
// may go on with, as in wrapped base64, or the length of text if there are none.
// Text is that of the latest search, and ends with a line break. It goes back by limit bytes at most.
// A patient caller waits also for more of what is a key already.
func (s *Search) Continued(text []byte, form decode.Form, limit int, patient bool) int {
	if s.input.HasBareCR {
		text = s.fed
	}
	tail := text[max(0, len(text)-limit):]
	if form.Padding > 0 {
		tail = form.Narrow(s.buffer(), tail)
		s.layer().decoded = tail
	}
	start := len(tail)
	for start > 0 && s.goesOn(tail[:start]) {
		start = ascii.AfterLast(tail[:start-1], '\n')
	}
	if key := s.unfinished(tail, patient); key < start {
		start = ascii.AfterLast(tail[:key], '\n')
	}
	start = len(text) - (len(tail)-start)*form.Size()
	// The latest search has read a series as far as it goes.
	if series := &s.layer().series; series.IsOpen {
		if word := series.LastWord(text); word >= 0 {
			start = min(start, max(len(text)-limit, ascii.AfterLast(text[:word], '\n')))
		}
	}
	return start
}

// goesOn reports whether the last line of text may end within a key.
func (s *Search) goesOn(text []byte) bool {
	end := len(text) - 1
	start := ascii.AfterLast(text[:end], '\n')
	if decode.EndsInDump(text[start:]) || decode.EndsInList(text[start:]) {
		return true
	}
	end = ascii.SkipBack(text, end, decode.IsTrailing)
	if c := ascii.At(text, end-1); c == '=' || c == '\\' {
		return ascii.IsWord(ascii.At(text, end-2)) && decode.EscapeLength(text, end-1) > 0
	}
	if quote := ascii.SkipBack(text, end-1, ascii.IsBlank) - 1; ascii.At(text, end-1) == '+' && ascii.IsQuote(ascii.At(text, quote)) {
		return true
	}
	for range s.radix.In(text[end-decode.WrapWidth(text, end) : end]) {
		return true
	}
	return false
}

// unfinished returns where a broken key starts that the line after text could finish, or the length of text.
func (s *Search) unfinished(text []byte, patient bool) int {
	for end, n := len(text), 0; n < maxPieces; n++ {
		end = decode.GapBefore(text, end)
		gap, ok := decode.GapAt(text, end)
		if !ok || !isPieceByte(ascii.At(text, end-1)) {
			break
		}
		for _, c := range s.prefixesBefore(text, end, text[min(len(text), gap.End):], maxPiece) {
			if s.wantsMore(text, c, patient) {
				return c.start
			}
		}
		end = ascii.SkipBack(text, end, isPieceByte)
	}
	return len(text)
}

// wantsMore reports whether the pieces after a prefix reach the end of text, and the layout suggests another.
func (s *Search) wantsMore(text []byte, c prefixed, patient bool) bool {
	p := c.pattern()
	if p == nil || !p.hasPrefix {
		return false
	}
	s.joinPieces(text, c.start, c.rule, true)
	joined, spans := s.pieces.joined, s.pieces.spans
	gap, ok := decode.GapAt(text, spans[len(spans)-1].End)
	if !ok || gap.End < len(text) || len(joined) <= len(c.anchor) || !p.Begins(joined) || judge.IsProse(joined) {
		return false
	}
	if len(spans) > 1 {
		return true
	}
	width := gap.Width(text)
	isOddLength := len(c.Usual) > 0 && !c.isUsual(joined, 0) && !c.Loose && p.Matches(string(joined))
	// A key of one shape often begins a longer one of another.
	if isOddLength || !slices.ContainsFunc(s.pieces.starts, func(other prefixed) bool {
		return other.start == c.start && (!other.Loose || !patient) && !other.needsContext() &&
			other.pattern() != nil && other.pattern().Matches(string(joined))
	}) {
		return gap.Quotes > 0 || width >= wideLine
	}
	return patient && isUsualWidth(width)
}
