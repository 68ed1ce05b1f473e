// Package match finds the keys in one piece of text that is all in memory.
//
// Nearly all text is passed over by the sieve, which leaves long words, lists of
// numbers and a few sites such as "@". Each word that the triage leaves is searched
// for the literal text of the catalogue's patterns and for a value assigned to a
// telling name. Whatever looks encoded is decoded and searched in the same way,
// and its hits are mapped back. Of the hits that overlap, the best remains, and
// last the parts of a key are paired.
package match

import (
	"math"
	"sync"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/sieve"
	"github.com/keyctl/keyctl/internal/catalog"
)

// Confidence says how sure a hit is.
type Confidence int

// From the least to the most.
const (
	Placeholder Confidence = iota
	Medium
	High
)

// The rules that are not shapes of the catalogue, and the provider of a key that has none.
const (
	RulePrivateKey  = "private-key"
	RuleURLPassword = "url-password"
	RuleVariable    = "provider-variable"
	RuleGeneric     = "generic-secret"
	RuleKnown       = "vault-key"
	Generic         = "generic"
)

// A Hit is one key.
type Hit struct {
	// Span is where the key, or its first part, is written.
	decode.Span
	// Covers is all that has to be hidden of it, in order.
	Covers []Cover

	Provider, Rule, Variable, VaultName string
	Secret, Masked                      string
	Confidence                          Confidence
	Unsettled                           bool
	// Parts is the number of values that were joined in Secret.
	Parts int
	// Open says that more text could add to this hit: another part, or the rest of a private key.
	Open bool

	rank  rank
	depth int   // of decoding
	rule  *rule // of the catalogue, if any
	exact bool  // an exact shape, with a checksum that holds if it has one
	// isOddValue says that a value in a provider's variable has none of the shapes that the provider's keys have.
	isOddValue bool
	// isJoined says that a key of some shape was put together from pieces.
	isJoined bool
	// meetsCode says that a terminal's control sequence follows the key.
	meetsCode bool
}

// A Cover is a span of the text and what may be shown in its place.
type Cover struct {
	decode.Span
	Mask string
	// Form is that of the text at this place.
	Form decode.Form
}

// Extent returns the span from the first to the last byte that belongs to h.
func (h *Hit) Extent() decode.Span {
	return decode.Span{Start: min(h.Start, h.Covers[0].Start), End: max(h.End, h.Covers[len(h.Covers)-1].End)}
}

// A Matcher holds the rules. It is safe for concurrent use.
type Matcher struct {
	catalog *catalog.Catalog
	masks   sieve.Masker
	sieve   sieve.Sieve
	radix   *decode.Radix
	shapes  shapeIndex
	endings endings
	own     ownRules
	known   knownKeys
	triage  triage
	// findsAnyText says that a key need not be a long word.
	findsAnyText bool
	// variables is needed only once a value is assigned to a telling name.
	variables func() variableIndex
}

// New returns a matcher for the catalogue's shapes, a user's own rules and some known keys.
func New(c *catalog.Catalog, own []OwnRule, known []Known) *Matcher {
	m := &Matcher{catalog: c, radix: decode.NewRadix()}
	m.findsAnyText = len(own) > 0 || len(known) > 0
	m.shapes.addAll(c)
	m.sieve.Words, m.sieve.Listed, m.sieve.Sites = sieve.NewSet(ascii.IsWord), sieve.NewSet(decode.IsListed), newSites(m.shapes.shortest)
	m.sieve.Neighbours.Fill(neighbours(m.shapes.shortest))
	m.masks = newMasker(&m.shapes.heads)
	m.endings.addAll(c)
	m.endings.any = len(m.shapes.plain) > 0
	m.triage.fill(m)
	m.own.add(own)
	m.known.add(known)
	m.variables = sync.OnceValue(func() variableIndex { return indexVariables(c) })
	return m
}

// Input is what the start of an input says about all of it.
type Input struct {
	decode.Form
	// IsGuessed says that no byte-order mark gives a wide form.
	IsGuessed bool
	// IsBinary says that it starts with a zero byte that is no part of a character, as programs and databases do.
	IsBinary, IsDatabase bool
	// HasBareCR says that a carriage return alone ends a line.
	HasBareCR bool
	Heading   *Heading
}

// A Search is the memory for one text at a time. It can be used again, but not concurrently.
type Search struct {
	*Matcher
	input Input
	// The search gives up past most hits.
	most   int
	gaveUp bool

	// fed is the copy that is searched in place of a text whose lines end in a carriage return.
	fed    []byte
	pieces pieces
	hits   []Hit
	layers [maxDepth + 1]*layer // made when first needed
	depth  int
	pauses []pause
	room   nearby
	steps  [16]sieve.Run // of a long word
	// stirs counts the times that a word has come close to holding a key.
	stirs int
	// unclosed counts the private keys that have no end in the text that was searched.
	unclosed int
	// wanted is set while the search is for the further parts of a key, and for nothing else.
	wanted []*rule
}

// NewSearch returns a search with m's rules.
func (m *Matcher) NewSearch() *Search { return &Search{Matcher: m} }

// Find returns the keys in text, in order. The slice is valid until the next call.
func (s *Search) Find(text []byte, input Input) []Hit {
	hits, _ := s.FindFew(text, input, math.MaxInt)
	return hits
}

// FindFew is [Search.Find], but gives up soon after there are more hits than most, counting those that overlap.
func (s *Search) FindFew(text []byte, input Input, most int) (_ []Hit, ok bool) {
	clear(s.hits)
	s.hits, s.input, s.most, s.gaveUp = s.hits[:0], input, most, false
	if input.HasBareCR {
		s.fed = input.WithLineFeeds(s.fed[:0], text)
		text = s.fed
	}
	if s.walk(text, input.Form); len(s.hits) == 0 || s.gaveUp {
		return nil, !s.gaveUp
	}
	s.hits, s.most = merge(dropWrongJoins(s.hits)), math.MaxInt
	s.pair(text, input.Form)
	for i := range s.hits {
		s.mask(&s.hits[i])
	}
	return s.hits, true
}

// add records a hit whose value is text[h.Start:h.End], unless it brings its own.
func (s *Search) add(text []byte, h Hit) {
	if h.Secret == "" {
		h.Secret = string(text[h.Start:h.End])
	}
	if h.Covers == nil {
		h.Covers = []Cover{{Span: h.Span}}
	}
	h.depth, h.Parts = s.depth, 1
	h.meetsCode = decode.IsColourCode(text, h.End)
	s.hits = append(s.hits, h)
}
