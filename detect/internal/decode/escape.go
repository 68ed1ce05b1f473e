package decode

import (
	"encoding/binary"
	"math/bits"
	"strings"
	"unicode/utf8"

	"github.com/keyctl/keyctl/detect/internal/ascii"
)

const esc = 0x1b

// Unescape appends text to dst with one layer of escapes undone: those of JSON,
// C and Markdown, of URLs, of HTML and XML, and of quoted-printable. It drops
// what interrupts a word without showing, such as a colour code. Text does not
// say which kinds it uses, so the caller has to read it as it stands as well.
func Unescape(dst, text []byte) []byte { return editor(nextEscape).apply(dst, text) }

// UnescapeOrigin returns the way back from what [Unescape] makes of text.
func UnescapeOrigin(text []byte) Origin { return editor(nextEscape).origin(text) }

// EscapeLength returns the length of the escape that starts at text[i], or zero.
func EscapeLength(text []byte, i int) int {
	_, n := escapeAt(text, i)
	return n
}

// NextPrintable returns the first stretch of word that, unescaped, is at least n
// printable characters in a row, or may be part of such a row.
func NextPrintable(text []byte, word Span, n int) (_ Span, ok bool) {
	text = text[:word.End:len(text)]
	start, row := word.Start, 0
	for i := start; i >= 0 && i < len(text); {
		r, length := rune(text[i]), 1
		if r == '\\' && i+3 < len(text) && text[i+1] == 'x' {
			r, length = rune(hexValue(text[i+2])<<4|hexValue(text[i+3])), 4
		} else if ascii.IsSign(text[i]) {
			if with, size := escapeAt(text[:cap(text)], i); size > 0 {
				r, length = with&^oneByte, size
			}
		}
		switch {
		case r > ' ' && r <= '~':
			row++
		case r == 0 && (row == 1 || row > 1 && ascii.At(text, i-length-1) == '\\'):
			// UTF-16 that was printed as bytes
		case r < 0 || r == esc && startsControl(text[:cap(text)], i+length):
			row = n
		case row >= n:
			return Span{start, i}, true
		default:
			start, row = skipBytes(text, i+length, n), 0
			length = start - i
		}
		i += length
	}
	return Span{start, word.End}, row >= n
}

// skipBytes goes on from text[i] for as long as a \x escape of an unprintable byte
// starts within n bytes. Tables of bytes are the bulk of all escapes, so it looks from the far end.
func skipBytes(text []byte, i, n int) int {
	for last := min(i+n-8, len(text)-8-4); last >= i; last = min(i+n-8, len(text)-8-4) {
		at := last
		found := unprintable((*[8 + 4]byte)(text[at:]))
		if found == 0 {
			at = max(i, last-8)
			if found = unprintable((*[8 + 4]byte)(text[at:])); found == 0 {
				break
			}
		}
		i = at + bits.Len64(found)/8 - 1 + len(`\x00`)
	}
	return i
}

// unprintable has the high bit in each of eight bytes at which a \x escape of such a byte starts.
// One from \x00 on counts only before another, since in UTF-16 a zero follows each character.
func unprintable(text *[8 + 4]byte) uint64 {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	from := func(i int) uint64 { return binary.LittleEndian.Uint64(text[i:]) }
	isZero := func(x uint64) uint64 { return ^((x | highs) - ones | x) }
	isHigh := (from(2) | highs) - ones*'8'
	return isZero((from(0)^ones*'\\')|(from(1)^ones*'x')) & (isHigh | isZero((from(2)^ones*'0')|(from(4)^ones*'\\'))) & highs
}

// startsControl reports whether what stands at text[i], after an ESC, may be the rest of a control sequence.
func startsControl(text []byte, i int) bool {
	c := ascii.At(text, i)
	if MayStartEscape(c) && c != '[' {
		r, _ := escapeAt(text, i)
		c = byte(r)
	}
	return c == '[' || c == '(' || c == '\\'
}

// MayStartEscape is a quick test for the first byte of an escape.
func MayStartEscape(c byte) bool {
	return starters[c] != ' '
}

// Interrupters has the ASCII bytes that can start an escape right after a word, but for the quotes.
const Interrupters = "<"

// starters has the bytes that [escapeAt] knows in their own places.
const starters = "" +
	"                           \x1b      \"# %&'                    <=  " +
	"                           [\\ ^                                 " +
	"                                                                " +
	"  \xc2                               \xe2                             "

func nextEscape(text []byte, from int) (edit, bool) {
	for i := from; i < len(text); i++ {
		if MayStartEscape(text[i]) {
			if r, n := escapeAt(text, i); n > 0 {
				if start := i - len(lessEscape); start >= from && ascii.Has(text, start, LessCode) {
					i, n = start, n+len(lessEscape)
				}
				return edit{Span{i, i + n}, r}, true
			}
		}
	}
	return edit{}, false
}

