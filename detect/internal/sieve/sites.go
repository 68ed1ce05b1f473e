package sieve

import (
	"iter"
	"math"
	"math/bits"
)

// Sites is what a pass over all text looks for: a few bytes, each
// followed by one in some range, and perhaps the odd bytes wherever they stand.
type Sites struct {
	// By a byte's low nibble: the byte that is a site, and the range of the next. The bias makes the
	// lowest of that the least of signed bytes, so that one comparison with the limit tests both ends.
	first, bias, limit [16]byte
	// Each byte is a site that is less than this, as a signed number.
	below int8
}

// IsOdd reports whether c is none of ASCII text: zero, or a byte past 127.
func IsOdd(c byte) bool { return int8(c) <= 0 }

// NewSites returns no sites but, if withOdd is set, the odd bytes.
func NewSites(withOdd bool) Sites {
	s := Sites{below: math.MinInt8}
	if withOdd {
		s.below = 1
	}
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

// In yields the index of each site from text[from] on. The last byte of text is none.
func (s *Sites) In(text []byte, from int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for at := from; at < len(text); at += 64 {
			skipped, m := nextSites(text[at:], s)
			for at += skipped; m != 0; m &= m - 1 {
				if !yield(at + bits.TrailingZeros64(m)) {
					return
				}
			}
		}
	}
}

// nextSitesPlain passes over groups of 64 bytes without a site. It returns how many bytes those are, and a bit for each site in the next group.
func nextSitesPlain(text []byte, s *Sites) (skipped int, m uint64) {
	for ; skipped < len(text); skipped += 64 {
		group := text[skipped:min(len(text), skipped+65)]
		for i, c := range group[:len(group)-1] {
			if int8(c) < s.below || c == s.first[c&15] && c < 0x80 && int8(group[i+1]+s.bias[c&15]) < int8(s.limit[c&15]) {
				m |= 1 << (i & 63)
			}
		}
		if m != 0 {
			break
		}
	}
	return skipped, m
}
