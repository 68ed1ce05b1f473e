package match

import (
	"bytes"
	"encoding/base64"
	"slices"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/judge"
	"github.com/keyctl/keyctl/detect/internal/sieve"
	"github.com/keyctl/keyctl/internal/shape"
)

// findAssigned looks at text[start:wordEnd] as a value, which only what stands before it can make a key.
func (s *Search) findAssigned(text []byte, start, wordEnd int) {
	if text[start] == '-' && ascii.At(text, start-1) == ':' {
		start++ // ${NAME:-default}
	}
	for _, r := range s.shapes.plain {
		s.tryRule(text, start, r)
	}
	s.findQuotedPassword(text, start)
	if isCode(text[start:min(wordEnd, start+sieve.MinRun-2)]) {
		return
	}
	s.stirs++
	// The label may be escaped although the value is not.
	if lead := text[max(0, start-maxLead):start]; bytes.IndexByte(lead, '\\') >= 0 || bytes.IndexByte(lead, 0x1b) >= 0 {
		s.noteEscape(text, decode.Span{Start: start, End: wordEnd})
	}
	l := labelOf(text, start)
	if l.promise == judge.Nothing && !s.endings.cues.fit(lastEight(l.stem)) {
		return
	}
	for _, r := range s.shapes.cued {
		if l.isCueFor(r, text[start:wordEnd]) {
			s.tryRule(text, start, r)
		}
	}
	if l.promise == judge.Nothing {
		return
	}
	if value, ok := valueAt(text, start, wordEnd); ok {
		s.addValue(text, value, &l)
	}
}

// isCueFor reports whether the label is a rule's context, and value may have its shape.
func (l *label) isCueFor(r *rule, value []byte) bool {
	// Where a context may stand anywhere in the line, the shape is the quicker test.
	if p := r.pattern(); l.promise != judge.Nothing && p != nil {
		if n, _ := p.Match(value); n < 0 || ascii.IsAlnum(ascii.At(value, n)) {
			return false
		}
	}
	return slices.ContainsFunc(r.Context, l.mentions)
}

// isCode reports whether the start of a value is rather the next name, or an expression such as this.state.value.
func isCode(start []byte) bool {
	dots, digits := 0, 0
	for _, c := range start {
		switch {
		case c == '=' || c == ';' || c == '[' || c == '?' || c == '&':
			return true
		case c == '.':
			dots++
		case ascii.IsDigit(c):
			digits++
		}
	}
	return dots >= 2 && digits == 0
}

// valueAt returns the value that starts at text[start], unless that is rather code, a path,
// a reference, or quoted-printable that is still to be decoded.
func valueAt(text []byte, start, wordEnd int) (value decode.Span, ok bool) {
	if bytes.IndexByte([]byte("$%.~@#[=:!"), text[start]) >= 0 || ascii.Has(text, start-1, "=3D") {
		return value, false
	}
	word := text[:min(wordEnd, start+shape.MaxRun)]
	end := ascii.Skip(word, start, func(c byte) bool { return ascii.IsBase64(c) || bytes.IndexByte([]byte(".~!@#$%^*|:"), c) >= 0 })
	if end == start+shape.MaxRun {
		return value, false
	}
	if bar := bytes.IndexByte(text[start:end], '|'); bar >= 0 && ascii.At(text, start-1) == '|' {
		end = start + bar // the next cell
	}
	if padded := ascii.Skip(word, end, func(c byte) bool { return c == '=' }); !ascii.IsAlnum(ascii.At(word, padded)) {
		end = padded
	}
	if c := ascii.At(text, end); c == '(' || c == '[' || c == '{' || c == '=' {
		return value, false
	}
	if bytes.Contains(text[start:end], []byte("...")) {
		return value, false // cut short
	}
	end = ascii.SkipBack(text, end, func(c byte) bool { return c == '.' || c == '*' || c == '|' })
	v := text[start:max(start, end)]
	isName := bytes.HasSuffix(v, []byte(":")) || ascii.Has(text, end, `":`)
	return decode.Span{Start: start, End: end}, len(v) >= sieve.MinRun && !isName && !isReference(v)
}

