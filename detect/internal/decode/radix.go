package decode

import (
	"encoding/binary"
	"iter"
	"math/bits"
	"slices"

	"github.com/keyctl/keyctl/detect/internal/ascii"
)

// A reading is a guess at how some characters encode text, and at which of them
// a group starts. Each has a bit.
const (
	base64Readings = 0  // four: printable ASCII in base64
	wideReadings   = 4  // eight: the same in UTF-16, as PowerShell encodes a command
	hexReadings    = 12 // two: printable ASCII in hexadecimal
	period         = 8  // after which all readings repeat
)

const (
	// minEncoded is how many characters the shortest key is sure to fill.
	minEncoded = 24
	// probeStride is such that any minEncoded characters hold a whole probe.
	probeStride = minEncoded - period
	// FirstProbe is where in a word the first one is.
	FirstProbe = probeStride

	// margin is how much is decoded beside what is plainly text: enough for a name, and for words that are not ASCII.
	margin = 256

	notBase64      = 0xff
	base64Alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
)

// Radix finds text that is written in base64 or hexadecimal, at any alignment,
// without decoding anything: the bits of printable characters allow only some
// digits at each place. Pictures, hashes and names fail that within a few bytes.
type Radix struct {
	Probes
	values [256]byte
}

// Probes has, by index and character, the readings that allow it.
type Probes [period][256]uint16

// NewRadix builds the tables.
func NewRadix() *Radix {
	r := &Radix{}
	for c := range r.values {
		r.values[c] = notBase64
	}
	for v, c := range []byte(base64Alphabet) {
		r.values[c] = byte(v)
	}
	r.values['-'], r.values['_'] = r.values['+'], r.values['/']
	for c, v := range r.values {
		if v == notBase64 {
			continue
		}
		narrow := [4]bool{v >= 8 && v < 32, v&15 >= 2 && v&15 < 8, v&2 == 0, true}
		wide := [8]bool{narrow[0], v&15 == 0, v < 2, true, v == 0, v >= 2 && v < 8, v&3 == 0, v == 0}
		hex := [2]bool{c >= '2' && c <= '7', ascii.IsHex(byte(c))}
		r.allow(c, base64Readings, narrow[:])
		r.allow(c, wideReadings, wide[:])
		r.allow(c, hexReadings, hex[:])
	}
	return r
}

// allow records the places within a group at which c can stand.
func (r *Radix) allow(c, first int, places []bool) {
	n := len(places)
	for place, allowed := range places {
		for i := 0; allowed && i < period; i++ {
			r.Probes[i][c] |= 1 << (first + (i-place)&(n-1))
		}
	}
}

// Encoded is a span of digits that starts with a whole group.
type Encoded struct {
	Span
	Hex bool
}

// In yields the stretches of word that hold text, with a margin. One that does so at several alignments is yielded for each.
func (r *Radix) In(word []byte) iter.Seq[Encoded] {
	return func(yield func(Encoded) bool) {
		r.each(word, yield)
	}
}

func (r *Radix) each(word []byte, yield func(Encoded) bool) {
	at, readings := r.probe(word, FirstProbe)
	if readings == 0 {
		return
	}
	var open [4 + 2]Encoded // by alignment, of base64 and then of hexadecimal
	for ; readings != 0; at, readings = r.probe(word, at+probeStride) {
		for ; readings != 0; readings &= readings - 1 {
			reading := bits.TrailingZeros16(readings)
			e := &open[reading&3+reading/hexReadings*4]
			if at >= e.End {
				if !r.isText(word, at, reading) {
					continue
				}
				if e.End > 0 && !yield(*e) {
					return
				}
				*e = startAt(word, at, reading)
			}
			// The end moves in long steps, so that most probes find it far enough.
			if e.End < at+margin {
				e.End = e.skip(word[:min(len(word), at+2*margin)], e.End)
			}
		}
	}
	for i := range open {
		if open[i].End > 0 && !yield(open[i]) {
			return
		}
	}
}

