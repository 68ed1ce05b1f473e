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
	hasZero := s.atSites(text)
	l.dumpsAhead, l.dump.Span = l.dumps, decode.Span{}
	s.words.Runs(&l.words, text, s.listed)
	for words, cells := l.words.Next(); len(words)+len(cells) > 0; words, cells = l.words.Next() {
		s.walkWords(text, words)
		for _, at := range cells {
			s.atCells(text, at)
		}
	}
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
	isDatabase := s.input.IsDatabase && s.depth == 0
	for i := range words {
		switch word := &words[i]; {
		case isDatabase && s.inRecord(text, decode.Span{Start: word.Start, End: word.End}):
		case s.wanted != nil:
			s.findParts(text, decode.Span{Start: word.Start, End: word.End})
		case !isExpression(text, word):
			if leads := s.triage(s.around(text, word.Start), word); leads != 0 {
				s.walkWord(text, word, leads)
			}
		}
	}
}
