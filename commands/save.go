package commands

import (
	"errors"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/keyctl/keyctl/internal/console"
	"github.com/keyctl/keyctl/internal/filesync"
	"github.com/keyctl/keyctl/internal/handout"
	"github.com/keyctl/keyctl/internal/intake"
	"github.com/keyctl/keyctl/internal/launch"
	"github.com/keyctl/keyctl/internal/triage"
	"github.com/keyctl/keyctl/internal/verdict"
	"github.com/keyctl/keyctl/vault"
)

func saveFlags() []cli.Flag {
	return []cli.Flag{
		&cli.BoolFlag{Name: "save", Usage: "check each key, and store the valid ones in the vault"},
		filesFlag("env-file", "with --save, also write them to the .env `FILE`"),
		filesFlag("mcp-config", "with --save, also write them to the MCP config `FILE`"),
	}
}

func (a *app) checkSaveFlags(c *cli.Context) error {
	switch {
	case c.Bool("save") && c.IsSet("write-baseline"):
		return errors.New("--save and --write-baseline do not go together\nRun one after the other.")
	case !c.Bool("save") && !a.syncTargets(c).IsEmpty():
		return errors.New("--env-file and --mcp-config say where --save writes keys\nAdd --save, or give the file as an argument to scan it.")
	}
	return nil
}

// save stores the valid keys among the findings of a scan. Stdout has the
// findings, so it speaks on stderr.
func (a *app) save(c *cli.Context, findings []triage.Finding) error {
	desk, err := a.desk(c)
	if err != nil {
		return err
	}
	desk.Actor.Via = "scan --save"
	var valid []vault.Key
	undecided := 0
	for _, f := range triage.Distinct(findings) {
		if f.Result.Status == verdict.Error || f.Result.Status == verdict.Unknown {
			undecided++
		}
		if f.Result.Status != verdict.Valid {
			continue
		}
		k, outcome, err := desk.SaveFound(c.Context, intake.Found{Provider: f.Provider, Value: f.Secret, Variable: f.Variable, Result: f.Result}, intake.Beside)
		if err != nil {
			return err
		}
		a.console.Note(fmt.Sprintf("%s %s: %s", f.Provider, f.Masked, outcome.Describe(k)))
		if k.Usable() {
			valid = append(valid, k)
		}
	}
	if len(valid) == 0 {
		a.console.Note("No valid key was found, so nothing was saved.")
	}
	err = a.writeSaved(c, desk, valid)
	if undecided > 0 {
		err = errors.Join(err, fmt.Errorf("%s could not be checked, and only a valid key is saved\n"+
			"Run it again when the provider can be reached.", console.Count(undecided, "key")))
	}
	return err
}

func (a *app) writeSaved(c *cli.Context, desk *intake.Desk, valid []vault.Key) error {
	job := filesync.Job{Vault: desk.Vault, Catalog: desk.Catalog, Actor: desk.Actor, Targets: a.syncTargets(c)}
	var contested [][]vault.Key
	job.Keys, contested = handout.Uncontested(valid)
	for _, rivals := range contested {
		a.console.Note(fmt.Sprintf("%d valid keys are for %s (%s), so none of them is written to a file.\nChoose one: %s",
			len(rivals), rivals[0].Env, strings.Join(namesOf(rivals), ", "), syncLine(rivals[0], job.Targets)))
	}
	if len(job.Keys) == 0 || job.Targets.IsEmpty() {
		return nil
	}
	dirs, err := a.home()
	if err != nil {
		return err
	}
	job.StateDir = dirs.State
	report, err := filesync.Run(c.Context, job)
	for _, change := range report.Lines() {
		a.console.Note(change)
	}
	a.noteSyncReport(report)
	return err
}

// syncLine returns the command, ready to paste, that writes k to the targets.
func syncLine(k vault.Key, t filesync.Targets) string {
	line := "keyctl sync " + launch.ShellWord(k.Name)
	for _, path := range t.EnvFiles {
		line += " --env-file " + launch.ShellWord(path)
	}
	for _, path := range t.MCPConfigs {
		line += " --mcp-config " + launch.ShellWord(path)
	}
	return line
}
