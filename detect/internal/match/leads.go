package match

import (
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/sieve"
)

// Leads are the reasons to look more closely at a word. Each comes of a quick test that most words fail.
type leads uint32

// The low bits are those of [borders], in order.
const (
	afterGap     leads = 1<<8 - 1
	afterOddGap  leads = 1<<8 - 1<<4 // one with letters in it
	afterFrame   leads = 1<<13 - 1<<8
	inWordDiff   leads = 1 << 13
	inTable      leads = 1<<17 - 1<<14
	afterTag     leads = 1<<19 - 1<<17
	interrupted  leads = 1<<24 - 1<<19
	afterUser    leads = 1<<26 - 1<<24
	endsItsLine  leads = 1 << 26
	isIndented   leads = 1 << 27
	afterCode    leads = 1 << 28
	hasInfix     leads = 1 << 29
	hasLabel     leads = 1 << 30
	mayBeEncoded leads = 1 << 31
)

func borders() []sieve.Border {
	const (
		digits, quotes = "0123456789", "\"'`"
		codes          = "\x01\x02\x03\x04\x05\x06\x07\x08\x0b\x0c\x0e\x0f\x10\x11\x12\x13\x14\x15\x16\x17\x18\x19\x1a\x1c\x1d\x1e\x1f" + sieve.High
		aroundStrings  = "\t\n\r +"
		gap            = decode.GapBytes + sieve.High
	)
	before := func(third, second, last string) sieve.Border {
		return sieve.Border{Before: [3]string{third, second, last}}
	}
	return []sieve.Border{
		// afterGap
		before("", "", "\n\r"), before("", "\n\r>", gap), before(gap, gap, gap), before("", quotes, quotes),
		before("", "", ">"), before(" ", "b", quotes), before(digits+"abcdef", "\r", "\n"), before("0", ":", " "),
		// afterFrame: a length, alone or after a zero, or in a word, or in digits, or pickle's instruction
		before("", "", codes+"\x1b"), before("", codes+"\x00", " \"'(),<>"), before("", "\x00\x01t", "\x00"), before(digits, ":\r", "\"\n"),
		{Before: [3]string{"", digits, "\n"}, First: "V"},
		// inWordDiff
		{Before: [3]string{"", "", "{"}, First: "+"},
		// inTable
		{Before: [3]string{"", "|", " "}, After: [2]string{" \r\n"}}, before("|", " ", "`"), {Before: [3]string{"", "\n ", " "}, After: [2]string{" ", " |"}},
		// afterTag
		before("", "", ">"), before("", ">", `"`),
		// interrupted
		{After: [2]string{decode.Interrupters + sieve.High}}, {After: [2]string{quotes, aroundStrings}},
		before("", "", ">"+sieve.High), before("", "\x1b", ""), before(aroundStrings+quotes+`\nt`, aroundStrings+`\nt`, quotes),
		// afterUser: the -u or --user of curl
		before("-e", "ur", " "), before("ur", " ", quotes),
		// endsItsLine
		{After: [2]string{"\r\n"}},
		// isIndented
		before("", "\t\n", "\t"),
		// afterCode: the first byte of the word may be a length, or PowerShell's `n
		before("", "", codes+"\x00`"),
	}
}
