package match

import (
	"bytes"
	"encoding/base64"
	"iter"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/judge"
	"github.com/keyctl/keyctl/detect/internal/sieve"
)

// The lines above a value may say that it is encoded, encrypted or a checksum.

// linesAbove yields the line of text[at] up to there, and then those above it, as far as a window is sure to show them.
func linesAbove(text []byte, at int) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for rest := text[max(0, at-PairReach):at]; ; {
			start := ascii.AfterLast(rest, '\n')
			if start == 0 && at > PairReach || !yield(rest[start:]) || start == 0 {
				return
			}
			rest = rest[:start-1]
		}
	}
}

// isUnder reports whether text[at] is in a map of this name, by the indents of YAML or JSON.
func isUnder(text []byte, at int, name string) bool {
	indent := -1
	for line := range linesAbove(text, at) {
		if n := ascii.Skip(line, 0, ascii.IsBlank); indent < 0 {
			indent = n
		} else if n < indent {
			return ascii.Has(line, n, name+":") || ascii.Has(line, n, `"`+name+`":`)
		}
	}
	return false
}

// isAmongDigests reports whether a value is one in a list of packages' checksums, where a package may be called AppAuth.
func isAmongDigests(text []byte, value decode.Span, l *label) bool {
	const sha1, enough = 40, 3
	length, others, indent := value.End-value.Start, 0, -1
	if _, last := judge.LastWord(l.name); length < sha1 || !judge.IsHex(text[value.Start:value.End]) || !isPackageName(l.name) || !judge.IsOneOf(last, "auth token") {
		return false
	}
	for line := range linesAbove(text, value.Start) {
		name, digest, _ := bytes.Cut(bytes.TrimSpace(line), []byte(": "))
		switch n := ascii.Skip(line, 0, ascii.IsBlank); {
		case indent < 0:
			indent = n
		case n != indent || len(digest) != length || !judge.IsHex(digest):
			return n < indent && judge.Mentions(name, "checksums")
		case isPackageName(name) && judge.PromiseOf(judge.Stem(name)) == judge.Nothing:
			if others++; others == enough {
				return true
			}
		}
	}
	return false
}

func isPackageName(name []byte) bool {
	return ascii.IsUpper(ascii.At(name, 0)) && bytes.IndexByte(name, '_') < 0
}

// decodedValue returns what a value of a Kubernetes Secret stands for, or nil. No random key decodes to a word.
// One of no known provider has to be under "data", and stays as it is written if it then seems no secret.
func decodedValue(text []byte, value decode.Span, l *label, isGeneric bool) []byte {
	if !bytes.HasSuffix(bytes.TrimRight(l.text, `"'`), []byte(": ")) {
		return nil
	}
	decoded, err := base64.StdEncoding.AppendDecode(nil, text[value.Start:value.End])
	decoded = bytes.TrimSuffix(decoded, []byte("\n"))
	if err != nil || len(decoded) < sieve.MinRun || ascii.SkipBase64(decoded, 0) < len(decoded) ||
		isGeneric && (!isUnder(text, value.Start, "data") || !judge.IsRandom(decoded) || isPath(decoded)) {
		return nil
	}
	return decoded
}
