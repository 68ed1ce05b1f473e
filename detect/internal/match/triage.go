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

// Leads are the reasons to look more closely at a word. Each comes of a quick test that most words fail.
type leads uint64

// The low bits are those of [borders], in order.
const (
	afterGap     leads = 1<<7 - 1
	afterOddGap  leads = 1<<7 - 1<<4 // one with letters in it
	afterFrame   leads = 1<<13 - 1<<7
	inWordDiff   leads = 1 << 13
	inTable      leads = 1<<17 - 1<<14
	afterTag     leads = 1<<19 - 1<<17
	interrupted  leads = 1<<24 - 1<<19
	afterUser    leads = 1<<26 - 1<<24
	endsItsLine  leads = 1 << 26
	isIndented   leads = 1 << 27
	afterCode    leads = 1 << 28
	hasSigns     leads = 1 << 32 // or is longer than a step
	hasInfix     leads = 1 << 34
	hasLoneMark  leads = 1 << 35
	hasLabel     leads = 1 << 36
	mayBeEncoded leads = 1 << 37
)

func borders() []sieve.Border {
	const (
		digits, quotes = "0123456789", "\"'`"
		codes          = "\x01\x02\x03\x04\x05\x06\x07\x08\x0b\x0c\x0e\x0f\x10\x11\x12\x13\x14\x15\x16\x17\x18\x19\x1a\x1c\x1d\x1e\x1f" + sieve.High
		aroundStrings  = "\t\n\r +"
		gap            = decode.GapBytes + sieve.High
	)
	before := func(third, second, last string) sieve.Border {
		return sieve.Border{Before: [3]string{third, second, last}}
	}
	return []sieve.Border{
		// afterGap
		before("", "", "\n\r"), before("", "\n\r>", gap), before(gap, gap, gap), before("", quotes, quotes),
		before("", "", ">"), before(" ", "b", quotes), before("0", ":", " "),
		// afterFrame: a length, alone or after a zero, or in a word, or in digits, or pickle's instruction
		before("", "", codes), before("", codes+"\x00", " \"'(),<>"), before("", "\x00\x01t", "\x00"), before(digits, ":\r", "\"\n"),
		{Before: [3]string{"", digits, "\n"}, First: "V"}, before("", "\x00", "\x1b"),
		// inWordDiff
		{Before: [3]string{"", "", "{"}, First: "+"},
		// inTable
		{Before: [3]string{"", "|", " "}, After: [2]string{" \r\n"}}, before("|", " ", "`"), {Before: [3]string{"", "\n ", " "}, After: [2]string{" ", " |"}},
		// afterTag
		before("", "", ">"), before("", ">", `"`),
		// interrupted
		{After: [2]string{decode.Interrupters + sieve.High}}, {After: [2]string{quotes, aroundStrings}},
		before("", "", ">"+sieve.High), before("", "\x1b", ""), before(aroundStrings+quotes, aroundStrings, quotes),
		// afterUser: the -u or --user of curl
		before("-e", "ur", " "), before("ur", " ", quotes),
		// endsItsLine
		{After: [2]string{"\r\n"}},
		// isIndented
		before("", "\t\n", "\t"),
		// afterCode: the first byte of the word may be a length, or PowerShell's `n
		before("", "", codes+"\x00`"),
	}
}

// A nearby is the text around the start of a word. Its fixed size spares the quick tests their bounds checks.
type nearby [sieve.Lead + 64 + 8]byte

// around returns the text around text[start], with zeros past its ends.
func (s *Search) around(text []byte, start int) *nearby {
	if from := start - sieve.Lead; from >= 0 && from <= len(text)-len(nearby{}) {
		return (*nearby)(text[from : from+len(nearby{})])
	}
	return s.layer().pad(text, start)
}

func (l *layer) pad(text []byte, start int) *nearby {
	l.padded = nearby{}
	copy(l.padded[max(0, sieve.Lead-start):], text[max(0, start-sieve.Lead):])
	return &l.padded
}

