package match

import (
	"bytes"
	"strings"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/judge"
	"github.com/keyctl/keyctl/internal/secret"
)

const (
	// MaxPrivateKey is the most text that is read as one private key. A PGP key with several RSA-4096 subkeys has 14 KiB.
	MaxPrivateKey = 48 << 10
	// minBodyLine is shorter than the first line of any key, and longer than a truncated sample.
	minBodyLine = 40
	// maxGap is what may stand between two lines of the body, such as a log's
	// prefix, or before the first, such as PGP's comments.
	maxGap = 256
	dashes = "-----"
)

// findPrivateKey adds the private key whose header has the last letter of BEGIN at text[at].
func (s *Search) findPrivateKey(text []byte, at int) {
	start := at + 1 - len(dashes+"BEGIN")
	kind, bodyStart, ok := armour(text, start, "BEGIN")
	if !ok {
		return
	}
	// In a diff each line starts with the same marker, and "+" is a digit of base64.
	inDiff := ascii.At(text, start-1) == '+'
	text = text[:min(len(text), start+MaxPrivateKey)]
	lines, next := bodyLines(text, bodyStart, inDiff)
	_, end, closed := armour(text, next, "END")
	if !closed {
		s.unclosed++
	}
	// The escapes in a long body may be too far from its header for the two to be read together otherwise.
	if next < len(text) && decode.EscapeLength(text, next) > 0 || bytes.IndexByte(text[bodyStart:next], 0x1b) >= 0 {
		s.noteEscape(text, decode.Span{Start: start, End: next})
	}
	if len(lines) == 0 {
		return
	}
	h := Hit{
		Span:     decode.Span{Start: start, End: lines[len(lines)-1].End},
		Provider: Generic, Rule: RulePrivateKey, rank: rankPrivateKey, Confidence: High, Unsettled: true, Open: true,
	}
	if closed {
		h.End, h.Open = end, false
	}
	var body []byte
	for _, line := range lines {
		body = append(append(body, text[line.Start:line.End]...), '\n')
		h.Covers = append(h.Covers, Cover{Span: line, Mask: "..."})
	}
	// The fixed opening of OpenSSH's format is predictable, so judge the middle.
	if middle := body[len(body)/2:]; judge.IsProse(middle) || len(bytes.Trim(middle, "xX=\n")) == 0 || judge.IsPlaceholder(body[:minBodyLine]) {
		h.Confidence = Placeholder
	}
	h.Secret = dashes + "BEGIN " + kind + dashes + "\n" + string(body) + dashes + "END " + kind + dashes + "\n"
	h.Masked = kind + "..." + secret.New(strings.NewReplacer("\n", "", "=", "").Replace(string(body))).Fingerprint()
	label := labelOf(text, start)
	h.Variable = label.variable()
	s.add(text, h)
}

// armour reads a line such as -----BEGIN RSA PRIVATE KEY----- at text[at], and returns the kind that it names and its end.
func armour(text []byte, at int, verb string) (kind string, end int, ok bool) {
	const longest = len(" ENCRYPTED SIGSTORE PRIVATE KEY BLOCK")
	if !ascii.Has(text, at, dashes) || !ascii.Has(text, at+len(dashes), verb) {
		return "", 0, false
	}
	at += len(dashes) + len(verb)
	// A form's encoding writes "+" for a space.
	end = ascii.Skip(text[:min(len(text), at+longest)], at, func(c byte) bool { return ascii.IsAlnum(c) || c == ' ' || c == '+' })
	if !ascii.Has(text, end, dashes) {
		return "", 0, false
	}
	kind = strings.TrimSpace(strings.ReplaceAll(string(text[at:end]), "+", " "))
	return kind, end + len(dashes), strings.HasSuffix(strings.TrimSuffix(kind, " BLOCK"), "PRIVATE KEY")
}

func isBodyByte(c byte) bool { return ascii.IsAlnum(c) || c == '+' || c == '/' || c == '=' }

// bodyLines returns the runs of base64 from text[at] up to the next dashes, and
// the index of those. What stands between the runs does not matter: an indent,
// quotes, a comment's mark or a log's prefix.
func bodyLines(text []byte, at int, inDiff bool) (lines []decode.Span, next int) {
	for gapStart := at; at < len(text) && at-gapStart <= maxGap; {
		if ascii.Has(text, at, dashes) && ascii.At(text, at+len(dashes)) != '-' {
			break
		}
		if !isBodyByte(text[at]) || inDiff && text[at] == '+' && text[at-1] == '\n' {
			// An escaped key is left to the search of the unescaped text.
			if (text[at] == '\\' || text[at] == '%' || text[at] == '&') && decode.EscapeLength(text, at) > 0 {
				return nil, at
			}
			at++
			continue
		}
		run := decode.Span{Start: at, End: ascii.Skip(text, at, isBodyByte)}
		if at = run.End; isBodyLine(text, run, lines) {
			lines, gapStart = append(lines, run), at
		}
	}
	return lines, at
}

func isBodyLine(text []byte, run decode.Span, before []decode.Span) bool {
	digits := text[run.Start:run.End]
	if len(before) == 0 {
		return len(digits) >= minBodyLine && !judge.IsHex(digits) && !judge.IsProse(digits) || bytes.Count(digits, digits[:1]) >= minBodyLine
	}
	// After the last full line come a short one and, in PGP, a checksum.
	last, after := before[len(before)-1], ascii.Skip(text, run.End, func(c byte) bool { return isPadding(c) || c == ',' || c == '+' })
	isFull := last.End-last.Start >= minBodyLine && text[last.End-1] != '='
	endsLine := after == len(text) || ascii.IsLineEnd(text[after]) || ascii.Has(text, after, dashes) || text[after] == '<' || text[after] == '='
	isChecksum := len(digits) == len("=AAAA") && digits[0] == '='
	if len(digits) >= minBodyLine {
		return isFull && (endsLine || !judge.IsProse(digits))
	}
	wholeGroups := len(digits)%4 == 0 || (last.End-last.Start)%4 != 0
	return isChecksum || isFull && endsLine && wholeGroups && (len(digits) > 1 || digits[0] != '+') && string(digits) != "//"
}
