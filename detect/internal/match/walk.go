package match

import (
	"bytes"
	"slices"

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
	hasZero := false
	for s.sieve.Start(&l.pass, text); l.pass.Next(); {
		if s.gaveUp = s.gaveUp || len(s.hits) > s.most; s.gaveUp {
			return
		}
		s.atSitesAndCells(text, l.pass.Sites, l.pass.Cells)
		s.walkWords(text, l.pass.Runs)
		for _, odd := range l.pass.Odd {
			hasZero = s.inOddBlock(text, odd) || hasZero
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

// inOddBlock seeks invisible characters in a block, and reports whether that has a zero byte.
// Between its zero bytes is binary data, with too many bytes that could start one.
func (s *Search) inOddBlock(text []byte, odd sieve.Span) (hasZero bool) {
	block := text[odd.Start:odd.End]
	first := bytes.IndexByte(block, 0)
	if first < 0 {
		s.atInvisible(text, odd.Start, odd.End)
		return false
	}
	s.atInvisible(text, odd.Start, odd.Start+first)
	s.atInvisible(text, odd.Start+ascii.AfterLast(block, 0), odd.End)
	return true
}

func (s *Search) walkWords(text []byte, words []sieve.Run) {
	if s.input.IsDatabase && s.depth == 0 {
		words = slices.DeleteFunc(words, func(word sieve.Run) bool { return s.inRecord(text, decode.Span{Start: word.Start, End: word.End}) })
	}
	if s.wanted != nil {
		for _, word := range words {
			s.findParts(text, decode.Span{Start: word.Start, End: word.End})
		}
		return
	}
	l := s.layer()
	if len(words) > 0 && words[0].Start < l.blob.End {
		kept := words[:0]
		for i := range words {
			if !s.isBlobLine(l, text, &words[i]) {
				kept = append(kept, words[i])
			}
		}
		words = kept
	}
	s.masks.Mask(text, words)
	l.suspects = s.triage.suspects(l.suspects[:0], text, words)
	for _, found := range l.suspects {
		if word := &words[found.word]; !s.isBlobLine(l, text, word) {
			s.walkWord(text, word, found.leads, found.places)
		}
	}
}

// isBlobLine reports whether a word is a line of base64 that has been decoded, and is plainly nothing else.
func (s *Search) isBlobLine(l *layer, text []byte, word *sieve.Run) bool {
	return word.End <= l.blob.End && word.Start >= l.blob.Start && word.End-word.Start == l.blobWidth &&
		len(s.hits) == l.hitsBeforeBlob && !s.shapes.anyPrefixed(text[word.Start:], func(r *anchoredRule) bool {
		return r.pattern() != nil && r.pattern().minLength <= l.blobWidth
	})
}
