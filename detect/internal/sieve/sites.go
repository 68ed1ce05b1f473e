package sieve

import (
	"iter"
	"math/bits"
)

// Sites is what a pass over all text looks for: a few bytes, each followed by one in some range.
type Sites struct {
	// By a byte's low nibble: the byte that is a site, and the range of the next. The bias makes the
	// lowest of that the least of signed bytes, so that one comparison with the limit tests both ends.
	first, bias, limit [16]byte
}

// NewSites returns no sites.
func NewSites() Sites {
	var s Sites
	for nibble := range s.first {
		s.first[nibble] = 0x80 // which no look-up returns for itself
	}
	return s
}

// Add adds an ASCII byte that is followed by one from low to high.
// It replaces an earlier byte with the same low nibble.
func (s *Sites) Add(first, low, high byte) {
	s.first[first&15], s.bias[first&15], s.limit[first&15] = first, 0x80-low, 0x80+high-low+1
}

// In yields the index of each site in text. It tells odd of each stretch that has a zero byte or one past 127.
func (s *Sites) In(text []byte, odd func(start, end int)) iter.Seq[int] {
	return func(yield func(int) bool) {
		var found places
		for base := 0; base < len(text); base += blockSize {
			busy, isOdd := markSites(&found, text[base:], s)
			if isOdd {
				odd(base, min(len(text), base+blockSize))
			}
			for busy != 0 {
				var at int
				if at, busy = found.next(busy); !yield(base + at) {
					return
				}
			}
		}
	}
}

// places has a bit for each byte of a block.
type places [64]uint64

// next takes out the first place, given the words that have one, and returns the words that are left.
// One loop thus serves for words and for their bits, since the end of an inner one is foreseen too seldom.
func (p *places) next(busy uint64) (at int, left uint64) {
	k := bits.TrailingZeros64(busy) & 63
	m := p[k]
	p[k] = m & (m - 1)
	return k*64 + bits.TrailingZeros64(m)&63, busy & (busy - (p[k]-1)&^p[k]>>63)
}

// markSitesPlain fills in the words of p that have a site of the first block of text, and returns a bit for each. The last byte of text is none.
func markSitesPlain(p *places, text []byte, s *Sites) (busy uint64, isOdd bool) {
	clear(p[:])
	for i, c := range text[:min(len(text), blockSize)] {
		if isOdd = isOdd || int8(c) <= 0; c == s.first[c&15] && c < 0x80 && i+1 < len(text) && int8(text[i+1]+s.bias[c&15]) < int8(s.limit[c&15]) {
			p[i/64] |= 1 << (i & 63)
			busy |= 1 << (i / 64)
		}
	}
	return busy, isOdd
}