func startAt(word []byte, at, reading int) Encoded {
	from := max(0, at-margin)
	if reading >= hexReadings {
		start := from + ascii.SkipBack(word[from:], at-from, ascii.IsHex)
		return Encoded{Span{start + (reading-start)&1, at}, true}
	}
	start := from
	if ascii.SkipBase64(word[:at], from) < at {
		start += ascii.SkipBack(word[from:], at-from, ascii.IsBase64)
	}
	return Encoded{Span{start + (reading-start)&3, at}, false}
}

func (e Encoded) skip(word []byte, from int) int {
	if e.Hex {
		return ascii.Skip(word, from, ascii.IsHex)
	}
	return ascii.SkipBase64(word, from)
}

// probe returns the first place from at on, in steps of probeStride, where some readings allow eight characters.
func (r *Radix) probe(word []byte, at int) (int, uint16) {
	for ; at >= 0 && at <= len(word)-period; at += probeStride {
		probe := (*[period]byte)(word[at : at+period])
		if readings := r.FirstHalf(probe) & r.SecondHalf(probe); readings != 0 {
			return at, readings
		}
	}
	return at, 0
}

// FirstHalf and [Probes.SecondHalf] have no bit in common unless eight characters of a word, from a multiple of
// [FirstProbe] on, could be encoded text. [Radix.In] yields only where some could.
// It is given in halves, which are small enough to be inlined.
func (p *Probes) FirstHalf(w *[period]byte) uint16 {
	return p[0][w[0]] & p[1][w[1]] & p[2][w[2]] & p[3][w[3]]
}

// SecondHalf is the other half of [Probes.FirstHalf].
func (p *Probes) SecondHalf(w *[period]byte) uint16 {
	return p[4][w[4]] & p[5][w[5]] & p[6][w[6]] & p[7][w[7]]
}

// isText reports whether enough around a probe fits the reading.
func (r *Radix) isText(word []byte, at, reading int) bool {
	fits := func(i int) bool { return r.Probes[i&(period-1)][word[i]]>>reading&1 != 0 }
	start, end := at, at+period
	for start > 0 && end-start < minEncoded && fits(start-1) {
		start--
	}
	for end < len(word) && end-start < minEncoded && fits(end) {
		end++
	}
	return end-start == minEncoded
}

// Decode appends to dst the bytes that e stands for in word.
func (r *Radix) Decode(dst, word []byte, e Encoded) []byte {
	digits := word[e.Start:e.End]
	if e.Hex {
		for ; len(digits) >= 2; digits = digits[2:] {
			dst = append(dst, hexValue(digits[0])<<4|hexValue(digits[1]))
		}
		return dst
	}
	// encoding/base64 takes neither a mix of alphabets nor a stray last digit.
	group := func(d *[4]byte) uint32 {
		return uint32(r.values[d[0]])<<18 | uint32(r.values[d[1]])<<12 | uint32(r.values[d[2]])<<6 | uint32(r.values[d[3]])
	}
	size := len(digits) * 3 / 4
	dst = slices.Grow(dst, size+4)
	out := dst[len(dst) : len(dst)+size+4]
	for ; len(digits) >= 4 && len(out) >= 4; digits, out = digits[4:], out[3:] {
		binary.BigEndian.PutUint32(out, group((*[4]byte)(digits))<<8)
	}
	last := [4]byte{'A', 'A', 'A', 'A'}
	copy(last[:], digits)
	binary.BigEndian.PutUint32(out, group(&last)<<8)
	return dst[:len(dst)+size]
}

// Origin is the way back from what [Radix.Decode] makes of e.
func (e Encoded) Origin(s Span) Span {
	if e.Hex {
		return Span{e.Start + s.Start*2, e.Start + s.End*2}
	}
	return Span{e.Start + s.Start*4/3, e.Start + (s.End*4+2)/3}
}
