package match

import (
	"cmp"
	"slices"
	"strings"

	"github.com/keyctl/keyctl/detect/internal/sieve"
	"github.com/keyctl/keyctl/internal/secret"
)

// A rank says which of two hits on the same text tells more.
type rank int

const (
	rankFallback rank = iota // what any other rule says better
	rankGeneric
	rankURLPassword
	rankUnsettled // a shape that several providers share
	rankVariable
	rankOwn
	rankKnown
	rankShape
	rankNamed // a shape, and a name or context that agrees
	rankPrivateKey
)

// demote lets hits count only where nothing else is found.
func demote(hits []Hit) {
	for i := range hits {
		hits[i].rank = rankFallback
	}
}

// merge sorts hits and keeps the best of those that overlap, so that one key is one hit.
func merge(hits []Hit) []Hit {
	byStart := func(a, b Hit) int { return a.Start - b.Start }
	if !slices.IsSortedFunc(hits, byStart) {
		slices.SortStableFunc(hits, byStart)
	}
	kept := hits[:1]
	for i := 1; i < len(hits); i++ {
		last, h := &kept[len(kept)-1], &hits[i]
		switch {
		case h.Start >= last.End:
			kept = append(kept, *h)
		case compare(h, last) > 0:
			h.inherit(last)
			*last = *h
		default:
			last.inherit(h)
		}
	}
	clear(hits[len(kept):])
	return kept
}

// compare is positive if a is the better of two hits that overlap.
func compare(a, b *Hit) int {
	// A key that holds the shape of another, as a webhook's URL may, is one key.
	if a.rule != nil && b.rule != nil && a.Start != b.Start && a.Secret != b.Secret && a.depth == b.depth && min(a.rank, b.rank) > rankFallback {
		if c := cmp.Compare(b.Start, a.Start); c*cmp.Compare(a.End, b.End) >= 0 {
			return c
		}
	}
	return cmp.Or(
		cmp.Compare(a.rank, b.rank),
		compareFlags(a.completes(b), b.completes(a)),
		compareFlags(a.exact && !a.Unsettled, b.exact && !b.Unsettled),
		compareFlags(a.endsBefore(b), b.endsBefore(a)),
		// Read as it stands an escaped key is cut short, and so is a plain one by what only looks like an escape.
		cmp.Compare(a.End, b.End),
		cmp.Compare(b.Start, a.Start),
		// Wide text is found a second time where there are escapes near it, but without its form.
		cmp.Compare(a.Covers[0].Form.Padding, b.Covers[0].Form.Padding),
		// A dump that is read twice may show its characters to only one reading.
		cmp.Compare(a.Extent().End, b.Extent().End),
		compareFlags(a.Variable != "" && a.Secret == b.Secret, b.Variable != "" && a.Secret == b.Secret),
		cmp.Compare(a.depth, b.depth),
		compareRules(a.rule, b.rule),
	)
}

// completes reports whether h has the whole shape of a key with a checksum, of which shorter is only the start.
// Even if that checksum fails, it explains the rest better than a word that happens to follow.
func (h *Hit) completes(shorter *Hit) bool {
	return h.rule != nil && h.rule.Checksum != "" && shorter.rule != nil && shorter.rule.Checksum == "" && h.Start == shorter.Start && h.End > shorter.End
}

// endsBefore reports whether h is a whole key, and longer has only joined to it what is printed after a colour code.
func (h *Hit) endsBefore(longer *Hit) bool {
	rest, ok := strings.CutPrefix(longer.Secret, h.Secret)
	if !h.meetsCode || !ok || rest == "" || longer.hasUsualLength() && !h.hasUsualLength() {
		return false
	}
	return isLineOpener([]byte(rest)) || h.hasUsualLength() && !longer.hasUsualLength() && len(rest) < sieve.MinRun
}

func (h *Hit) hasUsualLength() bool { return h.rule != nil && h.rule.isUsual([]byte(h.Secret), 0) }

func compareFlags(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

func compareRules(a, b *rule) int {
	if a == nil || b == nil {
		return 0
	}
	return cmp.Or(cmp.Compare(a.pattern().literals, b.pattern().literals), cmp.Compare(b.order, a.order))
}

// inherit keeps what a worse hit on the same text knows.
func (h *Hit) inherit(worse *Hit) {
	if worse.VaultName != "" && h.VaultName == "" {
		h.VaultName, h.Confidence = worse.VaultName, High
	}
	// One provider's variable often holds another's key, for the sake of its client.
	if h.rank == rankVariable && worse.rank == rankUnsettled && worse.Provider != h.Provider && h.isOddValue {
		h.Unsettled = true
	}
}

// mask fills in how a hit and its parts are shown.
func (s *Search) mask(h *Hit) {
	if h.Masked == "" {
		h.Masked, _ = s.catalog.Mask(h.Provider, secret.New(h.Secret))
	}
	for i := range h.Covers {
		if h.Covers[i].Mask == "" {
			h.Covers[i].Mask = h.Masked
		}
	}
}
