package decode_test

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"strings"
	"testing"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
)

func TestUnescape(t *testing.T) {
	for text, want := range map[string]string{
		`a\nb\"\/\\n\q`:                 "a\nb\"/\\n\\q",
		`\u00e9\xc3\xa9\303\251\7`:      "ééé\a",
		"%41%c3%A9%4 100%":              "Aé%4 100%",
		"&lt;&#65;&#x42;&amp;lt;&none;": "<AB&lt;&none;",
		"a=3Db=C3=A9 n=20 status=200":   "a=bé n  status=200",
		"a\x1b[1;31mb[0mc^[[Kd x[1]":    "abcd x[1]",
		"a_b=\r\nc QUJ=\nd NAME=\nB=1":  "a_bc QUJ=\nd NAME=\nB=1",
		`"a" + "b" + c`:                 `"ab" + c`,
		`\`:                             `\`,
	} {
		if got := decode.Unescape(nil, []byte(text)); string(got) != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}

func TestMayStartEscapeKnowsEachEscape(t *testing.T) {
	for c := range 256 {
		for _, rest := range []string{"n", "41", "3D", "lt;", "[0m", "0m", "012", "I", "wbr>", "\xad", "\x80\x8b", ` + "`, ` + '`} {
			if decode.EscapeLength(append([]byte{byte(c)}, rest...), 0) > 0 && !decode.MayStartEscape(byte(c)) {
				t.Errorf("%q starts an escape with %q", byte(c), rest)
			}
		}
	}
}

// checkOrigin requires each byte of a decoder's output to come from within its input, in order.
func checkOrigin(t *testing.T, origin decode.Origin, in, out int) {
	t.Helper()
	previous := 0
	for i := range out {
		s := origin(decode.Span{Start: i, End: i + 1})
		if s.Start < previous || s.End <= s.Start || s.End > in {
			t.Fatalf("byte %d comes from %v of %d bytes", i, s, in)
		}
		previous = s.Start
	}
}

func FuzzDecoders(f *testing.F) {
	line := base64.StdEncoding.EncodeToString(bytes.Repeat([]byte("some text "), 6))[:76]
	for _, seed := range []string{`a\n\u00e9%41&#65;=3D` + "\x1b[0m=\nb", line[9:] + strings.Repeat("\n"+line, 40) + "\nQQ==", line + strings.Repeat("\r\n"+line, 18), string(decode.Form{Padding: 1}.Widen(nil, []byte(line)))} {
		f.Add([]byte(seed))
	}
	radix := decode.NewRadix()
	f.Fuzz(func(t *testing.T, text []byte) {
		checkOrigin(t, decode.UnescapeOrigin(text), len(text), len(decode.Unescape(nil, text)))
		if block, ok := decode.Wrapped(text, ascii.SkipBase64(text, 0)); ok {
			lines := text[block.Start:block.End]
			joined, origin := decode.Unwrap(nil, lines), decode.UnwrapOrigin(lines)
			checkOrigin(t, origin, len(lines), len(joined))
			for i, c := range joined {
				if from := origin(decode.Span{Start: i, End: i + 1}).Start; lines[from] != c {
					t.Fatalf("byte %d is %q, but comes from %q", i, c, lines[from])
				}
			}
		}
		for e := range radix.In(text) {
			checkOrigin(t, e.Origin, len(text), len(radix.Decode(nil, text, e)))
		}
		for w := range decode.WideIn(text, decode.Form{}) {
			checkOrigin(t, w.Origin(text), len(text), len(w.Read(nil, text)))
		}
	})
}

// FuzzRadix holds that twenty printable bytes are found whatever is encoded around them.
func FuzzRadix(f *testing.F) {
	f.Add([]byte("\xff\x00"), []byte("\x80"), uint8(1))
	f.Add(bytes.Repeat([]byte{0xf1}, 700), []byte{}, uint8(2))
	radix, plain := decode.NewRadix(), []byte("~Twenty_bytes-0f/txt")
	f.Fuzz(func(t *testing.T, before, after []byte, shift uint8) {
		all := bytes.Join([][]byte{before, after}, plain)
		for _, encoded := range []string{base64.RawStdEncoding.EncodeToString(all), base64.RawURLEncoding.EncodeToString(all), hex.EncodeToString(all)} {
			word, found := []byte("abcdefg."[7-shift%8:]+encoded), false
			for e := range radix.In(word) {
				found = found || bytes.Contains(radix.Decode(nil, word, e), plain)
			}
			if !found {
				t.Fatalf("missed in %s", word)
			}
		}
	})
}

func TestTheWayBackFromADumpStaysInItsLine(t *testing.T) {
	for _, line := range []string{"0000: e5af 86e9 92a5 ", "0000: 6162 2020 2020  ab", "0000: 6162 e5af 86e9  ab...."} {
		var dump decode.Dump
		text := []byte(line + "\nnext")
		if _, shown := dump.Origin(text, decode.Span{End: len(dump.Read(nil, text, 0, ""))}); shown > len(line) {
			t.Errorf("%q is shown up to %d", line, shown)
		}
	}
}
