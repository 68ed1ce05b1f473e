package sieve

import (
	"math"
	"math/bits"
)

const headLength = 3

// Heads is a filter for the first three bytes of a few dozen ASCII strings. The
// strings share eight classes, and bytes that mix the nibbles of one class pass too.
type Heads struct {
	tables  [headLength]table
	classes [8]nibbles
	sizes   [8]int
}

// nibbles has, for each byte of a head, a bit for each low and each high nibble that a class lets pass.
type nibbles [headLength][2]uint16

func (n nibbles) with(s string) nibbles {
	for i := range n {
		if i < len(s) {
			n[i] = [2]uint16{n[i][0] | 1<<(s[i]&15), n[i][1] | 1<<(s[i]>>4)}
		} else {
			n[i] = [2]uint16{math.MaxUint16, math.MaxUint8}
		}
	}
	return n
}

// size is the number of heads that pass, with small letters counted as often as text has them.
func (n nibbles) size() int {
	size := 1
	for _, at := range n {
		const small, weight = 1<<6 | 1<<7, 6
		size *= bits.OnesCount16(at[0]) * (bits.OnesCount16(at[1]) + weight*bits.OnesCount16(at[1]&small))
	}
	return size
}

// Add adds a string to the class that it widens least. One of under three bytes passes with any ASCII after it.
func (h *Heads) Add(s string) {
	best, least := 0, math.MaxInt
	for number, class := range h.classes {
		if growth := class.with(s).size() - h.sizes[number]; growth < least {
			best, least = number, growth
		}
	}
	h.classes[best], h.sizes[best] = h.classes[best].with(s), h.sizes[best]+least
	for i := range h.tables {
		if i < len(s) {
			h.tables[i].add(s[i], 1<<best)
			continue
		}
		for nibble := range byte(16) {
			h.tables[i].add(nibble<<4|nibble, 1<<best)
		}
	}
}

// inPlain returns a bit for each of the first n bytes of text that passes. Zeros follow the text.
func (h *Heads) inPlain(text []byte, n int) (m uint64) {
	var padded [64 + headLength]byte
	copy(padded[:], text)
	for i := range min(n, 64) {
		m |= uint64(min(1, h.tables[0].of(padded[i])&h.tables[1].of(padded[i+1])&h.tables[2].of(padded[i+2]))) << i
	}
	return m
}
