// Package detect finds API keys in bytes.
//
// A [Scanner] knows the shapes of the catalogue's keys, private keys, passwords
// in URLs, and random values that are assigned to a telling name. It finds them
// wherever text carries them: escaped, coloured, wrapped, percent-encoded, in base64,
// as lists of bytes, in a streamed reply, in UTF-16 or among binary data, and in these
// nested. Each key is one [Finding], with its decoded value and the place where it is written.
//
// [Scanner.Scan] reads an input of any size in fixed memory, and
// [Scanner.Redact] copies one with its keys masked. Neither uses the network or
// the vault. Package source beneath this one feeds a scanner from folders, git
// and archives.
//
// The names of rules and the meaning of a Finding's fields are stable. What is
// found grows with the catalogue.
package detect

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"regexp"
	"slices"
	"sync"

	"github.com/keyctl/keyctl/detect/internal/match"
	"github.com/keyctl/keyctl/internal/catalog"
)

// Options says what a [Scanner] looks for beside the built-in rules.
type Options struct {
	// Catalog supplies the providers' shapes. Nil means the built-in ones.
	Catalog *catalog.Catalog
	Rules   []Rule
	Known   []Known
}

// A Rule is a user's own kind of key.
type Rule struct {
	ID          string
	Description string
	// Regexp is matched against each line. Group 1, or else the whole match, is the key.
	Regexp string
	// Keywords, if any, limit the rule to lines that hold one, in any letter case.
	Keywords []string
}

// Known describes a key that is to be found by its exact value, without holding that value.
type Known struct {
	Name, Provider string
	// Tail is how the key ends, and Length its length in bytes.
	Tail   string
	Length int
	// Matches is asked about each text with that tail and length, from any goroutine.
	Matches func(Secret) bool
}

// A Scanner finds keys. It is safe for concurrent use.
type Scanner struct {
	catalog *catalog.Catalog
	rules   []Rule
	streams sync.Pool
	teams   lender
}

// New returns a scanner. It fails only for a bad [Rule].
func New(o Options) (*Scanner, error) {
	s := &Scanner{catalog: o.Catalog, rules: o.Rules}
	if s.catalog == nil {
		s.catalog = catalog.Builtin()
	}
	own := make([]match.OwnRule, len(o.Rules))
	for i, r := range o.Rules {
		re, err := regexp.Compile(r.Regexp)
		if err != nil {
			return nil, fmt.Errorf("rule %s: %w", r.ID, err)
		}
		if slices.Contains(r.Keywords, "") {
			return nil, fmt.Errorf("rule %s: a keyword is empty", r.ID)
		}
		own[i] = match.OwnRule{ID: r.ID, Regexp: re, Keywords: r.Keywords}
	}
	known := make([]match.Known, len(o.Known))
	for i, k := range o.Known {
		known[i] = match.Known(k)
	}
	m := match.New(s.catalog, own, known)
	s.teams.matcher = m
	s.streams.New = func() any { return &stream{search: m.NewSearch(), lender: &s.teams} }
	return s, nil
}

// Scan reads r to its end, calls emit for each finding in order, and returns the
// number of bytes read. It stops with emit's error, and with ctx's between reads.
//
// A large input that fills each read is searched on several cores.
//
// On a live pipe a key is reported as soon as its line is complete. One that the
// next line could add to, such as an AWS id, waits a tenth of a second for that.
// Any reader counts as live but a regular file and those of packages bytes and strings.
func (s *Scanner) Scan(ctx context.Context, r io.Reader, emit func(Finding) error) (bytesRead int64, err error) {
	st := s.streams.Get().(*stream)
	defer s.release(st)
	st.reporter = reporter{emit: emit}
	return st.run(ctx, r, &st.reporter)
}

// ScanBytes returns the findings in text, in order.
func (s *Scanner) ScanBytes(text []byte) (all []Finding) {
	s.whole(text, &reporter{emit: func(f Finding) error {
		all = append(all, f)
		return nil
	}})
	return all
}

// Redact copies src to dst with every key masked, allowed ones and placeholders
// too, and all other bytes unchanged. It writes each line once that is complete.
// Only a line that may end within a key waits for the next: on a live pipe, as
// [Scanner.Scan] defines it, for a tenth of a second.
func (s *Scanner) Redact(ctx context.Context, dst io.Writer, src io.Reader) error {
	st := s.streams.Get().(*stream)
	defer s.release(st)
	_, err := st.run(ctx, src, &redactor{dst: dst})
	return err
}

// RedactBytes returns a copy of text with every key masked.
func (s *Scanner) RedactBytes(text []byte) []byte {
	out := bytes.NewBuffer(make([]byte, 0, len(text)))
	s.whole(text, &redactor{dst: out})
	return out.Bytes()
}

// release keeps a stream's memory for the next input.
func (s *Scanner) release(st *stream) {
	if !st.lost {
		*st = stream{search: st.search, lender: st.lender, own: st.own}
		s.streams.Put(st)
	}
}

// whole shows out all of text at once. The sinks that it is given cannot fail.
func (s *Scanner) whole(text []byte, out sink) {
	st := s.streams.Get().(*stream)
	defer s.release(st)
	w := window{text: text, to: len(text), start: &lazyPosition{}, layout: layoutOf(text)}
	w.layout.readHeading(text, st.search.Matcher)
	w.hits = st.search.Find(text, w.layout.Input)
	_ = out.take(&w)
}
