package match

import (
	"encoding/binary"
	"math/bits"
	"strings"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/sieve"
)

// Source code has a long word every 400 bytes and a log one in each line, so
// this is where the time goes. Nothing here looks at each byte of a word, only
// at its start, its marks (the bytes that are not letters or digits) and what
// stands around it. Triage makes no call, so that its values stay in registers.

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

// Leads are the reasons to look more closely at a word. Each comes of a quick test that most words fail.
type leads uint64

// The low bits are those of [borders], in order.
const (
	afterGap     leads = 1<<6 - 1
	afterFrame   leads = 1<<10 - 1<<6
	inWordDiff   leads = 1 << 10
	inTable      leads = 1<<14 - 1<<11
	afterTag     leads = 1<<16 - 1<<14
	interrupted  leads = 1<<21 - 1<<16
	afterUser    leads = 1<<23 - 1<<21
	endsItsLine  leads = 1 << 23
	isIndented   leads = 1 << 24
	hasSigns     leads = 1 << 32 // or is longer than a step
	hasPrefix    leads = 1 << 33
	hasInfix     leads = 1 << 34
	hasLoneMark  leads = 1 << 35
	hasLabel     leads = 1 << 36
	mayBeEncoded leads = 1 << 37
)

func borders() []sieve.Border {
	const (
		digits, quotes = "0123456789", "\"'`"
		controls       = "\x00\x01\x02\x03\x04\x05\x06\x07\x08\x0b\x0c\x0e\x0f\x10\x11\x12\x13\x14\x15\x16\x17\x18\x19\x1a\x1c\x1d\x1e\x1f"
		beforeString   = "\t\n\r +"
	)
	before := func(third, second, last string) sieve.Border {
		return sieve.Border{Before: [3]string{third, second, last}}
	}
	gap, whole := decode.GapBytes+sieve.High, decode.WholeGaps
	return []sieve.Border{
		// afterGap
		before("", "", whole), before("", whole, gap), before(gap, gap, gap), before("", quotes, quotes), before(" ", "b", quotes), before(digits, ":", " "),
		// afterFrame
		before("", "", controls+sieve.High), before("", controls+sieve.High, ""), before(digits, ":\r", "\"\n"),
		{Before: [3]string{"", digits, "\n"}, First: "V"},
		// inWordDiff
		{Before: [3]string{"", "", "{"}, First: "+"},
		// inTable
		{Before: [3]string{"", "|", " "}, After: [2]string{" \r\n"}}, before("|", " ", "`"), {Before: [3]string{"", "\n ", " "}, After: [2]string{" ", " |"}},
		// afterTag
		before("", "", ">"), before("", ">", `"`),
		// interrupted
		{After: [2]string{decode.Interrupters + sieve.High}}, {After: [2]string{quotes, beforeString}},
		before("", "", ">"+sieve.High), before("", "\x1b", ""), before("", beforeString, quotes),
		// afterUser: the -u or --user of curl
		before("-e", "ur", " "), before("ur", " ", quotes),
		// endsItsLine
		{After: [2]string{"\r\n"}},
		// isIndented
		before("", "\t\n", "\t"),
	}
}

// A nearby is the text around the start of a word. Its fixed size spares the quick tests their bounds checks.
type nearby [sieve.Lead + 64 + 8]byte

// around returns the text around text[start], with zeros past its ends.
func (s *Search) around(text []byte, start int) *nearby {
	if from := start - sieve.Lead; from >= 0 && len(text)-from >= len(nearby{}) {
		return (*nearby)(text[from:])
	}
	return s.layer().pad(text, start)
}

func (l *layer) pad(text []byte, start int) *nearby {
	l.padded = nearby{}
	copy(l.padded[max(0, sieve.Lead-start):], text[max(0, start-sieve.Lead):])
	return &l.padded
}

// isExpression reports whether a word is only short names without digits, like this.state.items[index, or only
// short numbers, like the time in each line of a log. One that ends its line with a value may be the start of a broken key.
func isExpression(text []byte, run *sieve.Run) bool {
	const timeLetters, timeColons = 2, 3
	inside := uint64(1)<<((run.End-run.Start)&63) - 1
	marks, signs, code := run.Masks[marksMask]&inside, run.Masks[signsMask]&inside, run.Masks[codeMask]&inside
	joints := marks & code
	return !sieve.HasRun(inside&^joints) && run.End-run.Start <= step && (signs == 0 || !ascii.IsLineEnd(ascii.At(text, run.End))) &&
		(code == joints || bits.OnesCount64(inside&^marks&^code) <= timeLetters && bits.OnesCount64(signs) <= timeColons)
}

// triage returns the leads of a word. For one that is longer than a step, those about its end mean nothing.
func (m *Matcher) triage(near *nearby, run *sieve.Run) (found leads) {
	length := run.End - run.Start
	short := length & 63
	inside := uint64(1)<<short - 1
	marks, signs, code := run.Masks[marksMask]&inside, run.Masks[signsMask]&inside, run.Masks[codeMask]&inside
	joints := marks & code
	found = leads(m.borders.Of((*[4]byte)(near[sieve.Lead-3:]), (*[2]byte)(near[sieve.Lead+short:])))
	if found&afterGap != 0 && (joints&(1<<minAfterPrefix-1) != 0 || !m.shapes.mayStartBefore(near, run.Before)) {
		found &^= afterGap
	}
	// A word that is indented by tabs has no label.
	end := bits.Len32(run.Before)
	ending := binary.LittleEndian.Uint64(near[(end-8)&31:])
	if found&isIndented == 0 && (m.endings.all.short.has(bit(ending, 3)) || end < 8 || run.Before>>((end-2)&31) == 0b10 && isSyntax(near[:], end-1)) || m.endings.any {
		found |= hasLabel
	}
	// A shorter word has no probe, and the bytes after it fail the test.
	if m.radix.Readings((*[8]byte)(near[sieve.Lead+decode.FirstProbe:])) != 0 || length >= 2*decode.FirstProbe+8 || length >= decode.MinWrap && found&endsItsLine != 0 {
		found |= mayBeEncoded
	}
	if found &^= endsItsLine | isIndented; length > step {
		return found | hasSigns | inTable
	} else if signs != 0 {
		found |= hasSigns
	} else {
		found &^= afterUser
	}
	if run.Heads&inside != 0 {
		found |= hasInfix
	}
	if length >= m.shapes.minLone && marks&(code|m.shapes.oddLone)>>runBeforeLone != 0 {
		found |= hasLoneMark
	}
	if m.shapes.prefixes.AnyAmong((*[64 + 8]byte)(near[sieve.Lead:]), placesIn(marks, firstPieces(near[sieve.Lead-1]), short)) {
		found |= hasPrefix
	}
	return found
}
