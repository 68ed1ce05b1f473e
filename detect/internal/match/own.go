package match

import (
	"bytes"
	"regexp"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/sieve"
)

// An OwnRule is a user's kind of key. Group 1 of Regexp, or else all of it, is
// the key. With Keywords, only lines that hold one are tried.
type OwnRule struct {
	ID       string
	Regexp   *regexp.Regexp
	Keywords []string
}

type ownRules struct {
	rules    []OwnRule
	keywords *sieve.Literals
	owners   []int // by a keyword's number, its rule's
}

func (o *ownRules) add(rules []OwnRule) {
	o.rules = rules
	for i, r := range rules {
		for _, keyword := range r.Keywords {
			if o.keywords == nil {
				o.keywords = &sieve.Literals{Fold: true}
			}
			o.keywords.Add(keyword)
			o.owners = append(o.owners, i)
		}
	}
}

func (s *Search) findOwn(text []byte) {
	for _, r := range s.own.rules {
		if len(r.Keywords) > 0 {
			continue
		}
		// With no literal prefix, every line is tried.
		prefix, _ := r.Regexp.LiteralPrefix()
		for at := 0; at < len(text); at++ {
			found := bytes.Index(text[at:], []byte(prefix))
			if found < 0 {
				break
			}
			at = s.tryOwn(text, at+found, r)
		}
	}
	if s.own.keywords == nil {
		return
	}
	tried := make([]int, len(s.own.rules))
	for at, number := range s.own.keywords.In(text) {
		if i := s.own.owners[number]; at >= tried[i] {
			tried[i] = s.tryOwn(text, at, s.own.rules[i])
		}
	}
}

// tryOwn adds the matches in the line that holds text[at], and returns where that ends.
func (s *Search) tryOwn(text []byte, at int, r OwnRule) int {
	start := ascii.AfterLast(text[:at], '\n')
	line, _, _ := bytes.Cut(text[start:], []byte("\n"))
	for _, m := range r.Regexp.FindAllSubmatchIndex(bytes.TrimSuffix(line, []byte("\r")), -1) {
		if len(m) > 2 && m[2] >= 0 {
			m = m[2:]
		}
		if m[0] == m[1] {
			continue
		}
		label := labelOf(text, start+m[0])
		h := Hit{
			Span: decode.Span{Start: start + m[0], End: start + m[1]}, Variable: label.variable(),
			Provider: Generic, Rule: r.ID, rank: rankOwn, Confidence: High, Unsettled: true,
		}
		s.add(text, h)
	}
	return start + len(line)
}
