package match

import (
	"slices"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/sieve"
)

const (
	// What is unescaped around a word is enough for its name and the words
	// before that, and for the last line of a private key.
	escapeLead  = 128
	escapeTrail = 64
)

// noteEscapes has unescaped what of a word is worth it. Most escapes write binary data.
func (s *Search) noteEscapes(text []byte, word decode.Span, found escaping) {
	switch {
	case found == separators, found == anyEscapes && s.findsAnyText, found == noEscapes && isInterrupted(text, word):
		s.noteEscape(text, word)
	case found == anyEscapes:
		for row, ok := decode.NextPrintable(text, word, sieve.MinRun); ok; row, ok = decode.NextPrintable(text, word, sieve.MinRun) {
			s.noteEscape(text, row)
			word.Start = row.End
		}
	}
}

// isInterrupted reports whether an escape that is no part of a word touches it, so that the word may be half a key.
func isInterrupted(text []byte, word decode.Span) bool {
	if decode.MayStartEscape(ascii.At(text, word.End)) && decode.EscapeLength(text, word.End) > 0 {
		return true
	}
	switch c := ascii.At(text, word.Start-1); {
	case c == '(':
		return ascii.At(text, word.Start-2) == 0x1b
	case ascii.IsQuote(c):
		return followsOtherString(text, word.Start-1)
	case c == '>' || c >= 0x80:
		const longest = len("</mark>")
		for i := word.Start - 2; i >= max(0, word.Start-longest); i-- {
			if decode.MayStartEscape(text[i]) {
				return i+decode.EscapeLength(text, i) == word.Start
			}
		}
	}
	return false
}

// followsOtherString reports whether a "+", or another string and an escaped line break, stand before the quote text[at].
func followsOtherString(text []byte, at int) bool {
	if ascii.At(text, at-1) == '\\' {
		at--
	}
	isSpace := func(c byte) bool { return c <= ' ' && c != 0 }
	start := ascii.SkipBack(text, at, isSpace)
	end := start
	for ascii.Has(text, end-2, `\n`) || ascii.Has(text, end-2, `\r`) || ascii.Has(text, end-2, `\t`) {
		end = ascii.SkipBack(text, end-2, isSpace)
	}
	return ascii.At(text, end-1) == '+' || end < start && ascii.IsQuote(ascii.At(text, end-1))
}

func (s *Search) noteEscape(text []byte, at decode.Span) {
	l := s.layer()
	at = decode.Span{Start: max(0, at.Start-escapeLead), End: min(len(text), at.End+escapeTrail)}
	if n := len(l.escaped); n > 0 && l.escaped[n-1].Start <= at.Start && at.Start <= l.escaped[n-1].End {
		l.escaped[n-1].End = max(l.escaped[n-1].End, at.End)
	} else {
		l.escaped = append(l.escaped, at)
	}
}

// inEscaped searches the surroundings of each noted escape once more, unescaped.
func (s *Search) inEscaped(text []byte) {
	regions := join(s.layer().escaped, text)
	for len(regions) > 0 {
		noted, region, hits, unclosed := regions, regions[0], len(s.hits), s.unclosed
		regions = regions[1:]
		if s.inRegion(text, region); s.unclosed == unclosed || region.End == len(text) {
			continue
		}
		// A private key goes on past the escapes in its header.
		region.End = ascii.SkipBase64(text, min(len(text), region.End+MaxPrivateKey))
		for len(regions) > 0 && (regions[0].End <= region.End-MaxPrivateKey/2 || region.End == len(text)) {
			regions = regions[1:]
		}
		s.hits = s.hits[:hits]
		s.inRegion(text, region)
		// How the text between the regions is read must not depend on what stands so far before it.
		kept := slices.DeleteFunc(s.hits[hits:], func(h Hit) bool { return !touches(noted, h.Span) })
		s.hits = s.hits[:hits+len(kept)]
	}
}

// touches reports whether a span overlaps one of some regions, which are in order.
func touches(regions []decode.Span, s decode.Span) bool {
	i, _ := slices.BinarySearchFunc(regions, s.Start+1, func(r decode.Span, at int) int { return r.End - at })
	return i < len(regions) && regions[i].Start < s.End
}

func (s *Search) inRegion(text []byte, region decode.Span) {
	raw := text[region.Start:region.End]
	s.descend(decode.Unescape(s.buffer(), raw), decode.Form{}, s.walkDecoded,
		func() decode.Origin { return shift(decode.UnescapeOrigin(raw), region.Start) })
}

// join widens regions to whole runs, so that a cut makes no false border, and merges those that then touch.
func join(regions []decode.Span, text []byte) []decode.Span {
	slices.SortFunc(regions, func(a, b decode.Span) int { return a.Start - b.Start })
	joined := regions[:0]
	for _, r := range regions {
		n := len(joined)
		if n == 0 || r.Start > joined[n-1].End {
			r.Start = ascii.SkipBack(text, r.Start, ascii.IsBase64)
			joined = append(joined, decode.Span{Start: r.Start, End: r.Start})
			n++
		}
		joined[n-1].End = ascii.SkipBase64(text, max(r.End, joined[n-1].End))
	}
	return joined
}
