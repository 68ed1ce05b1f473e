package decode

import "slices"

// Pieces is a text that stands in several places, in order.
type Pieces []Span

// Join appends the pieces to dst.
func (p Pieces) Join(dst, text []byte) []byte {
	for _, piece := range p {
		dst = append(dst, text[piece.Start:piece.End]...)
	}
	return dst
}

// Origin returns the way back from what [Pieces.Join] makes, to the parts of the pieces that a span covers.
func (p Pieces) Origin() func(Span) []Span {
	ends := make([]int, len(p))
	for i, total := 0, 0; i < len(p); i++ {
		total += p[i].End - p[i].Start
		ends[i] = total
	}
	return func(s Span) (parts []Span) {
		for i, _ := slices.BinarySearch(ends, s.Start+1); s.Start < s.End; i++ {
			shift, end := p[i].End-ends[i], min(s.End, ends[i])
			parts, s.Start = append(parts, Span{s.Start + shift, end + shift}), end
		}
		return parts
	}
}