func escapeAt(text []byte, i int) (r rune, length int) {
	switch text[i] {
	case '\\':
		return backslash(text, i)
	case '%':
		if r, ok := hexByte(text, i+1); ok {
			return r, 3
		}
		if r, ok := number(text, i+2, 4, 16); ok && text[i+1] == 'u' { // JavaScript's escape()
			return r, 6
		}
	case '&':
		return entity(text, i)
	case '=':
		return quotedPrintable(text, i)
	case '#': // syslog
		if r, ok := number(text, i+1, 3, 8); ok && r < ' ' {
			return r, 4
		}
	case '^': // cat -A
		if c := ascii.At(text, i+1); c == '@' || c == 'I' || c == 'M' {
			return rune(c - '@'), 2
		}
		return nothing, ColourCodeLength(text, i)
	case esc, '[':
		return nothing, ColourCodeLength(text, i)
	case '"', '\'':
		return nothing, concatenation(text, i)
	case '<':
		return nothing, oneOf(text, i, "<wbr>", "<wbr/>", "<mark>", "</mark>", "<em>", "</em>")
	case 0xc2, 0xe2:
		switch r, n := utf8.DecodeRune(text[i:]); {
		case isTypesetHyphen(r) && isWithinKey(text, i+n):
			return '-', n
		case isInvisible(r):
			return nothing, n
		}
	}
	return 0, 0
}

func isTypesetHyphen(r rune) bool { return r == '\u2010' || r == '\u2011' }

func isInvisible(r rune) bool {
	return r == '\u00ad' || r >= '\u200b' && r <= '\u200d' || r == '\u2060'
}

func oneOf(text []byte, i int, choices ...string) int {
	for _, s := range choices {
		if ascii.At(text, i+1) == s[1] && ascii.Has(text, i, s) {
			return len(s)
		}
	}
	return 0
}

// number reads a character that is written as exactly so many digits.
func number(text []byte, i, digits int, base rune) (r rune, ok bool) {
	if digits == 0 || digits > 8 || i+digits > len(text) {
		return 0, false
	}
	for _, c := range text[i : i+digits] {
		digit := rune(hexValue(c))
		if !ascii.IsHex(c) || digit >= base {
			return 0, false
		}
		r = r*base + digit
	}
	if !utf8.ValidRune(r) {
		r = utf8.RuneError
	}
	return r, true
}

func hexByte(text []byte, i int) (rune, bool) {
	high, low := ascii.At(text, i), ascii.At(text, i+1)
	return oneByte + rune(hexValue(high)<<4|hexValue(low)), ascii.IsHex(high) && ascii.IsHex(low)
}

func hexValue(c byte) byte { return c&15 + 9*(c>>6) }

func backslash(text []byte, i int) (rune, int) {
	switch c := ascii.At(text, i+1); c {
	case 'x':
		if r, ok := hexByte(text, i+2); ok {
			return r, 4
		}
	case 'u':
		if r, ok := number(text, i+2, 4, 16); ok {
			return r, 6
		}
	case 'U':
		if r, ok := number(text, i+2, 8, 16); ok {
			return r, 10
		}
	default:
		if c == '\r' || c <= ' ' && paddedBreak(text, i+1) > 0 {
			return nothing, continuation(text, i)
		}
		if r, ok := number(text, i+1, 3, 8); ok {
			return oneByte + r&0xff, 4
		}
		for digits := 2; digits > 0; digits-- {
			if r, ok := number(text, i+1, digits, 8); ok && r < ' ' {
				return r, 1 + digits
			}
		}
		if k := strings.IndexByte("nrtbfvae", c); k >= 0 {
			return rune("\n\r\t\b\f\v\a\x1b"[k]), 2
		}
		if c >= ' ' && c <= '~' && !ascii.IsAlnum(c) {
			return rune(c), 2
		}
	}
	return 0, 0
}

func entity(text []byte, i int) (rune, int) {
	const longest = len("&#x0010ffff;")
	text = text[i:min(len(text), i+longest)]
	start, base := 1, rune(0)
	if ascii.HasFold(text, 1, "#x") {
		start, base = 3, 16
	} else if ascii.At(text, 1) == '#' {
		start, base = 2, 10
	}
	end := ascii.Skip(text, start, ascii.IsAlnum)
	if ascii.At(text, end) != ';' {
		return 0, 0
	}
	if r, ok := number(text, start, end-start, base); ok {
		return r, end + 1
	}
	// Each name is followed by the character that it stands for.
	const named = "&amp;&&quot;\"&apos;'&lt;<&gt;>&nbsp; &sol;/&plus;+&equals;=&lowbar;_&hyphen;-&period;.&colon;:&commat;@&NewLine;\n"
	if k := strings.Index(named, string(text[:end+1])); k >= 0 {
		return rune(named[k+end+1]), end + 1
	}
	return 0, 0
}
