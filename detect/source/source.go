// Package source feeds a [detect.Scanner] from files, folders, archives, git
// history and the git index, and says where each finding was made.
//
// Each way of reading is a sequence of findings and errors. An error means that
// one thing could not be read; the sequence goes on with the next. The order is
// the same on every run, and memory does not grow with the number of findings,
// but for a digest of each key in a repository that has a ref to a tree.
package source

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"sync"

	"github.com/keyctl/keyctl/detect"
	"github.com/keyctl/keyctl/internal/archive"
)

// Options say what a [Search] reads. The zero Options read what git does not ignore.
type Options struct {
	// Exclude lists globs of files and folders to pass over, even if they are named.
	// A glob fits anywhere in a path, unless it starts with "./" or is absolute.
	Exclude []string
	// NoIgnore reads what ignore files name, and the .git folder.
	NoIgnore bool
	// Archives reads the files inside archives, and their names and other metadata.
	Archives bool
	// Stdin is what the path "-" stands for.
	Stdin io.Reader
	// Environ is the environment of git. Nil means that of the process.
	Environ []string
	// Warn, if set, hears of what limits the result without being an error. It may
	// be called from any goroutine.
	Warn func(string)
	// Tee, if set, returns a writer for a copy of each text that is scanned. The
	// name is that of [Finding.Text]. It may be called from several goroutines at once.
	Tee func(name string) io.Writer
}

// A Finding is a key and the place where it was found. Keys in paths are masked.
type Finding struct {
	detect.Finding
	// ID stays the same when lines move, however the path is spelled, and between
	// a folder, the index and history. Nothing about the key can be learned from it.
	ID string
	// Path starts with the path that was given, or for git at the repository's
	// root. A "!" leads into an archive. What is not a file's content is named in
	// brackets, as in "a.tar!b (link target)". A ref that leads to the text without a
	// commit comes first, as in "refs/tags/v1 (tag message)" or "refs/tags/tree:a".
	Path string
	// RepoPath starts at the root of the repository, or else at the working folder.
	RepoPath string
	// Commit is the commit that added the key, in a finding from a commit.
	Commit string
	// Text is the name that [Options.Tee] was given. It is not masked, so not for showing.
	Text string
}

// A Tally counts what was read and what was passed over.
type Tally struct {
	Bytes          int64
	Files, Commits int
	// Ignored and Excluded count a folder as one, whatever is in it.
	Ignored, Excluded int
	// Links counts the symbolic links in folders, which are never followed.
	Links int
	// Special counts devices, sockets and the pipes in folders.
	Special int
	// Unopened counts the archives that were scanned only as the bytes they are.
	Unopened int
	// Allowed counts the findings on lines with an allow comment.
	Allowed int
}

// A Search reads sources with one scanner and one set of options.
type Search struct {
	scanner *detect.Scanner
	opts    Options
	exclude globs
	// workDir has its links resolved.
	workDir string

	mu    sync.Mutex
	tally Tally
}

// New returns a search. Relative paths start at the process's working folder.
func New(scanner *detect.Scanner, opts Options) (*Search, error) {
	s := &Search{scanner: scanner, opts: opts}
	dir, err := os.Getwd()
	if err == nil {
		s.workDir, err = filepath.EvalSymlinks(dir)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot tell the working folder: %w", err)
	}
	s.exclude, err = s.parseGlobs(opts.Exclude)
	return s, err
}

// Tally returns the counts so far. It may be called while a sequence runs.
func (s *Search) Tally() Tally {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.tally
}

// count adds one to a field of s.tally.
func (s *Search) count(field *int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	*field++
}

func (s *Search) warn(text string) {
	if s.opts.Warn != nil {
		s.opts.Warn(s.mask(text))
	}
}

func (s *Search) mask(text string) string { return string(s.scanner.RedactBytes([]byte(text))) }

// A hit is a finding before it is labelled, or the failure to read something.
type hit struct {
	detect.Finding
	origin
	// first marks the first finding of a file.
	first bool
	err   error
}

// A textKind says how a text is counted and reported.
type textKind uint8

const (
	// fileText is the only kind that counts as a file.
	fileText textKind = iota
	messageText
	// metadataText is a name or a header. These repeat themselves, as a folder's name
	// does in each member beneath it, so a key is reported once for all those of a file.
	metadataText
)

// An origin names one text.
type origin struct {
	commit string
	// ref is set for a text that a ref leads to without a commit.
	ref string
	// file is the path on disk or in the repository.
	file string
	// member is the way from there into archives, as in "!lib.jar!app.properties".
	member string
	// field is set for what an archive says about that member.
	field archive.Field
	kind  textKind
	// stdin tells stdin from a file that has its name.
	stdin bool
}

func (o origin) in(member string) origin {
	o.member = member
	return o
}

// suffix is what follows the path of the text.
func (o origin) suffix() string {
	if o.field == "" {
		return ""
	}
	return " (" + string(o.field) + ")"
}

func (o origin) String() string {
	path := o.file + o.member + o.suffix()
	if revision := cmp.Or(o.commit, o.ref); revision != "" {
		return revision + ":" + path
	}
	return path
}

// failure returns the hit that reports err.
func (o origin) failure(err error) *hit {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return &hit{err: fmt.Errorf("cannot read %s: %w", o, err)}
}

// A maskedError is an error whose message may have held a key, in a file's name.
type maskedError struct {
	message string
	cause   error
}

func (e maskedError) Error() string { return e.message }
func (e maskedError) Unwrap() error { return e.cause }

// errStopped unwinds the reading once the caller has left its loop.
var errStopped = errors.New("stopped")

// sequence turns a function that emits into a sequence that ends with its error.
func (s *Search) sequence(run func(emit func(Finding, error) error) error) iter.Seq2[Finding, error] {
	return func(yield func(Finding, error) bool) {
		stopped := false
		emit := func(f Finding, err error) error {
			switch {
			case stopped:
			case err != nil:
				stopped = !yield(Finding{}, maskedError{s.mask(err.Error()), err})
			case f.Allowed:
				s.count(&s.tally.Allowed)
			default:
				stopped = !yield(f, nil)
			}
			if stopped {
				return errStopped
			}
			return nil
		}
		if err := run(emit); err != nil {
			_ = emit(Finding{}, err)
		}
	}
}
