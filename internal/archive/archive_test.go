package archive

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/zstd"
)

func pack[W io.Closer](open func(io.Writer) W, fill func(W) error) string {
	var b strings.Builder
	w := open(&b)
	if err := errors.Join(fill(w), w.Close()); err != nil {
		panic(err)
	}
	return b.String()
}

func gzipped(content string) string {
	return pack(gzip.NewWriter, func(w *gzip.Writer) error { _, err := io.WriteString(w, content); return err })
}

func zstded(content string) string {
	w, err := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderLevel(zstd.SpeedFastest))
	if err != nil {
		panic(err)
	}
	return string(w.EncodeAll([]byte(content), nil))
}

// tarred and zipped take names and contents in turn.
func tarred(files ...string) string {
	return pack(tar.NewWriter, func(w *tar.Writer) (err error) {
		for ; len(files) > 0 && err == nil; files = files[2:] {
			if err = w.WriteHeader(&tar.Header{Name: files[0], Size: int64(len(files[1]))}); err == nil {
				_, err = io.WriteString(w, files[1])
			}
		}
		return err
	})
}

func zipped(files ...string) string {
	return pack(zip.NewWriter, func(w *zip.Writer) error {
		for ; len(files) > 0; files = files[2:] {
			header := &zip.FileHeader{Name: files[0], Method: zip.Deflate}
			if files[0] == "locked" {
				header.Flags = 1
			}
			f, err := w.CreateHeader(header)
			if err != nil {
				return err
			}
			if _, err := io.WriteString(f, files[1]); err != nil {
				return err
			}
		}
		return nil
	})
}

// withoutMark makes a tar of one file into one of the oldest kind.
func withoutMark(archive string) string {
	b := []byte(archive)
	clear(b[257:265])
	copy(b[148:156], "        ")
	sum := 0
	for _, c := range b[:512] {
		sum += int(c)
	}
	copy(b[148:], fmt.Sprintf("%06o\x00", sum))
	return string(b)
}

// list returns the start of each member, or why there is none, and all bytes read.
func list(name string, content io.Reader) (listing string, total int64) {
	var lines []string
	failed := func(member string, err error) error {
		lines = append(lines, member+" fails: "+err.Error())
		return nil
	}
	err := Walk(name, content, Visitor{
		Skip:    func(member string) bool { return strings.HasSuffix(member, "skip") },
		Damaged: failed,
		Metadata: func(_ string, _ Field, text string) error {
			total += int64(len(text))
			return nil
		},
		File: func(member string, content io.Reader) error {
			start, err := io.ReadAll(io.LimitReader(content, 5))
			rest, restErr := io.Copy(io.Discard, content)
			total += int64(len(start)) + rest
			lines = append(lines, member+"="+string(start))
			return cmp.Or(err, restErr)
		},
	})
	if err != nil {
		_ = failed("", err)
	}
	return strings.Join(lines, ", "), total
}

type sample struct{ name, content, want string }

