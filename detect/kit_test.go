package detect_test

import (
	"encoding/base64"
	"fmt"
	"io"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/keyctl/keyctl/detect"
	"github.com/keyctl/keyctl/detect/internal/input"
	"github.com/keyctl/keyctl/internal/madeup"
	"github.com/keyctl/keyctl/internal/shape"
)

func newScanner(t testing.TB, o detect.Options) *detect.Scanner {
	t.Helper()
	s, err := detect.New(o)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func anthropicKey(seed string) string { return madeup.Key("sk-ant-api03-{url:93}AA", seed) }
func awsID(seed string) string        { return madeup.Key("AKIA{base32:16}", seed) }
func awsSecret(seed string) string    { return madeup.Key("{alnum:12}/{alnum:14}+{alnum:12}", seed) }
func uuid(seed string) string         { return madeup.Key("{hex:8}-{hex:4}-{hex:4}-{hex:4}-{hex:12}", seed) }

func githubKey(seed string) string {
	sum, _ := shape.ChecksumNamed("crc32-base62")
	return sum.Seal("ghp_", madeup.Key("ghp_{alnum:36}", seed))
}

// privateKey returns a PEM block of random bytes.
func privateKey(kind string, size, width int) string {
	body := wrap(b64(madeup.Key(fmt.Sprintf("{b64:%d}", size), kind)), width, "\n")
	return "-----BEGIN " + kind + "-----\n" + body + "\n-----END " + kind + "-----\n"
}

func b64(s string) string { return base64.StdEncoding.EncodeToString([]byte(s)) }

func wrap(s string, width int, between string) string {
	var lines []string
	for ; len(s) > width; s = s[width:] {
		lines = append(lines, s[:width])
	}
	return strings.Join(append(lines, s), between)
}

// each writes every byte of s in a format.
func each(format, s string) string {
	var b strings.Builder
	for _, c := range []byte(s) {
		fmt.Fprintf(&b, format, c)
	}
	return b.String()
}

// listed is [each] with something between two bytes.
func listed(format, between, s string) string {
	return strings.TrimSuffix(each(format+between, s), between)
}

func utf16LE(s string) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(s)) {
		b = append(b, byte(unit), byte(unit>>8))
	}
	return string(b)
}

func utf16BE(s string) string {
	b := []byte(utf16LE(s))
	for i := 0; i < len(b); i += 2 {
		b[i], b[i+1] = b[i+1], b[i]
	}
	return string(b)
}

func utf32LE(s string) string {
	var b []byte
	for _, r := range s {
		b = append(b, byte(r), byte(r>>8), byte(r>>16), 0)
	}
	return string(b)
}

// pieces is a reader that returns text in reads of the given sizes, over and over.
type pieces struct {
	text  string
	sizes []int
	next  int
}

func (p *pieces) Read(b []byte) (int, error) {
	if p.text == "" {
		return 0, io.EOF
	}
	n := copy(b, p.text[:min(len(p.text), p.sizes[p.next%len(p.sizes)])])
	p.text, p.next = p.text[n:], p.next+1
	return n, nil
}

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func scanPieces(t *testing.T, f failer, s *detect.Scanner, text string, sizes ...int) (found []detect.Finding) {
	f.Helper()
	n, err := s.Scan(t.Context(), &input.Complete{Reader: &pieces{text: text, sizes: sizes}}, func(one detect.Finding) error {
		found = append(found, one)
		return nil
	})
	if err != nil || n != int64(len(text)) {
		f.Fatalf("Scan read %d of %d bytes: %v", n, len(text), err)
	}
	return found
}

func redactPieces(t *testing.T, s *detect.Scanner, text string, sizes ...int) string {
	t.Helper()
	var out strings.Builder
	if err := s.Redact(t.Context(), &out, &input.Complete{Reader: &pieces{text: text, sizes: sizes}}); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// spelled writes out all that findings hold, to compare them.
func spelled(found []detect.Finding) string {
	var b strings.Builder
	for _, f := range found {
		fmt.Fprintf(&b, "%+v %q\n", f, f.Secret.Reveal())
	}
	return b.String()
}

// only returns the one finding in text.
func only(t *testing.T, s *detect.Scanner, text string) detect.Finding {
	t.Helper()
	found := s.ScanBytes([]byte(text))
	if len(found) != 1 {
		t.Fatalf("%d findings in %.300q, want 1:\n%s", len(found), text, spelled(found))
	}
	return found[0]
}
