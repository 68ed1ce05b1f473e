package source

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/keyctl/keyctl/detect"
	"github.com/keyctl/keyctl/internal/madeup"
)

func masked(seed string) string { return "sk-ant-api03-..." + key(seed)[len(key(seed))-4:] }

type tarMember struct {
	tar.Header
	content string
}

func (w *world) writeTar(path string, members ...tarMember) {
	w.Helper()
	var b bytes.Buffer
	files := tar.NewWriter(&b)
	for _, m := range members {
		m.Size = int64(len(m.content))
		w.check(files.WriteHeader(&m.Header))
		_, err := io.WriteString(files, m.content)
		w.check(err)
	}
	w.check(files.Close())
	w.check(os.WriteFile(path, b.Bytes(), 0o600))
}

func TestKeysInATarsMetadata(t *testing.T) {
	w := newWorld(t)
	user := madeup.Key("AKIA{base32:16}", "user")
	w.writeTar("a.tar",
		tarMember{Header: tar.Header{Typeflag: tar.TypeXGlobalHeader, PAXRecords: map[string]string{"comment": key("global")}}},
		tarMember{Header: tar.Header{Name: key("folder") + "/", Typeflag: tar.TypeDir}},
		tarMember{tar.Header{Name: key("folder") + "/a"}, key("content")},
		tarMember{Header: tar.Header{Name: key("empty"), Format: tar.FormatGNU}},
		tarMember{Header: tar.Header{Name: "link", Typeflag: tar.TypeSymlink, Linkname: "../" + key("link")}},
		tarMember{Header: tar.Header{Name: "user", Uname: user, Gname: "staff"}},
		tarMember{Header: tar.Header{Name: "group", Uname: user, Gname: key("group")}},
		tarMember{Header: tar.Header{Name: "attribute", PAXRecords: map[string]string{
			"SCHILY.xattr.user.a":     key("attribute"),
			"LIBARCHIVE.xattr.user.a": base64.RawStdEncoding.EncodeToString([]byte(key("attribute"))),
		}}},
		tarMember{Header: tar.Header{Name: "vendor/" + key("vendor"), Typeflag: tar.TypeSymlink, Linkname: key("vendor link")}},
	)
	s := w.search(Options{Archives: true, Exclude: []string{"vendor"}})
	w.expect(s.Paths(t.Context(), "a.tar"),
		"a.tar (global header)", "a.tar!"+masked("folder")+"/ (member name)", "a.tar!"+masked("folder")+"/a",
		"a.tar!"+masked("empty")+" (member name)", "a.tar!link (link target)", "a.tar!user (owner)", "a.tar!group (owner)",
		"a.tar!attribute (pax records)")
	if got := s.Tally(); got.Files != 1 || got.Excluded != 1 {
		t.Errorf("tally is %+v, want 1 file and 1 excluded", got)
	}
}

func TestKeysInTheMetadataOfZipAndGzip(t *testing.T) {
	w := newWorld(t)
	extra := func(seed string) []byte {
		return []byte("KC" + string(rune(len(key(seed)))) + "\x00" + key(seed) + "zz\x08\x00\x01\x00\x01\x00\x01\x00\x00\x00")
	}
	var zipped, packed bytes.Buffer
	files := zip.NewWriter(&zipped)
	for _, header := range []*zip.FileHeader{
		{Name: key("name") + "/"}, {Name: "a", Comment: key("comment")}, {Name: "b", Extra: extra("both")}, {Name: "c", Extra: extra("central")},
	} {
		_, err := files.CreateHeader(header)
		w.check(err)
	}
	w.check(files.Close())
	content := bytes.Replace(zipped.Bytes(), extra("central"), extra("local"), 1)
	for _, header := range []gzip.Header{{Name: key("gzip name"), Comment: key("gzip comment")}, {Extra: extra("gzip extra")}} {
		z := gzip.NewWriter(&packed)
		z.Header = header
		_, err := z.Write(content)
		w.check(err)
		w.check(z.Close())
		content = nil
	}
	s := w.search(Options{Archives: true, Stdin: &packed})
	w.expect(s.Paths(t.Context(), "-"), "stdin (gzip header)", "stdin (gzip header)",
		"stdin!"+masked("name")+"/ (member name)", "stdin!a (comment)", "stdin!b (extra field)", "stdin!c (extra field)", "stdin!c (extra field)",
		"stdin (gzip header)")
	if got := s.Tally(); got.Files != 0 || got.Unopened != 0 {
		t.Errorf("tally is %+v, want no files", got)
	}
}

func TestMetadataLeavesTheIdsOfContentsAlone(t *testing.T) {
	w := newWorld(t)
	ids := func(owner string) (ids string) {
		w.writeTar("a.tar", tarMember{tar.Header{Name: "a"}, key("a")}, tarMember{tar.Header{Name: "a", Uname: owner}, key("a")})
		for _, f := range w.findings(w.search(Options{Archives: true}).Paths(t.Context(), "a.tar")) {
			if f.Path == "a.tar!a" {
				ids += f.ID
			}
		}
		return ids
	}
	if without, with := ids(""), ids(key("owner")); len(without) != 4*idBytes || with != without {
		t.Errorf("the ids %q became %q", without, with)
	}
}

func TestAKeyThatIsOneOnlyAsAWholeNameIsMasked(t *testing.T) {
	w := newWorld(t)
	name := madeup.Key("acme{lower:6}", "name")
	w.writeTar("a.tar", tarMember{tar.Header{Name: name}, key("a")})
	scanner, err := detect.New(detect.Options{Rules: []detect.Rule{{ID: "acme", Regexp: `^acme\w{6}$`}}})
	w.check(err)
	s, err := New(scanner, Options{Archives: true})
	w.check(err)
	w.expect(s.Paths(t.Context(), "a.tar"), "a.tar!... (member name)", "a.tar!...")
}

func TestTheTeeGetsMetadataUnderTheNameOfItsFinding(t *testing.T) {
	w := newWorld(t)
	w.writeTar("a.tar", tarMember{tar.Header{Name: "a", PAXRecords: map[string]string{"comment": key("a")}}, "text"})
	texts := map[string]*strings.Builder{}
	found := w.findings(w.search(Options{Archives: true, Tee: func(name string) io.Writer {
		texts[name] = &strings.Builder{}
		return texts[name]
	}}).Paths(t.Context(), "a.tar"))
	if len(found) != 1 || texts[found[0].Text].String() != "comment="+key("a")+"\n" || texts["a.tar!a"].String() != "text" {
		t.Errorf("found %v in %d texts", found, len(texts))
	}
}

func TestHistoryCreditsAKeyInMetadataOnce(t *testing.T) {
	w := newRepository(t)
	link := tarMember{Header: tar.Header{Name: "link", Typeflag: tar.TypeSymlink, Linkname: key("link")}}
	w.writeTar("a.tar", link)
	w.writeTar("b.tar", link)
	first := w.commit("add")
	w.writeTar("a.tar", tarMember{tar.Header{Name: "new"}, "text"}, link)
	w.commit("change")
	w.expect(w.search(Options{Archives: true}).History(t.Context(), "", ""), first+" a.tar!link (link target):1", first+" b.tar!link (link target):1")
}
