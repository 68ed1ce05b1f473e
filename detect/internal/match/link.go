package match

import (
	"bytes"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/judge"
)

// A link is what joins a name to its value.
type link int

const (
	spaced   link = iota // NAME value
	called               // name(value)
	assigned             // NAME=value, name: value, <name>value, ("NAME", value)
	schemed              // Authorization: Basic value
)

// isPadding reports whether c can stand around a name or a value without changing what they are.
func isPadding(c byte) bool {
	const low = 1<<' ' | 1<<'\t' | 1<<'"' | 1<<'\'' | 1<<'*'
	return uint64(low)>>c&1 != 0 || c == '\\' || c == '`'
}

// skipPadding returns where the padding starts that ends at text[end], with that of a word processor.
func skipPadding(text []byte, end int) int {
	for {
		switch end = ascii.SkipBack(text, end, isPadding); {
		case ascii.At(text, end-1) < 0x80:
			return end
		case ascii.Has(text, end-2, "\u00a0"):
			end -= 2
		case end >= 3 && text[end-3] == 0xe2 && bytes.ContainsAny(text[end-3:end], "‘’“”„"):
			end -= 3
		default:
			return end
		}
	}
}

// nameEnd returns where the name ends that is linked to the value at text[end], or zero.
func nameEnd(text []byte, end int) (int, link) {
	at := skipOpening(text, end)
	if ascii.IsLineEnd(ascii.At(text, at-1)) {
		at = lineAbove(text, at, end)
	}
	link := assigned
	switch c := ascii.At(text, at-1); {
	case c == '=' || c == ':' || c == '>':
		at = ascii.SkipBack(text, at, func(c byte) bool { return c == '=' || c == ':' || c == '>' || c == '?' })
	case ascii.Has(text, at-2, ":-") || ascii.Has(text, at-2, "<-"):
		at -= 2
	case ascii.Has(text, at-3, "："):
		at -= 3
	case c == ',' && ascii.IsQuote(ascii.At(text, at-2)):
		at--
	case ascii.Has(text, at-2, "||") || ascii.Has(text, at-2, "??"):
		at -= 2
	case c == '(':
		link, at = called, at-1
		if before := ascii.SkipBack(text, at, ascii.IsBlank); ascii.At(text, before-1) == '=' {
			link, at = assigned, before-1
		}
	case c == '|' || c == ',' && ascii.IsUpper(ascii.At(text, at-2)):
		link, at = spaced, at-1
	case at < end:
		link = spaced
	default:
		return 0, link
	}
	if ascii.At(text, at-1) == ']' {
		// A prompt shows the present value in brackets.
		if open := ascii.SkipBack(text, at-1, func(c byte) bool { return ascii.IsAlnum(c) || c == '*' }); ascii.Has(text, open-2, " [") {
			at = open - 1
		}
	}
	if at = skipPadding(text, at); ascii.At(text, at-1) == ']' {
		// An array has its size in brackets, and a map its key.
		if open := ascii.SkipBack(text, at-1, ascii.IsDigit) - 1; ascii.At(text, open) == '[' {
			return open, link
		}
	}
	return ascii.SkipBack(text, at, func(c byte) bool { return isPadding(c) || c == ']' }), link
}

// skipOpening returns where the quote or other opening of the string at text[end] starts, with its padding.
func skipOpening(text []byte, end int) int {
	for _, opener := range [...]string{`r#"`, `R"(`, "<![CDATA["} {
		if ascii.Has(text, end-len(opener), opener) {
			return skipPadding(text, end-len(opener))
		}
	}
	at := skipPadding(text, end)
	if at < end && ascii.Has(text, at-2, ":+") {
		return at - 1 // a form's space
	}
	if at < end && ascii.IsQuote(text[at]) && isStringPrefix(text, at) {
		return skipPadding(text, at-1)
	}
	return at
}

// isStringPrefix reports whether the quote at text[at] follows a lone letter, as in b"…".
func isStringPrefix(text []byte, at int) bool {
	c := ascii.Lower(ascii.At(text, at-1))
	return (c == 'b' || c == 'r' || c == 'f' || c == 'u' || c == 'l' || c == '@') && !judge.IsNameByte(ascii.At(text, at-2))
}

// lineAbove returns where the line above text[at] ends if its setting goes on
// below, and otherwise at. An empty setting does not take the next line for its
// value: that has to be indented, and either be quoted or follow YAML's | or >.
func lineAbove(text []byte, at, valueStart int) int {
	if at == valueStart || !ascii.IsBlank(text[at]) {
		return at
	}
	end := ascii.SkipBack(text, at-1, decode.IsTrailing)
	if ascii.At(text, end-1) == '-' {
		end--
	}
	switch c := ascii.At(text, end-1); {
	case (c == '|' || c == '>') && ascii.Has(text, end-3, ": "):
		return end - 2
	case (c == '=' || c == ':' || c == '(') && ascii.IsQuote(text[valueStart-1]):
		return end
	}
	return at
}