// byLength has what triage would otherwise work out from the length of each word. The last is for all that are longer than a step.
type byLength [step + 2]struct {
	// inside has a bit for each byte, places for each at which a key can start, and lone for each at which its lone mark can stand.
	inside, places, lone uint64
	// The leads that so long a word always has, and those that it can have.
	always, possible leads
}

func (b *byLength) fill(minLone int, anyLabel bool) {
	for length := sieve.MinRun; length < len(b); length++ {
		l := &b[length]
		if l.possible = ^(endsItsLine | isIndented | afterCode); anyLabel {
			l.always = hasLabel
		}
		if length >= decode.MinWrap {
			l.possible |= endsItsLine
		}
		if length >= 2*decode.FirstProbe+8 {
			l.always |= mayBeEncoded
		}
		if length > step {
			l.always, l.possible = l.always|hasSigns|inTable, l.possible|afterCode
			continue
		}
		if l.inside, l.places = 1<<length-1, 1<<(length-minAfterPrefix)-1; length >= minLone {
			l.lone = l.inside >> runBeforeLone << runBeforeLone
		}
	}
}

// triage returns the leads of a word, and the places at which a prefix may be sought.
// For a word that is longer than a step, it goes only by what stands before it.
func (m *Matcher) triage(near *nearby, run *sieve.Run) (found leads, places uint64) {
	length := min(uint(run.End-run.Start), step+1)
	of := &m.byLength[length]
	marks, code := run.Masks[marksMask]&of.inside, run.Masks[codeMask]&of.inside
	signs, joints := run.Masks[signsMask]&of.inside, marks&code
	// Many words are only short names without digits, like this.state.items[index, or only short numbers,
	// like the time in each line of a log. One that ends its line with a value may be the start of a broken key.
	const timeLetters, timeColons = 2, 3
	if joints != 0 && !sieve.HasRun(of.inside&^joints) && (signs == 0 || !ascii.IsLineEnd(near[sieve.Lead+length])) &&
		(code == joints || bits.OnesCount64(of.inside&^marks&^code) <= timeLetters && bits.OnesCount64(signs) <= timeColons) {
		return 0, 0
	}
	found = leads(m.borders.Of((*[4]byte)(near[sieve.Lead-3:]), (*[2]byte)(near[sieve.Lead+length:]))) | of.always
	if signs != 0 {
		found |= hasSigns
	}
	if marks&(code|m.shapes.oddLone)&of.lone != 0 {
		found |= hasLoneMark
	}
	if joints&(1<<minAfterPrefix-1) != 0 {
		found &^= afterGap
	}
	word := (*[64 + 4]byte)(near[sieve.Lead:])
	places = m.shapes.prefixes.Among(word, placesIn(marks, firstPieces(found))&of.places)
	if m.shapes.infixes.Among(word, run.Heads&of.inside) != 0 {
		found |= hasInfix
	}
	// A shorter word has no probe, and the bytes after it fail the test.
	if probe := (*[8]byte)(near[sieve.Lead+decode.FirstProbe:]); m.radix.FirstHalf(probe)&m.radix.SecondHalf(probe) != 0 {
		found |= mayBeEncoded
	}
	// The last letters before a word may end its label, unless tabs indent it. Blanks may hide them, or a lone one that is syntax.
	end := bits.Len32(run.Before)
	if found&isIndented == 0 && (m.endings.all.short.has(bit(binary.LittleEndian.Uint64(near[(end-8)&31:]), 3)) ||
		end < 8 && near[8]|near[16] <= '*' || run.Before>>((end-2)&31) == 0b10 && mayBeSyntax(near[(end-2)&31], near[end])) {
		found |= hasLabel
	}
	return found & of.possible, places
}

// mayBeSyntax is a quick test for [isSyntax], given the bytes around the letter.
func mayBeSyntax(before, after byte) bool {
	return ascii.IsDigit(before) || before-'[' <= 1 || after-'"' <= '\''-'"' || after == '`'
}
