//go:build !amd64 || purego

package sieve

func masks(text []byte, runs []Run, m *Masker) { masksPlain(text, runs, m) }

func markBlock(b *block, p *places, text []byte, t *table, s *Sites) (busy uint64, isOdd bool) {
	return markBlockPlain(b, p, text, t, s)
}

func markEnds(b *block, quads int, e *places) uint64 { return markEndsPlain(b, quads, e) }

func markLanes(good *lanes, b *block, eights int) { markLanesPlain(good, b, eights) }

func unlisted(text []byte, windows uint64, listed *table) uint64 {
	return unlistedPlain(text, windows, listed)
}
