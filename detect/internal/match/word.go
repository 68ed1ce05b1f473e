package match

import (
	"math/bits"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/sieve"
)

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

// walkWord follows the leads of a word: it adds its hits, and notes what of it is to be unescaped.
func (s *Search) walkWord(text []byte, run *sieve.Run, leads leads, places uint64) {
	word, length := decode.Span{Start: run.Start, End: run.End}, run.End-run.Start
	inside, stirs, escapes := uint64(1)<<(length&63)-1, s.stirs, noEscapes
	marks := run.Masks[marksMask] & inside
	s.pauses = s.pauses[:0]
	if run.Masks[signsMask]&inside != 0 || length > step {
		if escapes = s.inOddWord(text, run, leads); escapes == settled {
			return
		}
	}
	if places != 0 {
		s.atPlaces(text, word, word.Start, places)
	}
	if leads&hasInfix != 0 {
		s.tryInfixes(text, word, word.Start, run.Heads&inside)
	}
	if length >= s.shapes.minLone && length <= step {
		s.tryLone(text, word, word.Start, marks, marks&run.Masks[codeMask])
	}
	if leads&(afterGap|afterUser|hasLabel|afterTag|afterFrame|inWordDiff|inTable) != 0 {
		s.beforeWord(text, word, leads)
	}
	if leads&(mayBeEncoded|endsItsLine) != 0 {
		s.inEncoded(text, word)
		if pairs := decode.Pairs(marks); length <= step && pairs != 0 {
			s.inLists(text, word.Start+bits.TrailingZeros64(pairs), &s.layer().listsInWords)
		}
	}
	if escapes == separators && s.stirs == stirs && !s.findsAnyText {
		escapes = noEscapes
	} else if escapes == noEscapes && s.stirs != stirs && ascii.Has(text, word.End, `'\`) {
		escapes = separators // The next string may go on with a key.
	}
	if escapes != noEscapes || length > step || leads&interrupted != 0 {
		s.noteEscapes(text, word, escapes)
	}
}

// beforeWord follows the leads to what may stand before a word: the first piece of a key, or a name.
func (s *Search) beforeWord(text []byte, word decode.Span, leads leads) {
	if leads&afterUser != 0 {
		s.findUserPassword(text, word)
	}
	if leads&afterGap != 0 {
		s.afterGap(text, word.Start)
	}
	if leads&(hasLabel|afterTag) != 0 && s.endings.mayTell(text, word.Start) {
		s.findAssigned(text, word.Start, word.End)
	}
	if leads&afterFrame != 0 {
		s.findFramed(text, word)
	}
	if leads&inWordDiff != 0 {
		s.findReplacement(text, word)
	}
	if leads&inTable != 0 && isCell(text, word) {
		s.inDrawnTable(text, word.Start)
	}
}

// inOddWord does the part of [Search.walkWord] that only a word needs which is long or has signs.
func (s *Search) inOddWord(text []byte, run *sieve.Run, leads leads) (found escaping) {
	word, length := decode.Span{Start: run.Start, End: run.End}, run.End-run.Start
	// Whatever a word holds that starts as a table of bytes, it is found once that is unescaped.
	switch signs := run.Masks[signsMask] & (1<<min(length, step) - 1); {
	case isByteTable(text, word.Start, signs, min(length, step)):
		found = settled
	case length > step:
		found = s.inLongWord(text, run, firstPieces(leads))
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
	return found
}

// inLongWord looks at the marks of a word step by step.
func (s *Search) inLongWord(text []byte, first *sieve.Run, pieceStarts uint64) (found escaping) {
	word, steps := decode.Span{Start: first.Start, End: first.End}, &s.steps
	steps[0] = *first
	for base, known := word.Start+step, 1; known > 0 || base < word.End; known = 0 {
		n := known
		for ; n < len(steps) && base < word.End; n, base = n+1, base+step {
			steps[n].Start, steps[n].End = base, word.End
		}
		if n > known {
			s.masks.Mask(text, steps[known:n])
		}
		for i := range steps[:n] {
			at, rest := steps[i].Start, word.End-steps[i].Start
			inside := ^uint64(0) >> (max(0, 64-rest) & 63)
			marks, signs := steps[i].Masks[marksMask]&inside, steps[i].Masks[signsMask]&inside&(1<<step-1)
			if signs != 0 && isByteTable(text, at, signs, min(step, rest)) {
				found, pieceStarts = anyEscapes, 0
				continue
			}
			if marks|pieceStarts|steps[i].Heads&inside != 0 {
				found = s.inStep(text, word, &steps[i], pieceStarts, found)
			}
			pieceStarts = marks >> (step - 1) & 1
		}
	}
	return found
}

// inStep looks at the marks and the heads in one step of a long word, and returns its escaping so far.
func (s *Search) inStep(text []byte, word decode.Span, run *sieve.Run, pieceStarts uint64, found escaping) escaping {
	const own = 1<<step - 1
	at, rest := run.Start, word.End-run.Start
	inside, near := ^uint64(0)>>(max(0, 64-rest)&63), (*[64 + 4]byte)(around(text, at, &s.room)[sieve.Lead:])
	marks, code := run.Masks[marksMask]&inside, run.Masks[codeMask]
	places := s.shapes.prefixes.Among(near, placesIn(marks, pieceStarts)&own&(1<<(min(step, max(0, rest-minAfterPrefix))&63)-1))
	heads := s.shapes.infixes.Among(near, run.Heads&inside&own)
	if places != 0 {
		s.atPlaces(text, word, at, places)
	}
	if heads != 0 {
		s.tryInfixes(text, word, at, heads)
	}
	if marks&own&(code|s.shapes.oddLone) != 0 {
		s.tryLone(text, word, at, marks&own, marks&own&code)
	}
	if signs := run.Masks[signsMask] & inside & own; signs != 0 {
		found = s.atSigns(text, word, at, signs, found)
	}
	if pairs := decode.Pairs(marks); pairs != 0 {
		s.inLists(text, at+bits.TrailingZeros64(pairs), &s.layer().listsInWords)
	}
	return found
}

// firstPieces returns the places at which a word's first piece may start: the second byte too, if the first may be a code.
func firstPieces(l leads) uint64 { return uint64(1 | l&afterCode/(afterCode>>1)) }

// placesIn returns where a prefix is to be sought, given a word's marks.
func placesIn(marks, pieceStarts uint64) uint64 {
	return (marks<<1 | pieceStarts | marks>>beforeMark&^(marks>>1)) &^ marks
}

// atPlaces tries the prefixes at some places from text[base] on.
func (s *Search) atPlaces(text []byte, word decode.Span, base int, places uint64) {
	for ; places != 0; places &= places - 1 {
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
		if next == '|' || ascii.At(text, at-1) == '|' {
			return noEscapes
		}
		if word.End-at > sieve.MinRun && (text[word.Start] == '|' || text[word.End-1] == '|') {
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
		// The first piece of a key may be too short to be sought by itself.
		if word.End-at <= sieve.MinRun && s.shapes.mayStart(text[at+1:word.End]) {
			s.beforeGap(text, word.End)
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
