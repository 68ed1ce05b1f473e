package match

import (
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/sieve"
)

// maxDepth is how many encodings may be nested. Escapes in a JSON string in
// base64 that is wrapped in a JSON string need four. The work can double with each.
const maxDepth = 5

// A layer is the memory for decoding at one depth.
type layer struct {
	pass     sieve.Pass
	suspects []suspect
	decoded  []byte
	// escaped lists what is to be unescaped, and cells those in the latest row of a table.
	escaped, cells []decode.Span
	dump           decode.Dump
	series         decode.Series
	record         decode.Record
	progress
}

// progress says how far a text has been read as each kind of thing, so that none is read twice.
type progress struct {
	// unwrapped is the latest wrapped lines, and blob those among them that need no search as they stand, if the first ones add no hit.
	unwrapped, blob           decode.Span
	blobWidth, hitsBeforeBlob int
	// The cells of a batch are looked at before its words, so each has to have its own place.
	listsOfCells, listsInWords decode.Lists
	// No record starts before unsought, no dump before unlined, and the latest row of a table ends at tableRow.
	unsought, unlined, tableRow int
}

func (l *layer) reset() {
	l.escaped, l.progress = l.escaped[:0], progress{}
	l.dump.Span, l.record.Span, l.series = decode.Span{}, decode.Span{}, decode.Series{Pieces: l.series.Pieces[:0]}
}

func (s *Search) layer() *layer {
	if s.layers[s.depth] == nil {
		s.layers[s.depth] = &layer{}
	}
	return s.layers[s.depth]
}

func (s *Search) buffer() []byte { return s.layer().decoded[:0] }

func (s *Search) walkDecoded(text []byte) { s.walk(text, decode.Form{}) }

// below searches decoded one layer further down. It returns the new hits, whose places are still those in decoded.
func (s *Search) below(decoded []byte, search func([]byte)) []Hit {
	s.layer().decoded = decoded
	before := len(s.hits)
	s.depth++
	search(decoded)
	s.depth--
	return s.hits[before:]
}

// descend searches decoded, and maps its hits back to the text in the given form that it came from.
func (s *Search) descend(decoded []byte, form decode.Form, search func([]byte), origin func() decode.Origin) {
	if hits := s.below(decoded, search); len(hits) > 0 {
		move(hits, origin())
		setForm(hits, form)
	}
}

func move(hits []Hit, origin decode.Origin) {
	for i := range hits {
		h := &hits[i]
		h.Span = origin(h.Span)
		for k := range h.Covers {
			h.Covers[k].Span = origin(h.Covers[k].Span)
		}
	}
}

// Shift moves hits to their places in a text that has so many more bytes before them.
func Shift(hits []Hit, by int) { move(hits, shift(unmoved, by)) }

func setForm(hits []Hit, form decode.Form) {
	for _, h := range hits {
		for k := range h.Covers {
			h.Covers[k].Form = form
		}
	}
}

func shift(origin decode.Origin, by int) decode.Origin {
	return func(s decode.Span) decode.Span {
		s = origin(s)
		return decode.Span{Start: s.Start + by, End: s.End + by}
	}
}

func unmoved(s decode.Span) decode.Span { return s }
