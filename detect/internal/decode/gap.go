package decode

import (
	"bytes"
	"unicode/utf8"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/judge"
)

// maxGap has room for the padding of a wide terminal's line, or the tags between two runs of a document.
const maxGap = 256

// GapBytes has the ASCII bytes that a gap may end in, and WholeGaps those that can be all of one.
const (
	GapBytes  = "\t\n\r \"#&'*+,-./>\\_`|~"
	WholeGaps = "\n\r>"
)

// A Gap is what may stand between two pieces of one word: a line break with its
// margins, the end of a string and the start of the next, or tags. Unlike an
// escape it does not say that it is one, so only the pieces can tell.
type Gap struct {
	Span
	// LineEnd is the index of the last byte of its line break, or else zero.
	LineEnd int
	Quotes  int
	// InList says that it has a comma, and Continues that it has a backslash.
	InList, Continues bool
	// IsCounted says that a protocol has cut the text after a number of bytes.
	IsCounted bool
}

// GapAt returns the gap that starts at text[i]. Its end is that of the text if the next line is still to come.
func GapAt(text []byte, i int) (g Gap, ok bool) {
	limit, hasTag := min(len(text), i+maxGap), false
	for g.Span = (Span{i, i}); g.End < limit; g.End++ {
		switch c := text[g.End]; {
		case g.LineEnd == 0 && (c == '\n' || c == '\r' && lineBreak(text, g.End) == 0 && !ascii.Has(text, g.End, "\r\r\n")):
			if g.LineEnd = g.End; g.Quotes == 0 {
				n := counterLength(text, g.End)
				g.End, g.IsCounted = g.End+max(n, markerLength(text, g.End)), n > 0
			}
		case c == '\r' && g.LineEnd == 0:
		case ascii.IsQuote(c):
			g.Quotes++
		case c == 'b' && g.Quotes == 1 && ascii.IsQuote(ascii.At(text, g.End+1)): // Python's bytes
		case c == '<' && tagLength(text[g.End:limit]) > 0 && isInline(text[g.End+1:limit]):
			g.End, hasTag = g.End+tagLength(text[g.End:limit])-1, true
		case c == '\\' && g.LineEnd == 0 && paddedBreak(text, g.End+1) > 0 && (g.End == i || g.Quotes == 1):
			g.Continues = true
		case g.Quotes == 1 && isOperator(c):
			g.InList = g.InList || c == ','
		case !isFrame(c):
			return g, g.Quotes == 2 || g.Quotes == 0 && (hasTag || g.LineEnd > 0)
		}
	}
	return g, g.End >= len(text) && g.LineEnd > 0
}

// GapBefore returns where a gap that ends at text[end] would start, which [GapAt] has to confirm.
func GapBefore(text []byte, end int) (start int) {
	for start = end; start > max(0, end-maxGap); start-- {
		switch c := text[start-1]; {
		case ascii.IsBlank(c) || ascii.IsLineEnd(c):
			start = counterBefore(text, start)
		case c == 'b' && ascii.IsQuote(ascii.At(text, start)) && ascii.At(text, start-2) <= ' ':
		case ascii.IsAlnum(c):
			return start
		case c == '>':
			start = min(start, TagBefore(text, start)+1)
		case ascii.IsQuote(c) || c == '\\' && paddedBreak(text, start) > 0 || isFrame(c) || isOperator(c) && followsString(text, start-1):
		case (c == '+' || c == '-' || c == '/') && (ascii.IsBlank(ascii.At(text, start)) || ascii.Has(text, start, "/ ")) && isLineStart(text, start-1):
		default:
			return start
		}
	}
	return start
}

// followsString reports whether only operators and space stand between a quote and text[at].
func followsString(text []byte, at int) bool {
	from := max(0, at-maxGap/8)
	return ascii.IsQuote(ascii.At(text, from+ascii.SkipBack(text[from:], at-from, func(c byte) bool { return c <= ' ' || isOperator(c) })-1))
}

func isLineStart(text []byte, at int) bool {
	return ascii.At(text, ascii.SkipBack(text, at, func(c byte) bool { return c == '/' || ascii.IsBlank(c) })-1) == '\n'
}

// isFrame reports whether c can be part of an indent, a comment's mark, a quotation's or the side of a box.
func isFrame(c byte) bool {
	return isMargin(c) || c == '|' || c == '*' || c >= utf8.RuneSelf
}

// isOperator reports whether c can join two strings in some language, or continue a line between them.
func isOperator(c byte) bool {
	return c == '+' || c == '.' || c == '&' || c == ',' || c == '_' || c == '~'
}

// markerLength returns the length of the margin after the line feed at text[i] that
// is made of a key's characters: a comment's slashes, or a diff's marker that the line above has too.
func markerLength(text []byte, i int) int {
	if start := ascii.Skip(text, i+1, ascii.IsBlank); ascii.Has(text, start, "// ") {
		return start + len("//") - i - 1
	}
	if c := ascii.At(text, i+1); (c == '+' || c == '-') && text[lineAt(text, i).Start] == c {
		return 1
	}
	return 0
}

// Width returns the number of characters in the line that g ends, up to some hundred, or zero if g is within a line or among strings.
func (g Gap) Width(text []byte) int {
	if g.LineEnd == 0 || g.Quotes > 0 {
		return 0
	}
	line := lineAt(text, g.LineEnd)
	// Blanks at its end do not count. A shell's line editor wraps with a space and a carriage return.
	return utf8.RuneCount(bytes.TrimRight(text[line.Start:line.End], " \t"))
}

// lineAt returns the line whose break ends with text[i].
func lineAt(text []byte, i int) Span {
	if text[i] == '\n' {
		i = ascii.SkipBack(text, i, func(c byte) bool { return c == '\r' })
	}
	from := max(0, i-2*maxGap)
	return Span{from + ascii.SkipBack(text[from:], i-from, func(c byte) bool { return !ascii.IsLineEnd(c) }), i}
}

// TagBefore returns where the tag starts that ends at text[end], or end if there is none.
func TagBefore(text []byte, end int) int {
	from := max(0, end-maxGap/2)
	if open := bytes.LastIndexByte(text[from:end], '<'); open >= 0 && tagLength(text[from+open:end]) == end-from-open {
		return from + open
	}
	return end
}

// isInline reports whether the tag with whose name text starts can stand within a word, which a cell's or a paragraph's cannot.
func isInline(text []byte) bool {
	text = bytes.TrimPrefix(text, []byte("/"))
	end := ascii.Skip(text, 0, ascii.IsAlnum)
	if ascii.At(text, end) == ':' {
		// An office document has many tags for the runs of a paragraph and their looks.
		return judge.IsOneOf(text[:end], "w a text") && !judge.IsOneOf(text[end+1:ascii.Skip(text, end+1, ascii.IsAlnum)], "p tc tr tab")
	}
	return judge.IsOneOf(text[:end], "span b i u em strong mark font wbr br tspan")
}

// tagLength returns the length of the tag with which text starts, or zero.
func tagLength(text []byte) int {
	if c := ascii.At(text, 1); c != '/' && !ascii.IsLetter(c) {
		return 0
	}
	return bytes.IndexByte(text, '>') + 1
}
