package match

import (
	"bytes"
	"slices"
	"unicode"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/judge"
)

// Whether two pieces are one word shows in the layout around them, and in the second piece.
const (
	// shortestPiece characters are needed to tell the rest of a key from a word.
	shortestPiece = 4
	// wideLine is the least width at which a line may have been wrapped.
	wideLine = 60
)

// breaksWord reports whether a gap is such as comes about within a word. If a line break came before it, above is the width of that line.
func breaksWord(text []byte, gap decode.Gap, next decode.Span, above int) bool {
	width := gap.Width(text)
	if width == 0 || gap.Continues {
		return !gap.InList
	}
	// Prose is wrapped after a hyphen if what follows does not fit.
	return width >= wideLine || width == above || text[gap.Start-1] == '-' && width+next.End-next.Start >= wideLine
}

// continuesKey reports whether what is a key already goes on in the next piece,
// which takes a layout that says so.
func continuesKey(text []byte, gap decode.Gap, next decode.Span, above int) bool {
	const longEnough = 12
	word := text[next.Start:next.End]
	if ascii.SkipBase64(word, 0) < len(word) || judge.IsHex(word) || !mayBePiece(word) {
		return false
	}
	width, isAlone := gap.Width(text), endsLine(text, next.End)
	if above > 0 && (width == above || width >= wideLine) {
		return isAlone || len(word) >= longEnough && judge.IsRandom(word)
	}
	// In a shell, a continued line has the next argument.
	isNextString := gap.Quotes > 0 && !gap.InList && !gap.Continues && gap.LineEnd > 0 && ascii.IsBlank(text[gap.LineEnd+1])
	return isAlone && (isUsualWidth(width) || width >= wideLine && width == len(word) || isNextString)
}

// endsLine reports whether the line, the string or the cell ends at text[at].
func endsLine(text []byte, at int) bool {
	at = ascii.Skip(text, at, ascii.IsBlank)
	c := ascii.At(text, at)
	return c == 0 || ascii.IsLineEnd(c) || ascii.IsQuote(c) || c == '|' || c == '<' || c > '~'
}

// isUsualWidth reports whether mail, calendars or terminals wrap their lines at this width.
func isUsualWidth(width int) bool { return slices.Contains([]int{72, 75, 76, 80, 100, 120}, width) }

// isRestOfKey judges the last piece of a key. A key that is cut short may well be followed by a word that makes up its length.
func isRestOfKey(text []byte, last decode.Span, isSure, isShortest bool) bool {
	after, word := ascii.Skip(text, last.End, ascii.IsBlank), text[last.Start:last.End]
	switch c := ascii.At(text, last.End); {
	case ascii.IsBase64(c) && c != '/' || c == '(' || ascii.At(text, after) == '=' || ascii.Has(text, last.End, "://"):
		return false
	case isSure && isShortest && endsLine(text, last.End):
		return true
	}
	return (isSure || isShortest) && mayBePiece(word) && (endsLine(text, last.End) || len(word) >= 2*shortestPiece && judge.IsRandom(word))
}

// mayBePiece reports whether a word is unlike those with which lines start, such as a log's level or a number.
func mayBePiece(word []byte) bool {
	return len(word) >= shortestPiece && !judge.StartsWithWord(word) && !judge.IsProse(word) &&
		ascii.Skip(word, 0, ascii.IsUpper) < len(word) && bytes.ContainsFunc(word, unicode.IsLetter)
}
