package archive

import (
	"archive/tar"
	"archive/zip"
	"encoding/binary"
	"io"
	"maps"
	"slices"
	"strings"
)

// A Field is one kind of thing that an archive says about a member or about itself.
type Field string

// The fields. Their names go into the paths and ids of findings, so they never change.
const (
	MemberName   Field = "member name"
	LinkTarget   Field = "link target"
	Owner        Field = "owner"
	PaxRecords   Field = "pax records"
	GlobalHeader Field = "global header"
	Comment      Field = "comment"
	ExtraField   Field = "extra field"
	GzipHeader   Field = "gzip header"
)

// A note is the text of one field.
type note struct {
	field Field
	text  string
}

// describe visits the notes that are not empty. They are charged like contents,
// since any number of a zip's members may share one header.
func (w *walk) describe(member string, notes ...note) error {
	for _, n := range notes {
		if n.text == "" {
			continue
		}
		if err := w.charge(len(n.text)); err != nil {
			return err
		}
		if err := w.Metadata(member, n.field, n.text); err != nil {
			return err
		}
	}
	return nil
}

// paragraphs ends each text that is not empty with a blank line, so that none reads
// as the wrapped rest of the one before.
func paragraphs(texts ...string) string {
	var all strings.Builder
	for _, text := range texts {
		if text != "" {
			all.WriteString(text)
			all.WriteString("\n\n")
		}
	}
	return all.String()
}

func tarNotes(h *tar.Header) []note {
	return []note{{MemberName, h.Name}, {LinkTarget, h.Linkname}, {Owner, paragraphs(h.Uname, h.Gname)}, {PaxRecords, paxRecords(h)}}
}

// paxRecords returns a line for each record that does not repeat another field of h.
// Extended attributes are among them.
func paxRecords(h *tar.Header) string {
	if len(h.PAXRecords) == 0 {
		return ""
	}
	repeated := map[string]string{"path": h.Name, "linkpath": h.Linkname, "uname": h.Uname, "gname": h.Gname}
	var lines strings.Builder
	for _, name := range slices.Sorted(maps.Keys(h.PAXRecords)) {
		value := h.PAXRecords[name]
		if other, ok := repeated[name]; !ok || other != value {
			lines.WriteString(name + "=" + value + "\n")
		}
	}
	return lines.String()
}

// A zipSource remembers where it was last read. That is the only way to learn from
// package zip where a member's local header is.
type zipSource struct {
	io.ReaderAt
	last int64
}

func (z *zipSource) ReadAt(p []byte, offset int64) (int, error) {
	z.last = offset
	return z.ReaderAt.ReadAt(p, offset)
}

// notes has what the table of contents says about f, and what its local header adds.
func (z *zipSource) notes(f *zip.File) []note {
	extra := subfields(f.Extra)
	name, localExtra := z.localHeader(f)
	if string(localExtra) != string(f.Extra) {
		extra += subfields(localExtra)
	}
	if name != f.Name {
		extra += paragraphs(name)
	}
	return []note{{MemberName, f.Name}, {Comment, f.Comment}, {ExtraField, extra}}
}

// localHeader returns nothing for a damaged one, which opening the member reports.
func (z *zipSource) localHeader(f *zip.File) (name string, extra []byte) {
	const fixedSize, nameSizeAt, maxSize = 30, 26, 30 + 2<<16
	end, err := f.DataOffset()
	size := end - z.last
	if err != nil || size < fixedSize || size > maxSize {
		return "", nil
	}
	header := make([]byte, size)
	if _, err := z.ReaderAt.ReadAt(header, z.last); err != nil {
		return "", nil
	}
	nameEnd := min(fixedSize+int(binary.LittleEndian.Uint16(header[nameSizeAt:])), len(header))
	return string(header[fixedSize:nameEnd]), header[nameEnd:]
}

// subfields parts the values in an extra field of zip or gzip. Each follows a two-byte
// id and its size, and an id such as "UT" would read as the end of a key before it.
// A field that is not laid out like this is returned whole.
func subfields(extra []byte) string {
	const unicodePath, unicodeComment, versionAndChecksum = "up", "uc", 5
	var values []string
	for rest := extra; len(rest) > 0; {
		if len(rest) < 4 || len(rest)-4 < int(binary.LittleEndian.Uint16(rest[2:])) {
			return paragraphs(string(extra))
		}
		id, value := string(rest[:2]), rest[4:][:binary.LittleEndian.Uint16(rest[2:])]
		rest = rest[4+len(value):]
		if (id == unicodePath || id == unicodeComment) && len(value) > versionAndChecksum && value[0] == 1 {
			value = value[versionAndChecksum:]
		}
		values = append(values, string(value))
	}
	return paragraphs(values...)
}
