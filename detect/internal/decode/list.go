package decode

import (
	"bytes"
	"iter"
	"strings"

	"github.com/keyctl/keyctl/detect/internal/ascii"
)

const (
	// minListed is the length of the shortest key.
	minListed = 20
	// maxSeparator has room for the indent of a list with one value in each line.
	maxSeparator = 40
	// listMargin bytes are read beside a long word: enough for its name, or for the header of a private key.
	listMargin = 96
)

// A List is bytes that are written one by one as numbers, as programs print them: [115, 107], {0x73, 0x6b} or 73:6b.
type List struct {
	Span
	// IsHex says that a number without 0x is hexadecimal too.
	IsHex bool
}

func isSeparator(c byte) bool {
	const low = 1<<'\t' | 1<<'\n' | 1<<'\r' | 1<<' ' | 1<<',' | 1<<':' | 1<<'-' | 1<<'+'
	return uint64(low)>>c&1 != 0 || c == '\\'
}

// IsListed reports whether c can be part of a list, or of the digits in a dump.
func IsListed(c byte) bool { return isSeparator(c) || ascii.IsHex(c) || c == 'x' }

// cellAt returns the byte that is written from text[i] on, and where that ends. The end is i if there is none.
func cellAt(text []byte, i int, isHex bool) (value byte, end int) {
	first, second, third := ascii.At(text, i), ascii.At(text, i+1), ascii.At(text, i+2)
	number := 0
	switch end = i; {
	case first == '0' && second|0x20 == 'x' && ascii.IsHex(third):
		if number, end = int(hexValue(third)), i+3; ascii.IsHex(ascii.At(text, end)) {
			number, end = number<<4|int(hexValue(text[end])), end+1
		}
	case isHex && ascii.IsHex(first) && ascii.IsHex(second):
		number, end = int(hexValue(first)<<4|hexValue(second)), i+2
	case !isHex && ascii.IsDigit(first):
		if number, end = int(first-'0'), i+1; ascii.IsDigit(second) {
			if number, end = number*10+int(second-'0'), i+2; ascii.IsDigit(third) {
				number, end = number*10+int(third-'0'), i+3
			}
		}
		if ascii.At(text, i-1) == '-' && !ascii.IsDigit(ascii.At(text, i-2)) {
			number = -number // Java's bytes are signed.
		}
	}
	if number > 0xff || ascii.IsAlnum(ascii.At(text, end)) {
		return 0, i
	}
	return byte(number), end
}

// after returns the cell that follows the end of l.
func (l List) after(text []byte) (value byte, cell Span) {
	if cell.Start = l.End + len(", "); !ascii.Has(text, l.End, ", ") || !ascii.IsDigit(ascii.At(text, cell.Start)) {
		cell.Start = ascii.Skip(text[:min(len(text), l.End+maxSeparator)], l.End, isSeparator)
	}
	value, cell.End = cellAt(text, cell.Start, l.IsHex)
	return value, cell
}

// before returns the cell that the start of l follows.
func (l List) before(text []byte) (value byte, cell Span) {
	from := max(0, l.Start-maxSeparator)
	end := from + ascii.SkipBack(text[from:], l.Start-from, isSeparator)
	cell.Start = from + ascii.SkipBack(text[from:], end-from, ascii.IsAlnum)
	if value, cell.End = cellAt(text, cell.Start, l.IsHex); cell.End != end {
		cell.End = cell.Start
	}
	return value, cell
}

// grow adds up to n cells that fit, first at the end of l and then at its start, and returns how many more could be added.
func (l *List) grow(text []byte, n int, fits func(byte) bool) int {
	for ; n > 0; n-- {
		value, cell := l.after(text)
		if cell.End == cell.Start || !fits(value) {
			break
		}
		l.End = cell.End
	}
	for ; n > 0; n-- {
		value, cell := l.before(text)
		if cell.End == cell.Start || !fits(value) {
			break
		}
		l.Start = cell.Start
	}
	return n
}

