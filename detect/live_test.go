package detect_test

import (
	"bufio"
	"encoding/hex"
	"io"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"
	"testing/iotest"
	"testing/synctest"
	"time"

	"github.com/keyctl/keyctl/detect"
)

// A slowFile gives one byte at a time, each after a pause.
type slowFile struct {
	fs.File
	pause time.Duration
}

func (f slowFile) Read(p []byte) (int, error) {
	time.Sleep(f.pause)
	return iotest.OneByteReader(f.File).Read(p)
}

func TestOnlyAPipesLongPauseLetsAHeldLineGo(t *testing.T) {
	text := "$ dump\n" + hex.Dump([]byte("header: "+anthropicKey("slow")+"\n")) + awsID("slow") + "\n" + awsSecret("slow") + "\n"
	for name, c := range map[string]struct {
		mode    fs.FileMode
		pause   time.Duration
		isWhole bool
	}{
		"a slow file":        {0, time.Minute, true},
		"a pipe that is due": {fs.ModeNamedPipe, 99 * time.Millisecond, true},
		"a pipe that pauses": {fs.ModeNamedPipe, 101 * time.Millisecond, false},
	} {
		synctest.Test(t, func(t *testing.T) {
			open := func() io.Reader {
				f, err := fstest.MapFS{"in": {Data: []byte(text), Mode: c.mode}}.Open("in")
				if err != nil {
					t.Fatal(err)
				}
				return slowFile{f, c.pause}
			}
			s := newScanner(t, detect.Options{})
			var found []detect.Finding
			_, err := s.Scan(t.Context(), open(), func(f detect.Finding) error {
				found = append(found, f)
				return nil
			})
			if err != nil || (spelled(found) == spelled(s.ScanBytes([]byte(text)))) != c.isWhole {
				t.Errorf("%s: %v, and found\n%s", name, err, spelled(found))
			}
			var redacted strings.Builder
			err = s.Redact(t.Context(), &redacted, open())
			if err != nil || (redacted.String() == string(s.RedactBytes([]byte(text)))) != c.isWhole {
				t.Errorf("%s: %v, and redacted to\n%s", name, err, &redacted)
			}
		})
	}
}

func TestALivePipeIsReportedLineByLine(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, w := io.Pipe()
		found := make(chan string, 10)
		go func() {
			_, _ = newScanner(t, detect.Options{}).Scan(t.Context(), r, func(f detect.Finding) error {
				found <- f.Secret.Reveal()
				return nil
			})
		}()
		step := func(line string, wait time.Duration, want string) {
			t.Helper()
			_, _ = io.WriteString(w, line)
			time.Sleep(wait)
			synctest.Wait()
			got := ""
			for len(found) > 0 {
				got += <-found
			}
			if got != want {
				t.Errorf("after %q and %s: found %q, want %q", line, wait, got, want)
			}
		}
		step(anthropicKey("1"), time.Hour, "")
		step("\n", 0, anthropicKey("1"))
		step(awsID("1")+"\n", 50*time.Millisecond, "")
		step(awsSecret("1")+"\n", 100*time.Millisecond, awsID("1")+":"+awsSecret("1"))
		step(awsID("2")+"\n", 100*time.Millisecond, awsID("2"))
		step(awsSecret("2")+"\n", 100*time.Millisecond, awsID("2")+":"+awsSecret("2"))
		step("nothing\n", time.Second, "")
		_ = w.Close()
	})
}

func TestRedactHoldsBackNoCompleteLine(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		in, w := io.Pipe()
		r, out := io.Pipe()
		s := newScanner(t, detect.Options{})
		go func() { _ = s.Redact(t.Context(), out, in) }()
		text := "plain\n" + anthropicKey("1") + "\nA=\"" + githubKey("1") + "\"\n" + strings.Repeat(" ", 40) + githubKey("2") + "\n" + awsID("1") + "\n" + awsSecret("1") + "\n"
		want, lines, start := bufio.NewReader(strings.NewReader(string(s.RedactBytes([]byte(text))))), bufio.NewReader(r), time.Now()
		for line := range strings.Lines(text) {
			_, _ = io.WriteString(w, line)
			got, _ := lines.ReadString('\n')
			if masked, _ := want.ReadString('\n'); got != masked || got == line && line != "plain\n" || time.Since(start) > 0 {
				t.Errorf("%q became %q after %s, want %q at once", line, got, time.Since(start), masked)
			}
		}
		_ = w.Close()
	})
}
