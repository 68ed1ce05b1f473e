package sieve

import "math/bits"

// A list of numbers that stand for printable characters has no long run. It shows
// by a window in which there are only bytes of a set, in runs of two to four, and
// each x is followed by 2 to 7. A window is the inner 26 of 32 bytes, and one
// starts every 16, so any 41 bytes of a list hold one. The vector code depends on these figures.
const (
	windowSize = 32
	inner      = 1<<29 - 1<<3
)

// windows has a bit for each that starts at a multiple of its size in a block, and then for each that starts half a size earlier.
type windows [2][blockSize / windowSize / 64]uint64

// collectCells adds the middle of each window in the block that fits.
func (p *Pass) collectCells(quads int) {
	var w windows
	markWindows(&w, &p.marks, quads)
	for k := range w[0] {
		base := p.base + k*64*windowSize
		// A list of 20 cells holds an aligned window. The others are for the lines of a dump, which are not amid more cells.
		aligned := w[0][k]
		pairs := aligned & (aligned << 1)
		early := w[1][k] &^ (pairs << 1 & (pairs >> 1))
		if aligned|early == 0 {
			continue
		}
		aligned, early = p.keepListed(base, aligned), p.keepListed(base-windowSize/2, early)
		for m := aligned | early; m != 0; m &= m - 1 {
			at := base + bits.TrailingZeros64(m)*windowSize
			if early&m&-m != 0 {
				p.Cells = append(p.Cells, at)
			}
			if aligned&m&-m != 0 {
				p.Cells = append(p.Cells, at+windowSize/2)
			}
		}
	}
}

// keepListed keeps those of the windows from text[base] on whose bytes fit. One that reaches the end of the text is taken on trust.
func (p *Pass) keepListed(base int, m uint64) uint64 {
	if base < 0 {
		return p.keepListed(base+windowSize, m>>1) << 1
	}
	whole := m & (1<<(max(0, len(p.text)-base-1)/windowSize) - 1)
	if whole == 0 {
		return m
	}
	return m &^ unlisted(p.text[base:], whole, &p.sieve.Listed.table)
}

// markWindowsPlain judges the runs in each window of so many times four words. Both halves need one.
func markWindowsPlain(w *windows, b *block, quads int) {
	for i := range quads * 4 * 64 / windowSize {
		both := b[i/2+1]
		if i%2 == 0 {
			both = both<<32 | b[i/2]>>32
		}
		for phase, m := range [...]uint32{uint32(both >> 32), uint32(both >> 16)} {
			lone, long := m&^(m<<1)&^(m>>1), m&(m<<1)&(m<<2)&(m>>1)&(m>>2)
			if (lone|long)&inner == 0 && uint16(m&inner) != 0 && m&inner>>16 != 0 {
				w[phase][i/64] |= 1 << (i % 64)
			}
		}
	}
}

// unlistedPlain returns those of the windows in text that have a byte of no class, or an x that 2 to 7 does not follow.
func unlistedPlain(text []byte, windows uint64, listed *table) (m uint64) {
	for ; windows != 0; windows &= windows - 1 {
		window := text[bits.TrailingZeros64(windows)*windowSize:]
		for i, c := range window[:windowSize] {
			if inner>>i&1 != 0 && (listed.of(c) == 0 || c == 'x' && (window[i+1] < '2' || window[i+1] > '7')) {
				m |= windows & -windows
			}
		}
	}
	return m
}
