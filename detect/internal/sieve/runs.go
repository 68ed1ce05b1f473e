package sieve

import "math/bits"

// MinRun is the length of the shortest run that a [Pass] reports. The vector code depends on it.
const MinRun = 20

// collect adds the runs of a block to the batch, given the words that have an end.
func (p *Pass) collect(busy uint64) {
	n := uint8(len(p.Runs))
	for ; busy != 0; n++ {
		k, bit, left := p.found.next(busy)
		run := &p.batch[n]
		run.End, busy = p.base+k*64+bit, left
		if gaps := ^(p.marks[k+1]<<1<<(63-bit) | p.marks[k]>>bit); gaps != 0 {
			run.Start = run.End - bits.LeadingZeros64(gaps|1)
		} else {
			run.Start = p.startBefore(k)
		}
	}
	p.Runs = p.batch[:n]
}

// startBefore returns the start of the run that reaches the end of a word of the marks.
func (p *Pass) startBefore(k int) int {
	for ; k > 0; k-- {
		if gaps := ^p.marks[k]; gaps != 0 {
			return p.base + k*64 - bits.LeadingZeros64(gaps)
		}
	}
	return p.open
}

// HasRun reports whether a mask has [MinRun] set bits in a row.
func HasRun(mask uint64) bool { return runStarts(mask) != 0 }

// runStarts keeps each bit at which MinRun set bits start.
func runStarts(m uint64) uint64 {
	m &= m >> 1
	m &= m >> 2
	m &= m >> 4
	m &= m >> 8
	return m & (m >> (MinRun - 16))
}

// markEndsPlain fills so many times four words of e, and returns a bit for each that is not zero.
func markEndsPlain(b *block, quads int, e *places) (busy uint64) {
	for k := range 4 * quads {
		e[k] = (runStarts(b[k+1])<<MinRun | runStarts(b[k]>>32|b[k+1]<<32)<<MinRun>>32) &^ b[k+1]
		busy |= min(1, e[k]) << k
	}
	return busy
}
