package source

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/keyctl/keyctl/internal/gitignore"
)

// A folder is one step of a walk.
type folder struct {
	// prefix is the folder's path, ready to take a name.
	prefix string
	// dir is the same path as [Search.excludesIn] takes it. It is kept only if there are globs.
	dir string
	// steps leads here from the repository's root, or from where the rules start.
	steps []string
	rules *gitignore.Rules
	// index is nil outside a repository.
	index *index
	// ignored marks a folder in which only tracked files and .env files are read.
	ignored bool
}

// walk queues the files beneath a named folder.
func (s *Search) walk(ctx context.Context, q *queue, path string) {
	f := folder{prefix: path, dir: path}
	// The path is not cleaned, since "link/.." is not ".".
	if !os.IsPathSeparator(path[len(path)-1]) {
		f.prefix += string(filepath.Separator)
	}
	resolved := s.resolve(path)
	if !filepath.IsLocal(path) {
		f.dir = resolved
	}
	if !s.opts.NoIgnore {
		s.inherit(&f, resolved)
	}
	s.walkFolder(ctx, q, f)
}

// inherit gives f the rules of the folders above it, up to the repository's root
// or else the working folder.
func (s *Search) inherit(f *folder, resolved string) {
	dir := repositoryAround(resolved)
	switch {
	case dir == resolved:
		return
	case dir != "":
		s.enterRepository(f, dir)
	case contains(s.workDir, resolved) && s.workDir != resolved:
		dir = s.workDir
	default:
		return
	}
	for step := range strings.SplitSeq(relative(dir, resolved), "/") {
		f.rules = s.withIgnoreFile(f.rules, len(f.steps), filepath.Join(dir, ".gitignore"))
		f.steps, dir = append(f.steps, step), filepath.Join(dir, step)
		if f.rules.Ignores(f.steps, true) {
			// Whoever names an ignored folder wants it read.
			f.rules = nil
		}
	}
}

func (s *Search) walkFolder(ctx context.Context, q *queue, f folder) {
	entries, err := q.folders.list(f.prefix)
	if err != nil && (!f.ignored || f.index.tracks(ctx, f.steps)) {
		q.add(ctx, job{path: filepath.Clean(f.prefix), err: err})
	}
	if f.ignored && isThirdParty(f.steps[len(f.steps)-1], entries) && !f.index.tracks(ctx, f.steps) {
		return
	}
	if !s.opts.NoIgnore && !f.ignored {
		if has(entries, ".git") {
			s.enterRepository(&f, f.prefix)
		}
		if has(entries, ".gitignore") {
			f.rules = s.withIgnoreFile(f.rules, len(f.steps), f.prefix+".gitignore")
		}
	}
	steps := append(slices.Clip(f.steps), "")
	for _, e := range entries {
		if ctx.Err() != nil {
			return
		}
		steps[len(f.steps)] = e.name
		s.visit(ctx, q, f, steps, e)
	}
}

func (s *Search) visit(ctx context.Context, q *queue, f folder, steps []string, e entry) {
	name, path := e.name, f.prefix+e.name
	ignored := f.ignored || f.rules.Ignores(steps, e.kind.IsDir())
	switch {
	case name == ".git" && !s.opts.NoIgnore,
		ignored && !e.kind.IsDir() && !isEnvFile(name) && !f.index.tracks(ctx, steps):
		if !f.ignored {
			s.count(&s.tally.Ignored)
		}
	case s.excludesIn(f.dir, name):
		s.count(&s.tally.Excluded)
	case e.kind.IsDir():
		if ignored && !f.ignored {
			s.count(&s.tally.Ignored)
		}
		ignored = ignored && !f.index.hasSubmodule(ctx, steps)
		dir := f.dir
		if len(s.exclude) > 0 {
			dir = filepath.Join(dir, name)
		}
		s.walkFolder(ctx, q, folder{path + string(filepath.Separator), dir, steps, f.rules, f.index, ignored})
	case e.kind.IsRegular():
		q.add(ctx, job{path: path})
	case e.kind&fs.ModeSymlink != 0 && isEnvFile(name) && isRegular(path):
		// Projects share one .env through links, and a program reads it as its own.
		q.add(ctx, job{path: path, named: true})
	case e.kind&fs.ModeSymlink != 0:
		s.count(&s.tally.Links)
	default:
		s.count(&s.tally.Special)
	}
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

func has(sorted []entry, name string) bool {
	_, found := slices.BinarySearchFunc(sorted, name, func(e entry, name string) int { return strings.Compare(e.name, name) })
	return found
}

// isEnvFile reports whether a name is one under which people keep their keys,
// and so tell git to ignore.
func isEnvFile(name string) bool {
	name = strings.ToLower(name)
	return strings.HasSuffix(name, ".env") || slices.ContainsFunc([]string{".env.", ".env-", ".env_", ".envrc"},
		func(start string) bool { return strings.HasPrefix(name, start) })
}

// isThirdParty reports whether an ignored folder holds installed packages or a
// cache. Those are huge, and a .env file in them is not the user's.
func isThirdParty(name string, entries []entry) bool {
	return name == "node_modules" || name == "site-packages" || name == "vendor" ||
		has(entries, "pyvenv.cfg") || has(entries, "CACHEDIR.TAG")
}