// spellsWord reports whether l, which is one cell with this value, is part of a long word, and grows it meanwhile.
func (l *List) spellsWord(text []byte, value byte) bool {
	// A table that counts up, or repeats one value, has no key.
	const longestStep = 8
	steps, last := 0, value
	isOfKey := func(c byte) bool {
		if steps++; c-last > 1 && last-c > 1 {
			steps = 0
		}
		last = c
		return ascii.IsWord(c) && steps < longestStep
	}
	if ascii.IsWord(value) && l.grow(text, minListed-1, isOfKey) == 0 {
		return true
	}
	// The Windows registry is exported as UTF-16, in two digits each.
	if l.End-l.Start != 2 || !l.IsHex || !ascii.Has(text, l.Start, "00,") && !ascii.Has(text, l.End, ",00") {
		return false
	}
	letters := 0
	l.grow(text, 2*minListed, func(c byte) bool {
		letters += int(min(1, c))
		return c == 0 || ascii.IsWord(c)
	})
	return letters >= minListed-1
}

// read appends the bytes of l to dst, with a margin of any others, and goes on for as long as long words do.
func (l *List) read(dst, text []byte) []byte {
	before := List{Span{l.Start, l.Start}, l.IsHex}
	before.grow(text[:l.Start], listMargin, func(byte) bool { return true })
	l.Span = Span{before.Start, before.Start}
	for word, rest := 0, listMargin+2*minListed; rest > 0; rest-- {
		value, cell := l.after(text)
		if cell.End == cell.Start {
			break
		}
		if dst, l.End = append(dst, value), cell.End; ascii.IsWord(value) {
			word++
		} else if value != 0 {
			word = 0
		}
		if word >= minListed {
			rest = max(rest, listMargin)
		}
	}
	return dst
}

// Lists reads each list in a text once.
type Lists struct {
	// ends has the end of the latest decimal list and of the latest hexadecimal one, since 73 may be either.
	ends [2]int
}

// At yields the new lists that spell a long word with the number at or after text[at], each with its bytes appended to room.
func (ls *Lists) At(room, text []byte, at int) iter.Seq2[List, []byte] {
	return func(yield func(List, []byte) bool) {
		const longest = len("0x6b")
		at = ascii.Skip(text[:min(len(text), at+maxSeparator)], at, isSeparator)
		for back := 1; back < longest && ascii.IsAlnum(ascii.At(text, at-1)); back++ {
			at--
		}
		for i, isHex := range [...]bool{false, true} {
			if at < ls.ends[i] && ascii.At(text, at+1) == 'x' {
				return
			} else if at < ls.ends[i] || !ascii.IsDigit(ascii.At(text, at)) {
				continue
			}
			value, end := cellAt(text, at, isHex)
			if l := (List{Span{at, end}, isHex}); end > at && l.spellsWord(text, value) {
				decoded := l.read(room, text)
				if ls.ends[i] = l.End; !yield(l, decoded) {
					return
				}
			}
			if end-at == longest {
				return // It reads the same both ways.
			}
		}
	}
}

// Origin returns the way back from the bytes of l in text, to the start of l.
func (l List) Origin(text []byte) Origin { return l.editor().origin(text[l.Start:l.End]) }

func (l List) editor() editor {
	return func(text []byte, from int) (edit, bool) {
		if end := ascii.Skip(text, from, isSeparator); end > from {
			return edit{Span{from, end}, nothing}, true
		}
		value, end := cellAt(text, from, l.IsHex)
		return edit{Span{from, end}, oneByte + rune(value)}, end > from
	}
}

// Pairs keeps those marks of a word that may be in the midst of a list such as 73:6b:2d or 73-6B-2D.
func Pairs(marks uint64) uint64 {
	marks &= marks >> 3
	marks &= marks >> 6
	return marks & (marks >> 12) << 9
}

// EndsInList reports whether the next line may go on with a word that this one spells in numbers:
// it ends in many of them, or has only some with commas since its last bracket.
func EndsInList(line []byte) bool {
	const many = 8
	for _, isHex := range [...]bool{false, true} {
		l := List{Span{len(line), len(line)}, isHex}
		value, last := l.before(line)
		if last.End == last.Start || !ascii.IsWord(value) && !bytes.Contains(line[last.Start:], []byte(`00,\`)) {
			continue
		}
		if l.grow(line, many, func(byte) bool { return true }) == 0 {
			return true
		}
		opener := ascii.At(line, ascii.SkipBack(line, l.Start, isSeparator)-1)
		if bytes.IndexByte(line[last.End:], ',') >= 0 && strings.IndexByte("\x00[{(", opener) >= 0 {
			return true
		}
	}
	return false
}
