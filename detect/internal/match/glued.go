package match

import (
	"slices"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/judge"
)

// Letters right against a key are a border too if they are plainly something
// else: a word, as when a prompt follows output without a line break or a page
// is copied with its labels; another key; or the next string in binary data.

const (
	// oddLiterals characters of a prefix are seldom the end of a word, where fewer are: task-, store_.
	oddLiterals = 4
	// glueReach is how much of the letters against a key is judged.
	glueReach = 32
)

// A footing says how the start and the end of a key are known.
type footing int

const (
	// within is a piece of something longer, and no key.
	within footing = iota
	// afterLetters may be the end of another provider's prefix.
	afterLetters
	// beforeLetters ends where its shape does.
	beforeLetters
	alone
)

// footingOf judges the borders of a match, and returns it without what is rather the text after it.
func (s *Search) footingOf(text []byte, match decode.Span, r *rule) (key decode.Span, _ footing) {
	p := r.pattern()
	if key = match; key.End-key.Start > p.minLength && p.hasPrefix {
		key.End = s.endAmongLetters(text, match, r)
	}
	gluedStart := isGlued(text, key.Start) && !p.isTelling()
	gluedEnd := key.End == match.End && ascii.IsAlnum(ascii.At(text, key.End)) && text[key.End-1] != '='
	switch {
	case !gluedStart && !gluedEnd && key == match:
		if !standsAlone(text, key, p) {
			return key, within
		}
		return key, alone
	case gluedEnd && p.isTelling() && key.End-key.Start == p.minLength && s.isPacked(text, key),
		p.hasPrefix && isCounted(text, key) && s.isPacked(text, key):
		return key, alone
	case !p.hasPrefix && !p.isTelling(), gluedEnd && !s.endsAtLetters(text, key, p), gluedStart && !s.startsAtLetters(text, key, p),
		(gluedStart || gluedEnd) && !judge.IsRandom(p.Runs(text[key.Start:key.End])):
		return key, within
	case gluedStart && !isLabel(text, key.Start):
		return key, afterLetters
	}
	return key, beforeLetters
}

func (s *Search) startsAtLetters(text []byte, key decode.Span, p *compiled) bool {
	before := text[max(0, key.Start-glueReach):key.Start]
	before = before[ascii.SkipBack(before, len(before), ascii.IsAlnum):]
	if n := len(s.hits); n > 0 && s.hits[n-1].End == key.Start && s.hits[n-1].depth == s.depth {
		return true
	}
	// No key ends in so many digits.
	const longNumber = 10
	digits := len(before) - ascii.SkipBack(before, len(before), ascii.IsDigit)
	isNumber := digits > 1 && digits == len(before) || digits >= longNumber
	return (isLabel(text, key.Start) || isNumber || p.prefixLength >= oddLiterals && judge.EndsWithWord(before) || isCounted(text, key) || s.isPacked(text, key)) &&
		!isInBlob(text, key)
}

func (s *Search) endsAtLetters(text []byte, key decode.Span, p *compiled) bool {
	letters := lettersAt(text, key.End)
	if isCounted(text, key) || s.startsKey(text, key.End) && ascii.IsWord(ascii.At(text, key.End+len(letters))) && len(letters) < tellingLiterals {
		return true
	}
	return key.End-key.Start == p.minLength && (isPrompt(text, key.End) || judge.StartsWithWord(letters) || s.isPacked(text, key)) && !isInBlob(text, key)
}

