package sieve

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

// Mask fills in runs, which are in order and within text. Zeros stand before the text.
func (m *Masker) Mask(text []byte, runs []Run) { masks(text, runs, m) }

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
		n := min(Lead, r.Start)
		runs[i].Before = uint32(maskPlain(text[r.Start-n:], n, &t[3]) << (Lead - n))
	}
}
