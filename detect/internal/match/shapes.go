package match

import (
	"math/bits"
	"slices"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/judge"
	"github.com/keyctl/keyctl/detect/internal/sieve"
	"github.com/keyctl/keyctl/internal/shape"
)

// farRead is how far a rule may read in vain before it skips what it has read.
// Without that, a prefix repeated without a break would cost its longest run each time.
const farRead = 256

// tryPrefixes tries each rule whose prefix, or the part of it that is sought, stands at text[at].
func (s *Search) tryPrefixes(text []byte, word decode.Span, at int) {
	isWhole, pieceEnd := word.End-at > maxPiece, 0
	for number := range s.shapes.prefixes.At(text, at) {
		r := &s.shapes.prefixed[number]
		start := at - r.skipped
		if word.End-start < sieve.MinRun || !ascii.Has(text, start, r.anchor) {
			continue
		}
		s.tryAnchor(text, word, start, r.rule)
		if isWhole || !isOwnPrefix(r.anchor) || !startsPiece(text, start) || r.pattern() == nil {
			continue
		}
		if pieceEnd == 0 {
			s.stirs++ // The gap may be an escaped line break.
			pieceEnd = pieceAt(text, at).End
			_, _, goesOn := s.nextPiece(text, decode.Span{Start: start, End: pieceEnd})
			isWhole = !goesOn
		}
		if !isWhole && r.pattern().Begins(text[start:pieceEnd]) {
			s.tryBroken(text, start, r.rule)
		}
	}
}

// tryInfixes tries each rule whose literal text stands at some places from text[base] on.
func (s *Search) tryInfixes(text []byte, word decode.Span, base int, places uint64) {
	x := &s.shapes
	for ; places != 0; places &= places - 1 {
		at := base + bits.TrailingZeros64(places)
		for number := range x.infixes.At(text, at) {
			if r := x.infixed[number]; !r.isAlsoPrefixed || ascii.IsAlnum(ascii.At(text, at-1)) {
				s.tryAnchor(text, word, at, r)
			}
		}
	}
}

// tryLone tries each rule that has only a mark to go by, at the marks from text[base] on. Joints has those of code.
func (s *Search) tryLone(text []byte, word decode.Span, base int, marks, joints uint64) {
	marks &= joints | s.shapes.oddLone
	// A lone mark is common in code, but seldom has a long run before it.
	tooNear := joints << 1
	for by := 1; by < runBeforeLone; by *= 2 {
		tooNear |= tooNear << by
	}
	for marks &^= tooNear; marks != 0; marks &= marks - 1 {
		at := base + bits.TrailingZeros64(marks)
		for i := range s.shapes.lone {
			if r := &s.shapes.lone[i]; r.anchor[0] == text[at] && at-word.Start >= runBeforeLone && ascii.SkipBase64(text[:at], at-runBeforeLone) == at {
				s.tryAnchor(text, word, at, r.rule)
			}
		}
	}
}

// A pause keeps a rule from being tried before some place in the word.
type pause struct {
	rule  *rule
	until int
}

// tryAnchor tries each start from which a rule's literal text could stand at text[at].
func (s *Search) tryAnchor(text []byte, word decode.Span, at int, r *rule) {
	p := r.pattern()
	if p == nil || at-p.leastBefore < word.Start || word.End-at+p.mostBefore < p.minLength {
		return
	}
	s.stirs++
	paused := slices.IndexFunc(s.pauses, func(p pause) bool { return p.rule == r })
	if paused >= 0 && at < s.pauses[paused].until {
		return
	}
	for start := max(word.Start, at-p.mostBefore); start <= at-p.leastBefore; start++ {
		if read := s.tryRule(text, start, r); read > farRead {
			s.pauses = append(slices.DeleteFunc(s.pauses, func(p pause) bool { return p.rule == r }), pause{r, start + read})
		}
	}
}

