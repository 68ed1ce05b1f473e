package match

import (
	"bytes"
	"slices"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/judge"
)

// findNamed searches a value whose ends and name a format gives, as if it were assigned to that name. The name may be empty.
func (s *Search) findNamed(text, name []byte, value decode.Span) {
	if s.depth >= maxDepth {
		return
	}
	line := append(append(s.buffer(), name...), `: "`...)
	start, before := len(line), len(s.hits)
	line = append(append(line, text[value.Start:value.End]...), '"')
	hits := slices.DeleteFunc(s.below(line, s.walkDecoded), func(h Hit) bool { return h.Extent().Start < start || h.Extent().End == len(line) })
	move(hits, shift(unmoved, value.Start-start))
	s.hits = s.hits[:before+len(hits)]
}

// findReplacement searches the new value in a word diff's NAME: [-old-]{+new+}.
func (s *Search) findReplacement(text []byte, word decode.Span) {
	start := word.Start - len("{")
	if ascii.Has(text, start-2, "-]") {
		from := max(0, start-maxPiece)
		start = from + max(0, bytes.LastIndex(text[from:start], []byte("[-")))
	}
	if l := labelOf(text, start); l.link == assigned && s.isTellingName(l.name) && ascii.Has(text, word.End-1, "+}") {
		s.findNamed(text, l.name, decode.Span{Start: word.Start + 1, End: word.End - 1})
	}
}

// isTellingName reports whether some text is a name that promises a key.
func (m *Matcher) isTellingName(name []byte) bool {
	if len(name) == 0 || len(name) > maxName || !m.endings.mayTell(name, len(name)) ||
		ascii.Skip(name, 0, func(c byte) bool { return judge.IsNameByte(c) || c == ' ' || c == '/' || c == ':' }) < len(name) {
		return false
	}
	return judge.PromiseOf(judge.Stem(name)) != judge.Nothing
}

// inRecord searches the columns of a database's row that share a word, each by itself, and reports
// whether it has found a key. If not, the word is left to be read as it stands: the row may only seem to be one.
func (s *Search) inRecord(text []byte, word decode.Span) bool {
	// The last bytes of a header may be taken for the start of a word.
	const inHeader, context = 2, 256
	l := s.layer()
	if word.Start >= l.record.End {
		within := decode.Span{Start: max(l.unsought, word.Start-decode.RecordReach), End: word.Start + inHeader}
		l.unsought = within.End
		l.record.Find(text, within)
	}
	columns := l.record.Columns
	isAtEdge := func(c decode.Span) bool {
		return c.Start >= word.Start && c.Start < word.End || c.End > word.Start && c.End < word.End
	}
	if word.Start >= l.record.End || word.End > l.record.End+inHeader || !slices.ContainsFunc(columns, isAtEdge) {
		return false
	}
	before := len(s.hits)
	for i, c := range columns {
		if c.End <= word.Start || c.Start >= word.End {
			continue
		}
		var name []byte
		if i > 0 && c.Start >= word.Start && s.isTellingName(text[columns[i-1].Start:c.Start]) {
			name = text[columns[i-1].Start:c.Start]
		}
		from := max(c.Start, word.Start-context)
		from = c.Start + ascii.SkipBack(text[c.Start:], from-c.Start, ascii.IsWord)
		s.findNamed(text, name, decode.Span{Start: from, End: ascii.Skip(text[:min(c.End, len(text))], min(c.End, len(text), word.End+context), ascii.IsWord)})
	}
	return len(s.hits) > before
}
