//go:build !purego

package match

import (
	"slices"
	"unsafe"

	"golang.org/x/sys/cpu"

	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/sieve"
)

// The triage is mostly work on bits, for which Go does not use the newer
// instructions. In Go it is the largest entry in a profile of a scan.
// BenchmarkRatioTriage shows the gain.

//nolint:unused // This is what the assembly needs to know of other packages.
const (
	runSize, runStart, runEnd = unsafe.Sizeof(sieve.Run{}), unsafe.Offsetof(sieve.Run{}.Start), unsafe.Offsetof(sieve.Run{}.End)
	runMasks, runHeads        = unsafe.Offsetof(sieve.Run{}.Masks), unsafe.Offsetof(sieve.Run{}.Heads)
	runBefore                 = unsafe.Offsetof(sieve.Run{}.Before)
	lead, minRun, firstProbe  = sieve.Lead, sieve.MinRun, decode.FirstProbe
	filterFactor, filterShift = sieve.FilterFactor, sieve.FilterShift
)

//go:noescape
func suspectsBMI2(t *triage, dst *suspect, text *byte, words *sieve.Run, first, end int) (n int)

// suspects appends those among words.
func (t *triage) suspects(dst []suspect, text []byte, words []sieve.Run) []suspect {
	// The assembly reads all that is nearby, so it is spared the words at either end of the text.
	first, end := 0, len(words)
	for first < end && words[first].Start < sieve.Lead {
		first++
	}
	for first < end && words[end-1].Start-sieve.Lead > len(text)-len(nearby{}) {
		end--
	}
	if !cpu.X86.HasBMI1 || !cpu.X86.HasBMI2 || first == end {
		return t.suspectsPlain(dst, text, words, 0)
	}
	dst = slices.Grow(t.suspectsPlain(dst, text, words[:first], 0), end-first)
	dst = dst[:len(dst)+suspectsBMI2(t, &dst[len(dst):cap(dst)][0], &text[0], &words[first], first, end)]
	return t.suspectsPlain(dst, text, words[end:], end)
}
