package detect

import (
	"slices"
	"unicode/utf8"

	"github.com/keyctl/keyctl/detect/internal/match"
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
	// isBulk says that the text has come in a long read, so that its end is rather that of a buffer than a pause.
	isBulk bool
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

// undecided returns where in the window the text starts whose hits could change with what follows.
func (w *window) undecided(last *share, waitForParts bool) int {
	at := len(w.text) - lookAhead
	if !w.midLine && !w.endsWide() {
		at = last.start + last.search.Continued(w.text[last.start:], w.layout.Form, lookAhead, waitForParts)
	}
	// What is written cannot be taken back.
	if w.isBulk && !waitForParts {
		if value := match.Unclaimed(w.text, w.layout.Form); value < len(w.text) {
			at = min(at, lineStartNear(w.text, value, w.layout))
		}
	}
	for i := len(w.hits) - 1; i >= 0 && waitForParts; i-- {
		extent := w.hits[i].Extent()
		if w.hits[i].Open && w.hits[i].End >= len(w.text)-match.PairReach {
			at = min(at, extent.Start)
		}
	}
	return w.outsideHits(max(0, at))
}

// endsWide reports whether the last line is in UTF-16 although the input is not, so that nothing tells whether the next goes on with it.
func (w *window) endsWide() bool {
	n := len(w.text)
	return w.layout.Padding == 0 && n >= 4 && w.text[n-2] == 0 && w.text[n-3] != 0 && w.text[n-4] == 0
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
