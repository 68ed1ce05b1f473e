package detect

import (
	"context"
	"errors"
	"io"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/keyctl/keyctl/detect/internal/match"
)

const (
	// bufferSize fits a core's second-level cache, and most files whole.
	bufferSize = 256 << 10
	// lookBehind is how much is searched again as the context of what follows.
	lookBehind = match.PairReach + 1<<10
	// lookAhead is left undecided where a line is too long for the buffer. It holds the longest key, encoded.
	lookAhead = 16 << 10
	// maxCarried bounds all that is kept from one search to the next.
	maxCarried = bufferSize / 2
	// patience is how long a key that may go on in the next line waits for that on a live pipe.
	patience = 100 * time.Millisecond
)

// A window is a piece of the input with the hits in it.
type window struct {
	text []byte
	hits []match.Hit
	// text[:from] has been dealt with, and text[to:] will be shown again with what follows it.
	from, to int
	// start is where text starts in the input.
	start  *lazyPosition
	layout layout
	// midLine says that the last line of text goes on.
	midLine bool
}

// A sink is shown each byte of the input once between a window's from and to.
type sink interface {
	take(*window) error
	// waitsForParts reports whether a hit is better held back while the next lines could add to it.
	waitsForParts() bool
}

// A lazyPosition counts lines only when asked, since most inputs hold no key.
type lazyPosition struct {
	position
	passed []byte // from position on
}

func (l *lazyPosition) get(form layout) position {
	l.position, l.passed = l.after(l.passed, form), nil
	return l.position
}

// A stream cuts an input into windows that end with a line where they can.
type stream struct {
	search *match.Search
	buffer []byte
	// buffer[:first] is no longer needed, buffer[:done] has been dealt with, and
	// buffer[:searched] has been searched, of buffer[:filled].
	first, done, searched, filled int

	start     lazyPosition // of buffer[first]
	layout    layout
	hasLayout bool
	window    window
	// reporter is here so that a scan allocates nothing.
	reporter reporter
	// lost says that a Read may still be writing to the buffer.
	lost bool
}

// run feeds r to out, and returns the number of bytes read.
func (s *stream) run(ctx context.Context, r io.Reader, out sink) (total int64, err error) {
	if s.buffer == nil {
		s.buffer = make([]byte, bufferSize)
	}
	for empty := 0; ; {
		if err := ctx.Err(); err != nil {
			return total, err
		}
		n, readErr := s.read(ctx, r, out)
		s.filled, total = s.filled+n, total+int64(n)
		if s.lost {
			return total, readErr
		}
		if empty++; n > 0 {
			empty = 0
		} else if readErr == nil && empty == maxEmptyReads {
			readErr = io.ErrNoProgress
		}
		if err := s.advance(out, n, readErr != nil); err != nil {
			return total, err
		}
		if errors.Is(readErr, io.EOF) {
			return total, nil
		} else if readErr != nil {
			return total, readErr
		}
	}
}

// maxEmptyReads is how often a reader may return nothing before it counts as broken, as in bufio.
const maxEmptyReads = 100

// read reads once. If complete lines are being held back and the input pauses, it lets them go meanwhile.
func (s *stream) read(ctx context.Context, r io.Reader, out sink) (int, error) {
	room := s.buffer[s.filled:]
	if s.done == s.searched || s.window.midLine {
		return r.Read(room)
	}
	type result struct {
		n   int
		err error
	}
	results := make(chan result, 1)
	go func() {
		n, err := r.Read(room)
		results <- result{n, err}
	}()
	for timeout := time.After(patience); ; {
		select {
		case got := <-results:
			return got.n, got.err
		case <-ctx.Done():
			s.lost = true
			return 0, ctx.Err()
		case <-timeout:
			if err := s.show(out, s.searched, false, true); err != nil {
				s.lost = true
				return 0, err
			}
		}
	}
}

