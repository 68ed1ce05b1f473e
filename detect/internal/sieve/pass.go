package sieve

import "math/bits"

const blockSize = 64 * 64

// A block holds a bit for each byte of a piece of text, in words 1 to 64. Word
// 0 is the last of the piece before.
type block [1 + 64]uint64

// places has a bit for each byte of a block.
type places [64]uint64

// next takes out the first place, given the words that have one, and returns the words that are left.
// One loop thus serves for words and for their bits, since the end of an inner one is foreseen too seldom.
func (p *places) next(busy uint64) (word, bit int, left uint64) {
	word = bits.TrailingZeros64(busy) & 63
	m := p[word]
	rest := m & (m - 1)
	p[word] = rest
	return word, bits.TrailingZeros64(m|1<<63) & 63, busy & (busy - (rest-1)&^rest>>63)
}

// A Span is the bytes from Start up to End.
type Span struct{ Start, End int }

// A Sieve says what a [Pass] looks for.
type Sieve struct {
	// Words has the bytes of the runs, and Listed those that a list of numbers is made of.
	Words, Listed *Set
	Sites         Sites
	// Neighbours rule out the sites that fit none of them, as if the site were the first byte of a run and its last.
	Neighbours Borders
}

// A Pass goes through a text, a batch at a time, in loops that are free of calls.
// What it has found is in order, and valid until the next batch.
type Pass struct {
	// Runs are the longest runs of words' bytes that are at least [MinRun] long.
	Runs []Run
	// Cells are amid lists of numbers. Odd has the blocks with a zero byte or one past 127.
	Sites, Cells []int
	Odd          []Span

	sieve *Sieve
	text  []byte
	base  int // of the next block
	open  int // the start of the run that reaches it, which may be empty
	// lastLane is 1 if that of the block before is good.
	lastLane uint64
	marks    block
	found    places
	batch    [256]Run // a block holds 196 at most
}

// Start sets p to go through text.
func (s *Sieve) Start(p *Pass, text []byte) {
	p.sieve, p.text, p.base, p.open, p.lastLane, p.marks[64] = s, text, 0, 0, 0, 0
}

// Next finds the next batch, and reports whether there was one.
func (p *Pass) Next() bool {
	const enoughRuns, enoughPlaces = len(p.batch) - blockSize/(MinRun+1) - 2, 256
	start := p.base
	p.Runs, p.Sites, p.Cells, p.Odd = nil, p.Sites[:0], p.Cells[:0], p.Odd[:0]
	// A run may end with the last byte of a block, which only one more block shows.
	for ; len(p.Runs) < enoughRuns && len(p.Sites)+len(p.Cells)+len(p.Odd) < enoughPlaces && p.base <= len(p.text); p.base += blockSize {
		size := min(len(p.text)-p.base, blockSize)
		p.marks[0] = p.marks[64]
		busy, isOdd := markBlock(&p.marks, &p.found, p.text[p.base:], &p.sieve.Words.table, &p.sieve.Sites)
		if p.collectSites(busy); isOdd {
			p.Odd = append(p.Odd, Span{p.base, p.base + size})
		}
		// Most texts are short, so only the part of their last block that they reach is looked at.
		quads := min(len(p.found)/4, size/(4*64)+1)
		p.collect(markEnds(&p.marks, quads, &p.found))
		p.collectCells((quads + 1) / 2)
		p.open = p.startBefore(64)
	}
	return p.base > start
}

// collectSites adds the sites of a block, given the words that have one.
func (p *Pass) collectSites(busy uint64) {
	for busy != 0 {
		word, bit, left := p.found.next(busy)
		busy = left
		if at := p.base + word*64 + bit; at < 3 || at > len(p.text)-3 || p.sieve.Neighbours.Of((*[4]byte)(p.text[at-3:at+1]), (*[2]byte)(p.text[at+1:at+3])) != 0 {
			p.Sites = append(p.Sites, at)
		}
	}
}

// markBlockPlain fills b for the first block of text, with zeros after its end, and p with its sites, of which the last
// byte of text is none. It returns a bit for each word of p that has one, and whether the block has a zero byte or one past 127.
func markBlockPlain(b *block, p *places, text []byte, t *table, s *Sites) (busy uint64, isOdd bool) {
	for k := range p {
		group := text[min(len(text), k*64):]
		b[k+1], p[k] = maskPlain(group, min(len(group), 64), t), 0
		for i, c := range group[:min(len(group), 64)] {
			if isOdd = isOdd || int8(c) <= 0; i+1 < len(group) && s.fits(c, group[i+1]) {
				p[k] |= 1 << i
			}
		}
		busy |= min(1, p[k]) << k
	}
	return busy, isOdd
}
