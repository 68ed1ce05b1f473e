package source

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/keyctl/keyctl/internal/archive"
)

const (
	// unguessable is the length from which a whole key goes into its finding's id.
	// Anything shorter may be a password, and a hash of one can be cracked, so
	// only its masked form goes in.
	unguessable = 64
	idBytes     = 10
)

// A labeller makes findings of the hits in one file, which it has to see in order.
type labeller struct {
	search         *Search
	path, repoPath string
	// object is the id of the commit, tag or blob, if the path does not tell it from others.
	object string

	// The two are kept apart so that metadata between two members of the same name
	// has no bearing on the ids of the keys in them.
	content, metadata place
}

// A place is the text in which a labeller last saw a hit.
type place struct {
	origin origin
	labels Finding
	// idPath is the path as it goes into ids, which baselines hold.
	idPath  string
	repeats map[[idBytes]byte]int
}

func (l *labeller) enter(o origin) *place {
	p := &l.content
	if o.kind == metadataText {
		p = &l.metadata
	}
	if p.repeats != nil && o == p.origin {
		return p
	}
	path, repoPath := l.search.mask(l.path+o.member), l.search.mask(l.repoPath+o.member)
	*p = place{origin: o, idPath: repoPath, repeats: map[[idBytes]byte]int{}}
	if o.member != "" {
		path, repoPath = l.maskNames(path), l.maskNames(repoPath)
	}
	if o.kind == metadataText {
		// A password in the name must not be guessed from the id.
		p.idPath = repoPath + o.suffix()
	}
	p.labels = Finding{Path: path + o.suffix(), RepoPath: repoPath + o.suffix(), Commit: o.commit, Text: o.String()}
	return p
}

// maskNames masks the name of each member by itself, which is how it is scanned. A
// rule that is tied to the start or the end of a line finds more there than in a path.
func (l *labeller) maskNames(path string) string {
	names := strings.Split(path, archive.Separator)
	for i := 1; i < len(names); i++ {
		names[i] = l.search.mask(names[i])
	}
	return strings.Join(names, archive.Separator)
}

func (l *labeller) label(h *hit) Finding {
	p := l.enter(h.origin)
	// Some keys are known only by what stands next to them, which a name lacks.
	plain := h.Secret.Reveal()
	if h.Secret.Fingerprint() != "" {
		for _, path := range [...]*string{&p.labels.Path, &p.labels.RepoPath, &p.idPath} {
			*path = strings.ReplaceAll(*path, plain, h.Masked)
		}
	}
	f := p.labels
	f.Finding = h.Finding
	if len(plain) < unguessable {
		plain = h.Masked
	}
	plain += l.object
	// Counting keeps a baseline from hiding a second password that is masked alike.
	alike := digest(fmt.Appendf(nil, "%s\x00%s\x00%s", p.idPath, f.Rule, plain))
	id := digest(fmt.Appendf(alike[:], "%d", p.repeats[alike]))
	if !f.Allowed {
		p.repeats[alike]++
	}
	f.ID = hex.EncodeToString(id[:])
	return f
}

func digest(b []byte) [idBytes]byte {
	sum := sha256.Sum256(b)
	return [idBytes]byte(sum[:idBytes])
}

// A fileLabeller labels the hits of one file on disk after another.
type fileLabeller struct {
	search *Search
	// seen, if set, has the files so far, to leave out a second reading where paths overlap.
	seen map[string]bool
	// current is nil during such a reading.
	current *labeller

	// Files come folder by folder, so the last one's place is kept.
	dir, resolved, top string
}

func (l *fileLabeller) pass(h *hit, emit func(Finding, error) error) error {
	if h.err != nil {
		return emit(Finding{}, h.err)
	}
	switch {
	case h.first && h.stdin:
		l.current = &labeller{search: l.search, path: h.file, repoPath: h.file}
	case h.first:
		l.current = l.start(h.file)
	}
	if l.current == nil {
		return nil
	}
	return emit(l.current.label(h), nil)
}

func (l *fileLabeller) start(file string) *labeller {
	dir, name := filepath.Split(file)
	if dir != l.dir || l.resolved == "" {
		l.dir, l.resolved = dir, l.search.resolve(dir)
		l.top = l.search.topOf(l.resolved)
	}
	resolved := filepath.Join(l.resolved, name)
	if l.seen[resolved] {
		return nil
	}
	if l.seen != nil {
		l.seen[resolved] = true
	}
	return &labeller{search: l.search, path: filepath.ToSlash(filepath.Clean(file)), repoPath: relative(l.top, resolved)}
}
