package detect

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/keyctl/keyctl/detect/internal/input"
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
	// teamAfter is how much of an input is read before it is worth the memory of a team.
	teamAfter = 8 << 20
	// bulk is more than a program writes at once that is being watched.
	bulk = 2 << 10
	// patience is how long a key that may go on in the next line waits for that on a live pipe.
	patience = 100 * time.Millisecond
	// patienceSteps divides that wait, so that a halt of this process, however long, uses up only one step.
	patienceSteps = 5
)

// A stream cuts an input into windows that end with a line where they can.
type stream struct {
	search *match.Search
	lender *lender
	// buffer is the team's while there is one, and else own.
	buffer, own []byte
	team        *team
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
	if s.own == nil {
		s.own = make([]byte, bufferSize)
	}
	s.buffer = s.own
	defer s.leaveTeam()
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
		if s.team == nil && total >= teamAfter && n >= maxCarried {
			s.joinTeam()
		}
	}
}

func (s *stream) joinTeam() {
	if s.team = s.lender.lend(); s.team != nil {
		s.moveTo(s.team.buffer)
	}
}

func (s *stream) leaveTeam() {
	if s.team == nil {
		return
	}
	if s.lost {
		s.team = nil
	}
	s.lender.takeBack(s.team)
	s.team, s.buffer = nil, s.own
}

// maxEmptyReads is how often a reader may return nothing before it counts as broken, as in bufio.
const maxEmptyReads = 100

// read reads once. If complete lines are being held back and a live input pauses, it lets them go meanwhile.
func (s *stream) read(ctx context.Context, r io.Reader, out sink) (int, error) {
	room := s.buffer[s.filled:]
	if s.done == s.searched || s.window.midLine || !input.IsLive(r) {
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
	for steps := 0; ; steps++ {
		var step <-chan time.Time
		if steps < patienceSteps {
			step = time.After(patience / patienceSteps)
		} else if err := s.show(out, s.searched, false, true); err != nil {
			s.lost = true
			return 0, err
		}
		select {
		case got := <-results:
			return got.n, got.err
		case <-ctx.Done():
			s.lost = true
			return 0, ctx.Err()
		case <-step:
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
		s.moveTo(s.buffer)
	}
	return nil
}

// moveTo puts what is still needed at the start of a buffer, which may be the same one.
func (s *stream) moveTo(buffer []byte) {
	s.start.get(s.layout)
	copy(buffer, s.buffer[s.first:s.filled])
	s.buffer, s.first, s.done, s.searched, s.filled = buffer, 0, s.done-s.first, s.searched-s.first, s.filled-s.first
}

// show searches the buffer up to end and passes on what is decided, which is everything if final is set.
func (s *stream) show(out sink, end int, midLine, final bool) error {
	if s.team != nil {
		if hits, last := s.team.find(s.buffer[s.first:end], s.layout); last != nil {
			return s.pass(out, hits, last, midLine, final)
		}
	}
	// What a team has left is searched in steps, as if it had been read so.
	for end-s.searched > bufferSize {
		stop := s.searched + bufferSize
		lines := s.layout.afterLastNewline(s.buffer[s.searched:stop])
		if lines > 0 {
			stop = s.searched + lines
		}
		if err := s.showAlone(out, stop, lines == 0, false); err != nil {
			return err
		}
	}
	return s.showAlone(out, end, midLine, final)
}

func (s *stream) showAlone(out sink, end int, midLine, final bool) error {
	text := s.buffer[s.first:end]
	if s.start.offset == 0 && s.first == 0 {
		s.layout.readHeading(text, s.search.Matcher)
	}
	return s.pass(out, s.search.Find(text, s.layout.Input), &share{search: s.search, end: len(text)}, midLine, final)
}

// pass shows out a window that has been searched up to the end of its last share.
func (s *stream) pass(out sink, hits []match.Hit, last *share, midLine, final bool) error {
	end := s.first + last.end
	s.window = window{text: s.buffer[s.first:end], hits: hits, from: s.done - s.first, to: last.end, start: &s.start, layout: s.layout, midLine: midLine}
	w := &s.window
	w.isBulk = end-s.searched >= bulk
	if !final {
		w.to = max(w.from, w.boundary(w.undecided(last, out.waitsForParts())))
	}
	if err := out.take(w); err != nil {
		return err
	}
	drop := w.boundary(w.outsideHits(w.contextStart()))
	s.first, s.done, s.searched = s.first+drop, s.first+w.to, end
	s.start.passed = s.buffer[s.first-drop-len(s.start.passed) : s.first]
	return nil
}
