package commands

import (
	"context"
	"os"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/keyctl/keyctl/internal/clitest"
)

// TestMain puts a keyctl on PATH that starts just as main.go does, but is built
// with the race detector and coverage whenever the tests are. Its hook has ten times
// as long at a start, which leaves a busy machine seconds to spare.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"keyctl": func() {
		a := newApp()
		a.startTime *= 10
		os.Exit(a.run(context.Background(), os.Args[1:]))
	}})
}

func TestUsageTranscripts(t *testing.T) { clitest.Run(t, "testdata/usage", nil) }
