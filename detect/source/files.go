package source

import (
	"context"
	"iter"
	"os"
	"runtime"

	"github.com/keyctl/keyctl/detect/internal/input"
)

const (
	// maxBatch is the most files that go to a worker at once. Batches start at one
	// file and grow, so that a few large files are still spread over the cores.
	maxBatch          = 64
	batchesAtEachSize = 4
	// batchesAhead is how far the workers may run ahead of the oldest batch that is
	// unfinished, and hitsAhead how many findings each may hold. They bound memory.
	batchesAhead = 64
	hitsAhead    = 32
	// maxWorkers keeps the buffers small on a machine with very many cores, where
	// the disk or the walk is the limit anyway.
	maxWorkers = 16

	stdinArgument = "-"
	stdinName     = "stdin"
)

// A job is a file to read, or the error that the walk met in its place.
type job struct {
	path string
	// named marks a path that the caller gave, which may be a link or a pipe.
	named, isStdin bool
	err            error
}

type batch struct {
	jobs []job
	hits chan *hit
}

// Paths reads files and folders in the order given, and each folder in the order
// of its names. A named file or pipe is read even if git ignores it, and what
// arrives through a pipe is reported at once.
func (s *Search) Paths(ctx context.Context, paths ...string) iter.Seq2[Finding, error] {
	return s.sequence(func(emit func(Finding, error) error) error {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		work, inOrder := make(chan *batch, batchesAhead), make(chan *batch, batchesAhead)
		go func() {
			q := &queue{work: work, inOrder: inOrder}
			for _, path := range paths {
				s.enqueue(ctx, q, path)
			}
			q.close(ctx)
		}()
		for range min(runtime.GOMAXPROCS(0), maxWorkers) {
			go s.work(ctx, work)
		}
		files := &fileLabeller{search: s}
		if len(paths) > 1 {
			files.seen = map[string]bool{}
		}
		return collect(ctx, inOrder, func(h *hit) error { return files.pass(h, emit) })
	})
}

// A queue hands each batch to the workers, and in the same order to the collector.
type queue struct {
	work, inOrder chan<- *batch
	jobs          []job
	batches       int
	folders       lister
}

func (q *queue) add(ctx context.Context, j job) {
	q.jobs = append(q.jobs, j)
	if len(q.jobs) > min(q.batches/batchesAtEachSize, maxBatch-1) {
		q.flush(ctx)
	}
}

func (q *queue) flush(ctx context.Context) {
	b := &batch{jobs: q.jobs, hits: make(chan *hit, hitsAhead)}
	q.jobs = make([]job, 0, len(q.jobs)+1)
	q.batches++
	if send(ctx, q.inOrder, b) == nil {
		_ = send(ctx, q.work, b)
	}
}

func (q *queue) close(ctx context.Context) {
	q.flush(ctx)
	close(q.work)
	close(q.inOrder)
}

func send[T *batch | *hit | *change](ctx context.Context, ch chan<- T, v T) error {
	select {
	case ch <- v:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (s *Search) enqueue(ctx context.Context, q *queue, path string) {
	if path == stdinArgument && s.opts.Stdin != nil {
		q.add(ctx, job{path: stdinName, isStdin: true})
		return
	}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		q.add(ctx, job{path: path, err: err})
	case s.excludesFile(path):
		s.count(&s.tally.Excluded)
		if info.IsDir() {
			// The glob may have been meant for a folder inside it, and fits one above.
			s.warn("the folder " + path + " is itself excluded, so nothing in it is read")
		}
	case info.IsDir():
		s.walk(ctx, q, path)
	case info.Mode()&(os.ModeDevice|os.ModeSocket) != 0:
		s.count(&s.tally.Special)
	default:
		q.add(ctx, job{path: path, named: true})
	}
}

func (s *Search) work(ctx context.Context, batches <-chan *batch) {
	var b *batch
	r := s.newReader(func(h *hit) error { return send(ctx, b.hits, h) })
	r.excludes = s.excludesFile
	var file walkedFile
	defer file.leaveFolder()
	for b = range batches {
		for _, j := range b.jobs {
			if err := r.readJob(ctx, j, &file); err != nil {
				_ = r.emit(origin{file: j.path}.failure(err))
			}
		}
		close(b.hits)
	}
}

// readJob uses file for a file from a walk, so that none is allocated for each.
func (r *reader) readJob(ctx context.Context, j job, file *walkedFile) error {
	o := origin{file: j.path, stdin: j.isStdin}
	r.isLive = false
	switch {
	case j.err != nil:
		return j.err
	case ctx.Err() != nil:
		return ctx.Err()
	case j.isStdin:
		r.isLive = input.IsLive(r.search.opts.Stdin)
		return r.read(ctx, o, r.search.opts.Stdin)
	case j.named || r.search.opts.Archives:
		f, err := os.Open(j.path)
		if err != nil {
			return err
		}
		defer f.Close()
		r.isLive = j.named && input.IsLive(f)
		return r.read(ctx, o, f)
	}
	if err := file.open(j.path); err != nil {
		return err
	}
	defer file.close()
	return r.read(ctx, o, file)
}

// collect passes on the hits of each batch in turn. It does not wait for a worker
// once ctx has ended, since one may be blocked on a pipe for good.
func collect(ctx context.Context, batches <-chan *batch, pass func(*hit) error) error {
	for b := range batches {
		for open := true; open; {
			var h *hit
			select {
			case <-ctx.Done():
				return ctx.Err()
			case h, open = <-b.hits:
			}
			if open {
				if err := pass(h); err != nil {
					return err
				}
			}
		}
	}
	return ctx.Err()
}
