package detect

import (
	"bytes"
	"slices"

	"github.com/keyctl/keyctl/detect/internal/match"
)

// maxWaiting is how many findings wait for the end of their line, where an allow
// comment may stand. Past that the oldest goes without, so that memory stays flat.
const maxWaiting = 50_000

// A reporter turns hits into findings.
type reporter struct {
	emit func(Finding) error
	// told holds the reported hits that the next window may show again.
	told []told
	// waiting holds the findings on a line that has not ended yet.
	waiting []Finding
	// openLine is that line, and allowed lists the latest lines with an allow comment.
	openLine int
	allowed  []int
}

type told struct {
	start, end int64
	parts      int
}

func (*reporter) waitsForParts() bool { return true }

func (r *reporter) take(w *window) error {
	if len(w.hits) == 0 && len(r.waiting) == 0 && !w.midLine {
		return nil
	}
	start := w.start.get(w.layout)
	r.told = slices.DeleteFunc(r.told, func(t told) bool { return t.end <= start.offset })
	at, old := start, r.told
	for i := range w.hits {
		h := &w.hits[i]
		t := told{start.offset + int64(h.Start), start.offset + int64(h.End), h.Parts}
		if max(h.Start, w.from) >= w.to || h.Extent().End <= w.from || h.Start < w.from && slices.ContainsFunc(old, t.repeats) {
			continue
		}
		at = at.after(w.text[at.offset-start.offset:h.Start], w.layout)
		from, to := at, at.after(w.text[h.Start:h.End], w.layout)
		if form := h.Covers[0].Form; form.Padding > w.layout.Padding {
			from, to = inWideLine(from, to, w.text[:h.Start], form)
		}
		r.waiting = append(r.waiting, finding(h, from, to))
		r.told = append(r.told, t)
	}
	return r.release(w, start)
}

// repeats reports whether t adds nothing to what has been reported before. A
// key is reported again only if its secret arrives after a pause.
func (t told) repeats(before told) bool {
	return t.start < before.end && before.start < t.end && t.parts <= before.parts
}

func finding(h *match.Hit, start, end position) Finding {
	return Finding{
		Provider: h.Provider, Rule: h.Rule, Confidence: [...]Confidence{Placeholder, Medium, High}[h.Confidence],
		Secret: NewSecret(h.Secret), Masked: h.Masked,
		Line: start.line + 1, Column: start.column + 1, EndLine: end.line + 1, EndColumn: end.column + 1,
		Offset: start.offset, End: end.offset,
		Variable: h.Variable, Unsettled: h.Unsettled, VaultName: h.VaultName,
	}
}

// release emits the waiting findings of which it is known whether they are allowed.
func (r *reporter) release(w *window, start position) error {
	if len(r.waiting) == 0 && !w.midLine {
		return nil
	}
	// The first line of the window may have had its comment in an earlier one.
	r.allowed = allowedLines(slices.DeleteFunc(r.allowed, func(line int) bool { return line != start.line+1 && line != r.openLine }), w, start)
	if r.openLine = 0; w.midLine && len(r.waiting) > 0 {
		r.openLine = start.after(w.text, w.layout).line + 1
	}
	for i, f := range r.waiting {
		if _, f.Allowed = slices.BinarySearch(r.allowed, f.Line); f.Line == r.openLine && !f.Allowed && len(r.waiting)-i <= maxWaiting {
			r.waiting = slices.Delete(r.waiting, 0, i)
			return nil
		}
		if err := r.emit(f); err != nil {
			return err
		}
	}
	r.waiting = r.waiting[:0]
	return nil
}

// allowedLines appends the numbers of the window's lines that have an allow comment, and sorts them.
func allowedLines(lines []int, w *window, start position) []int {
	suffix := w.layout.Widen(nil, []byte(":allow"))
	tools := [...][]byte{w.layout.Widen(nil, []byte("keyctl")), w.layout.Widen(nil, []byte("gitleaks"))}
	at := start
	for from := 0; ; {
		found := bytes.Index(w.text[from:], suffix)
		if found < 0 {
			break
		}
		i := from + found
		if from = i + 1; !bytes.HasSuffix(w.text[:i], tools[0]) && !bytes.HasSuffix(w.text[:i], tools[1]) {
			continue
		}
		at = at.after(w.text[at.offset-start.offset:i], w.layout)
		lines = append(lines, at.line+1)
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}
