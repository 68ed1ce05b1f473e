package source

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/keyctl/keyctl/internal/madeup"
)

// object stores an object that nothing leads to yet, and returns its id.
func (w *world) object(kind string, lines ...string) string {
	w.Helper()
	path := filepath.Join(w.TempDir(), "object")
	w.write(path, lines...)
	return w.git("hash-object", "-w", "-t", kind, path)
}

// tree stores the work tree without a commit, and returns its id.
func (w *world) tree() string {
	w.Helper()
	w.git("add", "-A")
	return w.git("write-tree")
}

func TestTagsAndTheirBlobsAreRead(t *testing.T) {
	for _, hash := range []string{"sha1", "sha256"} {
		w := newWorld(t)
		w.git("init", "-q", "--object-format="+hash)
		w.write("a")
		w.commit("base")
		w.git("tag", "-am", key("named"), "z")
		w.git("tag", "-am", "around z", "around", "z")
		w.git("tag", "-am", key("inner"), "inner", w.object("blob", key("deep")))
		w.git("tag", "-am", key("outer"), "outer", "inner")
		w.git("tag", "-d", "inner")
		w.git("tag", "-am", "text", key("name"))
		w.git("update-ref", "refs/other/blob", w.object("blob", key("blob")))
		w.git("config", "tag.sort", "-refname")
		w.git("config", "color.ui", "always")
		w.git("replace", "-f", "z", "around")
		s := w.search(Options{})
		w.expect(s.History(t.Context(), "", ""), "refs/other/blob (blob)", "refs/tags/outer (tag message)",
			"refs/tags/"+masked("name")+" (tag headers)", "refs/tags/z (tag message)", "refs/tags/outer (tag message)", "refs/tags/outer (blob)")
		if got := s.Tally(); got.Commits != 1 || got.Files != 3 {
			t.Errorf("tally is %+v, want 1 commit and 3 files", got)
		}
		w.expect(s.History(t.Context(), "", "z"))
		w.expect(s.History(t.Context(), "a", ""))
	}
}

func TestATreeAddsOnlyKeysThatNoCommitHasAtThatPath(t *testing.T) {
	w := newRepository(t)
	w.plant("old", "moved")
	first := w.commit("add")
	w.git("mv", "moved", "renamed")
	w.commit("rename")
	w.git("rm", "-q", "old", "renamed")
	w.commit("remove")
	w.write("old", key("new"), key("old"), key("new"))
	w.write("renamed", "text", key("moved"))
	w.write("d/copy", key("old"))
	w.plant("vendor/a")
	w.git("update-ref", "refs/steps/1", w.tree())
	w.write("d/copy", key("old"), key("later"))
	w.git("tag", "-am", "inner", "inner", w.tree())
	w.git("tag", "-am", "outer", "outer", "inner")
	w.git("tag", "-d", "inner")
	s := w.search(Options{Exclude: []string{"vendor"}})
	w.expect(s.History(t.Context(), "", ""), first+" moved:1", first+" old:1",
		"refs/steps/1:d/copy", "refs/steps/1:old", "refs/steps/1:old", "refs/tags/outer:d/copy")
	w.expect(s.History(t.Context(), "d", ""), "refs/steps/1:d/copy", "refs/tags/outer:d/copy")
	inTree, onDisk := w.findings(s.History(t.Context(), "d", "")), w.findings(s.Paths(t.Context(), "d"))
	if len(inTree) != 2 || len(onDisk) != 2 || inTree[1].ID != onDisk[1].ID {
		t.Errorf("the ids differ between %v and %v", inTree, onDisk)
	}
}

func TestATreeIsReadWithoutAnyCommit(t *testing.T) {
	w := newRepository(t)
	w.plant("a")
	w.git("tag", "tree", w.tree())
	w.expect(w.search(Options{}).History(t.Context(), "", ""), "refs/tags/tree:a")
}

func TestWhatARefLacksIsAFailure(t *testing.T) {
	w := newRepository(t)
	w.commit("base")
	w.plant("d/a")
	w.git("tag", "-am", "text", "tree", w.tree())
	w.git("tag", "-am", "text", "blob", w.object("blob", "text"))
	for _, object := range []string{"tree", "tree^{}", "tree:d", "tree:d/a", "blob^{}"} {
		id := w.git("rev-parse", object)
		file := filepath.Join(".git", "objects", id[:2], id[2:])
		w.check(os.Rename(file, "lost"))
		w.expectFailure(w.search(Options{}).History(t.Context(), "", ""), "git")
		w.check(os.Rename("lost", file))
	}
}

func TestLeavingTheRefsEarlyEndsGit(t *testing.T) {
	w := newRepository(t)
	w.git("tag", "blob", w.object("blob", strings.Repeat(key("a")+"\n", 10_000)))
	for _, err := range w.search(Options{}).History(t.Context(), "", "") {
		w.check(err)
		return
	}
	t.Error("nothing found")
}

func TestHeadersNotesAndLinksOfCommitsAreRead(t *testing.T) {
	w := newRepository(t)
	w.write(".git/target", key("link"))
	w.git("update-index", "--add", "--cacheinfo", "120000,"+w.git("hash-object", "-w", ".git/target")+",link")
	w.git("commit", "-qm", "link")
	first := w.git("rev-parse", "HEAD")
	const when = " <test@example.com> 1700000001 +0000"
	merge := w.object("commit", "tree "+w.git("rev-parse", "HEAD^{tree}"), "parent "+first,
		"author "+key("author")+when, "committer "+key("author")+when,
		"mergetag object "+first, " type commit", " tag exa", " tagger exa"+when, " ", " "+strings.Repeat("x", 511), " "+key("mergetag"),
		" -----BEGIN RSA "+"PRIVATE KEY-----", " "+madeup.Key("{alnum:64}", "1"), " "+madeup.Key("{alnum:64}", "2"), " -----END RSA "+"PRIVATE KEY-----",
		"", "merge", key("message"))
	w.git("update-ref", "HEAD", merge)
	w.commits = 2
	w.git("notes", "add", "-m", key("note"))
	w.expect(w.search(Options{}).History(t.Context(), "", ""), first+" link:1",
		merge+" (commit headers):3", merge+" (commit headers):11", merge+" (commit headers):12", merge+" (commit message):2",
		w.git("rev-parse", "refs/notes/commits")+" "+merge+":1")
}
