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

// Docker writes {"log":"…","stream":"stdout","time":"…"}, with 16 KiB of a line at most.
const (
	logOpener = `{"log":"`
	logStream = `","stream":"stdout"`
	// logCloser is how far the quote after "time" is from the end of the output.
	logCloser = len(logStream + `,"time`)
)

// isCutLog reports whether text[at] is that quote in a record whose output ends past text[unread], and within a line.
func isCutLog(text []byte, at, unread int) bool {
	end := at - logCloser
	return end > unread && ascii.Has(text, end, `","stream":"std`) && !endsOutputLine(text, end)
}

// readLog takes the output from that record on. The text may start within it, and is searched for its start only back to text[unread].
func (s *Series) readLog(text []byte, at, unread int) {
	end := at - logCloser
	piece, stream := Span{unread + ascii.AfterLast(text[unread:end], '\n'), end}, text[end:end+len(logStream)]
	if ascii.Has(text, piece.Start, logOpener) {
		piece.Start += len(logOpener)
	} else if piece.Start > 0 {
		return
	}
	for ok := true; ok && piece.End > piece.Start && bytes.HasPrefix(text[piece.End:], stream); {
		s.Pieces, s.End = append(s.Pieces, piece), min(len(text), piece.End+logCloser)
		start, hasNext := nextRecord(text, piece.End)
		if !hasNext || endsOutputLine(text, piece.End) {
			break
		}
		if s.IsOpen = start == len(text); !ascii.Has(text, start, logOpener) {
			break
		}
		piece, ok = stringAt(text, start+len(logOpener)-1)
	}
}

func endsOutputLine(text []byte, end int) bool { return ascii.Has(text, end-len(`\n`), `\n`) }