// isReference reports whether a value stands for a key that is elsewhere: by a scheme, as in https:, arn: and encrypted:, or by a constant's name.
func isReference(value []byte) bool {
	if scheme := ascii.Skip(value, 0, ascii.IsLower); scheme >= 2 && ascii.At(value, scheme) == ':' || bytes.Contains(value, []byte("://")) {
		return true
	}
	name := value[ascii.AfterLast(value, '.'):]
	return len(name) > len(value)/2 && bytes.Count(name, []byte("_")) >= 3 && isInCapitals(name)
}

// addValue adds a value of no known shape if its name says enough.
func (s *Search) addValue(text []byte, value decode.Span, l *label) {
	plain := text[value.Start:value.End]
	h := Hit{Span: value, Confidence: Medium}
	if v := s.variables().lookup(l.stem); v.provider != nil {
		h.Provider, h.Rule, h.rank = v.provider.ID, RuleVariable, rankVariable
		h.Unsettled, h.Open, h.isOddValue = v.isLaterPart, v.isLaterPart, len(v.provider.Shapes) > 0
	} else if promisesSecret(l, plain, ascii.At(text, value.End)) {
		h.Provider, h.Rule, h.rank, h.Unsettled = Generic, RuleGeneric, rankGeneric, true
		h.Open = judge.Mentions(l.name, "secret") // an id may follow
	} else {
		return
	}
	if decoded := decodedValue(text, value, l, h.rank == rankGeneric); decoded != nil {
		plain, h.Secret = decoded, string(decoded)
	}
	if judge.IsRandom(plain) && !isPath(plain) && !isSealed(plain) && !isUnder(text, value.Start, "encryptedData") && (h.rank == rankVariable || !isAmongDigests(text, value, l)) {
		h.Variable = l.variable()
		s.coverWrapped(text, &h)
		s.add(text, h)
	}
}

// promisesSecret is the careful half of the generic rule.
func promisesSecret(l *label, value []byte, next byte) bool {
	inCapitals := isInCapitals(l.name)
	if l.link == spaced && !inCapitals && l.isInSentence(next) || l.link == schemed && ascii.HasFold(l.text, len(l.text)-len("basic "), "basic ") && !isGeneratedLogin(value) {
		return false
	}
	if judge.Mentions(l.name, "public") || judge.Mentions(l.name, "next") {
		return false
	}
	switch l.promise {
	case judge.Credential:
		return true
	case judge.SomeSecret:
		// Test vectors are hexadecimal, and are no settings of the environment.
		return inCapitals || l.link != called && !judge.IsHex(bytes.TrimPrefix(value, []byte("0x")))
	default:
		return inCapitals && !judge.IsHex(value)
	}
}

// isInSentence reports whether a name before a space is rather prose than a flag, a scheme or a setting as in .netrc. The value ends before next.
func (l *label) isInSentence(next byte) bool {
	if l.name[0] == '-' || bytes.EqualFold(l.name, []byte("bearer")) {
		return false
	}
	line := bytes.TrimLeft(l.lead(), " \t")
	isSetting := bytes.HasPrefix(line, l.name) || bytes.IndexByte(l.name, '_') > 0 || judge.Mentions(line, "login")
	return !isSetting || l.promise != judge.Credential || next != 0 && !ascii.IsLineEnd(next) && !ascii.IsQuote(next) && next != ';'
}

// isGeneratedLogin reports whether a value is the base64 of user:password, of which a generator made one.
func isGeneratedLogin(value []byte) bool {
	decoded, err := base64.StdEncoding.AppendDecode(nil, value)
	user, password, isLogin := bytes.Cut(decoded, []byte(":"))
	isGenerated := func(s []byte) bool {
		return len(s) >= 2*minPassword && ascii.Skip(s, 0, isUserinfo) == len(s) && judge.IsRandom(s)
	}
	return err == nil && isLogin && (isGenerated(password) || isGenerated(user))
}

// isSealed recognises the ciphertext of a SealedSecret, which starts with the length of its RSA-4096 block.
func isSealed(value []byte) bool {
	const block = 512 * 4 / 3
	return len(value) > block && ascii.Has(value, 0, "Ag") && value[2] >= 'A' && value[2] <= 'D'
}

// isPath tells a path, whose parts may well look random, from base64 that starts with a slash.
func isPath(value []byte) bool {
	return value[0] == '/' && (bytes.ContainsAny(value, "._-") || looksWritten(value))
}
