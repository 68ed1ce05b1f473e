package sieve

import (
	"encoding/binary"
	"math/bits"
)

// A Filter has, for the hash of the first three bytes of some strings, a bit for the end of each fourth byte.
type Filter [1 << filterBits]uint8

const (
	// With 400 strings, one place in 100 passes a filter of this size by chance. A larger one misses the first-level cache.
	filterBits = 13
	// FilterFactor multiplies the fourth byte out of a word, and mixes the others into its top.
	FilterFactor = 0x61c887 << 8
	// FilterShift leaves that top.
	FilterShift = 32 - filterBits
)

func hash(head uint32) uint32 { return head * FilterFactor >> FilterShift }

func (f *Filter) passes(head uint32) bool { return uint32(f[hash(head)])&(1<<(head>>24&7)) != 0 }

// MayStart is a quick test for whether a string of two bytes or more starts at text[at]. It does not fold, and passes the last three bytes.
func (f *Filter) MayStart(text []byte, at int) bool {
	return at >= 0 && (at > len(text)-4 || f.passes(binary.LittleEndian.Uint32(text[at:])))
}

// Among keeps those places in text, given as bits, at which [Filter.MayStart] holds.
func (f *Filter) Among(text *[64 + 4]byte, places uint64) (kept uint64) {
	for ; places != 0; places &= places - 1 {
		if f.passes(binary.LittleEndian.Uint32(text[bits.TrailingZeros64(places):])) {
			kept |= places & -places
		}
	}
	return kept
}
