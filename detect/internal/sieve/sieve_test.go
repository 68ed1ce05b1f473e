package sieve

import (
	"bytes"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/keyctl/keyctl/detect/internal/ascii"
)

// texts have runs of all lengths, at all places within words and blocks.
func texts(t *rapid.T) []byte {
	var text []byte
	for range rapid.IntRange(0, 30).Draw(t, "pieces") {
		c := rapid.OneOf(rapid.SampledFrom([]byte("ab=\n @")), rapid.Byte()).Draw(t, "byte")
		n := rapid.OneOf(rapid.IntRange(1, 3), rapid.IntRange(MinRun-1, MinRun+1), rapid.IntRange(1, 200), rapid.IntRange(blockSize-70, blockSize)).Draw(t, "length")
		text = append(text, bytes.Repeat([]byte{c}, n)...)
	}
	return slices.Clip(text)
}

func testSites() Sites {
	s := NewSites(true)
	s.Add('=', '\n', '\r')
	s.Add('b', 'a', 'a')
	return s
}

func testMasker(words *Set, strings ...string) Masker {
	var heads Heads
	for _, s := range strings {
		heads.Add(s)
	}
	return NewMasker(words, NewSet(ascii.IsDigit), NewSet(ascii.IsSign), NewSet(ascii.IsLetter), &heads)
}

func TestHeadsPassEachOfTheirStrings(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		all := rapid.SliceOfN(rapid.StringMatching(`[!-}]{2,5}`), 1, 40).Draw(t, "strings")
		at := rapid.IntRange(2, 63).Draw(t, "at")
		text := strings.Repeat("é", 32)[:at] + rapid.SampledFrom(all).Draw(t, "string") + rapid.StringMatching(`[ -~]{0,70}`).Draw(t, "rest")
		masker, runs := testMasker(NewSet(ascii.IsWord), all...), []Run{{End: len(text)}}
		if masker.Mask([]byte(text), runs); bits.TrailingZeros64(runs[0].Heads) != at {
			t.Fatalf("heads %b, want the first at %d", runs[0].Heads, at)
		}
	})
}

func TestSites(t *testing.T) {
	sites, text := testSites(), strings.Repeat(" ", 62)+"==\n=a \x00=é"+strings.Repeat("-", 200)+"\x00\x00"
	if got, want := slices.Collect(sites.In([]byte(text), 0)), []int{63, 68, 70, 71, 272}; !slices.Equal(got, want) {
		t.Errorf("sites at %v, want %v", got, want)
	}
}

func TestRuns(t *testing.T) {
	set := NewSet(ascii.IsWord)
	var runs Runs
	rapid.Check(t, func(t *rapid.T) {
		text := texts(t)
		var got, want []Run
		set.Runs(&runs, text)
		for batch, ok := runs.Next(); ok; batch, ok = runs.Next() {
			got = append(got, batch...)
		}
		for start := 0; start < len(text); start++ {
			if end := ascii.Skip(text, start, ascii.IsWord); end-start >= MinRun {
				want, start = append(want, Run{Start: start, End: end}), end
			}
		}
		if !slices.Equal(got, want) {
			t.Fatalf("runs %v, want %v", got, want)
		}
	})
}

func TestCellsAreFoundInAnyList(t *testing.T) {
	const enough = 39
	set := NewSet(ascii.IsWord)
	var runs Runs
	rapid.Check(t, func(t *rapid.T) {
		before := append(texts(t), ' ')
		list := rapid.StringMatching(`([0-9x]{2,4}[, \n]{1,7}){16}`).Draw(t, "list")
		set.Runs(&runs, append(before, list...))
		for _, ok := runs.Next(); ok; _, ok = runs.Next() {
			for at := range runs.Cells() {
				if at >= len(before) && at+8 <= len(before)+enough {
					return
				}
			}
		}
		t.Fatalf("no cells in %q after %d bytes", list, len(before))
	})
}

func TestTheVectorCodeAgreesWithItsTwin(t *testing.T) {
	words, sites := NewSet(ascii.IsWord), testSites()
	masker := testMasker(words, "=\n", "aab", "bb@", "abc")
	rapid.Check(t, func(t *rapid.T) {
		text := append(texts(t), 'a')
		piece := text[:min(len(text), blockSize)]
		vector := block{rapid.Uint64().Draw(t, "previous")}
		plain := vector
		if got, want := markRuns(&vector, piece, &words.table), markRunsPlain(&plain, piece, &words.table); got != want || vector != plain {
			t.Fatalf("marks %x, busy %x; want %x, %x", vector, got, plain, want)
		}
		var l, wantLanes lanes
		markLanes(&vector, &l)
		if markLanesPlain(&plain, &wantLanes); l != wantLanes {
			t.Fatalf("lanes %x, want %x", l, wantLanes)
		}
		skipped, m := nextSites(text, &sites)
		if wantSkipped, want := nextSitesPlain(text, &sites); m != want || skipped != wantSkipped {
			t.Fatalf("sites %x after %d, want %x after %d", m, skipped, want, wantSkipped)
		}
		start := rapid.IntRange(0, len(text)-1).Draw(t, "start")
		got := []Run{{End: len(text)}, {Start: start, End: len(text)}}
		want := slices.Clone(got)
		masker.Mask(text, got)
		if masksPlain(text, want, &masker); !slices.Equal(got, want) {
			t.Fatalf("masks %x, want %x", got, want)
		}
	})
}

func TestLiterals(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		l := Literals{Fold: rapid.Bool().Draw(t, "fold")}
		literals := rapid.SliceOfN(rapid.StringMatching(`[abA_]{1,6}`), 1, 8).Draw(t, "literals")
		for _, s := range literals {
			l.Add(s)
		}
		text := []byte(rapid.StringMatching(`[abAB_]{0,150}`).Draw(t, "text"))
		var got, want []int
		for at, number := range l.In(text) {
			got = append(got, at*len(literals)+number)
		}
		for at := range text {
			for number, s := range literals {
				if l.Fold && ascii.HasFold(text, at, strings.ToLower(s)) || ascii.Has(text, at, s) {
					want = append(want, at*len(literals)+number)
					if !l.Fold && len(s) > 1 && (!l.MayStart(text, at) || l.Among(text[at&^31:], 1<<(at&31)) == 0) {
						t.Fatalf("the filter stops %q at %d", s, at)
					}
				}
			}
		}
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Fatalf("found %v, want %v", got, want)
		}
	})
}

// BenchmarkRatioVector compares the two passes over every byte with their plain twins.
func BenchmarkRatioVector(b *testing.B) {
	text, words, sites := make([]byte, blockSize), NewSet(ascii.IsWord), testSites()
	for i := range text {
		text[i] = "some other words, (mostly).\n"[rand.IntN(28)]
	}
	var marks block
	var vector, plain time.Duration
	for b.Loop() {
		start := time.Now()
		markRuns(&marks, text, &words.table)
		nextSites(text, &sites)
		middle := time.Now()
		markRunsPlain(&marks, text, &words.table)
		nextSitesPlain(text, &sites)
		vector, plain = vector+middle.Sub(start), plain+time.Since(middle)
	}
	b.ReportMetric(float64(vector)/float64(plain), "x-baseline")
}