func samples() []sample {
	deep := "text"
	for range maxDepth {
		deep = gzipped(deep)
	}
	return []sample{
		{"plain", "text", "=text"},
		{"empty", "", "="},
		{"not.zip", "text", "=text"},
		{"not.tar", strings.Repeat("text ", 200), "=text "},
		{"other format", "\xfd7zXZ\x00", "=\xfd7zXZ"},
		{"gzip twice over", gzipped("te") + gzipped("xt"), "=text"},
		{"padded gzip", gzipped(tarred("a", "one")) + strings.Repeat("\x00", 9000), "!a=one"},
		{"gzip after padding", gzipped("te") + "\x00\x00" + gzipped("") + gzipped("xt"), "=text"},
		{"text after gzip", gzipped("one") + "\x00not a gzip header", " fails: gzip: invalid header"},
		{"zstd", zstded("text"), "=text"},
		{"bzip2", "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\xcb\x28\xd3\x2d\x00\x00\x00\x81\x80\x02\x00\x04\x40\x20\x00\x21\x98\x19\x83\x2c\x2e\xe4\x8a\x70\xa1\x21\x96\x51\xa6\x5a", "=text"},
		{"report.docx", zipped("d/", "", "d/a", "one", "skip", "two", "b", "three"), "!d/a=one, !b=three"},
		{"runnable.JAR", "#!/bin/sh\n" + zipped("a", "one"), "!a=one"},
		{"old.tar.gz", gzipped(withoutMark(tarred("a", "one"))), "!a=one"},
		{"two tars", tarred("a", "one") + tarred("b", "two"), "!a=one, =b\x00\x00\x00\x00"},
		{"nested", gzipped(tarred("a.jar", zipped("b", zstded(tarred("c", "one"))), "d", "two")), "!a.jar!b!c=one, !d=two"},
		{"deepest", deep, "=text"},
		{"too deep", gzipped(deep), " fails: " + errTooDeep.Error()},
		{"encrypted", zipped("locked", "one", "b", "two"), "!locked fails: it is encrypted, !b=two"},
		{"damaged member", tarred("a", gzipped("one")[:12], "b", "two"), "!a fails: unexpected EOF, !b=two"},
		{"cut zip", zipped("a", "one")[:40], "=PK\x03\x04\x14,  fails: zip: not a valid zip file"},
	}
}

func TestWalk(t *testing.T) {
	for _, s := range samples() {
		path := filepath.Join(t.TempDir(), "file")
		if err := os.WriteFile(path, []byte(s.content), 0o600); err != nil {
			t.Fatal(err)
		}
		file, err := os.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, content := range []io.Reader{file, iotest.OneByteReader(strings.NewReader(s.content))} {
			if got, _ := list(s.name, content); got != s.want {
				t.Errorf("%s from %T: got %q, want %q", s.name, content, got, s.want)
			}
		}
		_ = file.Close()
	}
}

func TestABombIsRefusedEarly(t *testing.T) {
	// Each of the frames unpacks to 4 MiB, and the whole to 400 GiB.
	bomb := zstded(strings.Repeat(zstded(strings.Repeat("\x00", 4<<20)), 1000))
	var files []string
	for i := range 100 {
		files = append(files, fmt.Sprint(i), bomb)
	}
	all := zipped(files...)
	got, total := list("bomb", strings.NewReader(all))
	if !strings.HasSuffix(got, errTooLarge.Error()) || total > freeBytes+maxRatio*int64(len(all)) {
		t.Errorf("got %q after %d bytes", got, total)
	}
}

func TestAZipInAStreamIsHeldOnlyUpToTheLimit(t *testing.T) {
	got, _ := list("stream", io.MultiReader(strings.NewReader(zipped("a", "one")), bytes.NewReader(make([]byte, maxHeldZip))))
	if !strings.HasSuffix(got, errZipSize.Error()) {
		t.Errorf("got %.100q", got)
	}
}

// FuzzWalk holds that nothing unpacks past the limit, and that a plain file is passed on whole.
func FuzzWalk(f *testing.F) {
	for _, s := range samples() {
		f.Add(s.name, s.content)
	}
	f.Fuzz(func(t *testing.T, name, content string) {
		size := int64(len(content))
		_, total := list(name, strings.NewReader(content))
		if total > freeBytes+maxRatio*size || name == "plain" && !Is([]byte(content)) && total != size {
			t.Errorf("%d bytes unpack to %d", size, total)
		}
	})
}

func TestEachLimitIsNamedWithItsFigures(t *testing.T) {
	for _, err := range []error{errTooDeep, errTooLarge, errZipSize, errHeaders} {
		if text := err.Error(); strings.Contains(text, "%") || strings.Contains(text, " 0 ") || !strings.ContainsAny(text, "123456789") {
			t.Errorf("a limit is worded %q", text)
		}
	}
}