// endAmongLetters returns where a key ends that may have taken in what follows it, since its shape allows a longer one.
func (s *Search) endAmongLetters(text []byte, key decode.Span, r *rule) int {
	p := r.pattern()
	fits := func(end int) bool { return p.Matches(string(text[key.Start:end])) }
	if end := s.countedEnd(text, key.Start, key.End); end > key.Start && fits(end) && !r.isUsual(text[key.Start:key.End], 0) &&
		(isPlainLength(text, key, end) || end == shortestEnd(text, key, p) || r.isUsual(text[key.Start:end], 0)) {
		return end
	}
	isPacked := s.isPacked(text, key)
	if !mayBePrompt(text, key) && !isPacked && !ascii.Has(text, key.Start-2, "--") || key.End-key.Start > maxPiece {
		return key.End
	}
	shortest := shortestEnd(text, key, p)
	if mayBePrompt(text, key) && isPrompt(text, shortest) {
		return shortest
	}
	if end := usualEnd(text, key, shortest-p.LastRun(), r.Usual, isPacked); end < key.End || !isPacked {
		return end
	}
	// In a row of a database, the next column is often a date.
	for end := max(shortest, key.End-len(dateForm+"T00")); end < key.End; end++ {
		if isDate(text, end) && fits(end) {
			return end
		}
	}
	const longWord = 7
	rest := text[shortest:key.End]
	if s.input.IsBinary && len(rest) >= longWord && ascii.Skip(rest, 0, ascii.IsLower) == len(rest) && !judge.IsRandom(rest) {
		return shortest
	}
	return key.End
}

// isPlainLength reports whether the length that ends a match at text[end] can hardly be anything else, as a mark before a key can.
func isPlainLength(text []byte, match decode.Span, end int) bool {
	const fewLetters = 8
	last := text[match.Start-1]
	return match.End-end <= fewLetters && (last < ' ' || last > '~' || ascii.IsAlnum(last)) || isInCBOR(text, match.Start) || writtenCount(text, match.Start) == end-match.Start
}

// shortestEnd returns where a match would end if its last run were as short as it may be.
func shortestEnd(text []byte, match decode.Span, p *compiled) int {
	end := match.Start + p.minLength
	for end < match.End && !p.Matches(string(text[match.Start:end])) {
		end++
	}
	return end
}

// usualEnd returns where the last run of a key, from text[run] on, has one of its usual lengths, if there is a
// second sign for that: a prompt follows, or a dash and a word, or in binary data a word, or the byte before it is its length.
func usualEnd(text []byte, key decode.Span, run int, usual []int, isPacked bool) int {
	if slices.Contains(usual, key.End-run) {
		return key.End
	}
	for _, length := range usual {
		end := min(key.End, run+length)
		if rest := text[end:key.End]; ascii.Has(rest, 0, "--") && judge.IsWord(rest[2:]) ||
			isPacked && (judge.IsWord(rest) && (isGlued(text, key.Start) || ascii.At(text, key.End) == ' ') || len(rest) == 1 && int(ascii.At(text, key.Start-1)) == end-key.Start) ||
			mayBePrompt(text, key) && len(rest) > 0 && isPrompt(text, end) {
			return end
		}
	}
	return key.End
}

// dateForm has a zero for each digit.
const dateForm = "2000-00-00"

func isDate(text []byte, at int) bool {
	for i, want := range []byte(dateForm) {
		if c := ascii.At(text, at+i); c != want && (want != '0' || !ascii.IsDigit(c)) {
			return false
		}
	}
	return true
}

// mayBePrompt reports whether a match may end in a user's name. In a URL, a key stands before an "@" by right.
func mayBePrompt(text []byte, match decode.Span) bool {
	return ascii.At(text, match.End) == '@' && ascii.At(text, match.Start-1) != ':' && ascii.At(text, match.Start-1) != '/'
}

// isPrompt reports whether a shell's user@host starts at text[at].
func isPrompt(text []byte, at int) bool {
	rest := text[at:min(len(text), at+glueReach)]
	name := ascii.Skip(rest, 0, func(c byte) bool { return ascii.IsLower(c) || ascii.IsDigit(c) || c == '-' })
	return name > 1 && ascii.At(rest, name) == '@' && !judge.IsHex(rest[:name])
}

func lettersAt(text []byte, at int) []byte {
	rest := text[at:min(len(text), at+glueReach)]
	return rest[:ascii.Skip(rest, 0, ascii.IsAlnum)]
}

// isLabel reports whether the letters before text[at] end in a word such as "key".
func isLabel(text []byte, at int) bool {
	rest, word := judge.LastWord(text[max(0, at-glueReach):at])
	if judge.IsOneOf(word, "id") {
		_, word = judge.LastWord(rest)
	}
	return judge.IsOneOf(word, judge.TellingWords)
}
