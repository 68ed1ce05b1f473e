//go:build !purego

package sieve

import (
	"math/bits"

	"golang.org/x/sys/cpu"
)

// Runs and sites are sought in every byte. In plain Go that takes several times
// as long as all the rest of a scan; BenchmarkRatioVector shows the gain. Each
// function here does what its plain twin does. The assembly reads whole groups
// of 64 bytes, so the last bytes of a text are copied first.

//go:noescape
func masksAVX2(text *byte, runs *Run, n int, m *Masker)

//go:noescape
func markAVX2(marks, sites *uint64, text *byte, groups int, t *table, s *Sites) (busy uint64, odd uint32)

//go:noescape
func endsAVX2(b *block, quads int, e *places) uint64

//go:noescape
func lanesAVX2(good *lanes, b *block, eights int)

//go:noescape
func unlistedAVX2(text *byte, windows uint64, listed *table) uint64

// maskReach is how much is read from the start of a run.
const maskReach = 64 + headLength - 1

func masks(text []byte, runs []Run, m *Masker) {
	if !cpu.X86.HasAVX2 {
		masksPlain(text, runs, m)
		return
	}
	for ; len(runs) > 0 && runs[0].Start < Lead; runs = runs[1:] {
		maskCopy(text, &runs[0], m)
	}
	for ; len(runs) > 0 && runs[len(runs)-1].Start > len(text)-maskReach; runs = runs[:len(runs)-1] {
		maskCopy(text, &runs[len(runs)-1], m)
	}
	if len(runs) > 0 {
		masksAVX2(&text[0], &runs[0], len(runs), m)
	}
}

// maskCopy fills in a run that is too near an end of text.
func maskCopy(text []byte, r *Run, m *Masker) {
	var padded [Lead + maskReach]byte
	copy(padded[max(0, Lead-r.Start):], text[max(0, r.Start-Lead):])
	copied := Run{Start: Lead, End: Lead + r.End - r.Start}
	masksAVX2(&padded[0], &copied, 1, m)
	r.Masks, r.Heads, r.Before = copied.Masks, copied.Heads, copied.Before
}

func markBlock(b *block, p *places, text []byte, t *table, s *Sites) (busy uint64, isOdd bool) {
	if !cpu.X86.HasAVX2 {
		return markBlockPlain(b, p, text, t, s)
	}
	whole, odd := min(len(p), max(0, len(text)-1)/64), uint32(0)
	if whole > 0 {
		busy, odd = markAVX2(&b[1], &p[0], &text[0], whole, t, s)
	}
	if whole == len(p) {
		return busy, odd != 0
	}
	const spaces = "                                                                 "
	var padded [65]byte
	copy(padded[:], spaces)
	rest := copy(padded[:], text[whole*64:])
	_, lastOdd := markAVX2(&b[1+whole], &p[whole], &padded[0], 1, t, s)
	b[1+whole] &= 1<<rest - 1
	p[whole] &= (1<<rest - 1) >> 1
	clear(b[2+whole:])
	return busy | min(1, p[whole])<<whole, odd|lastOdd != 0
}

func markEnds(b *block, quads int, e *places) uint64 {
	if !cpu.X86.HasAVX2 {
		return markEndsPlain(b, quads, e)
	}
	return endsAVX2(b, quads, e)
}

func markLanes(good *lanes, b *block, eights int) {
	if !cpu.X86.HasAVX2 {
		markLanesPlain(good, b, eights)
		return
	}
	lanesAVX2(good, b, eights)
}

func unlisted(text []byte, windows uint64, listed *table) uint64 {
	if !cpu.X86.HasAVX2 {
		return unlistedPlain(text, windows, listed)
	}
	return unlistedAVX2(&text[: (bits.Len64(windows)+1)*laneSize+1 : len(text)][0], windows, listed)
}
