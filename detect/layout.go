package detect

import (
	"bytes"
	"unicode/utf8"

	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/match"
)

// A layout is how an input was saved.
type layout struct {
	match.Input
	bom int // the length of its byte-order mark
}

func (l layout) newline() byte {
	if l.HasBareCR {
		return '\r'
	}
	return '\n'
}

const (
	// enoughToJudge is how much of the first line decides the layout.
	enoughToJudge = 256
	// enoughHan characters tell Chinese in UTF-16 from other bytes.
	enoughHan = 16
)

// showsLayout reports whether the start of an input has all that [layoutOf] goes by.
func showsLayout(start []byte) bool {
	end := firstLineEnd(start)
	return end >= 0 && (len(start) >= end&^3+4 || len(start) >= 4 && bytes.IndexByte(start, 0) < 0)
}

// layoutOf judges by the first line of an input alone, so that it does not matter how much more has arrived.
func layoutOf(start []byte) layout {
	start = start[:min(len(start), bufferSize)]
	l, end := layout{}, firstLineEnd(start)
	line := start
	if end >= 0 {
		// A line of Chinese may have its only zero byte in the line feed.
		line = start[:min(len(start), end&^3+4)]
	}
	zero := bytes.IndexByte(line, 0)
	if l.Form, l.bom = markedForm(start); l.bom == 0 && zero >= 0 && !startsNarrow(start, zero, end) {
		l.Form = likelyForm(line[:min(len(line), enoughToJudge)])
		l.IsGuessed = l.Padding > 0
	}
	if l.IsBinary = l.Padding == 0 && zero >= 0 && zero < enoughToJudge && (zero < end || end < 0); l.IsBinary {
		l.IsDatabase = decode.IsDatabase(start)
	} else if end < 0 && bytes.IndexByte(start, '\r') >= 0 {
		// Elsewhere a carriage return rewrites a line on a terminal, and other tools do not count it.
		l.HasBareCR = true
	}
	return l
}

// startsNarrow reports whether what stands before the first zero byte and the first line feed is plainly
// UTF-8. Wide text may follow it, where PowerShell has appended to a file or in binary data.
func startsNarrow(start []byte, zero, end int) bool {
	text := start[:zero]
	if end >= 0 && end < zero {
		text = start[:end+1]
	}
	isControl := func(r rune) bool { return r < ' ' && r != '\t' && r != '\r' && r != '\n' }
	return zero > 1 && utf8.Valid(text) && !bytes.ContainsFunc(text, isControl)
}

// readHeading looks for a table's heading in as much of the start of the input as has arrived.
func (l *layout) readHeading(start []byte, m *match.Matcher) {
	if l.Heading != nil || l.IsBinary {
		return
	}
	start = start[min(len(start), l.bom):min(len(start), match.MaxHeading*l.Size())]
	if l.Padding > 0 {
		start = l.Narrow(nil, start)
	}
	l.Heading = m.HeadingOf(start, l.newline())
}

// firstLineEnd returns the index of the first line feed in an input, or -1. In
// UTF-16 without a byte-order mark, the same byte is half of some Chinese characters.
func firstLineEnd(start []byte) int {
	for end := 0; ; end++ {
		found := bytes.IndexByte(start[end:], '\n')
		if found < 0 {
			return -1
		}
		if end += found; !isWithinHan(start, end) {
			return end
		}
	}
}

// isWithinHan reports whether text starts with what is no UTF-8, but Chinese or Japanese in UTF-16 up to and with text[i].
func isWithinHan(text []byte, i int) bool {
	if len(text) >= asciiStride && isASCII(text) {
		return false
	}
	form, n := decode.Form{Padding: 1, BigEndian: i%2 == 1}, 0
	fits := func(at int) bool { return isHan(form.Unit(text[at:])) || isHanPunctuation(form.Unit(text[at:])) }
	for n+1 < min(len(text), enoughToJudge) && fits(n) {
		n += form.Size()
	}
	// The sample may end within a character of UTF-8.
	isOtherThanUTF8 := !utf8.Valid(bytes.TrimRightFunc(text[:n], func(r rune) bool { return r == utf8.RuneError }))
	return isOtherThanUTF8 && n >= min(i&^1, enoughToJudge) && (i|1 >= len(text) || fits(i&^1))
}

func isHan(unit uint32) bool {
	return unit >= 0x3001 && unit < 0x3100 || unit >= 0x4e00 && unit < 0xa000
}

func isHanPunctuation(unit uint32) bool {
	return unit > 0xff00 && unit < 0xff60 || unit > 0x2010 && unit < 0x2027
}

// markedForm returns the form that a byte-order mark gives, and the length of that.
func markedForm(start []byte) (form decode.Form, bom int) {
	if len(start) == 0 || start[0] != 0 && start[0] < 0xef {
		return form, 0
	}
	for _, marked := range [...]struct {
		bom  string
		form decode.Form
	}{
		{"\xef\xbb\xbf", decode.Form{}},
		{"\xff\xfe\x00\x00", decode.Form{Padding: 3}},
		{"\x00\x00\xfe\xff", decode.Form{Padding: 3, BigEndian: true}},
		{"\xff\xfe", decode.Form{Padding: 1}},
		{"\xfe\xff", decode.Form{Padding: 1, BigEndian: true}},
	} {
		if bytes.HasPrefix(start, []byte(marked.bom)) {
			return marked.form, len(marked.bom)
		}
	}
	return form, 0
}

func likelyForm(sample []byte) decode.Form {
	for _, f := range [...]decode.Form{{Padding: 3}, {Padding: 3, BigEndian: true}, {Padding: 1}, {Padding: 1, BigEndian: true}} {
		if isTextIn(f, sample) {
			return f
		}
	}
	return decode.Form{}
}

// isTextIn reports whether sample, read in this form, has nothing that text does
// not, and either some ASCII or only Chinese and Japanese beside that.
func isTextIn(f decode.Form, sample []byte) bool {
	units, plain, han, swapped, others := 0, 0, 0, 0, 0
	for ; len(sample) >= f.Size(); sample = sample[f.Size():] {
		units++
		switch unit := f.Unit(sample); {
		case unit < '\t' || unit > utf8.MaxRune:
			return false
		case unit < utf8.RuneSelf:
			plain++
		case isHan(unit) && unit&0xff != 0:
			han++
		case isHanPunctuation(unit):
			others++
		case unit&0xff == 0:
			swapped++
		}
	}
	return plain > swapped && plain*8 >= units || han >= enoughHan && plain+han+swapped+others == units && (swapped+others)*4 < han
}
