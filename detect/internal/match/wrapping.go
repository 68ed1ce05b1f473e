package match

import (
	"slices"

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
	if width == 0 || gap.Continues || gap.IsCounted {
		return !gap.InList
	}
	// Prose is wrapped after a hyphen if what follows does not fit.
	return width >= wideLine || width == above || text[gap.Start-1] == '-' && width+next.End-next.Start >= wideLine
}

// continuesKey reports whether what is a key already goes on in the next piece, which takes a
// layout that says so. After an earlier gap, isBroken is set and above is the width of that line, if it ended one.
func continuesKey(text []byte, gap decode.Gap, next decode.Span, isBroken bool, above int) bool {
	const longEnough = 12
	word := text[next.Start:next.End]
	if ascii.SkipBase64(word, 0) < len(word) || !mayBePiece(word) || isOtherValue(word) || !judge.IsRandom(word) {
		return false
	}
	width, isAlone := gap.Width(text), endsLine(text, next.End)
	if gap.IsCounted && width != 0 && text[gap.LineEnd-1] != '\r' || isBroken && (width == above && !gap.InList || width >= wideLine) {
		return isAlone || len(word) >= longEnough
	}
	return isAlone && (isUsualWidth(width) || isFolded(text, gap, width))
}

// isOtherValue reports whether a word is unlike a piece of a key that has letters
// of both cases: a digest, a name such as eu-west-1, or an id with a prefix of its own.
func isOtherValue(word []byte) bool {
	const shortestPrefix = 3
	prefix := ascii.Skip(word, 0, ascii.IsLower)
	return !slices.ContainsFunc(word, ascii.IsUpper) || !slices.ContainsFunc(word, ascii.IsLower) ||
		prefix >= shortestPrefix && prefix < len(word) && !ascii.IsAlnum(word[prefix])
}

// endsLine reports whether the line, the string or the cell ends at text[at].
func endsLine(text []byte, at int) bool {
	at = ascii.Skip(text, at, ascii.IsBlank)
	c := ascii.At(text, at)
	return c == 0 || ascii.IsLineEnd(c) || ascii.IsQuote(c) || c == '|' || c == '<' || c > '~' || ascii.Has(text, at, `\n`) || ascii.Has(text, at, `\r`)
}

// isUsualWidth reports whether mail or terminals wrap their lines at this width.
func isUsualWidth(width int) bool { return slices.Contains([]int{72, 76, 80, 100, 120}, width) }

// isFolded reports whether a gap is how calendars and address cards go on with a full line.
func isFolded(text []byte, gap decode.Gap, width int) bool {
	return (width == 74 || width == 75) && string(text[gap.Start:gap.End]) == "\r\n "
}

// isRestOfKey judges the last piece of a key. A key that is cut short may well be followed by a word that makes up its length.
// IsWhole says that the key has just its shortest or its usual length.
func isRestOfKey(text []byte, last decode.Span, isSure, isWhole bool) bool {
	after, word := ascii.Skip(text, last.End, ascii.IsBlank), text[last.Start:last.End]
	switch c := ascii.At(text, last.End); {
	case ascii.IsBase64(c) && c != '/' || c == '(' || ascii.At(text, after) == '=' || ascii.Has(text, last.End, "://"):
		return false
	case isSure && isWhole && (endsLine(text, last.End) || followsFullLine(text, last.Start) && len(word) >= shortestPiece && !isLineOpener(word)):
		return true
	}
	return (isSure || isWhole) && mayBePiece(word) && (endsLine(text, last.End) || len(word) >= 2*shortestPiece && judge.IsRandom(word))
}

func followsFullLine(text []byte, at int) bool {
	gap, ok := decode.GapAt(text, decode.GapBefore(text, at))
	return ok && isUsualWidth(gap.Width(text))
}

// isLineOpener reports whether a word is a number, a log's level or plainly a word.
func isLineOpener(word []byte) bool {
	return !slices.ContainsFunc(word, ascii.IsLetter) || judge.StartsWithWord(word) || judge.IsOneOf(word, "info warn warning error debug trace fatal notice")
}

// mayBePiece reports whether a word is unlike those with which lines start, such as a log's level or a number.
func mayBePiece(word []byte) bool {
	return len(word) >= shortestPiece && !judge.StartsWithWord(word) && !judge.IsProse(word) &&
		ascii.Skip(word, 0, ascii.IsUpper) < len(word) && slices.ContainsFunc(word, ascii.IsLetter)
}
