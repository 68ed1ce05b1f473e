//go:build !amd64 || purego

package sieve

func masks(text []byte, runs []Run, m *Masker) { masksPlain(text, runs, m) }

func markRuns(b *block, text []byte, t *table) uint64 { return markRunsPlain(b, text, t) }

func nextSites(text []byte, s *Sites) (int, uint64) { return nextSitesPlain(text, s) }

func markLanes(b *block, l *lanes) { markLanesPlain(b, l) }
