// Package archive reads the files inside zip, tar, gzip, zstd and bzip2 files,
// nested in any way, and what those say about them, under limits that stop a
// decompression bomb early. It writes nothing to disk.
package archive

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/klauspost/compress/zstd"
)

// Separator stands before each name on the way into an archive.
const Separator = "!"

const (
	// maxDepth counts each layer, so a tar.gz has two. A jar in a war in a
	// compressed image layer in a tar has five.
	maxDepth = 8
	// A file may unpack to freeBytes plus maxRatio times its own size, all layers
	// together. Logs shrink some 20 times, and a bomb 1,000 times in each layer.
	freeBytes = 256 << 20
	maxRatio  = 250
	// memberCost is charged for each member beside its path, so that empty ones cannot be endless.
	memberCost = 512
	// maxHeldZip bounds a zip that is not a file on disk. Its table of contents is
	// at its end, so it has to be held in memory.
	maxHeldZip = 64 << 20
	// maxHeldHeaders bounds the headers of a gzip's later members, which are held
	// until its content has been read. Formats with very many have some 10 bytes in each.
	maxHeldHeaders = 16 << 20
	// maxWindow is what "zstd --long" asks of a decoder.
	maxWindow = 128 << 20
)

// A limitError is worded only when it is shown, so that no program pays for that as it starts.
type limitError struct {
	format string
	limits [2]int
}

func (e *limitError) Error() string { return fmt.Sprintf(e.format, e.limits[0], e.limits[1]) }

var (
	errTooDeep   = &limitError{"archives are nested deeper than the limit of %[1]d layers", [2]int{maxDepth}}
	errTooLarge  = &limitError{"it unpacks to more than the limit of %d MiB plus %d times its size", [2]int{freeBytes >> 20, maxRatio}}
	errZipSize   = &limitError{"a zip that is not a file of its own is over the limit of %[1]d MiB", [2]int{maxHeldZip >> 20}}
	errHeaders   = &limitError{"its gzip headers are over the limit of %[1]d MiB", [2]int{maxHeldHeaders >> 20}}
	errEncrypted = errors.New("it is encrypted")
)

// A Visitor is told what is in a file. A member is the way to it, such as
// "!lib.jar!app.properties"; it is "" for the file itself, also if that is compressed.
type Visitor struct {
	// Skip reports whether to pass over a member, with its metadata.
	Skip func(member string) bool
	// File reads something that is not an archive.
	File func(member string, content io.Reader) error
	// Metadata reads a field of a member, which may be a folder, a link or empty.
	// It is never called while File runs.
	Metadata func(member string, field Field, text string) error
	// Damaged hears of a member that failed. If it returns nil, the walk goes on.
	Damaged func(member string, err error) error
}

// Walk visits the files in content, or content itself if it is not an archive.
func Walk(name string, content io.Reader, v Visitor) error {
	w := &walk{Visitor: v, name: name, left: freeBytes}
	if f, ok := content.(*os.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			w.onDisk = io.NewSectionReader(f, 0, info.Size())
		}
	}
	return w.open("", meter{content, w, maxRatio}, 0)
}

type walk struct {
	Visitor
	name   string
	onDisk *io.SectionReader
	// left is how many more bytes may be unpacked.
	left int64
}

// charge takes from the allowance.
func (w *walk) charge(bytes int) error {
	if w.left -= int64(bytes); w.left < 0 {
		return errTooLarge
	}
	return nil
}

// A meter adds to the walk's allowance for each byte, or takes from it.
type meter struct {
	io.Reader
	walk    *walk
	perByte int64
}

func (m meter) Read(p []byte) (int, error) {
	n, err := m.Reader.Read(p)
	if m.walk.left += int64(n) * m.perByte; m.walk.left < 0 {
		return n, errTooLarge
	}
	return n, err
}

func (w *walk) open(member string, content io.Reader, depth int) error {
	head, err := readHead(content)
	if err != nil {
		return err
	}
	content = io.MultiReader(bytes.NewReader(head), content)
	kind := byContent(head)
	switch {
	case kind != plain:
	case hasZipName(w.name + member):
		kind = zipFormat
	case isOldTar(w.name+member, head):
		kind = tarFormat
	}
	switch {
	case kind == plain || kind == unsupported:
		return w.File(member, content)
	case depth == maxDepth:
		return errTooDeep
	case kind == zipFormat:
		return w.openZip(member, content, depth, Is(head))
	case kind == tarFormat:
		return w.openTar(member, content, depth)
	case kind == gzipFormat:
		return w.openGzip(member, content, depth)
	}
	unpacked, err := decompress(kind, content)
	if err != nil {
		return err
	}
	defer unpacked.Close()
	return w.open(member, meter{unpacked, w, -1}, depth+1)
}

