//go:build !purego

package sieve

import "golang.org/x/sys/cpu"

// Runs and sites are sought in every byte. In plain Go that takes several times
// as long as all the rest of a scan; BenchmarkRatioVector shows the gain. Each
// function here does what its plain twin does. The assembly reads whole groups
// of 64 bytes, so the last bytes of a text are copied first.

//go:noescape
func masksAVX2(text *byte, runs *Run, n int, m *Masker)

//go:noescape
func markAVX2(marks *uint64, text *byte, groups int, t *table)

//go:noescape
func busyAVX2(b *block) uint64

//go:noescape
func lanesAVX2(b *block, l *lanes)

//go:noescape
func nextSitesAVX2(text *byte, groups int, s *Sites) (skipped int, m uint64)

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
	if copy(padded[Lead:], text[r.Start:]); r.Start >= Lead {
		copy(padded[:Lead], text[r.Start-Lead:])
	}
	copied := Run{Start: Lead, End: Lead + r.End - r.Start}
	masksAVX2(&padded[0], &copied, 1, m)
	r.Masks, r.Heads, r.Before = copied.Masks, copied.Heads, copied.Before
}

func markRuns(b *block, text []byte, t *table) uint64 {
	if !cpu.X86.HasAVX2 {
		return markRunsPlain(b, text, t)
	}
	whole := len(text) / 64
	if whole > 0 {
		markAVX2(&b[1:][:whole][0], &text[0], whole, t)
	}
	if whole < 64 {
		clear(b[1+whole:])
		var padded [64]byte
		rest := copy(padded[:], text[whole*64:])
		markAVX2(&b[1+whole], &padded[0], 1, t)
		b[1+whole] &= 1<<rest - 1
	}
	return busyAVX2(b)
}

func markLanes(b *block, l *lanes) {
	if !cpu.X86.HasAVX2 {
		markLanesPlain(b, l)
		return
	}
	lanesAVX2(b, l)
}

func nextSites(text []byte, s *Sites) (skipped int, m uint64) {
	if !cpu.X86.HasAVX2 {
		return nextSitesPlain(text, s)
	}
	if whole := (len(text) - 1) / 64; whole > 0 {
		if skipped, m = nextSitesAVX2(&text[0], whole, s); m != 0 {
			return skipped, m
		}
	}
	var padded [65]byte
	rest := copy(padded[:], text[skipped:])
	_, m = nextSitesAVX2(&padded[0], 1, s)
	// The very last byte has nothing after it.
	if m &= 1<<(rest-1) - 1; m == 0 {
		return skipped + 64, 0
	}
	return skipped, m
}
