package commands

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/keyctl/keyctl/internal/health"
	"github.com/keyctl/keyctl/internal/hook"
	"github.com/keyctl/keyctl/vault"
)

const (
	// startTime is how soon the hook has promised to be done at an agent's start.
	startTime = 3 * time.Second
	// startMaxAge spares providers a call each time a conversation is resumed or compacted.
	startMaxAge = time.Hour
)

// hookStart prints the health lines, which the agent gives to its model.
func (a *app) hookStart(c *cli.Context, event hook.Event) error {
	lines, err := checkWithin(c.Context, a.startTime, func(ctx context.Context) ([]health.Line, error) {
		return a.healthAtStart(ctx, c, event)
	})
	for _, line := range lines {
		err = errors.Join(err, a.console.Print(line.String()))
	}
	if err == nil {
		return nil
	}
	cause, _, _ := strings.Cut(err.Error(), "\n")
	return a.console.Print("[WARN] keyctl could not check every key: " + cause)
}

// checkWithin returns in time for the lines to be printed before limit. The check's context
// ends after two thirds of that, which leaves it time to record its results.
func checkWithin(ctx context.Context, limit time.Duration, check func(context.Context) ([]health.Line, error)) ([]health.Line, error) {
	ctx, cancel := context.WithTimeout(ctx, limit*2/3)
	defer cancel()
	var lines []health.Line
	done := make(chan error, 1)
	go func() {
		done <- withoutPanic(func() (err error) {
			lines, err = check(ctx)
			return err
		})
	}()
	select {
	case err := <-done:
		return lines, err
	// This is for what no context interrupts, such as a file on a dead mount.
	case <-time.After(limit * 13 / 15):
		return nil, errors.New("the check took too long")
	}
}

func (a *app) healthAtStart(ctx context.Context, c *cli.Context, event hook.Event) (_ []health.Line, err error) {
	// Ingest makes the .env that it is given, so that need not be there yet.
	existing := func(paths []string) []string {
		return slices.DeleteFunc(paths, func(path string) bool { return !exists(path) })
	}
	targets := a.syncTargets(c)
	job := health.Job{
		Dir: event.Dir, EnvFiles: existing(targets.EnvFiles), MCPConfigs: existing(targets.MCPConfigs),
		Environ: a.environ, MaxAge: startMaxAge, Now: a.now,
	}
	if job.Catalog, err = a.catalog(); err != nil {
		return nil, err
	}
	// The context ends a slow check before its own timeout does, so that it shows as unknown and not as an error.
	if job.Checker, err = a.checker(a.startTime); err != nil {
		return nil, err
	}
	var vaultErr error
	if job.Vault, vaultErr = a.openVaultUnattended(ctx, a.startTime/3); errors.Is(vaultErr, vault.ErrNoVault) {
		vaultErr = nil
	}
	lines, err := health.Run(ctx, job)
	return lines, errors.Join(vaultErr, err)
}
