package detect

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/keyctl/keyctl/detect/internal/match"
)

const (
	// teamBufferSize has room for a share of [bufferSize] for each of maxShares cores.
	teamBufferSize = maxShares * bufferSize
	maxShares      = 8
	// overlap is how far a share reaches into its neighbours.
	overlap = lookAhead + lookBehind
	// mostHits in a share keep the memory of a large window near that of a small one.
	mostHits = 2048
)

// A team searches one window on several cores.
type team struct {
	buffer []byte
	shares []share
	hits   []match.Hit
}

// A share is a part of a window. It answers for the hits that start from cut on, and before the next share's cut.
type share struct {
	search          *match.Search
	start, cut, end int
	hits            []match.Hit
	isDone          bool
}

// A lender lends a scanner's only team to one input at a time. Where several are read at once, the cores are busy as it is.
type lender struct {
	matcher *match.Matcher
	isLent  atomic.Bool
	team    *team
}

// lend returns nil if the team is taken, or if there is only one core.
func (l *lender) lend() *team {
	cores := min(runtime.GOMAXPROCS(0), maxShares)
	if cores < 2 || !l.isLent.CompareAndSwap(false, true) {
		return nil
	}
	if l.team == nil || len(l.team.shares) != cores {
		l.team = &team{buffer: make([]byte, teamBufferSize), shares: make([]share, cores)}
		for i := range l.team.shares {
			l.team.shares[i].search = l.matcher.NewSearch()
		}
	}
	return l.team
}

// takeBack is given nil for a team that is not to be used again.
func (l *lender) takeBack(t *team) {
	l.team = t
	l.isLent.Store(false)
}

// find returns the hits in text, and the share that has its end. It returns no share if the text is not worth
// dividing or has too many hits, or if two shares differ about what stands at the cut between them.
func (t *team) find(text []byte, l layout) ([]match.Hit, *share) {
	shares := t.shares[:min(len(t.shares), len(text)/(bufferSize/2))]
	if len(shares) < 2 {
		return nil, nil
	}
	for i := range shares {
		s, next := &shares[i], len(text)*(i+1)/len(shares)
		s.cut = len(text) * i / len(shares)
		s.start, s.end = lineStartNear(text, s.cut-overlap, l), min(len(text), (next+overlap)&^l.Padding)
	}
	searchAll(shares, text, l.Input)
	clear(t.hits)
	t.hits = t.hits[:0]
	for i := range shares {
		s := &shares[i]
		if !s.isDone || i > 0 && !slices.EqualFunc(around(shares[i-1].hits, s.cut), around(s.hits, s.cut), isSameHit) {
			return nil, nil
		}
		t.hits = append(t.hits[:firstFrom(t.hits, s.cut)], s.hits[firstFrom(s.hits, s.cut):]...)
	}
	return t.hits, &shares[len(shares)-1]
}

// searchAll does itself each share that no other core is free to take.
func searchAll(shares []share, text []byte, input match.Input) {
	var taken atomic.Int32
	var done sync.WaitGroup
	work := func() {
		for i := int(taken.Add(1)) - 1; i < len(shares); i = int(taken.Add(1)) - 1 {
			s := &shares[i]
			s.hits, s.isDone = s.search.FindFew(text[s.start:s.end], input, mostHits)
			match.Shift(s.hits, s.start)
			done.Done()
		}
	}
	done.Add(len(shares))
	for range len(shares) - 1 {
		go work()
	}
	work()
	done.Wait()
}

// firstFrom returns the index of the first hit that starts at or after a place.
func firstFrom(hits []match.Hit, at int) int {
	i, _ := slices.BinarySearchFunc(hits, at, func(h match.Hit, at int) int { return h.Start - at })
	return i
}

// around returns the hits that could be paired with what stands at a place.
func around(hits []match.Hit, at int) []match.Hit {
	first := firstFrom(hits, at-match.PairReach)
	if first > 0 && hits[first-1].Extent().End > at-match.PairReach {
		first--
	}
	return hits[first:firstFrom(hits, at+match.PairReach)]
}

func isSameHit(a, b match.Hit) bool {
	return a.Span == b.Span && a.Rule == b.Rule && a.Secret == b.Secret && slices.Equal(a.Covers, b.Covers)
}
