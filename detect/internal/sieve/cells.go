package sieve

import (
	"iter"
	"math/bits"
)

// A cell such as 107 or 0x6b has from two bytes to maxCell. The vector code depends on it.
const maxCell = 4

// lanes has a bit for each eight bytes of a block. A lane is bad if a run in it is too short or too long for a cell.
type lanes struct{ bad, blank [blockSize / 8 / 64]uint64 }

// Cells yields places in the latest block around which there are only runs of
// two to four bytes, as in a list of numbers. Any 39 bytes of such a list hold one.
func (r *Runs) Cells() iter.Seq[int] {
	return func(yield func(int) bool) {
		// Those bytes hold four lanes in a row, of which one is a fourth. What lies outside the block is taken on trust.
		const fourth = 0x1111111111111111
		var l lanes
		markLanes(&r.marks, &l)
		carry := ^l.bad[0] & 1
		for k, bad := range &l.bad {
			next := uint64(0)
			if k+1 < len(l.bad) {
				next = l.bad[k+1]
			}
			rows := ^(bad | bad>>1 | bad>>2 | bad>>3 | next<<61 | next<<62 | next<<63)
			for m := (rows | rows<<1 | rows<<2 | rows<<3 | carry) & fourth &^ (l.blank[k] & (l.blank[k] >> 1)); m != 0; m &= m - 1 {
				if !yield(r.base - blockSize + (k*64+bits.TrailingZeros64(m))*8) {
					return
				}
			}
			carry = min(1, rows>>61)
		}
	}
}

// markLanesPlain judges each word of marks by itself, so a run at either end of one is never too short.
func markLanesPlain(b *block, l *lanes) {
	const inner = 1<<63 - 2
	*l = lanes{}
	for k, m := range b[1:] {
		long := m
		for range maxCell {
			long &= long >> 1
		}
		bad := long | m&^(m>>1)&^(m<<1)&inner
		for i := range 8 {
			l.bad[k/8] |= min(1, bad>>(i*8)&0xff) << (k%8*8 + i)
			l.blank[k/8] |= (1 - min(1, m>>(i*8)&0xff)) << (k%8*8 + i)
		}
	}
}
