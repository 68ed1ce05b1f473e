package match

import (
	"math/bits"
	"strings"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/sieve"
)

// Source code has a long word every 400 bytes and a log one in each line, so
// this is where the time goes. Nothing here looks at each byte of a word, only
// at its start and its marks: the bytes that are not letters or digits. Each
// step is behind a quick test that most words fail.

const (
	// step is how much of a word is looked at at once. The 64 bytes of a mask have to show the marks just after it.
	step = 60
	// minAfterPrefix is less than any key has from the place by which its prefix is sought.
	minAfterPrefix = 14
)

// An escaping is the most that the escapes in a word could hide.
type escaping int

const (
	noEscapes escaping = iota
	// separators such as \n and \" change no key. They hide only where one starts, and what it is called.
	separators
	anyEscapes
	// settled says that the word needs no more reading as it stands, as a table of bytes does not.
	settled
)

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

// isExpression reports whether a word is only short names without digits, like
// this.state.items[index, or only short numbers, like the time in each line of a log.
// Inside has a bit for each of its bytes.
func isExpression(run *sieve.Run, inside uint64) bool {
	const timeLetters, timeColons = 2, 3
	marks, code := run.Masks[marksMask]&inside, run.Masks[codeMask]&inside
	return !sieve.HasRun(inside&^(code&marks)) &&
		(code&^marks == 0 || bits.OnesCount64(inside&^marks&^code) <= timeLetters && bits.OnesCount64(run.Masks[signsMask]&inside) <= timeColons)
}

// A nearby is the text around the start of a word. Its fixed size spares the quick tests their bounds checks.
type nearby [sieve.Lead + 64 + 8]byte

// walkWord adds the hits in a word, and notes what of it is to be unescaped.
func (s *Search) walkWord(text []byte, run *sieve.Run) {
	word, length := decode.Span{Start: run.Start, End: run.End}, run.End-run.Start
	short := length & 63
	inside := uint64(1)<<short - 1
	joints := run.Masks[marksMask] & run.Masks[codeMask] & inside
	if length <= step && joints != 0 && isExpression(run, inside) && !endsFullLine(text, word.End) {
		return
	}
	near, stirs, escapes := s.around(text, word.Start), s.stirs, noEscapes
	s.pauses = s.pauses[:0]
	if length > step || run.Masks[signsMask]&inside != 0 {
		if escapes = s.inOddWord(text, run, near); escapes == settled {
			return
		}
	}
	if length <= step {
		if places := placesIn(run.Masks[marksMask]&inside, firstPieces(near[sieve.Lead-1]), short); s.shapes.prefixes.AnyAmong((*[64 + 8]byte)(near[sieve.Lead:]), places) {
			s.atPlaces(text, word, word.Start, places)
		}
		if heads := run.Heads & inside; heads != 0 {
			s.tryInfixes(text, word, word.Start, heads)
		}
		if length >= s.shapes.minLone {
			s.tryLone(text, word, word.Start, run.Masks[marksMask]&inside, joints)
		}
	}
	if decode.MayEndGap((*[3]byte)(near[sieve.Lead-3:])) && joints&(1<<minAfterPrefix-1) == 0 && s.shapes.mayStartBefore(near, run.Before) {
		s.afterGap(text, word.Start)
	}
	// A word that is indented by tabs has no label.
	isIndented := near[sieve.Lead-1] == '\t' && near[sieve.Lead-2] <= '\n' && !s.endings.any
	if !isIndented && s.endings.mayPrecede(near, run.Before) && s.endings.mayTell(text, word.Start) {
		s.findAssigned(text, word.Start, word.End)
	}
	if mayFollowFrame(near) {
		s.findFramed(text, word)
	}
	if near[sieve.Lead] == '+' && near[sieve.Lead-1] == '{' {
		s.findReplacement(text, word)
	}
	if near[sieve.Lead-2] == '|' || near[sieve.Lead-3] == '|' || near[sieve.Lead+short+1] == '|' {
		s.inDrawnTable(text, word.Start)
	}
	// A shorter word has no probe, and the bytes after it fail the test.
	if s.radix.Readings((*[8]byte)(near[sieve.Lead+decode.FirstProbe:])) != 0 ||
		length >= decode.MinWrap && (length >= 2*decode.FirstProbe+8 || ascii.IsLineEnd(near[sieve.Lead+short])) {
		s.inEncoded(text, word)
	}
	if escapes == separators && s.stirs == stirs && !s.findsAnyText {
		escapes = noEscapes
	}
	if escapes != noEscapes || length > step || mayBeInterrupted(near, short) {
		s.noteEscapes(text, word, escapes)
	}
}

// inOddWord does the part of [Search.walkWord] that only a word needs which is long or has signs.
func (s *Search) inOddWord(text []byte, run *sieve.Run, near *nearby) (found escaping) {
	word, length := decode.Span{Start: run.Start, End: run.End}, run.End-run.Start
	switch signs := run.Masks[signsMask] & (1<<(length&63) - 1); {
	case length > step:
		found = s.inLongWord(text, run)
	case isByteTable(text, word.Start, signs, length):
		found = settled
	default:
		found = s.atSigns(text, word, word.Start, signs, noEscapes)
	}
	if found == settled {
		s.noteEscapes(text, word, anyEscapes)
		return settled
	}
	// The lines of a block of base64 are neither values nor pieces, and it has been decoded.
	if block := s.layer().unwrapped; length > step && word.End < block.End && word.Start > block.Start && found == noEscapes && decode.IsUsualWrap(length) {
		return settled
	}
	if followsUserFlag(near) {
		s.findUserPassword(text, word)
	}
	// After a name, the first piece of a key may be too short to be sought by itself.
	if endsFullLine(text, word.End) {
		s.beforeGap(text, word.End)
	}
	return found
}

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

