package commands

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/keyctl/keyctl/internal/console"
	"github.com/keyctl/keyctl/internal/envfile"
	"github.com/keyctl/keyctl/internal/health"
	"github.com/keyctl/keyctl/internal/verdict"
)

func (a *app) healthCommand() *cli.Command {
	return &cli.Command{
		Name:  "health",
		Usage: "check that a project's keys are there and work",
		Description: describe(`
			Checks the vault's keys, the keys in ./.env and ./.mcp.json, the
			variables that MCP servers need, and each required variable. A needed
			variable may come from the environment, the .env or the vault. Each
			distinct key is probed once, and gets one line.

			Exits with 1 if a key is invalid, missing, or revoked but still in use,
			with 2 if a file or the vault cannot be read, and with 3 if a check
			ended in an error.`,
			"keyctl health",
			"keyctl health --require OPENAI_API_KEY --strict",
			"keyctl health --environ --mcp-config ~/.codex/config.toml"),
		Flags: []cli.Flag{
			filesFlag("env-file", "read the .env `FILE` instead of ./.env"),
			filesFlag("mcp-config", "also read the MCP config `FILE`"),
			&cli.StringSliceFlag{Name: "require", Usage: "fail unless something supplies `VAR`; may be repeated"},
			&cli.BoolFlag{Name: "environ", Usage: "also check every provider's variable in the environment"},
			&cli.BoolFlag{Name: "strict", Usage: "exit with 3 if a key has no verdict, or there is none"},
			&cli.BoolFlag{Name: "warn-only", Usage: "always exit with 0"},
			timeoutFlag(),
		},
		Action: a.health,
	}
}

func (a *app) health(c *cli.Context) error {
	lines, err := a.checkHealth(c)
	if len(lines) == 0 && err == nil {
		a.console.Note("There is nothing to check: no key is in the vault or in a file, and none is required.")
	}
	err = errors.Join(err, a.printHealth(lines))
	switch outcome := health.Judge(lines, c.Bool("strict")); {
	case c.Bool("warn-only"):
		if err != nil {
			a.console.Warn(err.Error())
		}
		return nil
	case err != nil:
		return err
	case outcome == health.Unhealthy:
		return exitNo
	case outcome == health.Undecided:
		return exitNoVerdict
	}
	return nil
}

// checkHealth goes on without a vault that cannot be opened, and returns that error with the lines.
func (a *app) checkHealth(c *cli.Context) (_ []health.Line, err error) {
	job := health.Job{
		EnvFiles: c.StringSlice("env-file"), MCPConfigs: c.StringSlice("mcp-config"),
		Environ: a.environ, AllOfEnviron: c.Bool("environ"), Now: a.now, Warn: a.console.Warn,
	}
	if job.Require, err = requiredVariables(c.StringSlice("require")); err != nil {
		return nil, err
	}
	if job.Catalog, err = a.catalog(); err != nil {
		return nil, err
	}
	if job.Checker, err = a.checker(c.Duration("timeout")); err != nil {
		return nil, err
	}
	var vaultErr error
	job.Vault, vaultErr = a.openVaultIfAny(c.Context)
	if errors.Is(vaultErr, context.Canceled) {
		return nil, vaultErr
	}
	defer a.console.Progress(func() string { return "checking keys…" })()
	lines, err := health.Run(c.Context, job)
	return lines, errors.Join(vaultErr, err)
}

// requiredVariables also takes several names joined by commas.
func requiredVariables(values []string) (names []string, err error) {
	for _, value := range values {
		for name := range strings.SplitSeq(value, ",") {
			if name = strings.TrimSpace(name); !envfile.IsName(name) {
				return nil, errors.New("--require takes the name of a variable, and no value\nWrite it like --require OPENAI_API_KEY.")
			}
			names = append(names, name)
		}
	}
	return names, nil
}

// healthJSON is a line in --json output. A time that is not known is null.
type healthJSON struct {
	Variable  string            `json:"variable"`
	OK        bool              `json:"ok"`
	Status    verdict.Status    `json:"status"`
	ErrorCode verdict.ErrorCode `json:"error_code"`
	Detail    string            `json:"detail"`
	Provider  string            `json:"provider"`
	Masked    string            `json:"masked"`
	VaultName string            `json:"vault_name"`
	Sources   []string          `json:"sources"`
	NeededBy  []string          `json:"needed_by"`
	Notes     []string          `json:"notes"`
	CheckedAt *time.Time        `json:"checked_at"`
	ExpiresAt *time.Time        `json:"expires_at"`
}

func newHealthJSON(l health.Line) healthJSON {
	return healthJSON{
		Variable: l.Variable, OK: l.IsOK(), Status: l.Result.Status, ErrorCode: l.Result.ErrorCode, Detail: l.Result.Detail,
		Provider: l.Provider, Masked: l.Masked, VaultName: l.VaultName,
		Sources: append([]string{}, l.Sources...), NeededBy: append([]string{}, l.NeededBy...), Notes: append([]string{}, l.Notes...),
		CheckedAt: jsonTime(l.Result.CheckedAt), ExpiresAt: jsonTime(l.ExpiresAt),
	}
}

func (a *app) printHealth(lines []health.Line) error {
	if a.json {
		objects := make([]healthJSON, len(lines))
		for i, l := range lines {
			objects[i] = newHealthJSON(l)
		}
		return console.JSONArray(a.console, objects)
	}
	for _, l := range lines {
		tag := console.Cell{Text: l.Tag(), Tone: console.Caution}
		if l.IsOK() {
			tag.Tone = console.Good
		} else if l.IsWrong() {
			tag.Tone = console.Bad
		}
		if err := a.console.Item(tag, strings.TrimPrefix(l.String(), l.Tag()+" ")); err != nil {
			return err
		}
	}
	return nil
}
