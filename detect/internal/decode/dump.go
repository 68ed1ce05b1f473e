package decode

import (
	"bytes"
	"slices"

	"github.com/keyctl/keyctl/detect/internal/ascii"
)

const (
	// The offset that starts a line of a dump has so many digits.
	minOffset, maxOffset = 4, 16
	// maxMargin is what may stand before it, such as a log's time and source.
	maxMargin = 96
	// A line shows at most maxRow bytes, in at most maxDumpLine from its offset on.
	maxRow      = 32
	maxDumpLine = 160
	// halfRow is what all but the last line have at the least.
	halfRow = 8
)

// A Dump is lines as xxd, hexdump, od, tcpdump or a debugger write them.
type Dump struct {
	Span
	// Restarts says that the offset goes back to zero, so that these are several dumps.
	Restarts bool
	rows     []row
}

// A row is where the offset of a line and its bytes start.
type row struct{ line, decoded int }

// A dumpLine is one line, taken apart.
type dumpLine struct {
	n      int
	values [maxRow]byte
	cells  [maxRow]Span
	// rest is what follows the cells in the line, and end is where the next line starts.
	rest Span
	end  int
}

// Read appends to dst the bytes of the dump that starts with the offset at text[start], if one does.
// It puts between before each further dump.
func (d *Dump) Read(dst, text []byte, start int, between string) []byte {
	*d = Dump{Span: Span{start, start}, rows: d.rows[:0]}
	var l dumpLine
	for at, ok := start, l.read(text, start); ok; at, ok = l.next(text) {
		if at > start && isZeroOffset(text, at) {
			dst, d.Restarts = append(dst, between...), true
		}
		d.rows = append(d.rows, row{at, len(dst)})
		dst, d.End = append(dst, l.values[:l.n]...), l.end
	}
	return dst
}

// InDump is a quick test for whether the groups of digits around text[at] stand apart as in a dump.
func InDump(text []byte, at int) bool {
	const longest = len("0x6b")
	text = text[:min(len(text), at+2*longest)]
	end := ascii.Skip(text, ascii.Skip(text, at, ascii.IsBlank), ascii.IsHex)
	if ascii.At(text, end) == 'x' {
		end = ascii.Skip(text, end+1, ascii.IsHex)
	}
	return ascii.IsBlank(ascii.At(text, end)) && ascii.IsHex(ascii.At(text, end-1)) && ascii.IsHex(ascii.At(text, end-2))
}

// OffsetNear returns the first offset, from text[from] on, of a dump that may go on. It looks in the line
// of text[at], within a row's length of that. If there is none, it returns where it stopped.
func OffsetNear(text []byte, from, at int) (start int, ok bool) {
	var l dumpLine
	from = max(from, at-maxDumpLine)
	return l.find(text, Span{from + ascii.AfterLast(text[from:at], '\n'), at + maxDumpLine}, halfRow)
}

// EndsInDump reports whether a line ends in a row, however short: the dump of the next read may follow.
func EndsInDump(line []byte) bool {
	var l dumpLine
	_, ok := l.find(line, Span{max(0, len(line)-maxDumpLine), len(line)}, 1)
	return ok
}

// next reads the row after l, and returns where it starts. It is in the same line if
// a log has turned line breaks into spaces, or if another dump follows.
func (l *dumpLine) next(text []byte) (int, bool) {
	rest, end := l.rest, l.end
	if rest.Start = ascii.Skip(text, rest.Start, ascii.IsBlank); rest.End-rest.Start > l.n+len("||") {
		if at, ok := l.find(text, rest, 1); ok {
			return at, true
		}
	}
	return l.find(text, Span{end, end + maxMargin}, 1)
}

// find reads a row from the first offset in a line that so many bytes follow, and returns where that is, or else where it stopped.
func (l *dumpLine) find(text []byte, within Span, least int) (at int, ok bool) {
	for at = within.Start; at < min(len(text), within.End) && text[at] != '\n'; at++ {
		if text[at] == '0' && ascii.At(text, at+1) >= '0' && !ascii.IsAlnum(ascii.At(text, at-1)) && l.read(text, at) && l.n >= least {
			return at, true
		}
	}
	return at, false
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
		return min(at-d.rows[i].decoded, l.n-1)
	}
	first := locate(s.Start)
	digits.Start = l.cells[first].Start
	last := locate(s.End - 1)
	digits.End = l.cells[last].End
	if start, ok := l.shown(text[l.rest.Start:l.rest.End]); ok {
		return digits, min(l.rest.End, l.rest.Start+start+last+1)
	}
	return digits, digits.End
}

// shown returns where in the rest of the line its bytes are repeated as characters, if they are.
func (l *dumpLine) shown(rest []byte) (start int, ok bool) {
	for start := range rest {
		if l.isShownAt(rest, start) {
			return start, true
		}
	}
	// Escapes may have changed them. They are then taken to end the line, unless a string ends with the digits.
	first := ascii.Skip(rest, 0, ascii.IsBlank)
	return len(rest) - l.n, len(rest) > l.n && first < len(rest) && rest[first] != '"'
}