// inLongWord looks at the marks of a word step by step.
func (s *Search) inLongWord(text []byte, first *sieve.Run) (found escaping) {
	word, pieceStarts := decode.Span{Start: first.Start, End: first.End}, firstPieces(ascii.At(text, first.Start-1))
	steps, isTable := &s.steps, true
	steps[0] = *first
	for base, known := word.Start+step, 1; known > 0 || base < word.End; known = 0 {
		n := known
		for ; n < len(steps) && base < word.End; n, base = n+1, base+step {
			steps[n].Start, steps[n].End = base, word.End
		}
		s.masks.Mask(text, steps[known:n])
		for i := range steps[:n] {
			at, rest := steps[i].Start, word.End-steps[i].Start
			inside := ^uint64(0) >> (max(0, 64-rest) & 63)
			marks, signs := steps[i].Masks[marksMask]&inside, steps[i].Masks[signsMask]&inside&(1<<step-1)
			if signs != 0 && isByteTable(text, at, signs, min(step, rest)) {
				found, pieceStarts = anyEscapes, 0
				continue
			}
			isTable = isTable && rest < minAfterPrefix && found == anyEscapes
			if places := placesIn(marks, pieceStarts, rest); places != 0 {
				s.atPlaces(text, word, at, places)
			}
			if heads := steps[i].Heads & inside & (1<<step - 1); heads != 0 {
				s.tryInfixes(text, word, at, heads)
			}
			if lone := marks & (1<<step - 1); lone != 0 {
				s.tryLone(text, word, at, lone, lone&steps[i].Masks[codeMask])
			}
			if signs != 0 {
				found = s.atSigns(text, word, at, signs, found)
			}
			pieceStarts = marks >> (step - 1) & 1
		}
	}
	if isTable {
		return settled
	}
	return found
}

// firstPieces returns the places at which a word's first piece may start, given
// the byte before it: the second byte too, if the first may be a code.
func firstPieces(before byte) uint64 {
	// A branch here is foreseen too seldom. The bits are those of isBinary, and of the bytes from a backquote on.
	const low, high = 1<<' ' - 1 - (1<<'\t' | 1<<'\n' | 1<<'\r' | 1<<0x1b), 1<<64 - 1<<('`'-64)
	return 1 | [4]uint64{low, high, 1<<64 - 1, 1<<64 - 1}[before>>6]>>(before&63)&1<<1
}

// placesIn returns where a prefix is to be sought, given a word's marks and its length from there on.
func placesIn(marks, pieceStarts uint64, rest int) uint64 {
	places := (marks<<1 | pieceStarts | marks>>beforeMark&^(marks>>1)) &^ marks
	return places & (1<<(min(step, max(0, rest-minAfterPrefix))&63) - 1)
}

// atPlaces tries the prefixes at some places from text[base] on.
func (s *Search) atPlaces(text []byte, word decode.Span, base int, places uint64) {
	for places = s.shapes.prefixes.Among(text[base:], places); places != 0; places &= places - 1 {
		s.tryPrefixes(text, word, base+bits.TrailingZeros64(places))
	}
}

// atSigns looks at the signs from text[base] on, and returns the word's escaping so far.
func (s *Search) atSigns(text []byte, word decode.Span, base int, signs uint64, found escaping) escaping {
	for ; signs != 0; signs &= signs - 1 {
		at := base + bits.TrailingZeros64(signs)
		if c := text[at]; (c != ':' && c != '|' || word.End-at > sieve.MinRun) && (c != '\\' || found != anyEscapes) {
			found = max(found, s.atSign(text, word, at))
		}
	}
	return found
}

// isByteTable reports whether so many bytes from text[base] on are mostly \x escapes, and so are better read only unescaped.
func isByteTable(text []byte, base int, signs uint64, length int) bool {
	// An escape has four bytes.
	chained := signs & (signs >> 4)
	first := base + bits.TrailingZeros64(chained)
	return chained != 0 && bits.OnesCount64(signs) >= max(2, length/6) && ascii.Has(text, first, `\x`) && decode.EscapeLength(text, first) > 0
}

// atSign looks at what follows a mark that can end a name or start an escape.
func (s *Search) atSign(text []byte, word decode.Span, at int) escaping {
	// minWrapped is a little under the 60 characters at which base64 is wrapped at the least.
	const minWrapped = 56
	switch next := ascii.At(text, at+1); text[at] {
	case '|':
		if word.End-at > sieve.MinRun {
			s.inDrawnTable(text, at)
		}
		fallthrough
	case '=', ':':
		if word.End-at > sieve.MinRun && s.endings.mayTell(text, at+1) {
			s.findAssigned(text, at+1, word.End)
		}
		if text[at] == '=' && ascii.Lower(ascii.At(text, at-1)) == 'd' {
			s.findPasswordParameter(text, at)
		}
	case 0x1b, '[':
		if n := decode.ColourCodeLength(text, at); n > 0 {
			s.tryPrefixes(text, word, at+n)
			return anyEscapes
		}
		if ascii.Has(text, at-len("[CDATA"), "[CDATA") {
			s.findAssigned(text, at+1, word.End)
		}
		return noEscapes
	case '\\':
		if next != 'n' && next != 'r' && next != 't' && next != '"' {
			break
		}
		if at-word.Start >= minWrapped && decode.WrapWidth(text, at) >= minWrapped || next != '"' && s.endings.mayTell(text, at) {
			s.stirs++
		} else if s.shapes.prefixes.MayStart(text, at+2) {
			s.tryPrefixes(text, word, at+2)
		}
		return separators
	}
	if text[at] != ':' && text[at] != '|' && decode.EscapeLength(text, at) > 0 {
		return anyEscapes
	}
	return noEscapes
}
