package decode

import (
	"bytes"

	"github.com/keyctl/keyctl/detect/internal/ascii"
)

// What records a program's output cuts it wherever a read happens to end.

// readRecording takes the output in asciinema's events, such as [1.5, "o", "$ "], from the one that has text[at].
func (s *Series) readRecording(text []byte, at int) {
	// A word is cut between keystrokes, or by a full read. Any other event ends with what the program wrote.
	const mostTyped, leastRead = minListed - 1, 512
	from := max(0, at-maxEventStart)
	for start, ok := from+ascii.AfterLast(text[from:at], '\n'), true; ok; start, ok = nextRecord(text, s.End) {
		kind, piece, isEvent := eventAt(text, start)
		if !isEvent {
			s.IsOpen = start == len(text)
			return
		}
		if s.End = max(s.End, piece.End); kind != 'o' || piece.End == piece.Start {
			continue
		}
		s.Pieces = append(s.Pieces, piece)
		if size := piece.End - piece.Start; size > mostTyped && size < leastRead {
			return
		}
	}
}

// maxEventStart is more than an event has before its data.
const maxEventStart = 32

// eventAt returns the kind and the data of the event that starts at text[start].
func eventAt(text []byte, start int) (kind byte, data Span, ok bool) {
	if ascii.At(text, start) != '[' {
		return 0, data, false
	}
	open := ascii.Skip(text[:min(len(text), start+maxEventStart)], start+1, func(c byte) bool { return ascii.IsDigit(c) || c == '.' || c == ',' || c == ' ' })
	if !ascii.IsDigit(ascii.At(text, start+1)) || ascii.At(text, open) != '"' || !ascii.Has(text, open+2, `",`) {
		return 0, data, false
	}
	data, ok = stringAt(text, ascii.Skip(text, open+len(`"o",`), ascii.IsBlank))
	return text[open+1], data, ok
}

// readLog is [Series.Read] for Docker's {"log":"…","stream":"stdout","time":"…"}, which has 16 KiB of a line at most.
func (s *Series) readLog(text []byte, at int) bool {
	const opener, closer = `{"log":"`, `","stream":"stdout"`
	end := at - len(closer+`,"time`)
	if end <= s.End || !ascii.Has(text, end, `","stream":"std`) || endsOutputLine(text, end) {
		return false
	}
	// The text may start within the record, but is not searched twice for its start.
	piece, stream := Span{s.End + ascii.AfterLast(text[s.End:end], '\n'), end}, text[end:end+len(closer)]
	if s.Pieces, s.End, s.IsOpen = s.Pieces[:0], at, false; ascii.Has(text, piece.Start, opener) {
		piece.Start += len(opener)
	} else if piece.Start > 0 {
		return false
	}
	for ok := true; ok && piece.End > piece.Start && bytes.HasPrefix(text[piece.End:], stream); {
		s.Pieces, s.End = append(s.Pieces, piece), piece.End+len(closer+`,"time`)
		start, hasNext := nextRecord(text, piece.End)
		if !hasNext || endsOutputLine(text, piece.End) {
			break
		}
		if s.IsOpen = start == len(text); !ascii.Has(text, start, opener) {
			break
		}
		piece, ok = stringAt(text, start+len(opener)-1)
	}
	s.End = min(s.End, len(text))
	return len(s.Pieces) > 1
}

func endsOutputLine(text []byte, end int) bool { return ascii.Has(text, end-len(`\n`), `\n`) }
