package match

import (
	"bytes"
	"iter"
	"slices"
	"strings"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/judge"
	"github.com/keyctl/keyctl/detect/internal/sieve"
)

// In a table, the name of a value is the heading of its column.

const (
	// MaxHeading is enough for a title, some notes and the heading of an export with some dozen columns.
	MaxHeading = 2 << 10
	// maxTitle is how many lines may stand above the heading.
	maxTitle = 8
)

// A Heading is the line of a table that names its columns, if it has a telling name.
type Heading struct {
	delimiter byte
	// names is empty for each column that has none.
	names [][]byte
}

// HeadingOf reads the start of an input as that of CSV or its kin. It returns nil if that is not worth it.
func (m *Matcher) HeadingOf(start []byte, newline byte) *Heading {
	// Most source code starts with a comment, and JSON and markup with a bracket.
	if strings.IndexByte("/{[<", ascii.At(start, 0)) >= 0 {
		return nil
	}
	for range maxTitle + 1 {
		line, rest, ok := bytes.Cut(start, []byte{newline})
		if start = rest; !ok {
			break
		} else if first := ascii.At(line, 0); len(line) < len("pat,") || first == '#' {
			continue
		}
		for _, delimiter := range []byte("\t,;") {
			if bytes.IndexByte(line, delimiter) < 0 {
				continue
			}
			if h := m.heading(line, delimiter); h != nil {
				return h
			}
		}
	}
	return nil
}

// heading returns nil for a line without a telling name, and for one of code or prose, which has delimiters too.
func (m *Matcher) heading(line []byte, delimiter byte) *Heading {
	const mostSpaces = 3
	var names [][]byte
	columns := 0
	for cell := range cells(line, delimiter) {
		name := line[cell.Start:cell.End]
		if slices.ContainsFunc(name, func(c byte) bool { return c == '=' || c == '{' || c == '}' || c == ';' }) || bytes.Count(name, []byte(" ")) > mostSpaces {
			return nil
		}
		if m.isTellingHeading(name) {
			names = append(append(names, make([][]byte, columns-len(names))...), slices.Clone(name))
		}
		columns++
	}
	if names == nil {
		return nil
	}
	return &Heading{delimiter: delimiter, names: append(names, make([][]byte, columns-len(names))...)}
}

// isTellingHeading asks more of a name than [Matcher.isTellingName], since it counts for every row, and a column called "token" may list coins.
func (m *Matcher) isTellingHeading(name []byte) bool {
	if !m.isTellingName(name) {
		return false
	}
	stem := judge.Stem(name)
	return judge.PromiseOf(stem) == judge.Credential || m.variables().lookup(stem).provider != nil
}

// cells yields what stands between the delimiters of a line, without its padding.
func cells(line []byte, delimiter byte) iter.Seq[decode.Span] {
	return func(yield func(decode.Span) bool) {
		isAround := func(c byte) bool { return isPadding(c) || ascii.IsLineEnd(c) }
		for start, i, isQuoted := 0, 0, false; i <= len(line); i++ {
			if c := ascii.At(line, i); c == '"' {
				isQuoted = !isQuoted
			} else if c == delimiter && !isQuoted || i == len(line) {
				start = ascii.Skip(line[:i], start, isAround)
				if !yield(decode.Span{Start: start, End: start + ascii.SkipBack(line[start:], i-start, isAround)}) {
					return
				}
				start = i + 1
			}
		}
	}
}

// inColumns searches each line as a row under the input's heading.
func (s *Search) inColumns(text []byte) {
	// The rows of a file in UTF-16 are a layer further down.
	if s.input.Heading == nil || s.depth != min(1, s.input.Padding) {
		return
	}
	start, unclosed := 0, -1
	for line := range bytes.SplitAfterSeq(text, []byte("\n")) {
		row := decode.Span{Start: start, End: start + len(line)}
		s.inRow(text, row, s.input.Heading)
		// A quoted cell may hold line breaks. The text may start within one, so any two lines with an odd quote are tried.
		if bytes.Count(line, []byte(`"`))%2 == 1 {
			if unclosed >= 0 {
				s.inRow(text, decode.Span{Start: unclosed, End: row.End}, s.input.Heading)
			}
			unclosed = start
		}
		start = row.End
	}
}

// inRow searches the cells under telling names, if a line has as many as its heading.
func (s *Search) inRow(text []byte, row decode.Span, h *Heading) {
	l := s.layer()
	if l.cells = slices.AppendSeq(l.cells[:0], cells(text[row.Start:row.End], h.delimiter)); len(l.cells) != len(h.names) {
		return
	}
	for i, cell := range l.cells {
		cell = decode.Span{Start: row.Start + cell.Start, End: row.Start + cell.End}
		value := text[cell.Start:cell.End]
		if h.names[i] == nil || len(value) < sieve.MinRun || ascii.Skip(value, 0, ascii.IsWord) < len(value) {
			continue
		}
		// A table of users has the hashes of their passwords.
		if !judge.IsHex(value) || !judge.Mentions(h.names[i], "password") {
			s.findNamed(text, h.names[i], cell)
		}
	}
}

// isCell reports whether a word has a bar on one side, and another or the end of the line on the other.
func isCell(text []byte, word decode.Span) bool {
	isAround := func(c byte) bool { return c == ' ' || c == '`' }
	before, after := ascii.SkipBack(text, word.Start, isAround), ascii.Skip(text, word.End, isAround)
	opens, closes := ascii.At(text, before-1) == '|' && ascii.At(text, before-2) != '|', ascii.At(text, after) == '|' && ascii.At(text, after+1) != '|'
	return opens && (closes || ascii.IsLineEnd(ascii.At(text, after)) || after == len(text)) || closes && ascii.At(text, before-1) == '\n'
}

// inDrawnTable searches the row that has text[at], if that is in a table of Markdown or of a database's shell.
func (s *Search) inDrawnTable(text []byte, at int) {
	l := s.layer()
	if at < l.tableRow {
		return
	}
	rest, _, _ := bytes.Cut(text[at:min(len(text), at+MaxHeading)], []byte("\n"))
	l.tableRow = at + len(rest)
	row, isUnderRule := decode.Span{Start: -1, End: l.tableRow}, false
	for line := range linesAbove(text, at) {
		switch {
		case row.Start < 0:
			row.Start = at - len(line)
		case isUnderRule:
			if h := s.heading(line, '|'); h != nil {
				s.inRow(text, row, h)
			}
			return
		case bytes.Contains(line, []byte("--")) && len(bytes.Trim(line, "-+|: \r")) == 0:
			isUnderRule = true
		case bytes.IndexByte(line, '|') < 0:
			return
		}
	}
}
