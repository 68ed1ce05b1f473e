package match

import (
	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/sieve"
)

const (
	// maxDepth is how many encodings may be nested. Escapes in a JSON string in
	// base64 that is wrapped in a JSON string need four. The work can double with each.
	maxDepth = 5
)

// A layer is the memory for decoding at one depth.
type layer struct {
	words   sieve.Runs
	padded  nearby
	decoded []byte
	// escaped lists what is to be unescaped, and unwrapped is the latest wrapped lines that have been read.
	escaped   []decode.Span
	unwrapped decode.Span
	dump      decode.Dump // the latest
}

func (s *Search) layer() *layer {
	if s.layers[s.depth] == nil {
		s.layers[s.depth] = &layer{}
	}
	return s.layers[s.depth]
}

// walk adds the hits in text and in all that it encodes.
func (s *Search) walk(text []byte, form decode.Form) {
	l := s.layer()
	l.escaped, l.unwrapped, l.dump.Span = l.escaped[:0], decode.Span{}, decode.Span{}
	s.words.Runs(&l.words, text)
	for batch := l.words.Next(); len(batch) > 0; batch = l.words.Next() {
		s.masks.Mask(text, batch)
		for i := range batch {
			if word := &batch[i]; s.wanted != nil {
				s.findParts(text, decode.Span{Start: word.Start, End: word.End})
			} else {
				s.walkWord(text, word)
			}
		}
	}
	if ascii.At(text, 0) == '0' {
		s.inDump(text, 0)
	}
	hasZero := s.atSites(text)
	if s.wanted == nil {
		s.findOwn(text)
		s.findKnown(text)
	}
	if s.depth < maxDepth {
		s.inEscaped(text)
	}
	if s.depth < maxDepth && hasZero {
		s.inWide(text, form)
	}
}

func newSites(anywhere byte) sieve.Sites {
	sites := sieve.NewSites(anywhere)
	sites.Add('@', '$', '{')
	sites.Add('N', ' ', '+') // of BEGIN, before a space or a form's "+"
	sites.Add('=', '\n', '\r')
	sites.Add('\\', '\n', '\r')
	sites.Add('+', '\n', '\r')
	sites.Add('w', 'b', 'b')  // of <wbr>
	sites.Add('\n', '0', '0') // before the offset in a dump
	return sites
}

// atSites looks at each site, and reports whether text has a zero byte.
func (s *Search) atSites(text []byte) (hasZero bool) {
	for i := range s.sitesAndZeros.In(text, 0) {
		if text[i] != 0 {
			s.atSite(text, i)
			continue
		}
		// Where there is one there are many.
		for i := range s.sites.In(text, i) {
			s.atSite(text, i)
		}
		return true
	}
	return false
}

func (s *Search) atSite(text []byte, i int) {
	switch {
	case text[i] == '@' && s.wanted == nil:
		s.findURLPassword(text, i)
	case text[i] == 'N' && ascii.At(text, i-1) == 'I' && s.wanted == nil:
		s.findPrivateKey(text, i)
	case text[i] == '+' && s.wanted == nil:
		s.afterGap(text, i+1)
	case ascii.Has(text, i-1, "<wbr"):
		s.noteEscape(text, decode.Span{Start: i, End: i})
	case text[i] == '\n':
		s.inDump(text, i+1)
	case (text[i] == '=' || text[i] == '\\') && ascii.IsLineEnd(text[i+1]) && ascii.IsWord(ascii.At(text, i-1)):
		// A line that is continued may split a key into two short words.
		if n := decode.EscapeLength(text, i); n > 0 {
			s.noteEscape(text, decode.Span{Start: ascii.SkipBack(text, i, ascii.IsWord), End: ascii.Skip(text, i+n, ascii.IsWord)})
		}
		if text[i] == '\\' && s.wanted == nil {
			s.beforeGap(text, i)
		}
	}
}

