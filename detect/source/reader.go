package source

import (
	"context"
	"io"
	"strings"

	"github.com/keyctl/keyctl/detect"
	"github.com/keyctl/keyctl/detect/internal/input"
	"github.com/keyctl/keyctl/internal/archive"
)

// maxTold is how many keys in one file's metadata are remembered, so that memory
// stays flat. Any further key is reported at each of its places.
const maxTold = 1 << 16

// A reader scans one file after another. It is made once for each worker, so
// that a file without findings costs it no allocation.
type reader struct {
	search *Search
	emit   func(*hit) error
	// excludes is asked about the members of archives.
	excludes func(path string) bool
	// quiet keeps a reading out of the tally and away from the tee.
	quiet bool
	// isLive says that the current file is a pipe or a terminal. Any other is scanned through complete.
	isLive   bool
	complete input.Complete

	found   func(detect.Finding) error
	origin  origin
	first   bool
	content io.Reader
	tee     io.Writer
	started bool
	// told has the keys that were found in the current file's metadata.
	told map[identity]bool
}

func (s *Search) newReader(emit func(*hit) error) *reader {
	r := &reader{search: s, emit: emit, excludes: s.exclude.match, told: map[identity]bool{}}
	r.found = func(f detect.Finding) error {
		h := &hit{Finding: f, origin: r.origin, first: r.first}
		if h.kind == metadataText && r.repeats(h) {
			return nil
		}
		r.first = false
		return r.emit(h)
	}
	return r
}

// repeats reports whether the key of h has been found in this file's metadata, and notes that it has now.
func (r *reader) repeats(h *hit) bool {
	key := identify(h)
	if r.told[key] {
		return true
	}
	if len(r.told) < maxTold {
		r.told[key] = true
	}
	return false
}

// read scans a file, or with Options.Archives the files in it.
func (r *reader) read(ctx context.Context, o origin, content io.Reader) error {
	r.first = true
	clear(r.told)
	if !r.search.opts.Archives || o.kind == metadataText {
		return r.scan(ctx, o, content)
	}
	return archive.Walk(o.file, content, archive.Visitor{
		Skip: func(member string) bool {
			excluded := r.excludes(o.file + strings.ReplaceAll(member, archive.Separator, "/"))
			if excluded && !r.quiet {
				r.search.count(&r.search.tally.Excluded)
			}
			return excluded
		},
		File: func(member string, content io.Reader) error {
			return r.scan(ctx, o.in(member), content)
		},
		Metadata: func(member string, field archive.Field, text string) error {
			about := o.in(member)
			about.field, about.kind = field, metadataText
			return r.scan(ctx, about, strings.NewReader(text))
		},
		Damaged: func(member string, err error) error {
			if ctx.Err() != nil {
				return ctx.Err()
			}
			return r.emit(o.in(member).failure(err))
		},
	})
}

func (r *reader) scan(ctx context.Context, o origin, content io.Reader) error {
	r.origin, r.content, r.started, r.tee = o, content, false, nil
	if !r.quiet {
		content = r
		if tee := r.search.opts.Tee; tee != nil {
			r.tee = tee(o.String())
		}
	}
	if !r.isLive {
		r.complete.Reader, content = content, &r.complete
	}
	_, err := r.search.scanner.Scan(ctx, content, r.found)
	if err == nil && !r.quiet && o.kind == fileText {
		r.search.count(&r.search.tally.Files)
	}
	return err
}

// Read passes the current text on to the scanner, and keeps the tally on the way.
func (r *reader) Read(p []byte) (int, error) {
	n, err := r.content.Read(p)
	if n == 0 {
		return 0, err
	}
	unopened := !r.started && r.origin.kind != metadataText && archive.Is(p[:n])
	r.started = true
	s := r.search
	s.mu.Lock()
	s.tally.Bytes += int64(n)
	if unopened {
		s.tally.Unopened++
	}
	s.mu.Unlock()
	if r.tee != nil {
		if _, err := r.tee.Write(p[:n]); err != nil {
			return n, err
		}
	}
	return n, err
}
