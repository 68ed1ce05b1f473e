package commands

import (
	"context"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/keyctl/keyctl/internal/console"
	"github.com/keyctl/keyctl/internal/hook"
	"github.com/keyctl/keyctl/internal/intake"
	"github.com/keyctl/keyctl/internal/launch"
	"github.com/keyctl/keyctl/internal/triage"
	"github.com/keyctl/keyctl/validate"
	"github.com/keyctl/keyctl/vault"
)

// startIngest hands the event's keys to a detached keyctl, through a pipe.
func (a *app) startIngest(c *cli.Context, text []byte, event hook.Event) error {
	cat, err := a.catalog()
	if err != nil {
		return err
	}
	log, err := a.hookLog()
	if err != nil {
		return err
	}
	var keys []validate.Key
	passedOver := 0
	for i, f := range triage.New(triage.Options{Catalog: cat}).SortText("event", text, event.Keys) {
		switch {
		case f.Sendable && len(keys) < hook.MaxIngested:
			keys = append(keys, f.Key())
		case !f.Sendable && i < hook.MaxIngested:
			log(f.Provider + " " + f.Masked + ": unverifiable, not saved: " + f.Result.Detail)
		default:
			passedOver++
		}
	}
	if passedOver > 0 {
		log(console.Count(passedOver, "further key") + " in the same output passed over")
	}
	if len(keys) == 0 {
		return nil
	}
	input, err := hook.EncodeKeys(keys)
	if err != nil {
		return err
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	flags, err := a.repeatHookFlags(c)
	if err != nil {
		return err
	}
	return launch.Detach(self, append([]string{"hook", "detached"}, flags...), a.environ, input)
}

func (a *app) hookIngestCommand() *cli.Command {
	return &cli.Command{Name: "detached", Hidden: true, Flags: hookFlags(), Action: func(c *cli.Context) error {
		log, err := a.hookLog()
		if err != nil {
			return err
		}
		if err = withoutPanic(func() error { return a.ingest(c, log) }); err != nil {
			log("failed: " + err.Error())
		}
		return err
	}}
}

func (a *app) ingest(c *cli.Context, log func(string)) error {
	keys, err := hook.DecodeKeys(a.console.In)
	if err != nil {
		return err
	}
	cfg, err := a.vaultConfig()
	if err != nil {
		return err
	}
	cfg.Ask, cfg.Warn = nil, log
	if err := vault.CheckStore(c.Context, cfg); err != nil {
		return err
	}
	desk := &intake.Desk{
		Actor:  vault.Actor{Via: "hook"},
		Create: func(ctx context.Context) (*vault.Vault, error) { return vault.OpenOrCreate(ctx, cfg) },
	}
	if desk.Catalog, err = a.catalog(); err != nil {
		return err
	}
	if desk.Checker, err = a.checker(0); err != nil {
		return err
	}
	return hook.Ingest{
		Desk: desk, Targets: a.syncTargets(c), Replace: c.Bool("replace"), StateDir: cfg.Dir, Getenv: a.getenv, Now: a.now, Log: log,
	}.Run(c.Context, keys)
}

func (a *app) hookLog() (func(string), error) {
	dirs, err := a.home()
	return func(message string) {
		if err := hook.Log(dirs.State, a.now(), message); err != nil {
			a.console.Warn("cannot write the hook's log: " + err.Error())
		}
	}, err
}
