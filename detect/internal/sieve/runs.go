package sieve

import "math/bits"

// MinRun is the length of the shortest run that a [Set] reports. The vector code depends on it.
const MinRun = 20

const blockSize = 64 * 64

// A block holds a bit for each byte of a piece of text, in words 1 to 64. Word
// 0 is the last of the piece before.
type block [1 + 64]uint64

// Runs goes through the longest runs of a set's bytes that are at least [MinRun]
// long. It finds them a batch at a time, in a loop that is free of calls.
type Runs struct {
	set, listed *Set
	text        []byte
	base        int // of the next block
	open        int // the start of the run that reaches it, which may be empty
	marks       block
	ends        places // the bytes that follow a long run
	n           uint8
	cells       []int
	batch       [256]Run // a block holds 196 at most
}

// Runs sets r to go through text. Listed has the bytes that a list of numbers is made of.
func (s *Set) Runs(r *Runs, text []byte, listed *Set) {
	r.set, r.listed, r.text, r.base, r.open, r.marks[64] = s, listed, text, 0, 0, 0
}

// Next returns the next runs, in order, and the places among them that are amid a list of numbers.
// Both are valid until the next call, and empty at the end of the text.
func (r *Runs) Next() (runs []Run, cells []int) {
	// A run may end with the last byte of a block, which only one more block shows.
	for r.n, r.cells = 0, r.cells[:0]; int(r.n) < len(r.batch)-blockSize/(MinRun+1)-2 && len(r.cells) == 0 && r.base <= len(r.text); r.base += blockSize {
		piece := r.text[r.base:min(len(r.text), r.base+blockSize)]
		// Most texts are short, so only the part of their last block that they reach is looked at.
		quads := min(len(r.ends)/4, len(piece)/(4*64)+1)
		r.marks[0] = r.marks[64]
		markBlock(&r.marks, piece, &r.set.table)
		r.collect(markEnds(&r.marks, quads, &r.ends))
		r.collectCells(quads)
		r.open = r.startBefore(64)
	}
	return r.batch[:r.n], r.cells
}

// collect adds the runs of a block to the batch, given the words that have an end.
func (r *Runs) collect(busy uint64) {
	n := r.n
	for at := 0; busy != 0; n++ {
		at, busy = r.ends.next(busy)
		k, run := at>>6&63, &r.batch[n]
		run.End = r.base + at
		if gaps := ^(r.marks[k+1]<<1<<(^at&63) | r.marks[k]>>(at&63)); gaps != 0 {
			run.Start = run.End - bits.LeadingZeros64(gaps)
		} else {
			run.Start = r.startBefore(k)
		}
	}
	r.n = n
}

// startBefore returns the start of the run that reaches the end of a word of the marks.
func (r *Runs) startBefore(k int) int {
	for ; k > 0; k-- {
		if gaps := ^r.marks[k]; gaps != 0 {
			return r.base + k*64 - bits.LeadingZeros64(gaps)
		}
	}
	return r.open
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

// markBlockPlain fills b for a piece of text, with zeros after its end.
func markBlockPlain(b *block, text []byte, t *table) {
	for k := range 64 {
		rest := text[min(len(text), k*64):]
		b[k+1] = maskPlain(rest, min(len(rest), 64), t)
	}
}

// markEndsPlain fills so many times four words of e, and returns a bit for each that is not zero.
func markEndsPlain(b *block, quads int, e *places) (busy uint64) {
	for k := range 4 * quads {
		e[k] = (runStarts(b[k+1])<<MinRun | runStarts(b[k]>>32|b[k+1]<<32)<<MinRun>>32) &^ b[k+1]
		busy |= min(1, e[k]) << k
	}
	return busy
}
