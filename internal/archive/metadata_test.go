package archive

import (
	"compress/gzip"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
)

// notesOf returns each field as "MEMBER (FIELD) WORD…".
func notesOf(content string) (notes []string, err error) {
	err = Walk("file", strings.NewReader(content), Visitor{
		Skip:    func(member string) bool { return strings.HasSuffix(member, "skip") },
		Damaged: func(_ string, err error) error { return err },
		File: func(_ string, content io.Reader) error {
			_, err := io.Copy(io.Discard, content)
			return err
		},
		Metadata: func(member string, field Field, text string) error {
			notes = append(notes, member+" ("+string(field)+") "+strings.Join(strings.Fields(text), " "))
			return nil
		},
	})
	return notes, err
}

func gzippedWith(header gzip.Header, content string) string {
	return pack(gzip.NewWriter, func(w *gzip.Writer) error {
		w.Header = header
		_, err := io.WriteString(w, content)
		return err
	})
}

func TestMetadata(t *testing.T) {
	long := strings.Repeat("n", 200)
	for name, c := range map[string]struct {
		content string
		want    []string
	}{
		"skipped":   {tarred("skip", "", "a", ""), []string{"!a (member name) a"}},
		"long name": {tarred(long, "one"), []string{"!" + long + " (member name) " + long}},
		"local name": {
			strings.Replace(zipped("outer", ""), "outer", "local", 1),
			[]string{"!outer (member name) outer", "!outer (extra field) local"},
		},
		"joined gzips": {
			gzippedWith(gzip.Header{Name: "a"}, "te") + gzippedWith(gzip.Header{Comment: "b"}, "x") + gzippedWith(gzip.Header{Extra: []byte("c")}, "t"),
			[]string{" (gzip header) a", " (gzip header) b c"},
		},
		"subfields": {
			gzippedWith(gzip.Header{Extra: []byte("AB\x03\x00oneUT\x03\x00twoup\x0a\x00\x01CRC!three")}, ""),
			[]string{" (gzip header) one two three"},
		},
	} {
		if got, err := notesOf(c.content); err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q and %v, want %q", name, got, err, c.want)
		}
	}
}

func TestGzipHeadersAreHeldOnlyUpToTheLimit(t *testing.T) {
	const size = 60_000
	one := gzippedWith(gzip.Header{Extra: []byte(strings.Repeat("x", size))}, "text\n")
	notes, err := notesOf(strings.Repeat(one, maxHeldHeaders/size+3))
	if !errors.Is(err, errHeaders) || len(notes) != 2 || len(notes[1]) > maxHeldHeaders {
		t.Errorf("got %d notes and %v", len(notes), err)
	}
}

func TestABombOfNamesIsRefused(t *testing.T) {
	const end = 2 * headSize
	member := tarred(strings.Repeat("n", 900_000), "")
	bomb := zstded(strings.Repeat(zstded(member[:len(member)-end]), 5000))
	got, total := list("bomb", strings.NewReader(bomb))
	if !strings.HasSuffix(got, errTooLarge.Error()) || total > freeBytes+maxRatio*int64(len(bomb)) {
		t.Errorf("got %.100q after %d bytes", got, total)
	}
}
