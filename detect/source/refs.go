package source

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"slices"
	"strings"
)

// blobPath stands in place of a path for a blob that a ref leads to.
const blobPath = "(blob)"

// A target is an object that a ref leads to, and that no commit need have.
type target struct {
	ref, id string
	// kind is git's name for its type, and pointsAt that of a tag's object.
	kind, pointsAt string
}

// mayBeTree reports whether t is a tree, or a tag that may lead to one.
func (t target) mayBeTree() bool {
	return t.kind == "tree" || t.pointsAt == "tree" || t.pointsAt == "tag"
}

// listTargets returns the refs that do not point straight at a commit, in the order of their names.
func (r repository) listTargets(ctx context.Context) ([]target, error) {
	list := r.command(ctx, "for-each-ref", "--sort=refname", "--format=%(refname) %(objectname) %(objecttype) %(type)")
	output, err := list.start()
	if err != nil {
		return nil, err
	}
	var targets []target
	for {
		line, readErr := output.ReadString('\n')
		switch words := strings.Split(strings.TrimSuffix(line, "\n"), " "); {
		case line == "":
		case len(words) != 4 || !isObjectID(words[1]):
			err = errGitOutput
		case words[2] != "commit":
			targets = append(targets, target{words[0], words[1], words[2], words[3]})
		}
		if readErr != nil {
			return targets, cmp.Or(list.explain(list.Wait()), err)
		}
	}
}

// A refReader reads tags, and the blobs and trees that refs lead to.
type refReader struct {
	*additions
	objects *objects
	// lastTree is one whose files have all been read, if any.
	lastTree string
}

// readTargets reads each object once, under the ref that leads to it most directly.
func (a *additions) readTargets(ctx context.Context, targets []target) error {
	if len(targets) == 0 {
		return nil
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	objects, err := a.repo.objects(ctx)
	if err != nil {
		return err
	}
	r := refReader{additions: a, objects: objects}
	done := map[string]bool{}
	for queue := slices.Clone(targets); len(queue) > 0 && err == nil; queue = queue[1:] {
		t := queue[0]
		if done[t.id] {
			continue
		}
		done[t.id] = true
		switch {
		case t.kind == "tag":
			var next target
			if next, err = r.readTag(ctx, t); next.id != "" && next.kind != "commit" {
				queue = append(queue, next)
			}
		case t.kind == "tree":
			err = r.readTree(ctx, t)
		case a.repo.only == nil:
			o := origin{ref: t.ref, file: blobPath}
			err = r.readObject(ctx, t, o, func(texts *reader, blob io.Reader) error { return texts.read(ctx, o, blob) })
		}
	}
	cancel()
	// Whatever was asked of it has been read, or has failed to be.
	_ = objects.close()
	return err
}

// readTag returns what the tag points at.
func (r *refReader) readTag(ctx context.Context, t target) (next target, err error) {
	o := origin{ref: t.ref, file: tagObject().message}
	err = r.readObject(ctx, t, o, func(texts *reader, object io.Reader) error {
		tag := bufio.NewReader(object)
		// The two lines that matter have under 100 bytes, and a tag may be shorter than what is asked for.
		start, _ := tag.Peek(128)
		words := strings.Fields(string(start))
		if len(words) < 4 || words[0] != "object" || !isObjectID(words[1]) || words[2] != "type" {
			return errGitOutput
		}
		next = target{ref: t.ref, id: words[1], kind: words[3]}
		if r.repo.only != nil {
			return nil
		}
		return texts.readMessage(ctx, o, tagObject(), tag)
	})
	return next, err
}

// readObject reports the keys that scan finds in a tag or a blob, and its failure.
func (r *refReader) readObject(ctx context.Context, t target, o origin, scan func(*reader, io.Reader) error) error {
	var labels labeller
	texts := r.search.newReader(func(h *hit) error {
		if h.err != nil {
			return r.emit(Finding{}, h.err)
		}
		if h.first {
			path := t.ref + " " + h.file
			labels = labeller{search: r.search, path: path, repoPath: path, object: t.id}
		}
		return r.emit(labels.label(h), nil)
	})
	texts.excludes = r.repo.exclude.match
	r.objects.request(t.id)
	return texts.readNext(ctx, r.objects, o, func(content io.Reader) error { return scan(texts, content) })
}

// readTree reads only the files that differ from a tree that has been read, since
// some tools keep a ref to a tree for each of their steps.
func (r *refReader) readTree(ctx context.Context, t target) (err error) {
	if r.lastTree == "" {
		if r.lastTree, err = r.repo.headOrEmptyTree(ctx); err != nil {
			return err
		}
	}
	diff := r.repo.diff(ctx, "diff-tree", "-r", r.lastTree, t.id)
	r.lastTree = t.id
	tree := &additions{search: r.search, repo: r.repo, emit: r.emit, seen: r.seen, ref: t.ref}
	return tree.read(ctx, diff)
}
