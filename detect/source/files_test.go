package source

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"

	"github.com/keyctl/keyctl/detect"
	"github.com/keyctl/keyctl/internal/madeup"
)

func TestOrderIsThatOfTheNames(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(8))
	w := newWorld(t)
	var want []string
	for i := range 600 {
		path := fmt.Sprintf("d%d/f%03d", i/100, i)
		// Large files finish late, and those with many keys fill their queue.
		lines, keys := []string{strings.Repeat("text ", 20_000*max(1-i%97, 0))}, 1+2*hitsAhead*max(1-i%250, 0)
		for range keys {
			lines, want = append(lines, key(path)), append(want, path)
		}
		w.write(path, lines...)
	}
	w.expect(w.search(Options{}).Paths(t.Context(), "."), want...)
}

func TestOverlappingPathsReportAFileOnce(t *testing.T) {
	w := newWorld(t)
	w.plant("a", "d/b", "stdin")
	s := w.search(Options{Stdin: strings.NewReader(key("piped"))})
	w.expect(s.Paths(t.Context(), "d/b", "./d/b", ".", "d", "-"), "d/b", "a", "stdin", "stdin")
}

func TestAMissingPathDoesNotEndTheSearch(t *testing.T) {
	w := newWorld(t)
	w.plant("a")
	findings := w.expectFailure(w.search(Options{}).Paths(t.Context(), "gone", "a"), "cannot read gone: ")
	if len(findings) != 1 {
		t.Errorf("%d findings, want 1", len(findings))
	}
	for _, err := range w.search(Options{}).Paths(t.Context(), "gone") {
		if !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("the error %v does not wrap its cause", err)
		}
	}
}

func TestAReadThatFailsIsReported(t *testing.T) {
	w := newWorld(t)
	for _, archives := range []bool{false, true} {
		stdin := io.MultiReader(strings.NewReader("text\n"), iotest.ErrReader(errors.New("broken")))
		w.expectFailure(w.search(Options{Stdin: stdin, Archives: archives}).Paths(t.Context(), "-"), "cannot read stdin: broken")
	}
}

// A slowDisk is a tee that makes each read last a minute.
type slowDisk struct{}

func (slowDisk) Write(p []byte) (int, error) {
	time.Sleep(time.Minute)
	return len(p), nil
}

func TestAnIDWaitsForItsSecretUnlessInAPipe(t *testing.T) {
	const firstRead = 256 << 10
	id := "\n" + madeup.Key("AKIA{base32:16}", "slow") + "\n"
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		w.write("a", strings.Repeat(" ", firstRead-len(id))+id+madeup.Key("{alnum:40}", "slow"))
		for _, archives := range []bool{false, true} {
			for _, c := range []struct {
				path   string
				isPipe bool
				want   []string
			}{{".", false, []string{"a"}}, {"a", false, []string{"a"}}, {"-", false, []string{"stdin"}}, {"-", true, []string{"stdin", "stdin"}}} {
				file, err := os.Open("a")
				w.check(err)
				opts := Options{Stdin: file, Archives: archives, Tee: func(string) io.Writer { return slowDisk{} }}
				if c.isPipe {
					opts.Stdin = io.MultiReader(file)
				}
				w.expect(w.search(opts).Paths(t.Context(), c.path), c.want...)
				w.check(file.Close())
			}
		}
	})
}

func TestExcludeActsAlikeOnFoldersAndNamedFiles(t *testing.T) {
	w := newWorld(t)
	files := []string{"a.min.js", "docs/a.md", "src/docs/b.md", "src/keep", "src/testdata/deep/c"}
	w.plant(files...)
	abs, err := filepath.Abs(".")
	w.check(err)
	for glob, gone := range map[string]string{
		"*.min.js":                       "a.min.js",
		"testdata":                       "src/testdata/deep/c",
		"testdata/":                      "src/testdata/deep/c",
		"src/testdata/**":                "src/testdata/deep/c",
		"./docs":                         "docs/a.md",
		"docs/*.md":                      "docs/a.md src/docs/b.md",
		"*.{js,md}":                      "a.min.js docs/a.md src/docs/b.md",
		filepath.Join(abs, "docs"):       "docs/a.md",
		filepath.Base(abs):               "",
		"eep":                            "",
		filepath.Join(abs, "src/*/**/c"): "src/testdata/deep/c",
	} {
		var want, absolute []string
		for _, file := range files {
			if !strings.Contains(gone, file) {
				want = append(want, file)
			}
			absolute = append(absolute, filepath.Join(abs, file))
		}
		for _, paths := range [][]string{{"."}, {abs}, files, absolute} {
			var got []string
			for _, f := range w.findings(w.search(Options{Exclude: []string{glob}}).Paths(t.Context(), paths...)) {
				got = append(got, f.RepoPath)
			}
			if fmt.Sprint(got) != fmt.Sprint(want) {
				t.Errorf("excluding %s from %s leaves %s, want %s", glob, paths, got, want)
			}
		}
	}
}