// descend searches decoded, and maps its hits back to the text in the given form that it came from.
func (s *Search) descend(decoded []byte, form decode.Form, search func([]byte), origin func() decode.Origin) {
	s.layer().decoded = decoded
	before := len(s.hits)
	s.depth++
	search(decoded)
	s.depth--
	if len(s.hits) == before {
		return
	}
	move(s.hits[before:], origin())
	for _, h := range s.hits[before:] {
		for k := range h.Covers {
			h.Covers[k].Form = form
		}
	}
}

func move(hits []Hit, origin decode.Origin) {
	for i := range hits {
		h := &hits[i]
		h.Span = origin(h.Span)
		for k := range h.Covers {
			h.Covers[k].Span = origin(h.Covers[k].Span)
		}
	}
}

func shift(origin decode.Origin, by int) decode.Origin {
	return func(s decode.Span) decode.Span {
		s = origin(s)
		return decode.Span{Start: s.Start + by, End: s.End + by}
	}
}

func (s *Search) walkDecoded(text []byte) { s.walk(text, decode.Form{}) }

func (s *Search) buffer() []byte { return s.layer().decoded[:0] }

// inEncoded searches what a word, or the wrapped lines that start with it, hold in base64 or hexadecimal.
func (s *Search) inEncoded(text []byte, word decode.Span) {
	l, length := s.layer(), word.End-word.Start
	if length >= decode.MinWrap && word.End > l.unwrapped.End && s.depth+1 < maxDepth {
		s.inWrapped(text, word.End)
	}
	// Lines of an unusual width may as well be a list of values, so each is read by itself too.
	isRead := word.Start >= l.unwrapped.Start && word.End <= l.unwrapped.End && decode.IsUsualWrap(length)
	if !isRead && s.depth < maxDepth {
		s.inDigits(text, word)
	}
}

// inDigits searches the text that a word holds in base64 or hexadecimal.
func (s *Search) inDigits(text []byte, word decode.Span) {
	digits := text[word.Start:word.End]
	for e := range s.radix.In(digits) {
		s.stirs++
		s.descend(s.radix.Decode(s.buffer(), digits, e), decode.Form{}, s.walkDecoded, func() decode.Origin { return shift(e.Origin, word.Start) })
	}
}

// inWrapped searches the base64 that goes on in the lines after text[end].
// Keys are not sought in the joined lines themselves: a list of keys would run together.
func (s *Search) inWrapped(text []byte, end int) {
	block, ok := decode.Wrapped(text, end)
	if !ok {
		return
	}
	s.layer().unwrapped = block
	lines := text[block.Start:block.End]
	s.descend(decode.Unwrap(s.buffer(), lines), decode.Form{},
		func(joined []byte) { s.inDigits(joined, decode.Span{End: len(joined)}) },
		func() decode.Origin { return shift(decode.UnwrapOrigin(lines), block.Start) })
}

// inDump searches the bytes of the dump that starts at text[start], if one does.
func (s *Search) inDump(text []byte, start int) {
	l, before := s.layer(), len(s.hits)
	if start < l.dump.End || s.depth >= maxDepth {
		return
	}
	if l.decoded = l.dump.Read(s.buffer(), text, start); len(l.decoded) == 0 {
		return
	}
	s.depth++
	s.walkDecoded(l.decoded)
	s.depth--
	for i := range s.hits[before:] {
		h := &s.hits[before+i]
		h.Span, _ = l.dump.Origin(text, h.Span)
		for k := range h.Covers {
			digits, shown := l.dump.Origin(text, h.Covers[k].Span)
			h.Covers[k].Span, h.Covers[k].Form = decode.Span{Start: digits.Start, End: shown}, decode.Form{}
		}
	}
}

func (s *Search) inWide(text []byte, form decode.Form) {
	for w := range decode.WideIn(text, form) {
		s.descend(w.Narrow(s.buffer(), text[w.Start:w.End]), w.Form, s.walkDecoded, func() decode.Origin { return w.Origin })
	}
}
