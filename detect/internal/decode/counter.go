package decode

import (
	"github.com/keyctl/keyctl/detect/internal/ascii"
)

// A counter is a number by which a protocol or its trace goes on after a line
// break: the size of an HTTP chunk, or the offset in curl's --trace-ascii.

// maxCounter is how many digits one has at most.
const maxCounter = 4

// counterLength returns the length of the counter after the line feed at text[i], with the two bytes that end it, or zero.
func counterLength(text []byte, i int) int {
	end := ascii.Skip(text[:min(len(text), i+1+maxCounter)], i+1, ascii.IsHex)
	if c := ascii.At(text, end); c != '\r' && c != ':' {
		return 0
	}
	size, _ := number(text, i+1, end-i-1, 16)
	isChunk := size > 0 && ascii.Has(text, i-1, "\r\n") && ascii.Has(text, end, "\r\n") && ascii.Has(text, end+2+int(size), "\r\n")
	if isChunk || end == i+1+maxCounter && ascii.Has(text, end, ": ") && isTraceLine(text, lineAt(text, i)) {
		return end + 1 - i
	}
	return 0
}

func isTraceLine(text []byte, line Span) bool {
	const full = maxCounter + len(": ") + 64
	return line.End-line.Start == full && ascii.Has(text, line.Start+maxCounter, ": ")
}

// counterBefore returns the end of the line feed that only a counter parts from text[end], or else end.
func counterBefore(text []byte, end int) int {
	if !ascii.IsHex(ascii.At(text, end-3)) {
		return end
	}
	from := max(0, end-2-maxCounter)
	start := from + ascii.SkipBack(text[from:], end-2-from, ascii.IsHex)
	if ascii.At(text, start-1) == '\n' && counterLength(text, start-1) == end-start {
		return start
	}
	return end
}