func TestExcludeOutsideTheWorkingFolder(t *testing.T) {
	w := newWorld(t)
	w.plant("here/a", "there/.hidden", "there/b")
	t.Chdir("here")
	w.expect(w.search(Options{Exclude: []string{".*", "./a"}}).Paths(t.Context(), ".."), "../there/b")
	warning := ""
	w.expect(w.search(Options{Exclude: []string{"there"}, Warn: func(text string) { warning = text }}).Paths(t.Context(), "../there"))
	if !strings.Contains(warning, "is itself excluded") {
		t.Errorf("the warning is %q", warning)
	}
}

func TestABadGlobIsRefused(t *testing.T) {
	for _, glob := range []string{"", "[a", "{a"} {
		if _, err := New(nil, Options{Exclude: []string{glob}}); err == nil {
			t.Errorf("%q is accepted", glob)
		}
	}
}

func TestAPipeIsReportedAsItArrives(t *testing.T) {
	for _, archives := range []bool{false, true} {
		stdin, feed := io.Pipe()
		go fmt.Fprintln(feed, key("live"))
		seen := 0
		for f, err := range newWorld(t).search(Options{Stdin: stdin, Archives: archives}).Paths(t.Context(), "-") {
			if err != nil || f.Path != "stdin" {
				t.Fatalf("got %v, %v", f, err)
			}
			// The pipe is still open, and leaving the loop must not wait for it.
			seen++
			break
		}
		_ = feed.Close()
		if seen != 1 {
			t.Errorf("%d findings, want 1", seen)
		}
	}
}

func TestCancellingIsNotACleanEnd(t *testing.T) {
	w := newRepository(t)
	w.plant("a")
	w.commit("a")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := w.search(Options{})
	if _, failures := gather(s.Paths(ctx, ".")); failures == nil {
		t.Error("Paths reports no error")
	}
	if _, failures := gather(s.History(ctx, "", "")); failures == nil {
		t.Error("History reports no error")
	}
}

func TestTallyAndAllowComments(t *testing.T) {
	w := newWorld(t)
	w.write("a", key("a")+" # keyctl:allow", key("b")+" // gitleaks:allow")
	w.write("b.gz", "\x1f\x8b\x08")
	w.write("c")
	s := w.search(Options{Exclude: []string{"c"}})
	w.expect(s.Paths(t.Context(), "."))
	info, err := os.Stat("a")
	w.check(err)
	if got, want := s.Tally(), (Tally{Bytes: info.Size() + 4, Files: 2, Excluded: 1, Unopened: 1, Allowed: 2}); got != want {
		t.Errorf("tally is %+v, want %+v", got, want)
	}
}

func TestIDIsTheSameWhereverTheKeyIsSeenFrom(t *testing.T) {
	w := newRepository(t)
	root, err := filepath.Abs(".")
	w.check(err)
	w.write("d/a", key("a"))
	w.git("add", ".")
	ids := w.findings(w.search(Options{}).Staged(t.Context(), ""))
	w.commit("a")
	w.write("d/a", "moved", "  "+key("a"))
	ids = append(ids, w.findings(w.search(Options{}).History(t.Context(), "", ""))...)
	for _, view := range [][2]string{{root, "."}, {root, "d/a"}, {root, "./d//a"}, {root, root}, {root + "/d", "a"}, {root + "/d", "../d"}, {t.TempDir(), root + "/d/a"}} {
		t.Chdir(view[0])
		ids = append(ids, w.findings(w.search(Options{}).Paths(t.Context(), view[1]))...)
	}
	if len(ids) != 9 {
		t.Fatalf("%d findings, want 9", len(ids))
	}
	for _, f := range ids {
		if f.ID != ids[0].ID || f.RepoPath != "d/a" {
			t.Errorf("%s has id %s and place %s, want %s and d/a", f.Path, f.ID, f.RepoPath, ids[0].ID)
		}
	}
}

func TestIDTellsFindingsApartButNotPasswords(t *testing.T) {
	s := newWorld(t).search(Options{})
	ids := func(path string, secrets ...string) (all []string) {
		l := labeller{search: s, path: path, repoPath: path}
		for _, plain := range secrets {
			secret := detect.NewSecret(plain)
			all = append(all, l.label(&hit{Finding: detect.Finding{Secret: secret, Masked: secret.String()}}).ID)
		}
		return all
	}
	if ids("a", "hunter2")[0] != ids("a", "letmein")[0] {
		t.Error("the id depends on a password, which could then be guessed from it")
	}
	distinct := map[string]bool{}
	for _, id := range append(ids("a", "hunter2", "letmein", key("a")), append(ids("b", "hunter2"), ids("a", key("b"))...)...) {
		distinct[id] = true
	}
	if len(distinct) != 5 {
		t.Errorf("5 findings have %d ids", len(distinct))
	}
}

func TestAKeyInANameIsMasked(t *testing.T) {
	w := newWorld(t)
	w.write(key("folder")+"/"+key("name")+".txt", key("content"))
	findings, failures := gather(w.search(Options{}).Paths(t.Context(), ".", key("gone")))
	if len(findings) != 1 || len(failures) != 1 {
		t.Fatalf("got %v and %v, want one of each", findings, failures)
	}
	for _, text := range []string{findings[0].Path, findings[0].RepoPath, failures[0]} {
		if len(text) > 80 || !strings.Contains(text, "sk-ant-api03-...") {
			t.Errorf("%q is not masked", text)
		}
	}
}
