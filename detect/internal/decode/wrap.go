package decode

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"slices"

	"github.com/keyctl/keyctl/detect/internal/ascii"
)

// MinWrap and maxWrap bound a wrapped line. Encoders wrap at 60 to 80
// characters. These leave room for others, and keep out lists of names.
const (
	MinWrap = 32
	maxWrap = 128
)

// Wrapped returns the lines of base64 or hexadecimal of which the first ends at
// text[end], if there is more than one.
func Wrapped(text []byte, end int) (block Span, ok bool) {
	if c := ascii.At(text, end); c > ' ' || paddedBreak(text, end) == 0 && (c != ' ' || !ascii.IsBase64(ascii.At(text, end+1))) {
		return block, false
	}
	if _, goesOn := nextLine(text, end, 76); !goesOn {
		return block, false
	}
	width := WrapWidth(text, end)
	block = Span{end - width, end}
	for width >= MinWrap && width <= maxWrap {
		block.End = skipRegular(text, block.End, width)
		next, goesOn := nextLine(text, block.End, width)
		if !goesOn {
			break
		}
		block.End, width = next.End, next.End-next.Start
	}
	return block, block.End > end
}

// skipRegular is the fast part of [Wrapped], for many lines at a time that have just this width and no margin. It returns the end of the last.
func skipRegular(text []byte, end, width int) int {
	const lines = 16
	between := lineBreak(text, end)
	for size := lines * (between + width); IsUsualWrap(width) && between > 0 && len(text)-end > size+between; end += size {
		group := text[end : end+size+between]
		for at := between - 1; at < len(group); at += between + width {
			if group[at] != '\n' || group[at+1-between] != group[0] || at > between && !ascii.IsBase64(group[at-between]) || at+1 < len(group) && !ascii.IsBase64(group[at+1]) {
				return end
			}
		}
		if bytes.Count(group, []byte("\n")) != lines+1 || bytes.IndexByte(group, ' ') >= 0 {
			break
		}
	}
	return end
}

// WrapWidth returns the length of the base64 that ends at text[end] if that could be a wrapped line, or else zero.
func WrapWidth(text []byte, end int) int {
	line := text[max(0, end-maxWrap-1):end]
	if width := len(line) - ascii.SkipBack(line, len(line), ascii.IsBase64); width >= MinWrap && width <= maxWrap {
		return width
	}
	return 0
}

// nextLine returns the characters that continue a line of this width which ends at text[end].
func nextLine(text []byte, end, width int) (next Span, ok bool) {
	next.Start = end + paddedBreak(text, end)
	// A shell that expands wrapped text without quotes puts spaces for the line breaks.
	spaced := next.Start == end && ascii.At(text, end) == ' ' && IsUsualWrap(width)
	if next.Start == end && !spaced {
		return next, false
	}
	if isPlusOrMinus(ascii.At(text, next.Start)) && ascii.IsBlank(ascii.At(text, next.Start+1)) {
		next.Start++ // a diff's marker
	}
	next.Start = ascii.Skip(text, next.Start, isMargin)
	// Within a block one line is like the next, and what it holds can be left to the reader.
	if next.End = next.Start + width; IsUsualWrap(width) && isBreakAfter(text, next) {
		return next, true
	}
	next.End = ascii.SkipBase64(text, next.Start)
	// What follows has to end the value, or else the digits have to spell text. A name or a sentence does neither.
	after := ascii.Skip(text, next.End, func(c byte) bool { return c == '=' })
	c := ascii.At(text, after)
	ends := c == 0 || c == '\r' || paddedBreak(text, after) > 0 || ascii.IsQuote(c) || c == '<' || c == '\\' || c == ' ' && (spaced || after > next.End)
	if next.End == next.Start || next.End-next.Start > maxWrap || ascii.Has(text, next.Start, "---") {
		return next, false
	}
	return next, ends || IsUsualWrap(width) && spellsText(text[next.Start:after])
}

// spellsText reports whether whole groups of base64 or hexadecimal stand for nothing but text.
func spellsText(digits []byte) bool {
	isText := func(decoded []byte, err error) bool {
		return err == nil && !slices.ContainsFunc(decoded, func(c byte) bool { return c > '~' || c < ' ' && c != '\t' && !ascii.IsLineEnd(c) })
	}
	var room [maxWrap]byte
	return len(digits)%4 == 0 && isText(base64.StdEncoding.AppendDecode(room[:0], digits)) ||
		len(digits)%2 == 0 && ascii.Skip(digits, 0, ascii.IsHex) == len(digits) && isText(hex.AppendDecode(room[:0], digits))
}

// IsUsualWrap reports whether encoders wrap their lines at this width.
func IsUsualWrap(width int) bool { return width == 76 || width == 64 || width == 60 }

// isBreakAfter reports whether the first line break from the start of line on is at its end, after a digit.
func isBreakAfter(text []byte, line Span) bool {
	return paddedBreak(text, line.End) > 0 && ascii.IsBase64(text[line.Start]) && ascii.IsBase64(text[line.End-1]) &&
		bytes.IndexByte(text[line.Start:line.End], '\n') < 0 && bytes.IndexByte(text[line.Start:line.End], ' ') < 0
}

// isMargin reports whether c can be part of an indent, a comment's mark or a quotation's.
func isMargin(c byte) bool { return ascii.IsBlank(c) || c == '#' || c == '>' }

// Unwrap appends a block that [Wrapped] found to dst as one line.
func Unwrap(dst, block []byte) []byte {
	dst = slices.Grow(dst, len(block))
	for at := 0; ; {
		gap, ok := nextGap(block, at)
		if !ok {
			return append(dst, block[at:]...)
		}
		// The marker of a diff is a character of base64, and so is left to the slow way.
		width, regular := gap.Start-at, gap.Start
		if !isPlusOrMinus(block[0]) {
			regular = skipRegular(block, gap.Start, width)
		}
		if dst = append(dst, block[at:gap.Start]...); regular == gap.Start {
			at = gap.End
			continue
		}
		for at = gap.End; at+width < regular; at += width + gap.End - gap.Start {
			dst = append(dst, block[at:at+width]...)
		}
	}
}

// UnwrapOrigin returns the way back from what [Unwrap] makes of block.
func UnwrapOrigin(block []byte) Origin { return editor(nextGap).origin(block) }

func nextGap(block []byte, from int) (edit, bool) {
	start := from + bytes.IndexByte(block[from:min(len(block), from+maxWrap)], '\n')
	if start < from || bytes.IndexByte(block[from:start], ' ') >= 0 {
		start = ascii.SkipBase64(block, from)
	} else {
		start = from + ascii.SkipBack(block[from:], start-from, IsTrailing)
	}
	end := ascii.Skip(block, start, func(c byte) bool { return !ascii.IsBase64(c) })
	if isPlusOrMinus(ascii.At(block, end)) && isMarker(block, from, end) {
		end = ascii.Skip(block, end+1, isMargin)
	}
	return edit{Span{start, end}, nothing}, end > start
}

func isPlusOrMinus(c byte) bool { return c == '+' || c == '-' }

// isMarker reports whether the sign at block[at] is a diff's, given where the digits of the line above start.
// It is a character of base64 too, but one more than a line can have.
func isMarker(block []byte, above, at int) bool {
	switch {
	case ascii.IsBlank(ascii.At(block, at+1)) || isPlusOrMinus(block[0]) && ascii.SkipBase64(block, 0)%4 == 1:
		return true
	case block[at-1] != '\n':
		return false
	}
	return IsUsualWrap(ascii.SkipBase64(block, at)-at-1) || isPlusOrMinus(ascii.At(block, above-1))
}
