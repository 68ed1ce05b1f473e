//go:build amd64 || arm64

package launch

import (
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
)

func TestAProgramGetsTheSignalsThatKeyctlGot(t *testing.T) {
	if exec.Command("env", "--block-signal", "true").Run() != nil {
		t.Skip("this needs the env of GNU coreutils 8.31 or later")
	}
	become := filepath.Join(t.TempDir(), "become")
	if out, err := exec.Command("go", "build", "-tags=inherit_signals", "-ldflags=-checklinkname=0", "-o", become, "./testdata/become").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	sed, err := Find("sed")
	if err != nil {
		t.Fatal(err)
	}
	state := func(env []string, through ...string) string {
		out, err := exec.Command("env", slices.Concat(env, through, []string{sed, "-n", "/^Sig[BI]/p", "/proc/self/status"})...).CombinedOutput()
		if err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		return string(out)
	}
	var seen []string
	for _, env := range [][]string{
		{"--default-signal"},
		{"--default-signal", "--ignore-signal=PIPE,QUIT"},
		{"--default-signal", "--ignore-signal=HUP,INT", "--block-signal=TERM,USR1"},
		{"--ignore-signal"},
		{"--block-signal"},
	} {
		want := state(env)
		if got := state(env, become); got != want || slices.Contains(seen, want) {
			t.Errorf("after env %s the program has\n%swant\n%s", env, got, want)
		}
		seen = append(seen, want)
	}
}
