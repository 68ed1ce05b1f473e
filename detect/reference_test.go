package detect_test

import (
	"encoding/hex"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/keyctl/keyctl/detect"
	"github.com/keyctl/keyctl/internal/catalog"
	"github.com/keyctl/keyctl/internal/madeup"
	"github.com/keyctl/keyctl/internal/shape"
)

// selfEvident returns the patterns that need neither a context nor further parts.
func selfEvident() (patterns []string) {
	for _, p := range catalog.Builtin().All() {
		for _, sh := range p.Shapes {
			if len(sh.Context) == 0 && len(sh.With) == 0 {
				patterns = append(patterns, sh.Patterns...)
			}
		}
	}
	return patterns
}

// reference is the scanner without any of its speed: it cuts text into fields,
// and tries every pattern on every field. That is the whole truth for text in
// which keys are bordered plainly.
func reference(patterns []shape.Pattern, text string) (found []string) {
	field := regexp.MustCompile(`[!#-&*+\--;=?-Z^_a-z|~]{19,}`)
	for i, line := range strings.Split(text, "\n") {
		for _, at := range field.FindAllStringIndex(line, -1) {
			key := line[at[0]:at[1]]
			if slices.ContainsFunc(patterns, func(p shape.Pattern) bool { return p.Matches(key) }) {
				found = append(found, fmt.Sprintf("%d:%d %s", i+1, utf8.RuneCountInString(line[:at[0]])+1, key))
			}
		}
	}
	return found
}

func readSizes(t *rapid.T) []int {
	return rapid.SliceOfN(rapid.OneOf(rapid.IntRange(1, 200), rapid.IntRange(1, 2*bufferSize)), 1, 6).Draw(t, "sizes")
}

// filler is text without keys, at times enough to fill the buffer.
func filler(t *rapid.T) string {
	unit := rapid.SampledFrom([]string{" ", "é ", "word, ", "a line\n", "\xff(", "(someRatherLongIdentifier42)" + strings.Repeat(" ", 500)}).Draw(t, "unit")
	size := rapid.SampledFrom([]int{1, 1, 1, 1, 1, 1, 1, 1, 64, 64, 64, 4096, 4096, bufferSize - 16<<10}).Draw(t, "size") + rapid.IntRange(0, 130).Draw(t, "more")
	// The semicolon keeps one key from being read as the rest of another.
	return " ; " + strings.Repeat(unit, size/len(unit)) + " "
}

func TestTheScannerAgreesWithTheReference(t *testing.T) {
	s, texts := newScanner(t, detect.Options{}), selfEvident()
	patterns := make([]shape.Pattern, len(texts))
	for i, text := range texts {
		patterns[i], _ = shape.Parse(text)
	}
	rapid.Check(t, func(rt *rapid.T) {
		var text strings.Builder
		for range rapid.IntRange(1, 6).Draw(rt, "keys") {
			key := madeup.Key(rapid.SampledFrom(texts).Draw(rt, "pattern"), fmt.Sprint(rapid.Uint16().Draw(rt, "seed")))
			if rapid.IntRange(0, 3).Draw(rt, "near miss") == 0 {
				key = key[:shape.MinLength-1]
			}
			border := rapid.SampledFrom([]string{"", "\n", "\r\n", `"`, "'", "\t", ",", "(", "»", "\x80"})
			text.WriteString(filler(rt) + border.Draw(rt, "before") + key + border.Draw(rt, "after"))
		}
		var got []string
		for _, f := range scanPieces(t, rt, s, text.String(), readSizes(rt)...) {
			got = append(got, fmt.Sprintf("%d:%d %s", f.Line, f.Column, f.Secret.Reveal()))
		}
		if want := reference(patterns, text.String()); !slices.Equal(got, want) {
			rt.Fatalf("found %q\nwant  %q", got, want)
		}
	})
}

func TestNoSplitOfTheInputChangesTheResult(t *testing.T) {
	s, all := newScanner(t, detect.Options{}), encodings()
	var names []string
	for name := range all {
		if !strings.Contains(name, "UTF") && !strings.Contains(name, "shifted") {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	keys := []string{anthropicKey("split"), githubKey("split"), awsID("split") + "\n" + awsSecret("split"), "\n" + privateKey("PRIVATE KEY", 300, 64)}
	rapid.Check(t, func(rt *rapid.T) {
		var b strings.Builder
		for range rapid.IntRange(1, 4).Draw(rt, "keys") {
			key := rapid.SampledFrom(keys).Draw(rt, "key")
			if !strings.Contains(key, "\n") {
				key = all[rapid.SampledFrom(names).Draw(rt, "encoding")](key)
			}
			b.WriteString(filler(rt) + key + rapid.SampledFrom([]string{"\n", " ", " keyctl:allow\n"}).Draw(rt, "end"))
		}
		text, sizes := b.String(), readSizes(rt)
		if got, want := spelled(scanPieces(t, rt, s, text, sizes...)), spelled(s.ScanBytes([]byte(text))); got != want || want == "" {
			rt.Fatalf("found\n%swant\n%s", got, want)
		}
		if redactPieces(t, s, text, sizes...) != string(s.RedactBytes([]byte(text))) {
			rt.Fatalf("redacted differently")
		}
	})
}

// FuzzScan holds that any bytes give findings that are in order and in bounds, and that Redact changes nothing without one.
func FuzzScan(f *testing.F) {
	for _, encode := range encodings() {
		f.Add([]byte(encode(githubKey("fuzz"))), uint8(7))
	}
	f.Add([]byte("a://b:"+awsSecret("fuzz")[:12]+"@c\nsecret="+awsSecret("fuzz")+"\n"+awsID("fuzz")+"\n"+privateKey("PRIVATE KEY", 60, 64)), uint8(1))
	f.Add([]byte(hex.Dump([]byte(githubKey("fuzz")))+"0000000"+each("   %c", awsID("fuzz"))), uint8(3))
	f.Add([]byte(wrap(anthropicKey("fuzz"), 60, " │\n> ")+"root@a\n<b>token</b><i>"+wrap(githubKey("fuzz"), 21, `" . "`)), uint8(5))
	f.Add([]byte("a\r\n0103 <\r\n0x10 <a+1>:\t0x41\r\nDate: +0100 <a@b>\r\n"), uint8(2))
	for _, write := range formats() {
		if text := write("api_key", awsSecret("fuzz")); len(text) < 1<<10 {
			f.Add([]byte(text), uint8(9))
		}
	}
	f.Add([]byte(streamed(streams()["OpenAI"][0], awsID("fuzz"), 7)), uint8(40))
	for _, record := range recorders() {
		f.Add([]byte(streamed(record, awsID("fuzz"), 7)), uint8(30))
	}
	s := newScanner(f, detect.Options{})
	f.Fuzz(func(t *testing.T, text []byte, size uint8) {
		found, end := s.ScanBytes(text), int64(0)
		for _, one := range found {
			if one.Offset < end || one.End <= one.Offset || one.End > int64(len(text)) || one.Secret.IsZero() || one.Line < 1 || one.Column < 1 {
				t.Fatalf("after %d of %d bytes: %+v", end, len(text), one)
			}
			end = one.End
		}
		if redacted := s.RedactBytes(text); (string(redacted) == string(text)) != (len(found) == 0) {
			t.Fatalf("%d findings, and redacted to %q", len(found), redacted)
		}
		scanPieces(t, t, s, string(text), int(size)+1)
		redactPieces(t, s, string(text), int(size)+1)
	})
}
