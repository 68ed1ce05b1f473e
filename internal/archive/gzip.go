package archive

import (
	"bufio"
	"compress/gzip"
	"errors"
	"io"
	"strings"
)

// openGzip visits the first header, the content, and then the other headers, which
// turn up in the middle of reading that.
func (w *walk) openGzip(member string, content io.Reader, depth int) error {
	g := &gzipMembers{packed: bufio.NewReader(content)}
	err := g.next()
	if err == nil {
		err = w.describe(member, g.takeHeaders())
	}
	if err == nil {
		err = w.open(member, meter{g, w, -1}, depth+1)
	}
	if err == nil {
		err = w.describe(member, g.takeHeaders())
	}
	if err == nil && g.overflowed {
		return errHeaders
	}
	return err
}

// gzipMembers reads one gzip member after another. Unlike a [gzip.Reader] it takes
// the zeros with which BSD tar fills its last block for no damage.
type gzipMembers struct {
	gzip.Reader
	packed *bufio.Reader
	// headers has the text of those that have not been taken, unless it has overflowed.
	headers    strings.Builder
	overflowed bool
}

func (g *gzipMembers) takeHeaders() note {
	defer g.headers.Reset()
	return note{GzipHeader, g.headers.String()}
}

func (g *gzipMembers) Read(p []byte) (int, error) {
	for {
		n, err := g.Reader.Read(p)
		switch {
		case !errors.Is(err, io.EOF):
			return n, err
		case n > 0:
			// On a live pipe, the next member may be long in coming.
			return n, nil
		}
		if err := g.next(); err != nil {
			return 0, err
		}
	}
}

// next starts the next member, or returns [io.EOF].
func (g *gzipMembers) next() error {
	for {
		b, err := g.packed.ReadByte()
		if err != nil {
			return err
		}
		if b != 0 {
			break
		}
	}
	_ = g.packed.UnreadByte()
	if err := g.Reset(g.packed); err != nil {
		return err
	}
	g.Multistream(false)
	if header := paragraphs(g.Name, g.Comment) + subfields(g.Extra); g.headers.Len()+len(header) > maxHeldHeaders {
		g.overflowed = true
	} else {
		g.headers.WriteString(header)
	}
	return nil
}
