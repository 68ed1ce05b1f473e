package decode

import (
	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/judge"
)

// longWord is more than the words of a sentence have.
const longWord = 20

// isWithinKey reports whether a typesetter's hyphen that ends at text[i] is followed by more of a key, and not by a word or a border.
func isWithinKey(text []byte, i int) bool {
	goesOn := func(at int) bool {
		return ascii.IsBase64(ascii.At(text, at)) || ascii.Has(text, at, "\u2010") || ascii.Has(text, at, "\u2011")
	}
	end := ascii.Skip(text[:min(len(text), i+longWord)], i, ascii.IsLower)
	return goesOn(i) && (!judge.IsWord(text[i:end]) || goesOn(end))
}

// continuation returns the length of the backslash and line break at text[i]. In
// YAML and properties files the next line's indent goes too, but in a shell that
// starts another word: so it goes only before a long word or the end of a string.
// In rich text the same two bytes end a paragraph, so nothing goes before a plain word.
func continuation(text []byte, i int) int {
	end := i + 1 + max(1, paddedBreak(text, i+1))
	word := ascii.Skip(text[:min(len(text), end+longWord)], end, ascii.IsLetter)
	if c := ascii.At(text, word); !ascii.IsBase64(c) && !ascii.IsQuote(c) && judge.IsWord(text[end:word]) {
		return 0
	}
	start := ascii.Skip(text, end, ascii.IsBlank)
	if next := ascii.Skip(text[:min(len(text), start+longWord)], start, ascii.IsWord); !ascii.Has(text, start, "--") && next-start >= longWord || ascii.At(text, next) == '"' && next > start {
		end = start
	}
	return end - i
}

const (
	lessEscape = "ESC"
	// LessCode is how less shows the start of a control sequence.
	LessCode = lessEscape + "["
)

// ColourCodeLength returns the length of the terminal control sequence at
// text[i], or zero. A colour counts even where a log has lost its ESC or has
// written it as "^[".
func ColourCodeLength(text []byte, i int) int {
	const longest = 64
	isSpelled := ascii.Has(text, i-len(lessEscape), LessCode)
	text = text[i:min(len(text), i+longest)]
	isParameter := func(c byte) bool { return c >= '0' && c <= '?' }
	start := 0
	if text[0] == esc {
		start = 1
	} else if ascii.Has(text, 0, "^[[") {
		start = 2
	}
	switch c := ascii.At(text, start); {
	case c == '[':
		end := ascii.Skip(text, start+1, isParameter)
		if final := ascii.At(text, end); start > 0 && ascii.IsLetter(final) || final == 'm' && end > 1 || isSpelled && (final == 'm' || final == 'K') {
			return end + 1
		}
	case start == 1 && c == '(' && len(text) > 2:
		return 3
	case start == 1 && c == '\\':
		return 2
	}
	// What is left of a code whose ESC was escaped and whose rest has been dropped.
	return start & 1
}

// IsColourCode reports whether a control sequence starts at text[i], in any spelling that [ColourCodeLength] knows.
func IsColourCode(text []byte, i int) bool {
	if ascii.Has(text, i, LessCode) {
		i += len(lessEscape)
	}
	return i < len(text) && ColourCodeLength(text, i) > 0
}

// concatenation returns the length of the `" + "` at text[i] by which source code splits a long string, or zero.
func concatenation(text []byte, i int) int {
	const longest = 96
	if c := ascii.At(text, i+1); c > ' ' && c != '+' {
		return 0
	}
	text = text[i:min(len(text), i+longest)]
	plus := skipSpace(text, 1)
	if next := skipSpace(text, plus+1); ascii.At(text, plus) == '+' && ascii.At(text, next) == text[0] {
		return next + 1
	}
	return 0
}

// skipSpace passes over blanks and line breaks, also escaped ones.
func skipSpace(text []byte, i int) int {
	for {
		i = ascii.Skip(text, i, func(c byte) bool { return ascii.IsBlank(c) || ascii.IsLineEnd(c) })
		if c := ascii.At(text, i+1); ascii.At(text, i) != '\\' || c != 'n' && c != 'r' && c != 't' {
			return i
		}
		i += len(`\n`)
	}
}
