package source

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
)

// An objectKind has what stands in place of a path for the two texts of a commit or a tag.
type objectKind struct{ headers, message string }

func commitObject() objectKind { return objectKind{"(commit headers)", "(commit message)"} }
func tagObject() objectKind    { return objectKind{"(tag headers)", "(tag message)"} }

// readMessage scans the headers of a commit or a tag, and then its message.
func (r *reader) readMessage(ctx context.Context, o origin, kind objectKind, object io.Reader) error {
	// A small buffer holds the line of an id, and costs little for each commit.
	lines := bufio.NewReaderSize(object, 512)
	o.file, o.kind = kind.headers, metadataText
	if err := r.read(ctx, o, &headers{lines: lines}); err != nil {
		return err
	}
	o.file, o.kind = kind.message, messageText
	return r.read(ctx, o, lines)
}

// headers reads a commit or a tag up to its message. It empties the lines with the id
// of another object, which would pass for a key next to a name that is a provider's.
type headers struct {
	lines *bufio.Reader
	// rest is what has not been passed on of the last piece of a line.
	rest    []byte
	midLine bool
	err     error
}

// Read fills p if it can, since the scanner searches after each read.
func (h *headers) Read(p []byte) (n int, err error) {
	for n < len(p) {
		if len(h.rest) == 0 {
			if h.err != nil {
				return n, h.err
			}
			h.next()
		}
		copied := copy(p[n:], h.rest)
		n, h.rest = n+copied, h.rest[copied:]
	}
	return n, nil
}

func (h *headers) next() {
	piece, err := h.lines.ReadSlice('\n')
	switch {
	case h.midLine:
	case string(piece) == "\n":
		piece, err = nil, io.EOF
	case err == nil && namesObject(piece):
		piece = piece[len(piece)-1:]
	}
	h.rest = piece
	if h.midLine = errors.Is(err, bufio.ErrBufferFull); !h.midLine {
		h.err = err
	}
}

func namesObject(line []byte) bool {
	for _, start := range [...]string{"tree ", "parent ", "object ", "mergetag object "} {
		if id, ok := bytes.CutPrefix(line, []byte(start)); ok {
			return isObjectID(string(id[:len(id)-1]))
		}
	}
	return false
}
