package detect

import (
	"bytes"
	"encoding/binary"
	"unicode/utf8"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/match"
)

// afterLastNewline returns the index after the last newline in text, or zero. Text starts with a whole code unit.
func (l layout) afterLastNewline(text []byte) int {
	if l.Padding == 0 {
		// Only the search forwards is vectorised, so go back in long steps.
		const step = 256
		for end := len(text); end > 0; end -= step {
			if start := max(0, end-step); bytes.IndexByte(text[start:end], l.newline()) >= 0 {
				return ascii.AfterLast(text[:end], l.newline())
			}
		}
		return 0
	}
	for end := len(text) &^ l.Padding; end > 0; end -= l.Size() {
		if l.Unit(text[end-l.Size():]) == uint32(l.newline()) {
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
	} else if lines := bytes.Count(text, []byte{l.newline()}); lines > 0 {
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
	line := text[ascii.AfterLast(text, '\n'):]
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
		start.column = position{}.afterWide(line, layout{Input: match.Input{Form: f}}).column
		end.column = start.column + length/f.Size()
	}
	return start, end
}

func (p position) afterWide(text []byte, l layout) position {
	const lowSurrogates = 0xdc00
	for text = text[min(len(text), int(-p.offset)&l.Padding):]; len(text) >= l.Size(); text = text[l.Size():] {
		if unit := l.Unit(text); unit == uint32(l.newline()) {
			p.line, p.column = p.line+1, 0
		} else if unit&^0x3ff != lowSurrogates {
			p.column++
		}
	}
	return p
}

const asciiStride = 32

// isASCII judges the first [asciiStride] bytes of text.
func isASCII(text []byte) bool {
	const highBits = 0x8080808080808080
	le := binary.LittleEndian
	return (le.Uint64(text)|le.Uint64(text[8:16])|le.Uint64(text[16:24])|le.Uint64(text[24:32]))&highBits == 0
}

// characters is utf8.RuneCount, but several times as fast on ASCII, of which a line may hold gigabytes.
func characters(text []byte) (n int) {
	for len(text) > 0 {
		for len(text) >= asciiStride && isASCII(text) {
			n, text = n+asciiStride, text[asciiStride:]
		}
		for stop := max(0, len(text)-asciiStride); len(text) > stop; n++ {
			_, size := utf8.DecodeRune(text)
			text = text[size:]
		}
	}
	return n
}

// lineStartNear returns the start of the line that has text[at] if that is near, or else of the code unit.
func lineStartNear(text []byte, at int, l layout) int {
	at = max(0, at) &^ l.Padding
	from := max(0, at-lookBehind) &^ l.Padding
	if start := l.afterLastNewline(text[from:at]); start > 0 {
		return from + start
	}
	return at
}
