package sieve

import "math/bits"

// MinRun is the length of the shortest run that a [Set] reports. The vector code depends on it.
const MinRun = 20

// A block holds a bit for each byte of a piece of text, in words 1 to 64. Word
// 0 is the last of the piece before.
type block [1 + 64]uint64

const blockSize = 64 * 64

// A Set is a set of ASCII bytes.
type Set struct{ table table }

// NewSet returns the set of the ASCII bytes that fit.
func NewSet(fits func(byte) bool) *Set {
	s := &Set{}
	for c := range byte(128) {
		if fits(c) {
			s.table.add(c, 1<<(c>>4))
		}
	}
	return s
}

// Lead is how many bytes before a run a [Masker] looks at.
const Lead = 32

// A Run is the bytes from Start up to End.
type Run struct {
	Start, End int
	// Masks has, for three sets, a bit for each of the run's first 64 bytes that
	// is in the set. The bits past the run's end mean nothing.
	Masks [3]uint64
	// Heads has a bit for each of those bytes at which one of the masker's [Heads] may start.
	Heads uint64
	// Before has a bit for each of the [Lead] bytes before the run that is in a fourth set.
	Before uint32
}

// A Masker fills in the masks of runs.
type Masker struct {
	tables [4]table
	heads  Heads
}

// NewMasker returns a masker for three sets and some heads within a run, and one set before it.
func NewMasker(first, second, third, before *Set, heads *Heads) Masker {
	return Masker{[4]table{first.table, second.table, third.table, before.table}, *heads}
}

// Mask fills in runs, which are in order and within text. Before is zero for one that starts too early.
func (m *Masker) Mask(text []byte, runs []Run) { masks(text, runs, m) }

// Runs goes through the longest runs of a set's bytes that are at least [MinRun]
// long. It finds them a block at a time, in a loop that is free of calls.
type Runs struct {
	table *table
	text  []byte
	base  int // of the next block
	open  int // the start of a long run that reaches the next block, or -1
	marks block
	batch [256]Run // a block holds 196 at most
}

// Runs sets r to go through text.
func (s *Set) Runs(r *Runs, text []byte) {
	r.table, r.text, r.base, r.open, r.marks[64] = &s.table, text, 0, -1, 0
}

// Next returns the runs that end in the next block, in order, unless the text has ended. They are valid until the next call.
func (r *Runs) Next() (runs []Run, ok bool) {
	// A run may end with the last byte of a block, which only one more block shows.
	if r.base >= len(r.text) && r.open < 0 {
		return nil, false
	}
	r.marks[0] = r.marks[64]
	n := r.collect(markRuns(&r.marks, r.text[r.base:min(len(r.text), r.base+blockSize)], r.table))
	r.base += blockSize
	return r.batch[:n], true
}

// collect puts the runs that end in the block in the batch, given its busy words, and returns their number.
func (r *Runs) collect(busy uint64) (n uint8) {
	open := r.open
	if open >= 0 {
		busy |= 1
	}
	for ; busy != 0; busy &= busy - 1 {
		k := bits.TrailingZeros64(busy) & 63
		base, m := r.base+k*64, r.marks[k+1]
		if open < 0 {
			open = base - bits.LeadingZeros64(^r.marks[k])
		}
		if m != ^uint64(0) {
			end := base + bits.TrailingZeros64(^m)
			// The run is kept if it is long enough. A branch here is foreseen too seldom.
			r.batch[n].Start, r.batch[n].End = open, end
			n += uint8(uint64(MinRun-1-(end-open)) >> 63)
			open = -1
			for starts := runStarts(m & (m + 1)); starts != 0; n++ {
				start := bits.TrailingZeros64(starts) & 63
				end := start + bits.TrailingZeros64(^(m >> start))
				if end == 64 {
					open = base + start
					break
				}
				r.batch[n].Start, r.batch[n].End = base+start, base+end
				starts &= ^uint64(0) << (end & 63)
			}
		}
		if open >= 0 {
			busy |= 2 << k
		}
	}
	r.open = open
	return n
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

// maskPlain returns a bit for each of the first n bytes of text that has a class.
func maskPlain(text []byte, n int, t *table) (m uint64) {
	for i, c := range text[:n] {
		m |= uint64(min(1, t.of(c))) << (i & 63)
	}
	return m
}

func masksPlain(text []byte, runs []Run, m *Masker) {
	t := &m.tables
	for i, r := range runs {
		for k := range r.Masks {
			runs[i].Masks[k] = maskPlain(text[r.Start:], min(64, r.End-r.Start), &t[k])
		}
		runs[i].Heads = m.heads.inPlain(text[r.Start:], min(64, r.End-r.Start))
		if runs[i].Before = 0; r.Start >= Lead {
			runs[i].Before = uint32(maskPlain(text[r.Start-Lead:], Lead, &t[3]))
		}
	}
}

// markRunsPlain fills b for a piece of text, with zeros after its end. It returns
// a bit for each word that holds a long run, alone or with the last 24 bits before it.
func markRunsPlain(b *block, text []byte, t *table) (busy uint64) {
	for k := range 64 {
		rest := text[min(len(text), k*64):]
		b[k+1] = maskPlain(rest, min(len(rest), 64), t)
		if runStarts(b[k+1])|runStarts(b[k]>>40|b[k+1]<<24) != 0 {
			busy |= 1 << k
		}
	}
	return busy
}
