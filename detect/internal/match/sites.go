package match

import (
	"bytes"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/sieve"
)

// newSites returns the places that lead to what no long word does. Each needs a low nibble of its own.
func newSites(withOdd bool, shortest []string) sieve.Sites {
	sites := sieve.NewSites(withOdd)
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
	sites.Add('a', '"', '"')  // of a streamed reply's fields
	sites.Add('e', '"', '"')
	sites.Add('t', '"', '"')
	return sites
}

// atSites looks at each site, and reports whether text has a zero byte.
func (s *Search) atSites(text []byte) (hasZero bool) {
	for i := range s.sitesAndOdd.In(text, 0) {
		if !sieve.IsOdd(text[i]) {
			s.atSite(text, i)
			continue
		}
		// Where there is one there are many.
		for i := range s.sites.In(text, i) {
			s.atSite(text, i)
		}
		if bytes.IndexByte(text[i:], 0) >= 0 {
			return true
		}
		s.atInvisible(text, i)
		break
	}
	return false
}

// atInvisible notes the escapes from text[from] on that do not show within a word, of which they may leave only short pieces.
func (s *Search) atInvisible(text []byte, from int) {
	for _, first := range []byte("\xc2\xe2") {
		for at := from; ; at++ {
			found := bytes.IndexByte(text[at:], first)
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
	case 'a', 'e', 't':
		if decode.MayStartDeltas(text, i+1) {
			s.inDeltas(text, i+1)
		}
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
	if !ascii.IsLineEnd(text[i+1]) || !ascii.IsWord(ascii.At(text, i-1)) {
		return
	}
	// A line that is continued may split a key into two short words.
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
		s.afterGap(text, i+1)
	case '"':
		if start := ascii.SkipBack(text[:i], i, isPieceByte); i-start < sieve.MinRun && ascii.At(text, start-1) == '"' && s.shapes.mayStart(text[start:i]) {
			s.beforeGap(text, i)
		}
	default:
		s.atShortPrefix(text, i+2)
	}
}
