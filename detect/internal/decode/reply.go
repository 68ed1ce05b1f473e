package decode

import (
	"bytes"
	"slices"
	"strings"

	"github.com/keyctl/keyctl/detect/internal/ascii"
)

const (
	// halfEnvelope is how far from a piece its line says that it is one.
	halfEnvelope = MaxEnvelope / 2
	// carriers name the fields that hold a piece.
	carriers = `"text" "content" "delta" "response" "partial_json" "arguments" "thinking" "reasoning" "reasoning_content"`
)

// readReply takes the pieces of a model's reply as it is streamed, from the record that has text[at].
func (s *Series) readReply(text []byte, at int) {
	if !isStreamed(text, at) {
		return
	}
	var first []byte
	for {
		name, piece, ok := nextCarried(text, s.End)
		if !ok {
			s.IsOpen = len(text)-s.End <= MaxEnvelope && !endsReply(text[s.End:])
			return
		}
		if piece.End > piece.Start {
			if len(s.Pieces) == 0 {
				first = name
			} else if !bytes.Equal(name, first) || endsReply(text[s.Pieces[len(s.Pieces)-1].End:piece.Start]) || !isStreamed(text, piece.Start) {
				return
			}
			s.Pieces = append(s.Pieces, piece)
		}
		s.End = piece.End + 1
	}
}

// isStreamed reports whether the line around text[at] is a record of a stream, and no whole message.
func isStreamed(text []byte, at int) bool {
	before, after := text[max(0, at-halfEnvelope):at], text[at:min(len(text), at+halfEnvelope)]
	before = before[ascii.AfterLast(before, '\n'):]
	after, _, _ = bytes.Cut(after, []byte("\n"))
	line := text[at-len(before) : at+len(after)]
	return hasField(line, `"delta":`, "{") || hasField(line, `"done":`, "false") || bytes.Contains(line, []byte(`.delta"`)) ||
		bytes.HasPrefix(line, []byte("data:")) && (hasField(line, `"candidates":`, "[") || hasField(line, `"choices":`, "["))
}

// endsReply reports whether what follows a piece says that none follows it.
func endsReply(envelope []byte) bool {
	envelope = envelope[:min(len(envelope), MaxEnvelope)]
	return hasField(envelope, `"done":`, "true") || hasField(envelope, `"finish_reason":`, `"`) || hasField(envelope, `"finishReason":`, `"`) ||
		slices.ContainsFunc([]string{"[DONE]", `_stop"`, `.done"`}, func(s string) bool { return bytes.Contains(envelope, []byte(s)) })
}

func hasField(record []byte, name, valueStart string) bool {
	for ok := true; ok; {
		if _, record, ok = bytes.Cut(record, []byte(name)); ascii.Has(record, ascii.Skip(record, 0, ascii.IsBlank), valueStart) {
			return true
		}
	}
	return false
}

// nextCarried returns the first string in one of the carriers whose name ends at text[from] or shortly after.
func nextCarried(text []byte, from int) (name []byte, piece Span, ok bool) {
	for envelope := text[:min(len(text), from+MaxEnvelope)]; ; from++ {
		colon := bytes.Index(envelope[from:], []byte(`":`))
		if colon < 0 {
			return nil, piece, false
		}
		from += colon
		start := ascii.SkipBack(text, from, func(c byte) bool { return ascii.IsLower(c) || c == '_' }) - 1
		open := ascii.Skip(text, from+len(`":`), ascii.IsBlank)
		if ascii.At(text, start) != '"' || ascii.At(text, open) != '"' || !strings.Contains(carriers, string(text[start:from+1])) {
			continue
		}
		piece, ok = stringAt(text, open)
		return text[start:from], piece, ok
	}
}
