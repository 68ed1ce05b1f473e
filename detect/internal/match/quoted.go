package match

import (
	"bytes"
	"strings"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/judge"
	"github.com/keyctl/keyctl/detect/internal/sieve"
)

const (
	// maxPassword is longer than generators make them.
	maxPassword = 128
	// breakers end a value that has no quotes around it.
	breakers = "&;?()[]{}<>,="
)

// findQuotedPassword adds the string that starts at text[start] if it is a
// generated password with punctuation that would end any other value.
func (s *Search) findQuotedPassword(text []byte, start int) {
	quote := ascii.At(text, start-1)
	if quote != '"' && quote != '\'' {
		return
	}
	end := ascii.Skip(text[:min(len(text), start+maxPassword)], start, func(c byte) bool { return c > ' ' && c <= '~' && !ascii.IsQuote(c) && c != '\\' })
	value := text[start:end]
	if ascii.At(text, end) != quote || len(value) < sieve.MinRun || !isGenerated(value) {
		return
	}
	l := labelOf(text, start)
	if l.promise != judge.Credential || l.link != assigned || !promisesSecret(&l, value, quote) {
		return
	}
	s.stirs++
	s.add(text, Hit{
		Span: decode.Span{Start: start, End: end}, Variable: l.variable(),
		Provider: Generic, Rule: RuleGeneric, rank: rankGeneric, Confidence: Medium, Unsettled: true,
	})
}

// isGenerated tells a password from a template, a URL or a connection string, which have the same punctuation but in order.
func isGenerated(value []byte) bool {
	if !bytes.ContainsAny(bytes.TrimRight(value, "="), breakers) || !bytes.ContainsAny(value, "!@#$%^*&") || bytes.Contains(value, []byte("://")) {
		return false
	}
	for _, opener := range [...]string{"$(", "${", "#{", "{{", "%(", "%{", "<%", "$2", "$argon", "$pbkdf", "$scrypt"} {
		if bytes.HasPrefix(value, []byte(opener)) {
			return false
		}
	}
	var room [maxPassword]byte
	letters, marks := room[:0], ""
	for _, c := range bytes.TrimPrefix(value, []byte("django-insecure-")) {
		if ascii.IsAlnum(c) {
			letters = append(letters, c)
		} else if strings.IndexByte(marks, c) < 0 {
			marks += string(c)
		}
	}
	return len(marks) > 1 && judge.IsRandom(letters)
}
