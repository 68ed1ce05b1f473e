package commands

import (
	"testing"

	"github.com/keyctl/keyctl/internal/console"
)

func TestEachCommandIsBuiltAloneByItsName(t *testing.T) {
	a := &app{console: &console.Console{}}
	for _, command := range a.root().Commands {
		if got := a.root(command.Name, "--help").Commands; len(got) != 1 || got[0].Name != command.Name {
			t.Errorf("%s leads to %d commands, the first being %s", command.Name, len(got), got[0].Name)
		}
	}
}
