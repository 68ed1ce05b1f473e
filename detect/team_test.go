package detect_test

import (
	"maps"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/keyctl/keyctl/detect"
)

func useCores(t *testing.T, n int) {
	before := runtime.GOMAXPROCS(n)
	t.Cleanup(func() { runtime.GOMAXPROCS(before) })
}

// blank is so many bytes of short lines without a word.
func blank(size int) string {
	return strings.Repeat(strings.Repeat(" ", 99)+"\n", size/100+1)[100-size%100:]
}

// hugePrivateKey is longer than two shares overlap.
func hugePrivateKey() string {
	lines := strings.SplitAfter(privateKey("PRIVATE KEY", 48*70, 64), "\n")
	return lines[0] + strings.Repeat(strings.Join(lines[1:71], ""), 10) + lines[71]
}

func TestSharesFindAKeyAcrossTheirCut(t *testing.T) {
	const half = bufferSize/2 + 1000
	useCores(t, 2)
	s := newScanner(t, detect.Options{})
	keys := map[string]string{"PEM": privateKey("PRIVATE KEY", 2400, 64), "parts": awsID("cut") + "\n" + awsSecret("cut")}
	for name, encode := range encodings() {
		keys[name] = encode(anthropicKey("cut"))
	}
	for name, key := range keys {
		for _, before := range []int{0, 1, len(key) / 2, len(key)} {
			text := blank(half-before) + key + "\n" + blank(half+before-len(key)-1)
			if got, agreed := s.FindInShares([]byte(text)); !agreed || !slices.Equal(got, []int64{only(t, s, text).Offset}) {
				t.Errorf("%s, %d bytes before the cut: found at %d, agreed %t", name, before, got, agreed)
			}
		}
	}
}

func TestSharesLeaveToOneSearchWhatNeitherSeesWhole(t *testing.T) {
	useCores(t, 2)
	text := blank(bufferSize) + hugePrivateKey() + blank(bufferSize)
	if got, agreed := newScanner(t, detect.Options{}).FindInShares([]byte(text)); agreed {
		t.Errorf("the shares agreed on %d", got)
	}
}

func TestSharesLeaveManyKeysToOneSearch(t *testing.T) {
	useCores(t, 2)
	text := strings.Repeat(githubKey("many")+"\n", bufferSize/40)
	if got, agreed := newScanner(t, detect.Options{}).FindInShares([]byte(text)); agreed {
		t.Errorf("the shares held %d keys", len(got))
	}
}

// largeText has keys in many forms past the size at which a team takes over, and so many at one place that it leaves them to one search.
func largeText(between string) string {
	var b strings.Builder
	b.WriteString(blank(detect.TeamAfter))
	all := encodings()
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(name string) bool { return strings.Contains(name, "UTF") || strings.Contains(name, "shifted") })
	for i := 0; b.Len() < detect.TeamAfter+3*detect.TeamBufferSize; i++ {
		seed := strconv.Itoa(i)
		switch {
		case i == 300:
			b.WriteString(strings.Repeat(githubKey(seed)+" , ", 2500))
		case i%50 == 0:
			b.WriteString("\n" + hugePrivateKey())
		case i%5 == 0:
			b.WriteString(awsID(seed) + "\n" + awsSecret(seed))
		default:
			b.WriteString(all[names[i%len(names)]](anthropicKey(seed)))
		}
		b.WriteString(" ; " + strings.Repeat(between, (4000+i*37%4000)/len(between)))
	}
	return b.String()
}

func TestALargeInputGivesTheSameOnAnyNumberOfCores(t *testing.T) {
	for name, c := range map[string]struct {
		text  string
		cores int
	}{
		"lines":      {largeText(blank(80)), 3},
		"long lines": {largeText("é" + strings.Repeat(" ", 200)), 8},
	} {
		t.Run(name, func(t *testing.T) {
			useCores(t, c.cores)
			s := newScanner(t, detect.Options{})
			if got, want := spelled(scanPieces(t, t, s, c.text, len(c.text))), spelled(s.ScanBytes([]byte(c.text))); got != want || !s.HasUsedTeam() {
				t.Errorf("found %d keys, want %d; used a team: %t", strings.Count(got, "\n"), strings.Count(want, "\n"), s.HasUsedTeam())
			}
			if redactPieces(t, s, c.text, len(c.text)) != string(s.RedactBytes([]byte(c.text))) {
				t.Error("redacted differently")
			}
		})
	}
}

func TestLargeInputsAtOnceTakeTurnsWithTheTeam(t *testing.T) {
	useCores(t, 4)
	s := newScanner(t, detect.Options{})
	var all sync.WaitGroup
	for i := range 3 {
		key := githubKey(strconv.Itoa(i))
		text := blank(detect.TeamAfter) + strings.Repeat(key+blank(detect.TeamBufferSize/4), 10)
		all.Go(func() {
			n := 0
			_, err := s.Scan(t.Context(), strings.NewReader(text), func(f detect.Finding) error {
				if f.Secret.Reveal() == key {
					n++
				}
				return nil
			})
			if n != 10 || err != nil {
				t.Errorf("input %d: found its key %d times, want 10; error %v", i, n, err)
			}
		})
	}
	if all.Wait(); !s.HasUsedTeam() {
		t.Error("no team was used and given back")
	}
}
