package decode

import (
	"github.com/keyctl/keyctl/detect/internal/ascii"
)

// lineBreak returns the length of the line break at text[i], or zero.
func lineBreak(text []byte, i int) int {
	switch {
	case ascii.At(text, i) == '\n':
		return 1
	case ascii.Has(text, i, "\r\n"):
		return 2
	}
	return 0
}

// IsTrailing reports whether c can stand unseen before a line feed. A file that is converted twice has two carriage returns.
func IsTrailing(c byte) bool { return ascii.IsBlank(c) || c == '\r' }

// paddedBreak is [lineBreak] with all that may stand unseen before it.
func paddedBreak(text []byte, i int) int {
	if end := ascii.Skip(text[:min(len(text), i+maxGap)], i, IsTrailing); ascii.At(text, end) == '\n' {
		return end + 1 - i
	}
	return 0
}

// WithLineFeeds appends text to dst with a line feed in place of each carriage return that none follows.
func (f Form) WithLineFeeds(dst, text []byte) []byte {
	start, low := len(dst), 0
	if f.BigEndian {
		low = f.Padding
	}
	dst = append(dst, text...)
	for i, size := 0, f.Size(); i+size <= len(text); i += size {
		if text[i+low] == '\r' && f.Unit(text[i:]) == '\r' && (i+2*size > len(text) || f.Unit(text[i+size:]) != '\n') {
			dst[start+i+low] = '\n'
		}
	}
	return dst
}
