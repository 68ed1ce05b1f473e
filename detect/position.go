package detect

import (
	"bytes"
	"encoding/binary"
	"unicode/utf8"

	"github.com/keyctl/keyctl/detect/internal/decode"
)

// A layout is how an input was saved.
type layout struct {
	decode.Form
	bom     int // the length of its byte-order mark
	newline byte
	// isBinary says that it starts with a zero byte that is no part of a character, as programs and databases do.
	isBinary bool
}

// enoughToJudge is how much of the first line decides the layout.
const enoughToJudge = 256

// layoutOf judges by the first line of an input alone, so that it does not matter how much more has arrived.
func layoutOf(start []byte) layout {
	l := layout{newline: '\n'}
	l.Form, l.bom = formOf(start)
	zero := bytes.IndexByte(start[:min(len(start), enoughToJudge)], 0)
	l.isBinary = l.Padding == 0 && zero >= 0 && bytes.IndexByte(start[:zero], '\n') < 0
	// Elsewhere a carriage return rewrites a line on a terminal, and other tools do not count it.
	if start = start[:min(len(start), bufferSize)]; bytes.IndexByte(start, '\n') < 0 && bytes.IndexByte(start, '\r') >= 0 {
		l.newline = '\r'
	}
	return l
}

func formOf(start []byte) (form decode.Form, bom int) {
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
	start = start[:min(len(start), bufferSize)]
	if end := bytes.IndexByte(start, '\n'); end >= 0 {
		start = start[:min(len(start), end&^3+4)]
	}
	// A line of Chinese may have its only zero byte in the line feed.
	if bytes.IndexByte(start, 0) < 0 {
		return form, 0
	}
	start = start[:min(len(start), enoughToJudge)]
	for _, f := range [...]decode.Form{{Padding: 3}, {Padding: 3, BigEndian: true}, {Padding: 1}, {Padding: 1, BigEndian: true}} {
		if isTextIn(f, start) {
			return f, 0
		}
	}
	return form, 0
}

// isTextIn reports whether sample, read in this form, has nothing that text does
// not, and either some ASCII or only Chinese and Japanese beside that.
func isTextIn(f decode.Form, sample []byte) bool {
	const enoughHan = 16
	units, plain, han, swapped, others := 0, 0, 0, 0, 0
	for ; len(sample) >= f.Size(); sample = sample[f.Size():] {
		units++
		switch unit := f.Unit(sample); {
		case unit < '\t' || unit > utf8.MaxRune:
			return false
		case unit < utf8.RuneSelf:
			plain++
		case unit >= 0x3001 && unit < 0x3100 || unit >= 0x4e01 && unit < 0xa000 && unit&0xff != 0:
			han++
		case unit > 0xff00 && unit < 0xff60 || unit > 0x2010 && unit < 0x2027:
			others++ // their punctuation
		case unit&0xff == 0:
			swapped++
		}
	}
	return plain > swapped && plain*8 >= units || han >= enoughHan && plain+han+swapped+others == units && (swapped+others)*4 < han
}

// afterLastNewline returns the index after the last newline in text, or zero. Text starts with a whole code unit.
func (l layout) afterLastNewline(text []byte) int {
	if l.Padding == 0 {
		// Only the search forwards is vectorised, so go back in long steps.
		const step = 256
		for end := len(text); end > 0; end -= step {
			if start := max(0, end-step); bytes.IndexByte(text[start:end], l.newline) >= 0 {
				return bytes.LastIndexByte(text[:end], l.newline) + 1
			}
		}
		return 0
	}
	for end := len(text) &^ l.Padding; end > 0; end -= l.Size() {
		if l.Unit(text[end-l.Size():]) == uint32(l.newline) {
			return end
		}
	}
	return 0
}

// A position is a place in the input. Its line and column count from zero.
type position struct {
	offset       int64
	line, column int
}

// after returns the position at the end of text, which starts at p.
func (p position) after(text []byte, l layout) position {
	end := p.offset + int64(len(text))
	if p.offset < int64(l.bom) {
		text = text[min(len(text), l.bom-int(p.offset)):]
	}
	if l.Padding > 0 {
		p = p.afterWide(text, l)
	} else if lines := bytes.Count(text, []byte{l.newline}); lines > 0 {
		p.line, p.column = p.line+lines, characters(text[l.afterLastNewline(text):])
	} else {
		p.column += characters(text)
	}
	p.offset = end
	return p
}

// inWideLine corrects the place of a key that follows text and is in a wide form
// although the file is not, as when PowerShell has appended to it.
func inWideLine(start, end position, text []byte, f decode.Form) (_, _ position) {
	length := int(end.offset - start.offset)
	text = text[max(0, len(text)-lookBehind/2):]
	line := text[bytes.LastIndexByte(text, '\n')+1:]
	if int64(len(line)) < start.offset && len(line) == len(text) || start.line != end.line {
		return start, end
	}
	line = bytes.TrimPrefix(bytes.TrimPrefix(line, []byte("\xff\xfe")), []byte("\xfe\xff"))
	// What is left over is the padding of the line feed.
	odd := len(line) & f.Padding
	if len(bytes.Trim(line[:odd], "\x00")) > 0 {
		return start, end
	}
	if line = line[odd:]; len(line) == 0 || isTextIn(f, line) {
		start.column = position{}.afterWide(line, layout{Form: f, newline: '\n'}).column
		end.column = start.column + length/f.Size()
	}
	return start, end
}

func (p position) afterWide(text []byte, l layout) position {
	const lowSurrogates = 0xdc00
	for text = text[min(len(text), int(-p.offset)&l.Padding):]; len(text) >= l.Size(); text = text[l.Size():] {
		if unit := l.Unit(text); unit == uint32(l.newline) {
			p.line, p.column = p.line+1, 0
		} else if unit&^0x3ff != lowSurrogates {
			p.column++
		}
	}
	return p
}

// characters is utf8.RuneCount, but several times as fast on ASCII, of which a line may hold gigabytes.
func characters(text []byte) (n int) {
	const stride, highBits = 32, 0x8080808080808080
	for le := binary.LittleEndian; len(text) > 0; {
		for len(text) >= stride && (le.Uint64(text)|le.Uint64(text[8:16])|le.Uint64(text[16:24])|le.Uint64(text[24:32]))&highBits == 0 {
			n, text = n+stride, text[stride:]
		}
		for stop := max(0, len(text)-stride); len(text) > stop; n++ {
			_, size := utf8.DecodeRune(text)
			text = text[size:]
		}
	}
	return n
}
