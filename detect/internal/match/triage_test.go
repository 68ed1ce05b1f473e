package match

import (
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/keyctl/keyctl/detect/internal/sieve"
	"github.com/keyctl/keyctl/internal/catalog"
)

// firstWords returns the first batch of words in text, with their masks.
func firstWords(m *Matcher, text []byte) []sieve.Run {
	var pass sieve.Pass
	m.sieve.Start(&pass, text)
	pass.Next()
	m.masks.Mask(text, pass.Runs)
	return pass.Runs
}

func TestTheTriageAgreesWithItsTwin(t *testing.T) {
	m := New(catalog.Builtin(), nil, nil)
	// Each kind of piece leads to another branch.
	piece := rapid.OneOf(
		rapid.SampledFrom([]string{"sk-", "ghp_", "AKIA", "JQQJ99", "api_key", "token", "s", "b", "r#", "2026-01-02T03:04:05Z", "c2VjcmV0IHRleHQgaGVyZQ"}),
		rapid.SampledFrom([]string{"\n", "\r\n", "\n\t", " ", `"`, "'", ",", ")", ">", "|", ": ", "=", ".", "_", "\\", "\x00", "\xe2", "`", strings.Repeat(" ", 14)}),
		rapid.StringMatching(`[a-z]{1,12}|[0-9]{1,9}|[A-Za-z0-9_-]{14,66}`),
	)
	rapid.Check(t, func(t *rapid.T) {
		text := slices.Clip([]byte(strings.Join(rapid.SliceOfN(piece, 100, 400).Draw(t, "pieces"), "")))
		words := firstWords(m, text)
		if got, want := m.triage.suspects(nil, text, words), m.triage.suspectsPlain(nil, text, words, 0); !slices.Equal(got, want) {
			t.Fatalf("in %q suspects\n%x, want\n%x", text, got, want)
		}
	})
}

// BenchmarkRatioTriage compares the triage with its plain twin, on lines of code.
func BenchmarkRatioTriage(b *testing.B) {
	m := New(catalog.Builtin(), nil, nil)
	text := []byte(strings.Repeat("\tif errInvalidRecordLength == state.pendingRecords[index] {\n\t\treturn MAX_RECORD_LENGTH_IN_BYTES\n\t}\n", 80))
	words, room := firstWords(m, text), make([]suspect, 0, 256)
	var fast, plain time.Duration
	for b.Loop() {
		start := time.Now()
		m.triage.suspects(room, text, words)
		middle := time.Now()
		m.triage.suspectsPlain(room, text, words, 0)
		fast, plain = fast+middle.Sub(start), plain+time.Since(middle)
	}
	b.ReportMetric(float64(fast)/float64(plain), "x-baseline")
}
