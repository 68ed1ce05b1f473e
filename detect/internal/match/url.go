package match

import (
	"bytes"
	"net/url"
	"slices"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/judge"
)

const (
	// maxUserinfo leaves room for a long token as the password.
	maxUserinfo = 1024
	// minPassword keeps out the p and pw of examples.
	minPassword = 6
)

// findURLPassword adds the password of scheme://user:password@host, given the index of an "@".
func (s *Search) findURLPassword(text []byte, at int) {
	if c := ascii.At(text, at+1); !ascii.IsAlnum(c) && c != '[' && c != '$' && c != '{' && c != '/' || ascii.At(text, at-1) <= ' ' {
		return
	}
	// People do not escape an "@" in a password, so the last one counts.
	hostEnd := ascii.Skip(text, at+1, func(c byte) bool { return judge.IsNameByte(c) || c == '!' || c == '$' || c == '*' })
	if ascii.At(text, hostEnd) == '@' {
		return
	}
	from := max(0, at-maxUserinfo)
	start := from + ascii.SkipBack(text[from:], at-from, isUserinfo)
	colon := bytes.IndexByte(text[start:at], ':')
	// The name of a MySQL data source has no scheme.
	if !ascii.Has(text, start-3, "://") && !ascii.Has(text, at, "@tcp(") && !ascii.Has(text, at, "@unix(") || colon < 0 {
		return
	}
	password := decode.Span{Start: start + colon + 1, End: at}
	written := text[password.Start:password.End]
	if !isPassword(written) || bytes.Equal(written, text[start:start+colon]) || isPastHost(written) {
		return
	}
	plain := percentDecoded(written)
	if judge.IsStandInPassword([]byte(plain)) {
		return
	}
	isScheme := func(c byte) bool { return judge.IsNameByte(c) || c == '+' }
	label := labelOf(text, ascii.SkipBack(text, max(0, start-3), isScheme))
	s.addPassword(text, Hit{Span: password, Secret: plain, Variable: label.variable(), rank: rankURLPassword})
}

func (s *Search) addPassword(text []byte, h Hit) {
	h.Provider, h.Rule, h.Confidence, h.Unsettled = Generic, RuleURLPassword, Medium, true
	s.add(text, h)
}

// findPasswordParameter adds the password of ?password=… in a URL or ;Password=… in a connection string, given the index of an "=".
func (s *Search) findPasswordParameter(text []byte, at int) {
	name := ascii.SkipBack(text, at, ascii.IsLetter)
	separator := ascii.At(text, ascii.SkipBack(text, name, ascii.IsBlank)-1)
	if separator != ';' && separator != '&' && separator != '?' || !judge.IsOneOf(text[name:at], "password passwd pwd") {
		return
	}
	rest := text[:min(len(text), at+maxUserinfo)]
	end := ascii.Skip(rest, at+1, func(c byte) bool {
		return c != '\'' && c != ';' && c != ',' && (separator == ';' || c != '&') && isUserinfo(c)
	})
	l := label{text: text[max(0, name-maxLead):name]}
	isConnection := bytes.Contains(l.lead(), []byte("://")) || separator == ';' &&
		slices.ContainsFunc([]string{"server", "datasource", "host", "database", "userid", "uid", "dsn"}, func(word string) bool { return judge.Mentions(l.lead(), word) })
	written := text[at+1 : end]
	if !isConnection || !isPassword(written) {
		return
	}
	// The same punctuation makes statements in a program.
	isCode := !judge.IsRandom(written) && (bytes.IndexByte(written, '.') >= 0 || !slices.ContainsFunc(written, ascii.IsDigit))
	plain := string(written)
	if separator != ';' {
		plain = percentDecoded(written)
	}
	if !isCode && isPassword([]byte(plain)) && plain[0] != '{' && plain[0] != '<' {
		s.addPassword(text, Hit{Span: decode.Span{Start: at + 1, End: end}, Secret: plain, rank: rankFallback})
	}
}

// findUserPassword adds the password of curl's -u user:password.
func (s *Search) findUserPassword(text []byte, word decode.Span) {
	before := bytes.TrimRight(text[max(0, word.Start-len(` --user "`)):word.Start], `"'`)
	if !bytes.HasSuffix(before, []byte(" -u ")) && !bytes.HasSuffix(before, []byte(" --user ")) {
		return
	}
	if _, password, _ := bytes.Cut(text[word.Start:word.End], []byte(":")); len(password) <= maxUserinfo && isPassword(password) && judge.IsRandom(password) {
		s.addPassword(text, Hit{Span: decode.Span{Start: word.End - len(password), End: word.End}, rank: rankFallback})
	}
}

// percentDecoded leaves a password as it is if that has a "%" of its own.
func percentDecoded(written []byte) string {
	if plain, err := url.PathUnescape(string(written)); err == nil {
		return plain
	}
	return string(written)
}

func isPassword(s []byte) bool { return len(s) >= minPassword && !judge.IsStandInPassword(s) }

// isUserinfo admits more than the standard does, because drivers do. Braces and angle brackets mark a template.
func isUserinfo(c byte) bool {
	return c > ' ' && c != 0x7f && c != '/' && c != '"' && c != '`' && c != '\\' && c != '<' && c != '>' && c != '{' && c != '}'
}

// isPastHost reports whether what seems a password runs on into a query, as in http://host:8080?to=me@example.org.
func isPastHost(password []byte) bool {
	port := ascii.Skip(password, 0, ascii.IsDigit)
	_, query, _ := bytes.Cut(password, []byte("?"))
	return port > 0 && port <= len("65535") && bytes.IndexByte([]byte("?#,;'"), ascii.At(password, port)) >= 0 ||
		bytes.IndexByte(query, '=') > 0 && bytes.IndexByte(password[:len(password)-len(query)], '@') > 0
}
