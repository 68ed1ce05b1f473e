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
		if rapid.IntRange(0, 5).Draw(t, "list") == 0 {
			text = append(text, rapid.StringMatching(`((0x[0-9a-f]{2}|[0-9]{2,3}|if|x)(, |,| |\n {9})){5,30}`).Draw(t, "cells")...)
		}
		c := rapid.OneOf(rapid.SampledFrom([]byte("ab=\n @")), rapid.Byte()).Draw(t, "byte")
		n := rapid.OneOf(rapid.IntRange(1, 3), rapid.IntRange(MinRun-1, MinRun+1), rapid.IntRange(1, 200), rapid.IntRange(blockSize-70, blockSize)).Draw(t, "length")
		text = append(text, bytes.Repeat([]byte{c}, n)...)
	}
	return slices.Clip(text)
}

func testSites() Sites {
	s := NewSites()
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

// passOver returns all that a pass finds in text.
func passOver(s *Sieve, text []byte) (all Pass) {
	var p Pass
	for s.Start(&p, text); p.Next(); {
		for _, run := range p.Runs {
			all.Runs = append(all.Runs, Run{Start: run.Start, End: run.End})
		}
		all.Sites, all.Cells, all.Odd = append(all.Sites, p.Sites...), append(all.Cells, p.Cells...), append(all.Odd, p.Odd...)
	}
	return all
}

func testSieve() *Sieve {
	s := &Sieve{Words: NewSet(ascii.IsWord), Listed: NewSet(func(c byte) bool { return strings.IndexByte("0123456789x, \n", c) >= 0 }), Sites: testSites()}
	s.Neighbours.Fill([]Border{{First: "="}, {First: "b", Before: [3]string{"", "", "-" + High}}})
	return s
}

func TestSites(t *testing.T) {
	text := strings.Repeat(" ", 62) + "==\n=a ba" + strings.Repeat("-", blockSize-71) + "ba éba =a="
	got := passOver(testSieve(), []byte(text))
	if want := []int{63, blockSize - 1, blockSize + 4}; !slices.Equal(got.Sites, want) || !slices.Equal(got.Odd, []Span{{blockSize, len(text)}}) {
		t.Errorf("sites at %v and odd bytes in %v, want %v", got.Sites, got.Odd, want)
	}
}

func TestRuns(t *testing.T) {
	s := testSieve()
	rapid.Check(t, func(t *rapid.T) {
		text := texts(t)
		var want []Run
		for start := 0; start < len(text); start++ {
			if end := ascii.Skip(text, start, ascii.IsWord); end-start >= MinRun {
				want, start = append(want, Run{Start: start, End: end}), end
			}
		}
		if got := passOver(s, text).Runs; !slices.Equal(got, want) {
			t.Fatalf("runs %v, want %v", got, want)
		}
	})
}

func TestCellsAreFoundInAnyList(t *testing.T) {
	const enough = 42
	s := testSieve()
	rapid.Check(t, func(t *rapid.T) {
		before := append(texts(t), "some time and source 00000010: "...)
		list := rapid.StringMatching(`(([0-9]{2,4}|0x[2-7][0-9])[, \n]{1,7}){16}`).Draw(t, "list")
		cells := passOver(s, append(append(before, list...), "(characters"...)).Cells
		if !slices.ContainsFunc(cells, func(at int) bool { return at >= len(before) && at <= len(before)+enough }) {
			t.Fatalf("no cells in %q after %d bytes", list, len(before))
		}
	})
}

func TestTheVectorCodeAgreesWithItsTwin(t *testing.T) {
	words, sites, listed := NewSet(ascii.IsWord), testSites(), NewSet(func(c byte) bool { return c != 'i' })
	masker := testMasker(words, "=\n", "aab", "bb@", "abc")
	rapid.Check(t, func(t *rapid.T) {
		text := append(texts(t), 'a')
		vector := block{rapid.Uint64().Draw(t, "previous")}
		plain := vector
		var found, wantFound places
		busy, isOdd := markBlock(&vector, &found, text, &words.table, &sites)
		if wantBusy, wantOdd := markBlockPlain(&plain, &wantFound, text, &words.table, &sites); vector != plain || found != wantFound || busy != wantBusy || isOdd != wantOdd {
			t.Fatalf("marks %x, sites %x in %x, %t; want %x, %x in %x, %t", vector, found, busy, isOdd, plain, wantFound, wantBusy, wantOdd)
		}
		quads := rapid.IntRange(1, 16).Draw(t, "quads")
		var e, wantEnds places
		if got, want := markEnds(&vector, quads, &e), markEndsPlain(&plain, quads, &wantEnds); got != want || e != wantEnds {
			t.Fatalf("ends %x, busy %x; want %x, %x", e, got, wantEnds, want)
		}
		var good, wantGood lanes
		markLanes(&good, &vector, (quads+1)/2)
		if markLanesPlain(&wantGood, &plain, (quads+1)/2); good != wantGood {
			t.Fatalf("lanes %x, want %x", good, wantGood)
		}
		if some := rapid.Uint64().Draw(t, "windows") & (1<<(max(0, len(text)-laneSize-1)/laneSize) - 1); some != 0 {
			if got, want := unlisted(text, some, &listed.table), unlistedPlain(text, some, &listed.table); got != want {
				t.Fatalf("unlisted %x, want %x", got, want)
			}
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
					if !l.Fold && len(s) > 1 && (!l.MayStart(text, at) || l.Among((*[64 + 4]byte)(append(slices.Clone(text[at&^31:]), make([]byte, 64+4)...)), 1<<(at&31)) == 0) {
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

// BenchmarkRatioVector compares the pass over every byte with its plain twin.
func BenchmarkRatioVector(b *testing.B) {
	text, words, sites := make([]byte, blockSize), NewSet(ascii.IsWord), testSites()
	for i := range text {
		text[i] = "some other words, (mostly).\n"[rand.IntN(28)]
	}
	var marks block
	var found places
	var vector, plain time.Duration
	for b.Loop() {
		start := time.Now()
		markBlock(&marks, &found, text, &words.table, &sites)
		middle := time.Now()
		markBlockPlain(&marks, &found, text, &words.table, &sites)
		vector, plain = vector+middle.Sub(start), plain+time.Since(middle)
	}
	b.ReportMetric(float64(vector)/float64(plain), "x-baseline")
}
