package match

import (
	"encoding/binary"
	"math/bits"
	"strings"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/sieve"
	"github.com/keyctl/keyctl/internal/shape"
)

// Source code has a long word every 400 bytes and a log one in each line, so
// this is where the time goes. Nothing here looks at each byte of a word, only
// at its start, its marks (the bytes that are not letters or digits) and what
// stands around it.

// The masks of a word.
const (
	marksMask = iota
	signsMask
	// codeMask has the digits, and the marks that join the names in an expression.
	codeMask
)

const codeMarks = ".:=[;?|&"

func newMasker(heads *sieve.Heads) sieve.Masker {
	return sieve.NewMasker(
		sieve.NewSet(func(c byte) bool { return !ascii.IsAlnum(c) }),
		sieve.NewSet(ascii.IsSign),
		sieve.NewSet(func(c byte) bool { return ascii.IsDigit(c) || strings.IndexByte(codeMarks, c) >= 0 }),
		sieve.NewSet(ascii.IsLetter), heads)
}

// A nearby is the text around the start of a word. Its fixed size spares the quick tests their bounds checks.
type nearby [sieve.Lead + 64 + 8]byte

// around returns the text around text[start], with zeros past its ends.
func around(text []byte, start int, room *nearby) *nearby {
	if from := start - sieve.Lead; from >= 0 && from <= len(text)-len(room) {
		return (*nearby)(text[from : from+len(room)])
	}
	*room = nearby{}
	copy(room[max(0, sieve.Lead-start):], text[max(0, start-sieve.Lead):])
	return room
}

// A triage has the tables by which most words are passed over.
type triage struct {
	// The last of byLength is for all words that are longer than a step.
	byLength [step + 2]ofLength
	borders  sieve.Borders
	// syntax has the lowest bit for a byte that may stand before a lone letter that is syntax, and the next for one after it.
	syntax            [256]byte
	oddLone           uint64
	prefixes, infixes *sieve.Filter
	probes            *decode.Probes
	endings, starts   *bitSet
}

// ofLength is what would otherwise be worked out from the length of each word.
type ofLength struct {
	// inside has a bit for each byte, places for each at which a key can start, and lone for each at which its lone mark can stand.
	inside, places, lone uint64
	// The leads that so long a word always has, and those that it can have.
	always, possible leads
}

func (t *triage) fill(m *Matcher) {
	t.borders.Fill(borders())
	for _, c := range []byte(`0123456789[\`) {
		t.syntax[c] |= 1
	}
	for _, c := range []byte("\"'`#") {
		t.syntax[c] |= 2
	}
	t.oddLone, t.prefixes, t.infixes = m.shapes.oddLone, &m.shapes.prefixes.Filter, &m.shapes.infixes.Filter
	t.probes, t.endings, t.starts = &m.radix.Probes, &m.endings.all.short, &m.shapes.starts
	for length := sieve.MinRun; length < len(t.byLength); length++ {
		of := &t.byLength[length]
		if of.possible = ^(endsItsLine | isIndented | afterCode); m.endings.any {
			of.always = hasLabel
		}
		if length >= decode.MinWrap {
			of.possible |= endsItsLine
		}
		if length >= 2*decode.FirstProbe+8 {
			of.always |= mayBeEncoded
		}
		if length > step {
			of.always, of.possible = of.always|inTable, of.possible|afterCode
		} else if of.inside, of.places = 1<<length-1, 1<<(length-minAfterPrefix)-1; length >= m.shapes.minLone {
			of.lone = of.inside >> runBeforeLone << runBeforeLone
		}
	}
}

// A suspect is a word that needs a closer look: it has leads, signs, a lone mark, or places at which a prefix may be sought.
type suspect struct {
	places uint64
	leads  leads
	// word is its index in the batch.
	word uint32
}

const (
	// A time such as 2026-01-02T03:04:05Z has so many letters and colons.
	timeLetters, timeColons = 2, 3
	// closers end most lines of code, and no piece of a key.
	closers = 1<<'(' | 1<<')' | 1<<',' | 1<<';'
	// nearStart has a bit for each byte of a word that a piece of a key has without a joint.
	nearStart = 1<<minAfterPrefix - 1
)

