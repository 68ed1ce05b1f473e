package match

import (
	"encoding/binary"
	"strings"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/judge"
	"github.com/keyctl/keyctl/internal/catalog"
)

// endings spares nearly every long word the reading of its label.
type endings struct {
	// cues has the words of the contexts, and final those and each other that
	// could say something about a value. all has the words that may follow those too.
	cues, final, all wordEnds
	// any says that some rule needs no label at all.
	any bool
}

func (e *endings) addAll(c *catalog.Catalog) {
	for _, p := range c.All() {
		for i := range p.Shapes {
			for _, word := range p.Shapes[i].Context {
				e.cues.add(word)
			}
		}
	}
	e.final = e.cues
	for word := range strings.FieldsSeq(judge.TellingWords + " default") {
		e.final.add(word)
	}
	e.all = e.final
	for word := range strings.FieldsSeq(judge.Qualifiers + " " + fillers + " " + fields + " " + wrappers + " " + types + " " + schemes + " cdata") {
		e.all.add(word)
	}
}

// wordEnds has a bit for the hash of how each of some words ends: by its last
// three letters, and by its last six, four or three. A word of two is taken with the mark before it.
type wordEnds struct{ short, long bitSet }

// A bitSet has a bit for each value of a hash.
type bitSet [1 << (64 - hashShift) / 64]uint64

const hashFactor, hashShift = 0x9e3779b97f4a7c15, 50

// bit returns the hash of the last n of eight bytes, in any letter case.
func bit(eight uint64, n uint) uint64 {
	return (eight | 0x2020202020202020) >> (64 - 8*n) * hashFactor >> hashShift
}

func (b *bitSet) set(i uint64)      { b[i>>6] |= 1 << (i & 63) }
func (b *bitSet) has(i uint64) bool { return b[i>>6]&(1<<(i&63)) != 0 }

func lastEight(text []byte) uint64 {
	if len(text) >= 8 {
		return binary.LittleEndian.Uint64(text[len(text)-8:])
	}
	var padded [8]byte
	copy(padded[8-len(text):], text)
	return binary.LittleEndian.Uint64(padded[:])
}

func (w *wordEnds) add(word string) {
	_, last := judge.LastWord([]byte(strings.TrimRight(word, "0123456789")))
	set := func(eight uint64, n int) {
		w.short.set(bit(eight, 3))
		w.long.set(bit(eight, uint(n)))
	}
	switch n := min(6, len(last)); n {
	case 2:
		for _, before := range []byte(" \t\n\"'_.-") {
			set(lastEight([]byte{before, last[0], last[1]}), 3)
		}
	case 5:
		set(lastEight(last), 4)
	default:
		set(lastEight(last), n)
	}
}

// fit reports whether a text with these last eight bytes could end in one of the words.
func (w *wordEnds) fit(eight uint64) bool {
	return w.long.has(bit(eight, 3)) || w.long.has(bit(eight, 4)) || w.long.has(bit(eight, 6))
}

// isSyntax reports whether the lone letter at text[i] is no name: the b of b"…", the n of \n, or the m of a colour code.
func isSyntax(text []byte, i int) bool {
	return text[i-1] == '\\' || ascii.IsQuote(ascii.At(text, i+1)) || ascii.Has(text, i, "r#") || text[i] == 'm' && (ascii.IsDigit(text[i-1]) || text[i-1] == '[')
}

// mayTell reports whether the value at text[start] could have a telling label.
// It goes by the last letters before the value, whatever stands between.
func (e *endings) mayTell(text []byte, start int) bool {
	const mostWords = 6
	text = text[max(0, start-maxLead):start]
	end := len(text)
	if followsTag(text, end) {
		return true
	}
	for range mostWords {
		if end = ascii.AfterLastLetter(text[:end]); end < 2 || e.any {
			break
		}
		eight := lastEight(text[:end])
		isKnown := e.all.short.has(bit(eight, 3)) && e.all.fit(eight)
		if isKnown && e.final.fit(eight) {
			return true
		}
		if !isKnown && (ascii.IsLetter(text[end-2]) || !isSyntax(text, end-1) && !ascii.Has(text, end-len(`\u003e`), `\u`)) {
			break
		}
		rest, _ := judge.LastWord(text[:end])
		end = len(rest)
	}
	return e.any
}
