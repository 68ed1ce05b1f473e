package commands

import (
	"errors"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/keyctl/keyctl/validate"
)

// checker returns the probe engine. A timeout of 0 means the default.
func (a *app) checker(timeout time.Duration) (*validate.Checker, error) {
	providers, err := a.catalog()
	if err != nil {
		return nil, err
	}
	// Without a home, the engine still paces the requests of this process.
	h, _ := a.home()
	return validate.New(validate.Options{Catalog: providers, StateDir: h.State, Timeout: timeout, Offline: a.offline, Now: a.now}), nil
}

func timeoutFlag() cli.Flag {
	return &cli.DurationFlag{Name: "timeout", Value: validate.DefaultTimeout, Usage: "wait `DURATION` for each reply instead of " + validate.DefaultTimeout.String()}
}

// checkProbeFlags checks --timeout and --base-url, where a command has them.
func checkProbeFlags(c *cli.Context) error {
	switch {
	case c.IsSet("timeout") && c.Duration("timeout") <= 0:
		return errors.New("--timeout has to be more than zero\nWrite it like 5s or 500ms.")
	case c.IsSet("base-url"):
		return validate.CheckBaseURL(c.String("base-url"))
	}
	return nil
}
