// Package decode undoes what text does to a key: escapes, colour codes, line
// wrapping, base64, hexadecimal, lists of bytes, records and wide characters. Each decoder comes with a
// way back, from a span of what it wrote to the span of what it read.
package decode

import (
	"slices"
	"unicode/utf8"
)

// A Span is the bytes from Start up to End.
type Span struct{ Start, End int }

// An Origin returns the span of a decoder's input that gave a span of its output.
type Origin func(Span) Span

const (
	// nothing is what a piece of text stands for that only interrupts what is around it.
	nothing rune = -1
	// oneByte is added to a byte that is not to be taken for a character, since it may be part of one.
	oneByte rune = 1 << 24
)

// An edit replaces a span of the input by a character, a byte or nothing.
type edit struct {
	Span
	with rune
}

func (e edit) appendTo(dst []byte) []byte {
	switch {
	case e.with == nothing:
		return dst
	case e.with >= oneByte:
		return append(dst, byte(e.with))
	}
	return utf8.AppendRune(dst, e.with)
}

// An editor returns the first edit that starts at or after from.
type editor func(text []byte, from int) (edit, bool)

// apply appends text to dst with the edits made.
func (next editor) apply(dst, text []byte) []byte {
	dst = slices.Grow(dst, len(text))
	for at := 0; ; {
		e, ok := next(text, at)
		if !ok {
			return append(dst, text[at:]...)
		}
		dst, at = e.appendTo(append(dst, text[at:e.Start]...)), e.End
	}
}

// origin goes through the edits once more. That is cheaper than to record them
// each time, since few texts turn out to hold a key.
func (next editor) origin(text []byte) Origin {
	type jump struct{ in, out Span }
	jumps := []jump{{}}
	for e, ok := next(text, 0); ok; e, ok = next(text, e.End) {
		last := jumps[len(jumps)-1]
		out := last.out.End + e.Start - last.in.End
		jumps = append(jumps, jump{e.Span, Span{out, out + len(e.appendTo(make([]byte, 0, utf8.UTFMax)))}})
	}
	source := func(at int) Span {
		after, _ := slices.BinarySearchFunc(jumps, at, func(j jump, at int) int {
			if j.out.Start <= at {
				return -1
			}
			return 1
		})
		j := jumps[after-1]
		if at < j.out.End {
			return j.in
		}
		at += j.in.End - j.out.End
		return Span{at, at + 1}
	}
	return func(s Span) Span { return Span{source(s.Start).Start, source(s.End - 1).End} }
}
