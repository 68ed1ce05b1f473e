package match

import (
	"bytes"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/sieve"
)

// newSites returns the places that lead to what no long word does. Each needs a low nibble of its own.
func newSites(shortest []string) sieve.Sites {
	sites := sieve.NewSites()
	for _, prefix := range shortest {
		pair := prefix[len(prefix)-2:]
		sites.Add(pair[0], pair[1], pair[1])
	}
	sites.Add('@', '$', '{')
	sites.Add('N', ' ', '+') // of BEGIN, before a space or a form's "+"
	sites.Add('=', '\n', '\r')
	sites.Add('\\', '\n', '"')
	sites.Add('+', '\n', '\r')
	sites.Add('"', '\n', '\r')
	sites.Add('w', 'b', 'b')  // of <wbr>
	sites.Add('\n', '0', '0') // before the offset in a dump
	sites.Add('a', '"', '"')  // of the names in a series
	sites.Add('e', '"', '"')
	sites.Add('t', '"', '"')
	sites.Add('o', '"', '"')
	return sites
}

// atSitesAndCells looks at both in the order of the text, since either may be the first of a dump.
func (s *Search) atSitesAndCells(text []byte, sites, cells []int) {
	for len(sites)+len(cells) > 0 {
		if len(cells) == 0 || len(sites) > 0 && sites[0] < cells[0] {
			s.atSite(text, sites[0])
			sites = sites[1:]
		} else {
			s.atCells(text, cells[0])
			cells = cells[1:]
		}
	}
}

// neighbours rule out most sites, without a branch for each kind.
func neighbours(shortest []string) []sieve.Border {
	const alnum = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
	const quotes, piece, marks = "\"'`", alnum + "_-+/.", "!#$%&'()*+,-.:;=?@[]^_|~"
	const printable = alnum + marks + sieve.High
	all := []sieve.Border{
		{First: "@", Before: [3]string{printable, printable, printable}, After: [2]string{alnum + "[${/", alnum + marks + " \t\r\n/\\\"`<>{}\x00" + sieve.High}},
		{First: "N", Before: [3]string{"E", "G", "I"}},
		{First: "=\\", Before: [3]string{"", "", printable + `/\`}, After: [2]string{"\r\n"}},
		{First: "+", Before: [3]string{"", "", quotes + " \t"}},
		{First: "\\", Before: [3]string{"l", "t", "a"}},
		{First: `"`, Before: [3]string{piece, piece, piece}, After: [2]string{"", " \n"}},
		{First: "w", Before: [3]string{"", "", "<"}},
		{First: "\n"},
		{First: "aet", Before: [3]string{"eto", "len", "txns"}, After: [2]string{"", ":"}},
		{First: "e", Before: [3]string{"t", "i", "m"}, After: [2]string{"", ":"}},
		{First: "o", Before: [3]string{"", ", ", `"`}, After: [2]string{"", ","}},
	}
	for _, prefix := range shortest {
		all = append(all, sieve.Border{First: prefix[2:3], Before: [3]string{"", prefix[:1], prefix[1:2]}})
	}
	return all[:min(len(all), sieve.MaxBorders)]
}

// atInvisible notes the escapes in text[start:end] that do not show within a word, of which they may leave only short pieces.
func (s *Search) atInvisible(text []byte, start, end int) {
	for _, first := range []byte("\xc2\xe2") {
		for at := start; ; at++ {
			found := bytes.IndexByte(text[at:end], first)
			if found < 0 {
				break
			}
			if at += found; ascii.IsWord(ascii.At(text, at-1)) && decode.EscapeLength(text, at) > 0 {
				s.noteEscape(text, decode.Span{Start: at, End: at})
			}
		}
	}
}

func (s *Search) atSite(text []byte, i int) {
	switch text[i] {
	case '\n':
		s.inDump(text, i+1)
	case 'a', 'e', 't', 'o':
		s.inSeries(text, i+1)
	case 'w':
		if ascii.Has(text, i-1, "<wbr") {
			s.noteEscape(text, decode.Span{Start: i, End: i})
		}
	case '=', '\\':
		s.atEscape(text, i)
	default:
		if s.wanted == nil {
			s.atKeySite(text, i)
		}
	}
}

// atEscape looks at an escape that stands between short words.
func (s *Search) atEscape(text []byte, i int) {
	if ascii.Has(text, i-len("delta"), `delta\"`) {
		s.noteEscape(text, decode.Span{Start: i - decode.MaxEnvelope/2, End: i + decode.MaxEnvelope/2})
	}
	if ascii.IsLineEnd(text[i+1]) {
		s.atContinued(text, i)
	}
}

// atContinued looks at the mark by which a line is continued, since that may split a key into two short words.
func (s *Search) atContinued(text []byte, i int) {
	if !ascii.IsWord(ascii.At(text, i-1)) {
		return
	}
	if n := decode.EscapeLength(text, i); n > 0 {
		s.noteEscape(text, decode.Span{Start: ascii.SkipBack(text, i, ascii.IsWord), End: ascii.Skip(text, i+n, ascii.IsWord)})
	}
	if text[i] == '\\' && s.wanted == nil {
		s.beforeGap(text, i)
	}
}

// atKeySite looks at a site that leads to a key without any decoding.
func (s *Search) atKeySite(text []byte, i int) {
	switch text[i] {
	case '@':
		s.findURLPassword(text, i)
	case 'N':
		if ascii.At(text, i-1) == 'I' {
			s.findPrivateKey(text, i)
		}
	case '+':
		if quote := ascii.SkipBack(text, i, ascii.IsBlank) - 1; ascii.IsQuote(ascii.At(text, quote)) {
			s.afterString(text, quote)
		}
	case '"':
		s.afterString(text, i)
	default:
		s.atShortPrefix(text, i+2)
	}
}
