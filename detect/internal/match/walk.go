package match

import (
	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/sieve"
)

// walk adds the hits in text and in all that it encodes.
func (s *Search) walk(text []byte, form decode.Form) {
	l := s.layer()
	l.reset()
	if ascii.At(text, 0) == '0' {
		s.inDump(text, 0)
	}
	s.words.Runs(&l.words, text)
	for batch, ok := l.words.Next(); ok; batch, ok = l.words.Next() {
		s.walkWords(text, batch)
		if s.depth < maxDepth {
			for at := range l.words.Cells() {
				s.atCells(text, at)
			}
		}
	}
	hasZero := s.atSites(text)
	if s.wanted == nil {
		s.findOwn(text)
		s.findKnown(text)
		s.inColumns(text)
	}
	if s.depth < maxDepth {
		s.inEscaped(text)
	}
	if s.depth < maxDepth && hasZero {
		s.inWide(text, form)
	}
}

func (s *Search) walkWords(text []byte, words []sieve.Run) {
	s.masks.Mask(text, words)
	for i := range words {
		switch word := &words[i]; {
		case s.input.IsDatabase && s.depth == 0 && s.inRecord(text, decode.Span{Start: word.Start, End: word.End}):
		case s.wanted != nil:
			s.findParts(text, decode.Span{Start: word.Start, End: word.End})
		default:
			s.walkWord(text, word)
		}
	}
}
