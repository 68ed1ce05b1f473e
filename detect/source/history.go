package source

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// History reads the commits of the repository around path, oldest first, and
// reports each key at the commit that added it to a file or has it in its message
// or headers. The revisions are a range such as "main..topic", or "" for all refs and
// stashes. Then annotated tags follow, and the blobs and trees that refs lead to.
// A path below the repository's root keeps the search to it; "" is the whole
// repository around the working folder.
func (s *Search) History(ctx context.Context, path, revisions string) iter.Seq2[Finding, error] {
	return s.sequence(func(emit func(Finding, error) error) error {
		if strings.HasPrefix(revisions, "-") {
			return fmt.Errorf("the range %q starts with \"-\", so git would take it for an option\nGive one such as main..HEAD.", revisions)
		}
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		repo, err := s.openRepository(ctx, path)
		if err != nil {
			return err
		}
		if repo.shallow {
			s.warn("this is a shallow clone, so older commits are not read, and the oldest one here is credited with their keys\n" +
				"Run 'git fetch --unshallow' to get the whole history.")
		}
		a := &additions{search: s, repo: repo, emit: emit}
		var targets []target
		var targetsErr error
		if revisions == "" {
			targets, targetsErr = repo.listTargets(ctx)
		}
		if slices.ContainsFunc(targets, target.mayBeTree) {
			a.seen = map[string]keySet{}
		}
		list, err := repo.listCommits(ctx, revisions)
		if err != nil {
			return err
		}
		diff := repo.diff(ctx, "diff-tree", "--stdin", "--always", "--root", "-r", "-c")
		commits, err := list.StdoutPipe()
		if err == nil {
			diff.Stdin, err = commits, list.Start()
		}
		if err != nil {
			return list.explain(err)
		}
		earlier := s.Tally().Commits
		err = a.read(ctx, diff)
		// Without a reader, git stops listing.
		_ = commits.Close()
		if err := cmp.Or(err, list.explain(list.Wait()), targetsErr); err != nil {
			return err
		}
		if revisions != "" && s.Tally().Commits == earlier {
			// An unset variable in CI leaves "..HEAD", which git takes for a range like any other.
			s.warn(fmt.Sprintf("the range %q has no commits, so nothing was read\nGive the older end first, as in main..HEAD.", revisions))
		}
		return a.readTargets(ctx, targets)
	})
}

// Staged reads the index of the repository around path, and reports the keys
// that committing it would add. The path is as for [Search.History].
func (s *Search) Staged(ctx context.Context, path string) iter.Seq2[Finding, error] {
	return s.sequence(func(emit func(Finding, error) error) error {
		repo, err := s.openRepository(ctx, path)
		if err != nil {
			return err
		}
		base, err := repo.headOrEmptyTree(ctx)
		if err != nil {
			return err
		}
		a := &additions{search: s, repo: repo, emit: emit}
		return a.read(ctx, repo.diff(ctx, "diff-index", "--cached", base))
	})
}

// A repository is a git repository, or a part of one.
type repository struct {
	git
	// only is the file or folder that the search keeps to, if any.
	only    []string
	exclude globs
	shallow bool
}

func (s *Search) openRepository(ctx context.Context, path string) (repository, error) {
	dir, name := cmp.Or(path, "."), "."
	info, err := os.Stat(dir)
	if err != nil {
		return repository{}, fmt.Errorf("%w\nFor a file that was deleted, name a folder around it.", origin{file: dir}.failure(err).err)
	}
	if !info.IsDir() {
		dir, name = filepath.Dir(path), filepath.Base(path)
	}
	repo := repository{git: s.gitIn(dir)}
	facts, err := repo.output(ctx, "rev-parse", "--is-shallow-repository", "--show-prefix")
	if err != nil {
		return repo, fmt.Errorf("%w\nRun this inside a repository that git can read, or name one.", err)
	}
	shallow, prefix, _ := strings.Cut(facts, "\n")
	repo.shallow = shallow == "true"
	up := cmp.Or(strings.Repeat("../", strings.Count(prefix, "/")), ".")
	switch {
	case path == "":
		repo.dir = up
	case prefix != "" || name != ".":
		repo.only = []string{name}
	}
	repo.exclude, err = s.globsFrom(filepath.Join(s.resolve(dir), up), s.opts.Exclude)
	return repo, err
}

func (r repository) listCommits(ctx context.Context, revisions string) (*process, error) {
	stashes := ""
	if revisions == "" {
		// Only the latest stash has a ref. The others are in its log.
		var err error
		if stashes, err = r.output(ctx, "rev-list", "--walk-reflogs", "--ignore-missing", "refs/stash", "--"); err != nil {
			return nil, err
		}
	}
	list := r.command(ctx, "rev-list", "--reverse", "--date-order", "--stdin", cmp.Or(revisions, "--all"), "--")
	list.Stdin = strings.NewReader(stashes)
	return list, nil
}

// headOrEmptyTree returns the latter before the first commit, when everything is new.
func (r repository) headOrEmptyTree(ctx context.Context) (string, error) {
	head, err := r.output(ctx, "rev-list", "--max-count=1", "--ignore-missing", "HEAD", "--")
	if err == nil && head == "" {
		return r.output(ctx, "hash-object", "-t", "tree", "--stdin")
	}
	return head, err
}

// diff returns the command whose output [readCommits] parses.
func (r repository) diff(ctx context.Context, verb string, args ...string) *process {
	return r.command(ctx, slices.Concat([]string{verb, "--raw", "-z", "--no-abbrev", "--no-renames"}, args, []string{"--"}, r.only)...)
}
