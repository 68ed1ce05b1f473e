package decode

import (
	"bytes"
	"slices"

	"github.com/keyctl/keyctl/detect/internal/ascii"
)

// MaxEnvelope is more than stands between two pieces of a [Series].
const MaxEnvelope = 1024

// A Series is a text that has been cut up, with a piece in each of some JSON records: a model's
// reply as it is streamed, the recording of a terminal, or a long line in a container's log.
type Series struct {
	// Pieces lists the strings, without their quotes. None is empty.
	Pieces Pieces
	// End is where the reading stopped, and IsOpen says that more could follow the text.
	End    int
	IsOpen bool
}

// Read takes the pieces of the series in whose first record a name ends at the quote text[at], and reports whether there are several.
func (s *Series) Read(text []byte, at int) bool {
	isName := func(name string) bool { return ascii.Has(text, at-len(name), name) }
	isReply := ascii.At(text, at+1) == ':' && (isName(`"delta`) || isName(`"text`) || isName(`"content`) || isName(`"response`))
	isLog := isName(`"time`) && isCutLog(text, at, s.End)
	if at <= s.End || !isReply && !isLog && !isName(`"o`) {
		return false
	}
	unread := s.End
	s.Pieces, s.End, s.IsOpen = s.Pieces[:0], at, false
	switch {
	case isReply:
		s.readReply(text, at)
	case isLog:
		s.readLog(text, at, unread)
	default:
		s.readRecording(text, at)
	}
	return len(s.Pieces) > 1
}

// stringAt returns what stands between the quote text[open] and the next in its line.
func stringAt(text []byte, open int) (piece Span, ok bool) {
	if ascii.At(text, open) != '"' {
		return piece, false
	}
	for piece = (Span{open + 1, open + 1}); piece.End < len(text) && text[piece.End] != '"' && text[piece.End] != '\n'; piece.End++ {
		if text[piece.End] == '\\' {
			piece.End++
		}
	}
	return piece, ascii.At(text, piece.End) == '"'
}

// nextRecord returns where the line after that of text[at] starts, if that is near.
func nextRecord(text []byte, at int) (start int, ok bool) {
	end := bytes.IndexByte(text[at:min(len(text), at+MaxEnvelope)], '\n')
	return at + end + 1, end >= 0
}

// LastWord returns where the word starts with which the last piece ends, or -1.
func (s *Series) LastWord(text []byte) (start int) {
	start = -1
	for _, piece := range slices.Backward(s.Pieces) {
		at := piece.Start + ascii.SkipBack(text[piece.Start:], piece.End-piece.Start, ascii.IsWord)
		if at < piece.End {
			start = at
		}
		if at > piece.Start {
			break
		}
	}
	return start
}
