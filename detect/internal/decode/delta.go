package decode

import (
	"bytes"
	"slices"
	"strings"

	"github.com/keyctl/keyctl/detect/internal/ascii"
)

const (
	// MaxEnvelope is more than stands between two pieces of a reply, and halfEnvelope how far from a piece its line says that it is one.
	MaxEnvelope  = 1024
	halfEnvelope = MaxEnvelope / 2
	// carriers name the fields that hold a piece.
	carriers = `"text" "content" "delta" "response" "partial_json" "arguments" "thinking" "reasoning" "reasoning_content"`
)

// Deltas is a model's reply as it is streamed: a few characters in a field of each of many JSON records.
type Deltas struct {
	// Pieces lists the strings, without their quotes. None is empty.
	Pieces Pieces
	// End is where the reading stopped, and IsOpen says that more could follow the text.
	End    int
	IsOpen bool
}

// MayStartDeltas reports whether a name ends at the quote text[at] that a record has at or before its piece.
func MayStartDeltas(text []byte, at int) bool {
	endsIn := func(name string) bool { return ascii.Has(text, at-len(name), name) }
	return ascii.At(text, at+1) == ':' && (endsIn(`"delta`) || endsIn(`"text`) || endsIn(`"content`) || endsIn(`"response`))
}

// Read takes the pieces of the reply whose first record has text[at].
func (d *Deltas) Read(text []byte, at int) {
	d.Pieces, d.End, d.IsOpen = d.Pieces[:0], at, false
	if !isStreamed(text, at) {
		return
	}
	var first []byte
	for {
		name, piece, ok := nextCarried(text, d.End)
		if !ok {
			d.IsOpen = len(text)-d.End <= MaxEnvelope && !endsReply(text[d.End:])
			return
		}
		if piece.End > piece.Start {
			if len(d.Pieces) == 0 {
				first = name
			} else if !bytes.Equal(name, first) || endsReply(text[d.Pieces[len(d.Pieces)-1].End:piece.Start]) || !isStreamed(text, piece.Start) {
				return
			}
			d.Pieces = append(d.Pieces, piece)
		}
		d.End = piece.End + 1
	}
}

// isStreamed reports whether the line around text[at] is a record of a stream, and no whole message.
func isStreamed(text []byte, at int) bool {
	before, after := text[max(0, at-halfEnvelope):at], text[at:min(len(text), at+halfEnvelope)]
	before = before[bytes.LastIndexByte(before, '\n')+1:]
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
		piece = Span{open + 1, open + 1}
		for ; piece.End < len(text) && text[piece.End] != '"' && text[piece.End] != '\n'; piece.End++ {
			if text[piece.End] == '\\' {
				piece.End++
			}
		}
		return text[start:from], piece, ascii.At(text, piece.End) == '"'
	}
}

// LastWord returns where the word starts with which the last piece ends, or -1.
func (d *Deltas) LastWord(text []byte) (start int) {
	start = -1
	for _, piece := range slices.Backward(d.Pieces) {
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
