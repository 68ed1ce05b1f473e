package match

import (
	"slices"
	"strings"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/judge"
)

// Anything may border a key, unless it makes the key a piece of something
// longer. A letter or a digit does that, and so does a long run of base64. The
// more of a key is fixed, the less its borders matter, since chance explains it less.
const (
	// tellingLiterals fixed characters do not occur inside a word by accident.
	tellingLiterals = 7
	// tellingBits of evidence occur by accident once in 64 GiB of base64.
	tellingBits = 36
	// blobMargin characters of base64 against a key say that it is part of a blob.
	blobMargin = 24
)

// mayStart reports whether what stands before text[start] lets a key of this rule start there.
func mayStart(text []byte, start int, r *rule) bool {
	return !isGlued(text, start) || r.Checksum != "" || r.pattern().isTelling() || r.pattern().hasPrefix && !r.needsContext()
}

// isGlued reports whether a letter or a digit stands right before text[start].
// One that ends a colour code does not count, since a colour may start within a
// word as well as between two. Nor does a lone one that is rather a code: a length
// in binary data, PowerShell's `n, the %s of a format, or the -p of mysql.
func isGlued(text []byte, start int) bool {
	c, before := ascii.At(text, start-1), ascii.At(text, start-2)
	if !ascii.IsAlnum(c) {
		return false
	}
	if start >= 2 && (isBinary(before) || before >= 0x80 || ascii.IsLower(c) && (before == '`' || before == '|' || before == '%' || ascii.Has(text, start-3, " -"))) {
		return false
	}
	if ascii.Has(text, start-4, `\'`) && ascii.IsHex(before) && ascii.IsHex(c) || isPickled(text, start) {
		return false // a character of rich text, or an instruction of pickle
	}
	if c == 'm' || c == 'K' {
		code := ascii.SkipBack(text, start-1, func(c byte) bool { return ascii.IsDigit(c) || c == ';' }) - 1
		const controlSequence = 0x9b // in place of ESC [
		return ascii.At(text, code) != '[' && ascii.At(text, code) != controlSequence || code == start-2 && ascii.At(text, code-1) != 0x1b
	}
	return true
}

func startsInEscape(text []byte, start int) bool {
	return start > 0 && decode.EscapeLength(text, start-1) > 1
}

func isBinary(c byte) bool { return c < ' ' && c != '\t' && c != 0x1b && !ascii.IsLineEnd(c) }

// isPacked reports whether a key stands in binary data, where strings follow each other without a border.
func (s *Search) isPacked(text []byte, key decode.Span) bool {
	const near = 256
	return s.input.IsBinary || slices.ContainsFunc(text[max(0, key.Start-near):min(len(text), key.End+near)], func(c byte) bool {
		// A terminal's log has bells and backspaces.
		return isBinary(c) && (c < '\a' || c > '\r')
	})
}

// isTelling reports whether a key shows where it starts even with a letter before it, as in a binary file.
func (p *compiled) isTelling() bool {
	return p.literals >= tellingLiterals && p.leastBefore == p.mostBefore
}

// beforeSeparator returns text up to where a match, which ends at text[end], runs into what only separates two things.
func beforeSeparator(text []byte, start, end int) []byte {
	const shortest = len("PK\x01")
	for at := start + 1; at <= min(end, len(text)-shortest); at++ {
		switch c := text[at]; {
		case c == '_' && ascii.Has(text, at, "_x000") && ascii.At(text, at+len("_x000A")) == '_', // a control character in Microsoft's XML
			c == 'E' && ascii.Has(text, at, decode.LessCode) && (ascii.IsDigit(ascii.At(text, at+len(decode.LessCode))) || decode.IsColourCode(text, at)),
			c == 'P' && text[at+1] == 'K' && text[at+2] < '\t' && ascii.At(text, at+3) == text[at+2]+1: // the next header in a zip file
			return text[:at]
		}
	}
	return text
}

// trimmed leaves out what the last run of a pattern has taken but belongs to
// the text around: the full stop of a sentence, or the second of two marks that
// enclose the key, as in _emphasis_ and [-removed-].
func trimmed(text []byte, key decode.Span, p *compiled) decode.Span {
	end := key.End
	for ascii.At(text, end-1) == '.' || ascii.At(text, end-1) == ',' {
		end--
	}
	for before := key.Start - 1; end > key.Start && strings.IndexByte("_-+~", text[end-1]) >= 0 && text[end-1] == ascii.At(text, before); before-- {
		// A mark that joins the key to a name has no twin, and nor has a diff's marker.
		if c, outer := text[end-1], ascii.At(text, before-1); ascii.IsAlnum(outer) || outer == ':' || (c == '-' || c == '+') && (before == 0 || outer == '\n') {
			break
		}
		end--
	}
	if end < key.End && p.Matches(string(text[key.Start:end])) {
		key.End = end
	}
	return key
}

// standsAlone judges a key that no letter touches.
func standsAlone(text []byte, key decode.Span, p *compiled) bool {
	if next := ascii.At(text, key.End); p.EndsWith(next) && next != '=' && p.literals < tellingLiterals {
		// The run would go on if it were allowed to be longer.
		after := ascii.Skip(text, key.End, func(c byte) bool { return !ascii.IsAlnum(c) && p.EndsWith(c) })
		if letters := lettersAt(text, after); len(letters) > 0 && !judge.StartsWithWord(letters) {
			return false
		}
	}
	// A picture of some megabytes has many more chances than a line of text.
	isEnclosed := p.literals < tellingLiterals && isBlob(text, key.Start-blobMargin) && isBlob(text, key.End)
	return p.evidence >= tellingBits && !isEnclosed || !isInBlob(text, key)
}

// isBlob reports whether the margin from text[from] on is base64.
func isBlob(text []byte, from int) bool {
	if from < 0 || from+blobMargin > len(text) {
		return false
	}
	margin := text[from : from+blobMargin]
	return ascii.SkipBase64(margin, 0) == blobMargin && !judge.IsHex(margin[1:blobMargin-1]) && !looksWritten(margin)
}

func isInBlob(text []byte, key decode.Span) bool {
	if ascii.SkipBase64(text[:key.End], key.Start) < key.End {
		return false
	}
	if isBlob(text, key.Start-blobMargin) || isBlob(text, key.End) {
		return true
	}
	// A line in the midst of wrapped base64 has as long a line before it.
	line := decode.Span{Start: ascii.SkipBack(text[:key.Start], key.Start, ascii.IsBase64), End: ascii.Skip(text, key.End, ascii.IsBase64)}
	width, above := line.End-line.Start, ascii.SkipBack(text, line.Start, ascii.IsLineEnd)
	end := ascii.SkipBack(text, above, ascii.IsBlank)
	return decode.IsUsualWrap(width) && above < line.Start && decode.WrapWidth(text, end) == width &&
		!ascii.Has(text, end-width, string(text[key.Start:key.Start+3]))
}

// looksWritten tells a path or a name from base64, in which capitals are as common as small letters.
func looksWritten(s []byte) bool {
	capitals := 0
	for _, c := range s {
		if ascii.IsUpper(c) {
			capitals++
		}
	}
	return capitals < 3 || judge.IsProse(s)
}
