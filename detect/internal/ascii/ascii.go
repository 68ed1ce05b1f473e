// Package ascii classes the bytes of which keys are made.
package ascii

import (
	"encoding/binary"
	"math/bits"
)

// IsDigit reports whether c is 0-9.
func IsDigit(c byte) bool { return c-'0' < 10 }

// IsLower reports whether c is a-z.
func IsLower(c byte) bool { return c-'a' < 26 }

// IsUpper reports whether c is A-Z.
func IsUpper(c byte) bool { return c-'A' < 26 }

// IsLetter reports whether c is a-z or A-Z.
func IsLetter(c byte) bool { return IsLower(c | 0x20) }

// IsAlnum reports whether c is a letter or a digit.
func IsAlnum(c byte) bool { return classes[c] >= 'a' }

// IsHex reports whether c is a hexadecimal digit, in either case.
func IsHex(c byte) bool { return classes[c] == 'y' }

// NotHex is zero for a hexadecimal digit, for a test of many bytes at once.
func NotHex(c byte) byte { return classes[c] ^ 'y' }

// IsBase64 reports whether c is in the standard or the URL alphabet of base64.
func IsBase64(c byte) bool { return classes[c] >= 'S' }

// IsWord reports whether c can be part of a word: a key together with the
// names, paths and escapes that are written right against it. Space, quotes,
// commas and most brackets cannot.
func IsWord(c byte) bool { return classes[c] != ' ' }

// IsSign reports whether c is a byte of a word that can start an escape or end a name.
func IsSign(c byte) bool { return classes[c] == '@' }

// SkipBase64 is [Skip] with [IsBase64], but twice as fast on a long run.
func SkipBase64(text []byte, i int) int {
	for ; i >= 0 && i <= len(text)-8; i += 8 {
		b := (*[8]byte)(text[i:])
		if classes[b[0]]&classes[b[1]]&classes[b[2]]&classes[b[3]]&classes[b[4]]&classes[b[5]]&classes[b[6]]&classes[b[7]]&1 == 0 {
			break
		}
	}
	return Skip(text, i, IsBase64)
}

// IsBlank reports whether c is a space or a tab.
func IsBlank(c byte) bool { return c == ' ' || c == '\t' }

// IsLineEnd reports whether c is a carriage return or a line feed.
func IsLineEnd(c byte) bool { return c == '\n' || c == '\r' }

// IsQuote reports whether c is a quotation mark.
func IsQuote(c byte) bool { return c == '"' || c == '\'' || c == '`' }

// Lower returns c in lower case.
func Lower(c byte) byte {
	if IsUpper(c) {
		return c | 0x20
	}
	return c
}

// Skip returns the first index from i on whose byte does not fit.
func Skip(text []byte, i int, fits func(byte) bool) int {
	for i < len(text) && fits(text[i]) {
		i++
	}
	return i
}

// SkipBack returns where the fitting bytes that end just before i start.
func SkipBack(text []byte, i int, fits func(byte) bool) int {
	for i > 0 && fits(text[i-1]) {
		i--
	}
	return i
}

const ones, highs = 0x0101010101010101, 0x8080808080808080

// AfterLast returns the index after the last c in text, or zero. It is several times as fast as bytes.LastIndexByte.
func AfterLast(text []byte, c byte) int {
	end := len(text)
	for ; end >= 8; end -= 8 {
		x := binary.LittleEndian.Uint64(text[end-8:end]) ^ ones*uint64(c)
		if found := ^(x | highs - ones | x) & highs; found != 0 {
			return end - bits.LeadingZeros64(found)/8
		}
	}
	return SkipBack(text, end, func(other byte) bool { return other != c })
}

// AfterLastLetter is [AfterLast] for any letter.
func AfterLastLetter(text []byte) int {
	end := len(text)
	for ; end >= 8; end -= 8 {
		x := binary.LittleEndian.Uint64(text[end-8 : end])
		lower := x&^highs | ones*0x20
		if found := (lower + ones*(0x80-'a')) &^ (lower + ones*(0x7f-'z')) &^ x & highs; found != 0 {
			return end - bits.LeadingZeros64(found)/8
		}
	}
	return SkipBack(text, end, func(c byte) bool { return !IsLetter(c) })
}

// At returns text[i], or zero outside the text.
func At(text []byte, i int) byte {
	if uint(i) < uint(len(text)) {
		return text[i]
	}
	return 0
}

// Has reports whether s stands in text at i.
func Has(text []byte, i int, s string) bool {
	return i >= 0 && len(text)-i >= len(s) && string(text[i:i+len(s)]) == s
}

// HasFold is [Has] in any letter case. s is in lower case.
func HasFold(text []byte, i int, s string) bool {
	if i < 0 || len(text)-i < len(s) {
		return false
	}
	for k := range len(s) {
		if Lower(text[i+k]) != s[k] {
			return false
		}
	}
	return true
}

// classes has a character for each byte. In rising order: space for none of a
// word, @ for a sign, N for any other of a word, S for the symbols of base64,
// a for alphanumeric and y for hexadecimal. Those of base64 are odd.
const classes = "" +
	"                           @    " + // control characters; ESC starts a colour code
	" N @N@@   NS SNS" + //  !"#$%&'()*+,-./
	"yyyyyyyyyy@N @ N" + // 0123456789:;<=>?
	"Nyyyyyyaaaaaaaaa" + // @ABCDEFGHIJKLMNO
	"aaaaaaaaaaa@@ @S" + // PQRSTUVWXYZ[\]^_
	" yyyyyyaaaaaaaaa" + // `abcdefghijklmno
	"aaaaaaaaaaa @ N " + // pqrstuvwxyz{|}~
	"                                                                " +
	"                                                                "
