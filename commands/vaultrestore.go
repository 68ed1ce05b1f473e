package commands

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"filippo.io/age"
	"github.com/urfave/cli/v2"

	"github.com/keyctl/keyctl/internal/console"
	"github.com/keyctl/keyctl/internal/textfile"
	"github.com/keyctl/keyctl/vault"
)

// maxIdentityFile holds hundreds of identities, and stops a wrong path early.
const maxIdentityFile = 1 << 20

func (a *app) vaultRestoreCommand() *cli.Command {
	return &cli.Command{
		Name:      "restore",
		Usage:     "merge a backup into the vault",
		ArgsUsage: "FILE",
		Description: describe(`
			Adds the keys and tokens of a backup, and makes the vault if there is none. The
			passphrase is asked for, or taken from KEYCTL_BACKUP_PASSPHRASE.

			A different key of the same name is kept, and then the exit code is 2. A key or
			token that was revoked since stays revoked.`,
			"keyctl vault restore keys.age",
			"keyctl vault restore keys.age --identity id.txt --overwrite"),
		Flags: []cli.Flag{
			&cli.StringSliceFlag{Name: "identity", Usage: "decrypt with the age identity in `FILE`; may be repeated", TakesFile: true},
			&cli.BoolFlag{Name: "overwrite", Usage: "replace a different key of the same name"},
			&cli.BoolFlag{Name: "revive", Usage: "bring back keys that were revoked here"},
		},
		Action: func(c *cli.Context) error {
			options := vault.RestoreOptions{Overwrite: c.Bool("overwrite"), Revive: c.Bool("revive")}
			return a.restoreVault(c.Context, c.Args().First(), c.StringSlice("identity"), options)
		},
	}
}

func (a *app) restoreVault(ctx context.Context, path string, identityFiles []string, options vault.RestoreOptions) error {
	backup, err := a.openBackup(ctx, path, identityFiles)
	if err != nil {
		return err
	}
	v, err := a.openOrCreateVault(ctx)
	if err != nil {
		return err
	}
	did, err := v.Restore(ctx, vault.Actor{Via: "restore"}, backup, options)
	if err == nil {
		err = a.printRestoration(did)
	}
	if err != nil {
		return err
	}
	if countOutcomes(did.Keys, vault.KeptRevoked) > 0 {
		a.console.Note("Keys that were revoked here stay so. --revive brings them back.")
	}
	if n := countOutcomes(did.Keys, vault.KeptDifferent); n > 0 {
		return fmt.Errorf("%s not restored, because a different key has the name\nTo take the backup's, run this again with --overwrite", console.Count(n, "key"))
	}
	return nil
}

func (a *app) openBackup(ctx context.Context, path string, identityFiles []string) (vault.OpenedBackup, error) {
	identities, err := readIdentities(identityFiles)
	if err != nil {
		return vault.OpenedBackup{}, err
	}
	cfg, err := a.vaultConfig()
	if err != nil {
		return vault.OpenedBackup{}, err
	}
	file, err := os.Open(path)
	if err != nil {
		return vault.OpenedBackup{}, fmt.Errorf("cannot read the backup: %w", err)
	}
	defer file.Close()
	return vault.OpenBackup(ctx, cfg, file, identities...)
}

func readIdentities(paths []string) ([]age.Identity, error) {
	var all []age.Identity
	for _, path := range paths {
		if strings.HasPrefix(strings.ToUpper(path), "AGE-SECRET-KEY-") {
			return nil, errors.New("--identity takes the name of a file, not the secret key itself")
		}
		text, err := textfile.Read(path, maxIdentityFile)
		if err != nil {
			return nil, fmt.Errorf("cannot read the identity: %w", err)
		}
		var tidy strings.Builder
		for line := range strings.Lines(string(text)) {
			tidy.WriteString(strings.ToUpper(strings.TrimSpace(line)) + "\n")
		}
		// The parser's error may quote a line.
		identities, err := age.ParseIdentities(strings.NewReader(tidy.String()))
		if err != nil {
			return nil, fmt.Errorf("%s is not a file of age identities\nName one that age-keygen wrote", path)
		}
		all = append(all, identities...)
	}
	return all, nil
}

func countOutcomes(restored []vault.Restored, outcome vault.Outcome) (n int) {
	for _, r := range restored {
		if r.Outcome == outcome {
			n++
		}
	}
	return n
}

type restoredJSON struct {
	User    string        `json:"user"`
	Name    string        `json:"name"`
	Outcome vault.Outcome `json:"outcome"`
}

func (a *app) printRestoration(did vault.Restoration) error {
	var rows [][]console.Cell
	list := func(kind string, restored []vault.Restored) []restoredJSON {
		items := []restoredJSON{}
		for _, r := range restored {
			items = append(items, restoredJSON(r))
			rows = append(rows, []console.Cell{console.Text(kind), console.Text(r.Name), console.Text(r.User), console.Text(string(r.Outcome))})
		}
		return items
	}
	document := map[string][]restoredJSON{"keys": list("key", did.Keys), "tokens": list("token", did.Tokens)}
	if a.json {
		return console.JSON(a.console, document)
	}
	columns := []console.Column{{Title: "KIND"}, {Title: "NAME", Fit: console.CutEnd}, {Title: "USER", Fit: console.CutEnd}, {Title: "OUTCOME"}}
	err := a.console.Table(columns, rows)
	n := did.Gained
	a.console.Note(fmt.Sprintf("Restored %s and %s.", console.Count(n.Keys, "key"), console.Count(n.Tokens, "token")))
	if n.RevokedKeys+n.RevokedTokens > 0 {
		a.console.Note(fmt.Sprintf("Also added the records of %s and %s.", console.Count(n.RevokedKeys, "revoked key"), console.Count(n.RevokedTokens, "revoked token")))
	}
	return err
}
