package decode

import (
	"strings"
	"unicode/utf8"

	"github.com/keyctl/keyctl/detect/internal/ascii"
)

func quotedPrintable(text []byte, i int) (rune, int) {
	if n := softBreak(text, i); n > 0 {
		return nothing, n
	}
	// An assignment can look the same, so this takes only what encoders write:
	// capitals, for the marks that they have to escape or for a character in UTF-8.
	r, ok := hexByte(text, i+1)
	if !ok || ascii.IsLower(text[i+1]) || ascii.IsLower(text[i+2]) {
		return 0, 0
	}
	c := byte(r)
	isMark := strings.IndexByte("=\t\r\n\x1b._?", c) >= 0 || (c == ' ' || c == '"') && !ascii.IsDigit(ascii.At(text, i+3))
	if isMark || c >= utf8.RuneSelf && (ascii.At(text, i+3) == '=' || ascii.At(text, i-3) == '=') {
		return r, 3
	}
	return 0, 0
}

// softBreak returns the length of the "=" and line break at text[i] by
// which quoted-printable wraps a line, or zero if there is none or it rather
// ends base64 or an empty setting.
func softBreak(text []byte, i int) int {
	const shortestLine, longestLine = 72, 77
	n := paddedBreak(text, i+1)
	if n == 0 || text[i] != '=' || i == 0 || text[i-1] == '=' {
		return 0
	}
	line := text[max(0, i-longestLine-1):i]
	line = line[ascii.SkipBack(line, len(line), func(c byte) bool { return c != '\n' }):]
	if len(line) >= shortestLine && len(line) <= longestLine && !startsSetting(text, i+1+n) {
		return 1 + n
	}
	// Any other line has to break within something that is neither base64 nor a name.
	last := line[ascii.SkipBack(line, len(line), ascii.IsBase64):]
	isBase64 := !strings.ContainsAny(string(last), "-_") && (len(last)%4 == 3 || len(last) > longestLine)
	if isBase64 || len(last) == len(line) && ascii.Skip(line, 0, isNameInCapitals) == len(line) || startsSetting(text, i+1+n) {
		return 0
	}
	return 1 + n
}

func isNameInCapitals(c byte) bool { return ascii.IsUpper(c) || c == '_' }

// startsSetting reports whether a NAME= starts at text[i] whose "=" is no escape.
func startsSetting(text []byte, i int) bool {
	end := ascii.Skip(text, i, isNameInCapitals)
	return end > i && ascii.At(text, end) == '=' && !ascii.Has(text, end, "=3D") && paddedBreak(text, end+1) == 0
}
