package sieve

// Sites is what a pass over all text looks for: a few bytes, each followed by one in some range.
type Sites struct {
	// By a byte's low nibble: the byte that is a site, and the range of the next. The bias makes the
	// lowest of that the least of signed bytes, so that one comparison with the limit tests both ends.
	first, bias, limit [16]byte
}

// NewSites returns no sites.
func NewSites() Sites {
	var s Sites
	for nibble := range s.first {
		s.first[nibble] = 0x80 // which no look-up returns for itself
	}
	return s
}

// Add adds an ASCII byte that is followed by one from low to high.
// It replaces an earlier byte with the same low nibble.
func (s *Sites) Add(first, low, high byte) {
	s.first[first&15], s.bias[first&15], s.limit[first&15] = first, 0x80-low, 0x80+high-low+1
}

// fits reports whether c, followed by next, is a site.
func (s *Sites) fits(c, next byte) bool {
	return c == s.first[c&15] && c < 0x80 && int8(next+s.bias[c&15]) < int8(s.limit[c&15])
}