// readHead does not wait for more after a line of text, so that a live pipe stays live.
func readHead(content io.Reader) ([]byte, error) {
	head := make([]byte, 0, headSize)
	for len(head) < headSize && (!bytes.HasSuffix(head, []byte("\n")) || bytes.Contains(head, []byte{0})) {
		n, err := content.Read(head[len(head):headSize])
		head = head[:len(head)+n]
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
	}
	return head, nil
}

func decompress(kind format, content io.Reader) (io.ReadCloser, error) {
	if kind == bzip2Format {
		return io.NopCloser(bzip2.NewReader(content)), nil
	}
	decoder, err := zstd.NewReader(content, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
}

// An entry is a member of a tar or a zip, of which nothing is read until it is wanted.
type entry struct {
	name  string
	empty bool
	notes func() []note
	open  func() (io.ReadCloser, error)
}

// openMember reports a member's failure, and returns an error only to end the walk.
func (w *walk) openMember(parent string, e entry, depth int) error {
	member := parent + Separator + e.name
	if err := w.charge(memberCost + len(member)); err != nil || w.Skip(member) {
		return err
	}
	if err := w.describe(member, e.notes()...); err != nil || e.empty {
		return err
	}
	content, err := e.open()
	if err == nil {
		defer content.Close()
		// Charging what comes out of a tar, too, covers the holes of a sparse file.
		err = w.open(member, meter{content, w, -1}, depth+1)
	}
	if err == nil || errors.Is(err, errTooLarge) {
		return err
	}
	return w.Damaged(member, err)
}

func (w *walk) openTar(member string, content io.Reader, depth int) error {
	files := tar.NewReader(content)
	open := func() (io.ReadCloser, error) { return io.NopCloser(files), nil }
	for {
		header, err := files.Next()
		if errors.Is(err, io.EOF) {
			return w.openRest(member, content)
		}
		switch {
		case err != nil:
		case header.Typeflag == tar.TypeXGlobalHeader:
			err = w.describe(member, note{GlobalHeader, paragraphs(header.Name) + paxRecords(header)})
		default:
			notes := func() []note { return tarNotes(header) }
			err = w.openMember(member, entry{header.Name, header.Size <= 0, notes, open}, depth)
		}
		if err != nil {
			return err
		}
	}
}

// openRest visits what follows the end of a tar and its padding, such as a
// second tar, as the bytes that it is.
func (w *walk) openRest(member string, content io.Reader) error {
	block := make([]byte, 8*headSize)
	for {
		n, err := content.Read(block)
		if rest := bytes.TrimLeft(block[:n], "\x00"); len(rest) > 0 {
			return w.File(member, io.MultiReader(bytes.NewReader(rest), content))
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// openZip visits content as a plain file if only its name spoke for a zip.
func (w *walk) openZip(member string, content io.Reader, depth int, certain bool) error {
	whole := w.onDisk
	if depth > 0 || whole == nil {
		held, err := io.ReadAll(io.LimitReader(content, maxHeldZip+1))
		if err != nil || len(held) > maxHeldZip {
			return cmp.Or[error](err, errZipSize)
		}
		whole = io.NewSectionReader(bytes.NewReader(held), 0, int64(len(held)))
	} else {
		w.left += whole.Size() * maxRatio
	}
	source := &zipSource{ReaderAt: whole}
	files, err := zip.NewReader(source, whole.Size())
	if err != nil {
		// What is stored uncompressed can still be found.
		if fileErr := w.File(member, whole); fileErr != nil || !certain {
			return fileErr
		}
		return err
	}
	files.RegisterDecompressor(zstd.ZipMethodWinZip, zstd.ZipDecompressor(zstd.WithDecoderMaxWindow(maxWindow)))
	for _, f := range files.File {
		open := func() (io.ReadCloser, error) {
			if f.Flags&1 != 0 {
				return nil, errEncrypted
			}
			return f.Open()
		}
		notes := func() []note { return source.notes(f) }
		if err := w.openMember(member, entry{f.Name, f.UncompressedSize64 == 0, notes, open}, depth); err != nil {
			return err
		}
	}
	if files.Comment != "" {
		return w.File(member, strings.NewReader(files.Comment))
	}
	return nil
}