func (l *dumpLine) isShownAt(text []byte, start int) bool {
	for i, c := range l.values[:l.n] {
		if c > ' ' && c <= '~' && ascii.At(text, start+i) != c {
			return false
		}
	}
	return true
}

func (l *dumpLine) read(text []byte, start int) bool {
	text = text[:min(len(text), start+maxDumpLine)]
	at := offsetEnd(text, start)
	if at == start {
		return false
	}
	l.n, l.end = 0, len(text)
	if end := bytes.IndexByte(text[at:], '\n'); end >= 0 {
		text, l.end = bytes.TrimRight(text[:at+end], "\r"), at+end+1
	}
	// Without a colon, groups of two bytes are little-endian numbers.
	switch {
	case text[at-1] == ':' || text[at-1] == '-':
		at = l.readDigits(text, at, false)
	case l.readCharacters(text, at):
		at = len(text)
	default:
		at = l.readDigits(text, at, true)
	}
	l.rest = Span{at, len(text)}
	return l.n > 0
}

// offsetEnd returns the end of the offset at text[start], with the marks after it, or start if there is none.
func offsetEnd(text []byte, start int) int {
	digits, least := start, minOffset
	if ascii.Has(text, start, "0x") {
		digits, least = start+2, 1
	}
	end := ascii.Skip(text, digits, ascii.IsHex)
	if end-digits < least || end-digits > maxOffset || text[start] != '0' {
		return start
	}
	if ascii.Has(text, end, " <") { // a debugger's symbol
		if closed := ascii.Skip(text, end, func(c byte) bool { return c != '>' && !ascii.IsLineEnd(c) }); ascii.Has(text, closed, ">:") {
			end = closed + 1
		}
	}
	switch {
	case ascii.At(text, end) == ':':
		return end + 1
	case ascii.Has(text, end, " - "):
		return end + 2
	case least == 1:
		return start
	}
	return end
}

func isZeroOffset(text []byte, offset int) bool {
	return !ascii.IsHex(ascii.At(text, ascii.Skip(text, offset, func(c byte) bool { return c == '0' || c == 'x' })))
}

// readDigits reads groups of two or four digits, and returns where they end.
func (l *dumpLine) readDigits(text []byte, at int, swapped bool) int {
	for ascii.IsBlank(ascii.At(text, at)) || l.n == halfRow && ascii.At(text, at) == '-' {
		if l.n%halfRow == 0 && ascii.At(text, at+1) == ' ' && l.n <= halfRow && l.readEight(text, at+1) {
			l.n, at = l.n+halfRow, at+1+halfRow*len(" 6b")
			continue
		}
		start := at + 1
		// Some leave more room before each half of a line.
		if l.n == 0 {
			start = ascii.Skip(text, start, ascii.IsBlank)
		} else if ascii.At(text, start) == ' ' && l.n == halfRow && ascii.At(text, start+3) == ' ' {
			start++
		}
		if ascii.Has(text, start, "0x") {
			start += 2
		}
		end := ascii.Skip(text, start, ascii.IsHex)
		if !l.takes(text, Span{start, end}) {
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

// takes reports whether some digits are the next cell of l.
func (l *dumpLine) takes(text []byte, digits Span) bool {
	size, after := digits.End-digits.Start, ascii.At(text, digits.End)
	switch {
	case size != 2 && size != 4 || l.n+size/2 > maxRow:
		return false
	case size == 4 && ascii.Has(text, digits.End, " <"): // a debugger's next address
		return text[digits.Start-1] != 'x'
	}
	return digits.End == len(text) || ascii.IsBlank(after) || after == '"' || after == '-' && l.n == halfRow-1
}

// readEight is the fast part of [dumpLine.readDigits]. It reads eight single bytes that each follow a space, or none.
func (l *dumpLine) readEight(text []byte, at int) bool {
	const size = halfRow * len(" 6b")
	if len(text)-at <= size || l.n > maxRow-halfRow || text[at+size] != ' ' {
		return false
	}
	row, values, cells, wrong := (*[size]byte)(text[at:]), (*[halfRow]byte)(l.values[l.n:]), (*[halfRow]Span)(l.cells[l.n:]), byte(0)
	for i := range halfRow {
		space, high, low := row[3*i], row[3*i+1], row[3*i+2]
		wrong |= space ^ ' ' | ascii.NotHex(high) | ascii.NotHex(low)
		values[i], cells[i] = hexValue(high)<<4|hexValue(low), Span{at + 3*i + 1, at + 3*i + 3}
	}
	return wrong == 0
}

// readCharacters reads the cells of od -c, and reports whether the line is made of such.
func (l *dumpLine) readCharacters(text []byte, at int) bool {
	const width, fullRow = 4, 16 * 4
	// Blanks at the end of the line are cells only as far as they fill the row.
	written := max(at, ascii.SkipBack(text, len(text), ascii.IsBlank))
	blanks := ascii.Skip(text, written, func(c byte) bool { return c == ' ' }) - written
	text = text[:written+min(blanks-blanks%width, fullRow-1-(written-at-1)%fullRow)]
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
