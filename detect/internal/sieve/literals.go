package sieve

import (
	"encoding/binary"
	"iter"
	"slices"

	"github.com/keyctl/keyctl/detect/internal/ascii"
)

// Literals is a set of strings to search for at once. The hash of the three
// bytes at each place leads to a set of fourth bytes. Few places pass that
// filter, and only there are strings compared.
type Literals struct {
	// Fold makes the search ignore the case of ASCII letters. It is set before the first Add.
	Fold bool

	Filter
	buckets [1 << bucketBits]int32 // one more than the index of the first entry
	entries []entry
	// short lists the entries that are too short to hash. The filter cannot help one of a single byte.
	short     int32
	hasSingle bool
}

const bucketBits = 10

type entry struct {
	text string
	// head and mask rule out most strings of a bucket by one comparison.
	head, mask uint32
	next       int32 // as in buckets
}

// fold returns the bits that are set in a head to bring it into one case.
func (l *Literals) fold() uint32 {
	if l.Fold {
		return 0x20202020
	}
	return 0
}

// headAt returns the four bytes of text from at on.
func (l *Literals) headAt(text []byte, at int) uint32 {
	if len(text)-at >= 4 {
		return binary.LittleEndian.Uint32(text[at:]) | l.fold()
	}
	var head [4]byte
	copy(head[:], text[at:])
	return binary.LittleEndian.Uint32(head[:]) | l.fold()
}

// bucket is where the strings are listed whose head has this hash.
func bucket(head uint32) uint32 { return hash(head) >> (filterBits - bucketBits) }

// Grow makes room for n more strings.
func (l *Literals) Grow(n int) { l.entries = slices.Grow(l.entries, n) }

// Add adds a string that is not empty. Strings are numbered from zero. One of under three bytes makes the search slower.
func (l *Literals) Add(s string) {
	n := min(len(s), 4)
	e := entry{text: s, mask: 1<<(8*n) - 1}
	e.head = l.headAt([]byte(s[:n]), 0) & e.mask
	if l.Fold {
		lower := []byte(s)
		for i, c := range lower {
			lower[i] = ascii.Lower(c)
		}
		e.text = string(lower)
	}
	list := &l.buckets[bucket(e.head)]
	switch n {
	case 1:
		list, l.hasSingle = &l.short, true
	case 2:
		list = &l.short
		for third := range uint32(256) {
			l.Filter[hash(e.head|third<<16)] = 0xff
		}
	case 3:
		l.Filter[hash(e.head)] = 0xff
	default:
		l.Filter[hash(e.head)] |= 1 << (e.head >> 24 & 7)
	}
	e.next, *list = *list, int32(len(l.entries)+1)
	l.entries = append(l.entries, e)
}

// At yields the number of each string that starts at text[at].
func (l *Literals) At(text []byte, at int) iter.Seq[int] {
	return func(yield func(int) bool) {
		head := l.headAt(text, at)
		for _, next := range [...]int32{l.buckets[bucket(head)], l.short} {
			for ; next > 0; next = l.entries[next-1].next {
				e := &l.entries[next-1]
				if head&e.mask == e.head && (l.Fold && ascii.HasFold(text, at, e.text) || ascii.Has(text, at, e.text)) && !yield(int(next-1)) {
					return
				}
			}
		}
	}
}

// In yields the place and the number of each string in text, in the order of their places.
func (l *Literals) In(text []byte) iter.Seq2[int, int] {
	return func(yield func(at, number int) bool) {
		for at := l.next(text, 0); at < len(text); at = l.next(text, at+1) {
			for number := range l.At(text, at) {
				if !yield(at, number) {
					return
				}
			}
		}
	}
}

// next returns a place from at on before which none passes the filter.
func (l *Literals) next(text []byte, at int) int {
	rest, fold := text[at:], l.fold()
	for !l.hasSingle && len(rest) > 4 && !l.passes(binary.LittleEndian.Uint32(rest)|fold) {
		rest = rest[1:]
	}
	return len(text) - len(rest)
}