// suspectsPlain appends the suspects among words, of which the first has this index.
func (t *triage) suspectsPlain(dst []suspect, text []byte, words []sieve.Run, first int) []suspect {
	var room nearby
	for i := range words {
		if s, ok := t.judge(around(text, words[i].Start, &room), &words[i]); ok {
			s.word = uint32(first + i)
			dst = append(dst, s)
		}
	}
	return dst
}

// judge goes only by what stands before a word if that is longer than a step.
func (t *triage) judge(near *nearby, run *sieve.Run) (s suspect, ok bool) {
	length := min(uint(run.End-run.Start), step+1)
	of := &t.byLength[length]
	marks, signs, code := run.Masks[marksMask]&of.inside, run.Masks[signsMask]&of.inside, run.Masks[codeMask]&of.inside
	joints := marks & code
	// Many words are only short names without digits, like this.state.items[index, or only short numbers,
	// like the time in each line of a log. One that ends its line with a value may be the start of a broken key.
	if joints != 0 && !sieve.HasRun(of.inside&^joints) && (signs == 0 || !ascii.IsLineEnd(near[sieve.Lead+length])) &&
		(code == joints || bits.OnesCount64(of.inside&^marks&^code) <= timeLetters && bits.OnesCount64(signs) <= timeColons) {
		return s, false
	}
	s.leads = leads(t.borders.Of((*[4]byte)(near[sieve.Lead-3:]), (*[2]byte)(near[sieve.Lead+length:]))) | of.always
	word := (*[64 + 4]byte)(near[sieve.Lead:])
	s.places = t.prefixes.Among(word, placesIn(marks, firstPieces(s.leads))&of.places)
	if t.infixes.Among(word, run.Heads&of.inside) != 0 {
		s.leads |= hasInfix
	}
	// A shorter word has no probe, and the bytes after it fail the test.
	if probe := (*[8]byte)(near[sieve.Lead+decode.FirstProbe:]); t.probes.FirstHalf(probe)&t.probes.SecondHalf(probe) != 0 {
		s.leads |= mayBeEncoded
	}
	if s.leads&isIndented == 0 && t.mayFollowLabel(near, run.Before) {
		s.leads |= hasLabel
	}
	if joints&nearStart != 0 || s.leads&afterGap != 0 && s.leads&afterOddGap == 0 && !t.mayFollowPiece(near, run.Before) {
		s.leads &^= afterGap
	}
	s.leads &= of.possible
	return s, uint64(s.leads)|s.places|signs|marks&(code|t.oddLone)&of.lone != 0
}

// mayFollowLabel goes by the last letters before a word. Blanks or a rule of dashes may hide them, or a lone one that is syntax.
func (t *triage) mayFollowLabel(near *nearby, letters uint32) bool {
	end := bits.Len32(letters)
	if end < 8 {
		return near[8] == near[16] || near[8]|near[16] <= '*'
	}
	return t.endings.has(bit(binary.LittleEndian.Uint64(near[end-8:]), 3)) ||
		letters>>(end-2) == 0b10 && t.syntax[near[end-2]]&1|t.syntax[near[end]]&2 != 0
}

// mayFollowPiece reports whether a run of letters before a word may start a prefix.
func (t *triage) mayFollowPiece(near *nearby, letters uint32) bool {
	end := bits.Len32(letters)
	if uint64(closers)>>near[end]&1 != 0 {
		return false
	}
	// A long gap hides what stands before it.
	if end < sieve.MinRun && near[sieve.MinRun] <= ' ' && !ascii.IsDigit(near[sieve.Lead-3]) {
		return true
	}
	// A longer piece is a word itself.
	starts := letters &^ (letters << 1) >> max(0, end-sieve.MinRun) << max(0, end-sieve.MinRun)
	// The gap may be within the first three bytes of the prefix.
	if last := bits.Len32(starts); last > 0 && end-last < shape.GoodAnchor-1 && !ascii.IsDigit(near[(last-2)&31]) {
		return true
	}
	for ; starts != 0; starts &= starts - 1 {
		if t.starts.has(startBit(binary.LittleEndian.Uint64(near[bits.TrailingZeros32(starts):]))) {
			return true
		}
	}
	return false
}
