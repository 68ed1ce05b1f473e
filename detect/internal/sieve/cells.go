package sieve

import "math/bits"

// A list of numbers that stand for printable characters has no long run. It shows
// by a window of two lanes in which there are only bytes of a set, in runs of two to
// four, and each x is followed by 2 to 7. The last byte of a lane does not count,
// nor do the last four of a long run, so the 42 bytes between the offset and the
// characters of a dump hold a window too. The vector code depends on these figures.
const (
	laneSize   = 16
	windowSize = 2 * laneSize
	// judged has the bits that count in a word of marks, and tested those in a window of text.
	judged = 0x7fff7fff7fff7ffe
	tested = 1<<31 - 1<<4
)

// lanes has a bit for each of a block.
type lanes [blockSize / laneSize / 64]uint64

// collectCells adds the middle of each window that ends in the block and fits.
func (p *Pass) collectCells(eights int) {
	var good lanes
	markLanes(&good, &p.marks, eights)
	for k, g := range &good {
		// Each bit is for the window whose second lane it is.
		windows := g & (g<<1 | p.lastLane)
		if p.lastLane = g >> 63; windows == 0 {
			continue
		}
		// Amid more cells, every other window is enough.
		const odd = 0xaaaaaaaaaaaaaaaa
		pairs := windows & (windows << 1)
		windows &^= odd & (pairs << 1) & (pairs >> 2)
		base := p.base + k*64*laneSize
		for windows = p.keepListed(base-laneSize, windows); windows != 0; windows &= windows - 1 {
			p.Cells = append(p.Cells, base+bits.TrailingZeros64(windows)*laneSize)
		}
	}
}

// keepListed keeps those of the windows from text[base] on whose bytes fit. One that reaches the end of the text is taken on trust.
func (p *Pass) keepListed(base int, m uint64) uint64 {
	if base < 0 {
		return p.keepListed(base+laneSize, m>>1) << 1
	}
	whole := m & (1<<(max(0, len(p.text)-base-laneSize-1)/laneSize) - 1)
	if whole == 0 {
		return m
	}
	return m &^ unlisted(p.text[base:], whole, &p.sieve.Listed.table)
}

// markLanesPlain sets a bit for each lane in so many times eight words that has a run, and none that is too short or too long within its word.
func markLanesPlain(good *lanes, b *block, eights int) {
	for k, m := range b[1:][:8*eights] {
		lone, long := m&^(m<<1)&^(m>>1), m&(m>>1)&(m>>2)&(m>>3)&(m>>4)
		for i := range 64 / laneSize {
			if uint16((lone|long)&judged>>(i*laneSize)) == 0 && uint16(m>>(i*laneSize)) != 0 {
				good[k/16] |= 1 << (k%16*4 + i)
			}
		}
	}
}

// unlistedPlain returns those of the windows in text that have a byte of no class, or an x that 2 to 7 does not follow.
func unlistedPlain(text []byte, windows uint64, listed *table) (m uint64) {
	for ; windows != 0; windows &= windows - 1 {
		window := text[bits.TrailingZeros64(windows)*laneSize:]
		for i, c := range window[:windowSize] {
			if tested>>i&1 != 0 && (listed.of(c) == 0 || c == 'x' && (window[i+1] < '2' || window[i+1] > '7')) {
				m |= windows & -windows
			}
		}
	}
	return m
}
