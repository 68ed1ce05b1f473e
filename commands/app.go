package commands

import (
	"runtime"
	"time"

	"github.com/keyctl/keyctl/internal/catalog"
	"github.com/keyctl/keyctl/internal/console"
	"github.com/keyctl/keyctl/internal/home"
	"github.com/keyctl/keyctl/vault"
)

// An app is what every command is given: the outside world and the global flags.
type app struct {
	console *console.Console
	environ []string
	getenv  func(string) string
	now     func() time.Time
	// startTime is how long the hook may take at an agent's start.
	startTime time.Duration

	json    bool
	offline bool
	// program is what follows "--" on the command line of exec.
	program []string

	// providers and vault are loaded on first use.
	providers *catalog.Catalog
	vault     *vault.Vault
}

func (a *app) home() (home.Home, error) { return home.Locate(a.getenv, runtime.GOOS) }
