package decode

import (
	"bytes"
	"slices"

	"github.com/keyctl/keyctl/detect/internal/ascii"
)

const (
	// The offset that starts a line of a dump has so many digits.
	minOffset, maxOffset = 6, 16
	// A line shows at most maxRow bytes, in at most maxDumpLine.
	maxRow      = 32
	maxDumpLine = 160
	// fullRow is what all but the last line have at the least.
	fullRow = 16
)

// A Dump is lines as xxd, hexdump and od write them.
type Dump struct {
	Span
	rows []row
}

// A row is where a line of a dump and its bytes start.
type row struct{ line, decoded int }

// A dumpLine is one line, taken apart.
type dumpLine struct {
	n      int
	values [maxRow]byte
	cells  [maxRow]Span
	// shown is where the bytes are repeated as characters, or zero.
	shown, end int
}

// Read appends to dst the bytes of the dump that starts with the line at text[start], if one does.
func (d *Dump) Read(dst, text []byte, start int) []byte {
	d.Span, d.rows = Span{start, start}, d.rows[:0]
	var l dumpLine
	for l.read(text, d.End) {
		d.rows = append(d.rows, row{d.End, len(dst)})
		dst, d.End = append(dst, l.values[:l.n]...), l.end
	}
	return dst
}

// Origin is the way back from what d has read of text, to the digits. Shown is
// where the last byte ends, also as a character.
func (d *Dump) Origin(text []byte, s Span) (digits Span, shown int) {
	var l dumpLine
	locate := func(at int) int {
		i, isFirst := slices.BinarySearchFunc(d.rows, at, func(r row, at int) int { return r.decoded - at })
		if !isFirst {
			i--
		}
		l.read(text, d.rows[i].line)
		return at - d.rows[i].decoded
	}
	first := locate(s.Start)
	digits.Start = l.cells[first].Start
	last := locate(s.End - 1)
	if digits.End = l.cells[last].End; l.shown > 0 {
		return digits, l.shown + last + 1
	}
	return digits, digits.End
}

// IsFullDumpLine reports whether the line at text[start] is one of a dump that may go on.
func IsFullDumpLine(text []byte, start int) bool {
	var l dumpLine
	return l.read(text, start) && l.n >= fullRow
}

func (l *dumpLine) read(text []byte, start int) bool {
	text = text[:min(len(text), start+maxDumpLine)]
	at := ascii.Skip(text, start, ascii.IsHex)
	if at-start < minOffset || at-start > maxOffset || text[start] != '0' {
		return false
	}
	l.n, l.shown, l.end = 0, 0, len(text)
	if end := bytes.IndexByte(text[at:], '\n'); end >= 0 {
		text, l.end = bytes.TrimSuffix(text[:at+end], []byte("\r")), at+end+1
	}
	// Only xxd has a colon. The others write groups of two bytes as little-endian numbers.
	switch {
	case ascii.At(text, at) == ':':
		at = l.readDigits(text, at+1, false)
	case l.readCharacters(text, at):
		return true
	default:
		at = l.readDigits(text, at, true)
	}
	// All but xxd put the characters between two marks.
	if last := text[len(text)-1]; (last == '|' || last == '<') && len(text)-at > l.n+2 && !ascii.IsBlank(text[len(text)-l.n-2]) {
		text = text[:len(text)-1]
	}
	if len(text)-at > l.n && len(bytes.TrimSpace(text[at:])) > 0 {
		l.shown = len(text) - l.n
	}
	return l.n > 0
}

// readDigits reads groups of two or four digits, and returns where they end.
func (l *dumpLine) readDigits(text []byte, at int, swapped bool) int {
	for ascii.At(text, at) == ' ' {
		// Single bytes are the most usual.
		if at+4 <= len(text) && text[at+3] == ' ' && ascii.IsHex(text[at+1]) && ascii.IsHex(text[at+2]) && l.n < maxRow {
			l.values[l.n], l.cells[l.n] = hexValue(text[at+1])<<4|hexValue(text[at+2]), Span{at + 1, at + 3}
			l.n, at = l.n+1, at+3
			continue
		}
		start := at + 1
		// hexdump -C leaves more room before each half of a line.
		if ascii.At(text, start) == ' ' && swapped && (l.n == 0 || l.n == fullRow/2) {
			start++
		}
		end := ascii.Skip(text, start, ascii.IsHex)
		if size := end - start; size != 2 && size != 4 || l.n+size/2 > maxRow || end < len(text) && text[end] != ' ' {
			break
		}
		for i := start; i < end; i += 2 {
			digit, cell := i, Span{i, i + 2}
			if swapped {
				digit, cell = start+end-i-2, Span{start, end}
			}
			l.values[l.n], l.cells[l.n] = hexValue(text[digit])<<4|hexValue(text[digit+1]), cell
			l.n++
		}
		at = end
	}
	return at
}

// readCharacters reads the cells of od -c, and reports whether the line is made of such.
func (l *dumpLine) readCharacters(text []byte, at int) bool {
	const width = 4
	if (len(text)-at)%width != 0 || len(text)-at > maxRow*width {
		return false
	}
	for ; at < len(text); at, l.n = at+width, l.n+1 {
		switch cell := text[at : at+width]; {
		case string(cell[:width-1]) == "   ":
			l.values[l.n] = cell[width-1]
		case string(cell[:width-1]) == `  \`:
			r, _ := backslash(cell, width-2)
			l.values[l.n] = byte(r)
		case cell[0] == ' ' && ascii.Skip(cell, 1, ascii.IsDigit) == width, string(cell) == "  **":
			l.values[l.n] = 0x80
		default:
			l.n = 0
			return false
		}
		l.cells[l.n] = Span{at + width - 1, at + width}
	}
	return l.n > 0
}