// tryRule adds a hit if a key of this rule starts at text[start]. It returns how far it read.
func (s *Search) tryRule(text []byte, start int, r *rule) (read int) {
	p := r.pattern()
	if p == nil || !mayStart(text, start, r) || r.needsContext() && !s.endings.mayTell(text, start) {
		return 0
	}
	length, read := p.Match(text[start:])
	if length < 0 {
		return read
	}
	if bounded := beforeSeparator(text, start, start+length); len(bounded) < len(text) {
		text = bounded
		if length, _ = p.Match(text[start:]); length < 0 {
			return read
		}
	}
	key := trimmed(text, decode.Span{Start: start, End: start + length}, p)
	key, sealed := checked(text, key, r)
	stands := alone
	if !sealed {
		key, stands = s.footingOf(text, key, r)
	}
	h := r.hit(key, sealed)
	if stands == within || !s.attribute(text, &h) || !weigh(&h, p.Runs(text[key.Start:key.End]), sealed) {
		return read
	}
	if stands != alone {
		h.Confidence = min(h.Confidence, Medium)
	}
	// A key that starts with any number of digits may have taken those of an escape, as in %20.
	if h.exact && ascii.IsDigit(text[start]) && startsInEscape(text, start) {
		h.exact = false
	}
	if stands == afterLetters {
		h.rank, h.Unsettled = rankFallback, true
	}
	s.add(text, h)
	return read
}

// hit starts the hit for a key of this rule. Sealed says that its checksum holds.
func (r *rule) hit(key decode.Span, sealed bool) Hit {
	return Hit{Span: key, Provider: r.provider.ID, Rule: r.Rule, rule: r, Open: len(r.With) > 0, exact: !r.Loose && (sealed || r.Checksum == "")}
}

// checked reports whether a key's checksum holds. If it does so for the shortest key, what follows that is left out.
func checked(text []byte, key decode.Span, r *rule) (_ decode.Span, sealed bool) {
	sum, ok := shape.ChecksumNamed(r.Checksum)
	if !ok {
		return key, false
	}
	for _, end := range slices.Compact([]int{key.End, key.Start + r.pattern().minLength}) {
		if sum.Holds(shape.Prefix(r.text), string(text[key.Start:end])) {
			return decode.Span{Start: key.Start, End: end}, true
		}
	}
	return key, false
}

// attribute settles by what stands before a key whose it is. It reports false if the rule needs a context that is not there.
func (s *Search) attribute(text []byte, h *Hit) bool {
	r, label := h.rule, labelOf(text, h.Start)
	h.Variable = label.variable()
	isOwn := label.promise != judge.Nothing && s.isVariableOf(label.stem, r)
	named := isOwn || slices.ContainsFunc(r.Context, label.mentions)
	if r.Shared && !named {
		named = label.mentions(r.provider.ID) || slices.ContainsFunc(r.provider.Aliases, label.mentions)
	}
	h.rank, h.Confidence = rankShape, High
	switch {
	case r.needsContext():
		h.rank, h.Confidence = rankNamed, Medium
		return named
	case r.Shared && (!named || !isOwn && pointsElsewhere(text, h.Span)):
		h.rank, h.Confidence, h.Unsettled = rankUnsettled, Medium, true
	case named:
		h.rank = rankNamed
	}
	if !h.exact && (!isOwn || r.Checksum != "") {
		h.Confidence = Medium
	}
	return true
}

// isVariableOf reports whether a name is one of those in which the rule's provider is given its key.
func (s *Search) isVariableOf(stem []byte, r *rule) bool {
	return s.variables().lookup(stem).provider == r.provider
}

// pointsElsewhere reports whether a base URL is set beside a key. One provider's
// client is then most likely being used with another's key.
func pointsElsewhere(text []byte, key decode.Span) bool {
	around := text[max(0, key.Start-maxLead):min(len(text), key.End+maxLead)]
	return judge.Mentions(around, "baseurl") || judge.Mentions(around, "apibase")
}

// weigh judges the characters that vary in a key. It reports false for a name that only happens to fit the shape.
func weigh(h *Hit, varying []byte, sealed bool) bool {
	switch {
	case judge.IsPlaceholder(varying):
		h.Confidence = Placeholder
	case !sealed && judge.IsProse(varying):
		h.Confidence = Placeholder
		return h.rule.pattern().literals >= tellingLiterals
	}
	return true
}
