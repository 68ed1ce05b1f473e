package sieve

// Borders tells by one look-up for each which of some patterns the bytes
// around a run fit: the three before it, its first, and the two after it.
type Borders [6][256]uint32

// A Border has the bytes that may stand at each of those places. An empty string is for any byte, and High for all past 127.
type Border struct {
	Before [3]string
	First  string
	After  [2]string
}

// MaxBorders is how many patterns there can be.
const MaxBorders = 32

// High stands in a [Border] for all the bytes that are not ASCII.
const High = "\x80"

// Fill sets the patterns. The first has the lowest bit.
func (b *Borders) Fill(patterns []Border) {
	for place := range b {
		var unlimited, high uint32
		for number, p := range patterns {
			members := [...]string{p.Before[0], p.Before[1], p.Before[2], p.First, p.After[0], p.After[1]}[place]
			if members == "" {
				unlimited |= 1 << number
			}
			for _, c := range []byte(members) {
				b[place][c] |= 1 << number
			}
		}
		high = b[place][High[0]]
		for c := range 128 {
			b[place][c], b[place][c+128] = b[place][c]|unlimited, high|unlimited
		}
	}
}

// Of returns a bit for each pattern that fits.
func (b *Borders) Of(start *[4]byte, after *[2]byte) uint32 {
	return b[0][start[0]] & b[1][start[1]] & b[2][start[2]] & b[3][start[3]] & b[4][after[0]] & b[5][after[1]]
}
