package decode

import (
	"encoding/binary"
	"iter"
	"unicode/utf8"
)

// A Form is the way in which a text's characters are laid out in bytes. The
// zero Form is UTF-8, or anything else in which ASCII stands for itself.
type Form struct {
	// Padding is the number of zero bytes that go with an ASCII character: 1 in UTF-16, 3 in UTF-32.
	Padding   int
	BigEndian bool
}

// Size returns the number of bytes in a code unit.
func (f Form) Size() int { return f.Padding + 1 }

// Unit returns the code unit with which text starts.
func (f Form) Unit(text []byte) (unit uint32) {
	for k, c := range text[:f.Size()] {
		if f.BigEndian {
			k = f.Padding - k
		}
		unit |= uint32(c) << (8 * k)
	}
	return unit
}

// Widen appends ASCII text to dst in this form.
func (f Form) Widen(dst, text []byte) []byte {
	for _, c := range text {
		unit := [4]byte{}
		if f.BigEndian {
			unit[f.Padding] = c
		} else {
			unit[0] = c
		}
		dst = append(dst, unit[:f.Size()]...)
	}
	return dst
}

// Narrow appends one byte to dst for each code unit of text: itself if it is ASCII, and otherwise one that is not.
func (f Form) Narrow(dst, text []byte) []byte {
	if f.Padding == 0 {
		return append(dst, text...)
	}
	for ; len(text) > f.Padding; text = text[f.Size():] {
		dst = append(dst, byte(min(f.Unit(text), utf8.RuneSelf)))
	}
	return dst
}

// Wide is a span of whole code units.
type Wide struct {
	Span
	Form
}

// Read is [Form.Narrow] for w, but keeps in UTF-8 the characters that a typesetter may put within a key.
func (w Wide) Read(dst, text []byte) []byte {
	for at := w.Start; at+w.Size() <= w.End; at += w.Size() {
		if unit := w.Unit(text[at:]); unit >= utf8.RuneSelf && isTypeset(unit) {
			dst = utf8.AppendRune(dst, rune(unit))
		} else {
			dst = append(dst, byte(min(unit, utf8.RuneSelf)))
		}
	}
	return dst
}

// Origin returns the way back from what [Wide.Read] makes of text.
func (w Wide) Origin(text []byte) Origin {
	inUnits := editor(func(text []byte, from int) (edit, bool) {
		for i := from; (i+1)*w.Size() <= len(text); i++ {
			if unit := w.Unit(text[i*w.Size():]); isTypeset(unit) {
				return edit{Span{i, i + 1}, rune(unit)}, true
			}
		}
		return edit{}, false
	}).origin(text[w.Start:w.End])
	return func(s Span) Span {
		s = inUnits(s)
		return Span{w.Start + s.Start*w.Size(), w.Start + s.End*w.Size()}
	}
}

func isTypeset(unit uint32) bool { return isTypesetHyphen(rune(unit)) || isInvisible(rune(unit)) }

// Contradicts reports whether w reads a text of this form the other way round, from within a code unit.
func (w Wide) Contradicts(f Form) bool {
	return f.Padding == w.Padding && f != w.Form && w.Start%f.Size() != 0
}

const (
	// minWide is the number of characters in a row that make wide text worth
	// reading. It is a little under the length of the shortest key.
	minWide = 16
	// wideStride is such that any 20 wide characters hold a whole probe.
	wideStride = 32
	// wideGap is how many other units wide text may hold in a row, such as
	// a few words of Chinese between a name and its value.
	wideGap = 32
)

// WideIn yields the stretches of UTF-16 and UTF-32 in text. Where nothing says
// which end of a unit comes first, one byte more or less makes it the other, so
// the stretch is yielded both ways unless the text as a whole is known to have a form.
func WideIn(text []byte, known Form) iter.Seq[Wide] {
	return func(yield func(Wide) bool) {
		for at := nextWide(text, 0); at >= 0; at = nextWide(text, at+wideStride) {
			first, padding, ok := wideRun(text, at)
			if !ok {
				continue
			}
			for _, f := range [...]Form{{padding, false}, {padding, true}} {
				start := first
				if f.BigEndian {
					start -= padding
				}
				if (Wide{Span{start, start}, f}).Contradicts(known) {
					continue
				}
				w := Wide{f.stretch(text, start), f}
				if at = max(at, w.End-wideStride); !yield(w) {
					return
				}
			}
		}
	}
}

// nextWide returns the first place from at on, in steps of wideStride, where every other one of eight
// bytes is zero, all are ASCII and some are printable. Inlined, its loop would not stay in registers.
//
//go:noinline
func nextWide(text []byte, at int) int {
	const little, big, printable = 0xff80ff80ff80ff80, 0x80ff80ff80ff80ff, 0x6060606060606060
	for last := len(text) - 8; at >= 0 && at <= last; at += wideStride {
		// One branch for all three tests is foreseen even in binary data.
		x := binary.LittleEndian.Uint64(text[at : at+8])
		if min(x&little, x&big) < min(1, x&printable) {
			return at
		}
	}
	return -1
}

// wideRun checks for minWide printable characters, evenly padded, around text[at:at+8], and returns the index of one.
func wideRun(text []byte, at int) (first, padding int, ok bool) {
	for first = at; text[first] == 0; {
		first++
	}
	if first >= at+4 {
		return 0, 0, false
	}
	f := Form{Padding: 1}
	if text[first+2] == 0 {
		f.Padding = 3
	}
	// Only ASCII reads the same in both byte orders.
	return first + f.Size(), f.Padding, f.isRun(text, first) || Form{f.Padding, true}.isRun(text, first-f.Padding)
}

func (f Form) isRun(text []byte, at int) bool {
	n := 0
	for i := at; n < minWide && f.isText(text, i); i += f.Size() {
		n++
	}
	for i := at - f.Size(); n < minWide && f.isText(text, i); i -= f.Size() {
		n++
	}
	return n == minWide
}

func (f Form) isText(text []byte, i int) bool {
	if i < 0 || i+f.Size() > len(text) {
		return false
	}
	unit := f.Unit(text[i:])
	return unit >= ' ' && unit <= '~' || unit == '\n' || unit == '\r' || unit == '\t' || unit == esc || isTypeset(unit)
}

// stretch grows the unit at text[at] in both directions.
func (f Form) stretch(text []byte, at int) Span {
	reach := func(step int) int {
		last := at
		for i, gap := at, 0; gap <= wideGap; i += step {
			if gap++; f.isText(text, i) {
				last, gap = i, 0
			}
		}
		return last
	}
	return Span{reach(-f.Size()), min(len(text), reach(f.Size())+f.Size())}
}
