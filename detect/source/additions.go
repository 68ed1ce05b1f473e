package source

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/keyctl/keyctl/internal/secret"
)

// changesAhead is how many objects git may be asked for before they are read,
// so that it never waits for the scanner.
const changesAhead = 256

// read reports the keys that the commits in diff's output add.
//
// It scans each new version of a file whole, where a patch would split a key that
// has several lines or parts, and says nothing of a binary file. Only if there is
// a key does it look at the version before, to see whether that had it too.
func (a *additions) read(ctx context.Context, diff *process) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	blobs, err := a.repo.objects(ctx)
	if err != nil {
		return err
	}
	changes, listed := make(chan *change, changesAhead), make(chan error, 1)
	go func() {
		defer close(changes)
		listed <- a.search.requestChanges(ctx, a.repo, diff, blobs, changes)
	}()
	err = a.readAll(ctx, blobs, changes)
	cancel()
	// Whatever was asked of these two has been read, or has failed to be.
	_ = blobs.close()
	if a.past != nil {
		_ = a.past.close()
	}
	return cmp.Or(err, <-listed)
}

func (s *Search) requestChanges(ctx context.Context, repo repository, diff *process, blobs *objects, changes chan<- *change) error {
	output, err := diff.start()
	if err != nil {
		return err
	}
	err = readCommits(output, func(c *commit) error {
		for _, ch := range s.worthReading(repo, c) {
			blobs.request(ch.blob)
			if err := send(ctx, changes, ch); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil && !errors.Is(err, errCutShort) {
		_ = diff.Process.Kill()
		_ = diff.Wait()
		return err
	}
	return cmp.Or(diff.explain(diff.Wait()), err)
}

func (s *Search) worthReading(repo repository, c *commit) []*change {
	var all []*change
	if c.id != "" {
		s.count(&s.tally.Commits)
		if repo.only == nil {
			all = append(all, &change{commit: c, path: commitObject().message, blob: c.id})
		}
	}
	for _, ch := range c.changes {
		switch {
		case ch.blob == "" || slices.Contains(ch.before, ch.blob):
		case repo.exclude.match(ch.path):
			s.count(&s.tally.Excluded)
		default:
			all = append(all, ch)
		}
	}
	return all
}

// additions tells the keys that a change adds from those that were there.
type additions struct {
	search *Search
	repo   repository
	emit   func(Finding, error) error
	// ref is set if the changes are the files of a tree that it leads to.
	ref string
	// seen has the keys that each path has had. It is nil unless such a tree is to be read.
	seen map[string]keySet
	// past reads earlier versions. It is started for the first key.
	past *objects

	// deleted has the keys of the files that deletedBy deletes.
	deleted   keySet
	deletedBy *commit
}

func (a *additions) readAll(ctx context.Context, blobs *objects, changes <-chan *change) error {
	var (
		ch     *change
		labels labeller
		before keySet
		fatal  error
	)
	r := a.search.newReader(func(h *hit) error {
		if h.first {
			labels = a.labeller(ch, h.file)
			before, fatal = a.keysBefore(ctx, ch)
		}
		if fatal != nil {
			return fatal
		}
		if h.err != nil {
			fatal = a.emit(Finding{}, h.err)
			return fatal
		}
		a.remember(h)
		if f := labels.label(h); !before[identify(h)] {
			fatal = a.emit(f, nil)
		}
		return fatal
	})
	r.excludes = a.repo.exclude.match
	for ch = range changes {
		o := origin{commit: ch.commit.id, ref: a.ref, file: ch.path}
		err := r.readNext(ctx, blobs, o, func(content io.Reader) error {
			if ch.isMessage() {
				return r.readMessage(ctx, o, commitObject(), content)
			}
			return r.read(ctx, o, content)
		})
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

// labeller returns that of the file of ch, or of one of the texts of a commit.
func (a *additions) labeller(ch *change, path string) labeller {
	l := labeller{search: a.search, path: path, repoPath: path}
	if a.ref != "" {
		l.path = a.ref + ":" + path
	}
	if ch.path == commitObject().message {
		l.object = ch.commit.id
	}
	return l
}

func (a *additions) remember(h *hit) {
	if a.seen == nil {
		return
	}
	if a.seen[h.file] == nil {
		a.seen[h.file] = keySet{}
	}
	_ = a.seen[h.file].add(h)
}

// readNext passes the next object to scan, and reports it if it cannot be read. It
// returns an error only to end the search.
func (r *reader) readNext(ctx context.Context, from *objects, o origin, scan func(io.Reader) error) error {
	err := from.next(func(content io.Reader) error {
		if err := scan(content); err != nil && ctx.Err() == nil {
			return r.emit(o.failure(err))
		}
		return ctx.Err()
	})
	if errors.Is(err, errMissing) {
		return r.emit(o.failure(err))
	}
	return err
}

// keysBefore returns the keys that the file had in any parent. Where a parent lacks
// it, it may be an old file under another name, so it also gets the keys of the files
// that were deleted. A tree has no parents, so its file gets all keys seen at its path.
func (a *additions) keysBefore(ctx context.Context, ch *change) (keySet, error) {
	if a.ref != "" {
		return maps.Clone(a.seen[ch.path]), nil
	}
	keys := keySet{}
	if len(ch.before) < ch.parents {
		if err := a.readDeleted(ctx, ch); err != nil || len(ch.before) == 0 {
			return a.deleted, err
		}
		maps.Copy(keys, a.deleted)
	}
	return keys, a.addKeysBefore(ctx, keys, ch)
}

// readDeleted sets a.deleted for the commit of ch.
func (a *additions) readDeleted(ctx context.Context, ch *change) error {
	if a.deletedBy == ch.commit {
		return nil
	}
	a.deleted, a.deletedBy = keySet{}, ch.commit
	add := func(c *commit) error {
		for _, other := range c.changes {
			if other.blob == "" && !a.repo.exclude.match(other.path) {
				if err := a.addKeysBefore(ctx, a.deleted, other); err != nil {
					return err
				}
			}
		}
		return nil
	}
	if ch.parents == 1 {
		return add(ch.commit)
	}
	// A merge's changes leave out a file that one parent has already deleted.
	diff := a.repo.diff(ctx, "diff-tree", "-r", "-m", "--diff-filter=D", ch.commit.id)
	listing, err := diff.Output()
	if err != nil {
		return diff.explain(err)
	}
	return readCommits(bufio.NewReader(bytes.NewReader(listing)), add)
}

func (a *additions) addKeysBefore(ctx context.Context, keys keySet, ch *change) error {
	r := a.search.newReader(keys.add)
	r.quiet, r.excludes = true, a.repo.exclude.match
	for _, blob := range ch.before {
		if a.past == nil {
			past, err := a.repo.objects(ctx)
			if err != nil {
				return err
			}
			a.past = past
		}
		a.past.request(blob)
		err := a.past.next(func(content io.Reader) error {
			// What cannot be read of an earlier version only makes its keys count as new.
			_ = r.read(ctx, origin{file: ch.path}, content)
			return nil
		})
		if err != nil && !errors.Is(err, errMissing) {
			return err
		}
	}
	return nil
}

// An identity is a key as history compares it. Taking an allow comment away adds the key.
type identity struct {
	digest  secret.Digest
	allowed bool
}

func identify(h *hit) identity { return identity{h.Secret.Digest(), h.Allowed} }

type keySet map[identity]bool

func (k keySet) add(h *hit) error {
	k[identify(h)] = true
	// An id that stays behind when its secret is removed is not a new key.
	if id, _, paired := strings.Cut(h.Secret.Reveal(), ":"); paired {
		k[identity{secret.New(id).Digest(), h.Allowed}] = true
	}
	return nil
}
