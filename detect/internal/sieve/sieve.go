// Package sieve finds the few places in a text that are worth a closer look.
//
// A [Pass] finds long runs of certain bytes, certain bytes next to each other,
// and lists of numbers, at close to the speed of memory: it turns the text into
// one bit for each byte, with vector instructions where there are any.
// [Literals] tells with one look-up whether any of hundreds of strings could
// start at a place.
package sieve

// A table gives each ASCII byte up to eight class bits: those that both of its
// nibbles have. That is the look-up which a vector shuffle can do.
type table struct{ low, high [16]byte }

func (t *table) of(c byte) byte { return t.low[c&15] & t.high[c>>4] }

func (t *table) add(c, class byte) {
	t.low[c&15] |= class
	t.high[c>>4&7] |= class
}
