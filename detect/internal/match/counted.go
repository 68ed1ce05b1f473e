package match

import (
	"math"
	"slices"
	"unicode/utf8"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/judge"
	"github.com/keyctl/keyctl/detect/internal/sieve"
)

// Serialised data gives the length of a string before it, and nothing marks its
// end. The name of a value is the string before.
const (
	// maxTrailer letters of the next fields may follow a string whose length is given.
	maxTrailer = 12
	// maxFrame is the most that stands between two strings: pickle's q\x01X(\0\0\0, or PHP's ";s:40:".
	maxFrame = 10
	// cborText says in CBOR that the length of a string follows in a byte.
	cborText = 0x78
)

// isCounted reports whether a string's length stands before it: in a byte, a
// variable-length integer, a little-endian word or decimal digits.
func isCounted(text []byte, at decode.Span) bool {
	if at.End-at.Start > math.MaxUint8 || at.Start == 0 {
		return false
	}
	length, last, before := byte(at.End-at.Start), ascii.At(text, at.Start-1), ascii.At(text, at.Start-2)
	if word := ascii.At(text, at.Start-4); ascii.Has(text, at.Start-3, "\x00\x00\x00") {
		// BSON counts the zero at the end too.
		return (word == length || word == length+1 && ascii.At(text, at.End) == 0) && !ascii.IsLower(ascii.At(text, at.Start-5))
	}
	return last == length && isLengthByte(text, at) || last == 1 && before == length && length >= 0x80 || writtenCount(text, at.Start) == int(length) && isFramed(text, at)
}

// isLengthByte tells a length from a quote, an equals sign or the last letter of a word that only happens to have that value.
func isLengthByte(text []byte, at decode.Span) bool {
	last, before := text[at.Start-1], ascii.At(text, at.Start-2)
	isInvalid := func(end int) bool {
		character, size := utf8.DecodeLastRune(text[:max(0, end)])
		return character == utf8.RuneError && size == 1
	}
	switch {
	case last < ' ' || isInvalid(at.Start):
		return true
	case ascii.IsAlnum(last):
		return !ascii.IsLetter(before) && before != ' ' || before == cborText
	case last >= utf8.RuneSelf || ascii.IsQuote(last) && ascii.At(text, ascii.Skip(text, at.End, ascii.IsBase64)) == last:
		return false
	}
	// After a zero, only Java has a length.
	return before != 0 && isBinary(before) || before == 0 && (ascii.At(text, at.Start-3) == 't' || ascii.At(text, at.Start-3) == 1) || isInvalid(at.Start-1) || isInCBOR(text, at.Start)
}

// isInCBOR recognises a string of a format that may well have no control character.
func isInCBOR(text []byte, start int) bool {
	before := text[max(0, start-glueReach):start]
	return ascii.At(text, start-2) == cborText && !utf8.Valid(before[ascii.Skip(before, 0, func(c byte) bool { return len(before) == glueReach && !utf8.RuneStart(c) }):])
}

// writtenCount returns the number before text[start] in bencode's 40:, PHP's 40:" and Redis's $40 and line break, or zero.
func writtenCount(text []byte, start int) (n int) {
	end := start - 2
	if ascii.At(text, start-1) == ':' {
		end++
	} else if !ascii.Has(text, end, `:"`) && !ascii.Has(text, end, "\r\n") {
		return 0
	}
	for weight := 1; weight <= 100 && ascii.IsDigit(ascii.At(text, end-1)); weight *= 10 {
		n, end = n+weight*int(text[end-1]-'0'), end-1
	}
	return n
}

// isFramed tells a written count from the number of a line, by what stands around the string.
func isFramed(text []byte, at decode.Span) bool {
	opener := ascii.At(text, ascii.SkipBack(text, ascii.SkipBack(text, at.Start, func(c byte) bool { return !ascii.IsAlnum(c) }), ascii.IsDigit)-1)
	switch text[at.Start-1] {
	case '"':
		return ascii.Has(text, at.End, `";`)
	case '\n':
		return opener == '$' && ascii.Has(text, at.End, "\r\n")
	}
	next := ascii.Skip(text, at.End, ascii.IsDigit)
	return ascii.IsLetter(opener) && (next > at.End && ascii.At(text, next) == ':' || ascii.At(text, at.End) == 'e')
}

// isPickled reports whether the first protocol of pickle has a string from text[start] to the end of the line.
func isPickled(text []byte, start int) bool {
	if ascii.At(text, start-1) != 'V' {
		return false
	}
	// The line above ends in a number by which to remember the last value.
	line := start - 1
	if c := ascii.At(text, line-1); c == 's' || c == 'a' || c == '(' {
		line--
	}
	number := ascii.SkipBack(text, line-1, ascii.IsDigit)
	return ascii.At(text, line-1) == '\n' && number < line-1 && ascii.At(text, number-1) == 'p'
}

// findFramed searches a word that is a serialised string as the value of the string before it.
func (s *Search) findFramed(text []byte, word decode.Span) {
	// Most words in a program follow a zero, and no length.
	fits := func(at int) bool {
		return uint(word.End-word.Start-int(ascii.At(text, word.Start+at))+1) <= maxTrailer+2
	}
	if ascii.At(text, word.Start-1) == 0 && !fits(0) && !fits(-4) {
		return
	}
	// A length may be taken for the first letter of the word.
	for start := word.Start; start <= word.Start+1; start++ {
		end := s.countedEnd(text, start, word.End)
		if end-start < sieve.MinRun {
			continue
		}
		nameEnd := start - 1
		for nameEnd > max(0, start-maxFrame) && (!ascii.IsLetter(text[nameEnd-1]) || !ascii.IsLetter(ascii.At(text, nameEnd-2))) {
			nameEnd--
		}
		from := max(0, nameEnd-maxName)
		name := text[from+ascii.SkipBack(text[from:], nameEnd-from, judge.IsNameByte) : nameEnd]
		if bytesAfter := text[nameEnd:]; len(name) > 1 && name[len(name)-1] == 'q' && bytesAfter[0] < ' ' {
			name = name[:len(name)-1] // pickle's instruction to remember it
		} else if isPickled(text, start) {
			name = name[min(len(name), 1+slices.Index(name, 'V')):]
		}
		if s.isTellingName(name) {
			s.findNamed(text, name, decode.Span{Start: start, End: end})
		}
	}
}

// countedEnd returns where the string ends that starts at text[start] and is all but the last letters of a word, or start.
func (s *Search) countedEnd(text []byte, start, wordEnd int) int {
	if isPickled(text, start) {
		return wordEnd
	}
	word, written := int(ascii.At(text, start-4)), writtenCount(text, start)
	for _, length := range [...]int{int(ascii.At(text, start-1)), int(ascii.At(text, start-2)), word, word - 1, written} {
		at := decode.Span{Start: start, End: start + length}
		// In text, a byte may have any value by chance.
		if at.End <= wordEnd && at.End >= wordEnd-maxTrailer && isCounted(text, at) && (at.End == wordEnd || length == written || isInCBOR(text, start) || s.isPacked(text, at)) {
			return at.End
		}
	}
	return start
}