// advance searches as much as can be decided now that n more bytes have arrived, and makes room for more.
func (s *stream) advance(out sink, n int, isLast bool) error {
	isFull := s.filled == len(s.buffer)
	if !s.hasLayout {
		if !isLast && !isFull && !showsLayout(s.buffer[:s.filled]) {
			return nil
		}
		s.layout, s.hasLayout, n = layoutOf(s.buffer[:s.filled]), true, s.filled
	}
	if isLast {
		if s.done == s.filled && !s.window.midLine {
			return nil
		}
		return s.show(out, s.filled, false, true)
	}
	fresh := max(s.first, s.filled-n) &^ s.layout.Padding
	if end := s.layout.afterLastNewline(s.buffer[fresh:s.filled]); end > 0 {
		if err := s.show(out, fresh+end, false, false); err != nil {
			return err
		}
	}
	if isFull && s.filled-s.first > maxCarried {
		if err := s.show(out, s.filled, true, false); err != nil {
			return err
		}
	}
	if len(s.buffer)-s.filled < lookAhead && s.filled-s.first <= maxCarried {
		s.start.get(s.layout)
		copy(s.buffer, s.buffer[s.first:s.filled])
		s.first, s.done, s.searched, s.filled = 0, s.done-s.first, s.searched-s.first, s.filled-s.first
	}
	return nil
}

// show searches the buffer up to end and passes on what is decided, which is everything if final is set.
func (s *stream) show(out sink, end int, midLine, final bool) error {
	text := s.buffer[s.first:end]
	if s.start.offset == 0 && s.first == 0 {
		s.layout.readHeading(text, s.search.Matcher)
	}
	s.window = window{text: text, from: s.done - s.first, to: len(text), start: &s.start, layout: s.layout, midLine: midLine}
	w := &s.window
	w.hits = s.search.Find(text, s.layout.Input)
	if !final {
		w.to = max(w.from, w.boundary(s.undecided(out.waitsForParts())))
	}
	if err := out.take(w); err != nil {
		return err
	}
	drop := w.boundary(w.outsideHits(w.contextStart()))
	s.first, s.done, s.searched = s.first+drop, s.first+w.to, end
	s.start.passed = s.buffer[s.first-drop-len(s.start.passed) : s.first]
	return nil
}

// undecided returns where in the window the text starts whose hits could change with what follows.
func (s *stream) undecided(waitForParts bool) int {
	w := &s.window
	at := len(w.text) - lookAhead
	if !w.midLine {
		at = s.search.Continued(w.text, w.layout.Form, lookAhead, waitForParts)
	}
	for i := len(w.hits) - 1; i >= 0 && waitForParts; i-- {
		extent := w.hits[i].Extent()
		if w.hits[i].Open && w.hits[i].End >= len(w.text)-match.PairReach {
			at = min(at, extent.Start)
		}
	}
	return w.outsideHits(max(0, at))
}

// contextStart returns from where the text is needed to find again what is undecided: a record, for one, from the start of its line.
func (w *window) contextStart() int {
	start, earliest := max(0, w.to-lookBehind), max(0, len(w.text)-maxCarried/2)&^w.layout.Padding
	if w.midLine || w.to <= earliest {
		return start
	}
	return min(start, earliest+w.layout.afterLastNewline(w.text[earliest:w.to]))
}

// outsideHits moves at back to the start of the hits that it would cut, as far as there is room.
func (w *window) outsideHits(at int) int {
	moved := at
	for i := range slices.Backward(w.hits) {
		if extent := w.hits[i].Extent(); extent.Start < moved && moved < extent.End {
			moved = extent.Start
		}
	}
	if at-moved > match.MaxPrivateKey {
		return at
	}
	return moved
}

// boundary moves at back to the start of a character.
func (w *window) boundary(at int) int {
	if w.layout.Padding > 0 {
		return at &^ w.layout.Padding
	}
	for back := 0; back < utf8.UTFMax && at-back >= 0 && at < len(w.text); back++ {
		if utf8.RuneStart(w.text[at-back]) {
			return at - back
		}
	}
	return at
}
