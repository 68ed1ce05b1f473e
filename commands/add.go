package commands

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/keyctl/keyctl/internal/console"
	"github.com/keyctl/keyctl/internal/intake"
	"github.com/keyctl/keyctl/internal/verdict"
)

func (a *app) addCommand() *cli.Command {
	return &cli.Command{
		Name:      "add",
		Usage:     "check a key and store it",
		ArgsUsage: "[PROVIDER]",
		Description: describe(`
			Reads the key from a hidden prompt, from stdin or from a variable, and
			checks it with a free call. A key that its provider refuses is not saved,
			and the exit code is 1. If there is no verdict, it is saved all the same.

			Without PROVIDER, the key's shape decides. The provider "generic" stores
			any key, and "openai-compat" one for the gateway at --base-url. A key in
			several parts, as for aws, is joined by colons or given as NAME=value lines.

			Adding to an existing name replaces that key, and keeps its project,
			variable and base URL unless you give others; --project "" and
			--base-url "" clear them.`,
			"keyctl add openai",
			"pbpaste | keyctl add --name ci --project shop --expires 90d",
			"keyctl add aws --from-env AWS_ACCESS_KEY_ID",
			"keyctl add openai-compat --base-url https://llm.example.com/v1"),
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "name", Usage: "store the key as `NAME` instead of its provider's id"},
			&cli.StringFlag{Name: "project", Usage: "assign the key to `PROJECT`"},
			&cli.StringFlag{Name: "env", Usage: "hand the key out as `VAR` instead of its provider's variable"},
			&cli.StringFlag{Name: "base-url", Usage: "check the key at `URL`, which is HTTPS or on loopback"},
			&cli.StringFlag{Name: "expires", Usage: "note that it expires on `DATE`, or after a span such as 90d"},
			&cli.StringFlag{Name: "from-env", Usage: "read the key from the variable `VAR`"},
			&cli.BoolFlag{Name: "no-validate", Usage: "store the key without checking it"},
			timeoutFlag(),
			userFlag(),
		},
		Action: a.add,
	}
}

func (a *app) add(c *cli.Context) error {
	request := intake.Request{
		User: c.String("user"), Name: c.String("name"), Project: c.String("project"),
		Env: c.String("env"), BaseURL: c.String("base-url"), PastedFrom: c.String("from-env"), Getenv: a.getenv,
		DropProject: c.IsSet("project"), DropBaseURL: c.IsSet("base-url"),
	}
	var err error
	if request.ExpiresAt, err = parseExpiry(c.String("expires"), a.now()); err != nil {
		return err
	}
	if c.Args().Present() {
		if request.Provider, err = a.resolveProvider(c.Args().First()); err != nil {
			return err
		}
	}
	// What can be refused without the key is refused before anyone pastes it.
	if err := request.CheckFields(); err != nil {
		return err
	}
	if err := a.checkStore(c.Context); err != nil {
		return err
	}
	desk, err := a.desk(c)
	if err != nil {
		return err
	}
	if request.Pasted, err = a.readKey(c.Context, desk.Catalog, request); err != nil {
		return err
	}
	stop := a.console.Progress(func() string { return "Checking and saving the key…" })
	added, err := desk.Add(c.Context, request)
	stop()
	if err != nil {
		return err
	}
	return a.printAdded(added)
}

// desk opens the vault, if there is one, for a command that stores keys.
func (a *app) desk(c *cli.Context) (*intake.Desk, error) {
	desk := &intake.Desk{Create: a.openOrCreateVault, Actor: actor(c)}
	var err error
	if desk.Catalog, err = a.catalog(); err != nil {
		return nil, err
	}
	if !c.Bool("no-validate") {
		if desk.Checker, err = a.checker(c.Duration("timeout")); err != nil {
			return nil, err
		}
	}
	desk.Vault, err = a.openVaultIfAny(c.Context)
	return desk, err
}

func (a *app) printAdded(added intake.Added) error {
	k := added.Key
	outcome := console.Cell{Text: "saved, not verified", Tone: console.Caution}
	switch k.Result.Status {
	case verdict.Valid:
		outcome = console.Cell{Text: "validated and saved", Tone: console.Good}
	case verdict.Invalid:
		outcome = console.Cell{Text: "invalid, not saved", Tone: console.Bad}
	}
	var err error
	if a.json {
		err = a.printKeyJSON(k)
	} else {
		err = a.console.Line(console.Text(fmt.Sprintf("%s (%s):", k.Name, k.Masked)), outcome)
	}
	if explanation := k.Result.Explain(); explanation != "" && !a.json {
		a.console.Note(explanation)
	}
	switch {
	case err != nil:
		return err
	case k.Result.Status == verdict.Invalid:
		if added.NameWasTaken {
			a.console.Note(fmt.Sprintf("The key stored as %q is kept.", k.Name))
		}
		return exitNo
	case added.NameWasTaken:
		a.noteSyncedFiles(k, "The key that it replaces was synced to these files; name them to 'keyctl sync' with --env-file or --mcp-config:")
	}
	if !k.ExpiresAt.IsZero() && k.ExpiresAt.Before(a.now()) {
		a.console.Warn("the expiry that you gave has passed")
	}
	return nil
}
