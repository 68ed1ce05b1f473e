package commands

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/keyctl/keyctl/internal/report"
	"github.com/keyctl/keyctl/internal/verdict"
	"github.com/keyctl/keyctl/vault"
)

// completeFiles tells a completion script to offer file names.
const completeFiles = ":files"

// completeCommand prints what may come next on a command line, one word a line.
func (a *app) completeCommand() *cli.Command {
	return &cli.Command{
		Name: "complete", Hidden: true, ArgsUsage: "[WORD…]",
		Flags: []cli.Flag{&cli.StringFlag{Name: "partial"}},
		Action: func(c *cli.Context) error {
			for _, word := range a.candidates(c.Context, c.Args().Slice(), c.String("partial")) {
				if word != completeFiles && !strings.HasPrefix(word, c.String("partial")) {
					continue
				}
				if err := a.console.Print(word); err != nil {
					return err
				}
			}
			return nil
		},
	}
}

func (a *app) candidates(ctx context.Context, before []string, partial string) []string {
	root := a.root()
	// A line that is still being typed is expected to be incomplete.
	line, _ := parseLine(root.Commands, before)
	if slices.Contains(before, "--") {
		return []string{completeFiles}
	}
	var words []string
	for _, f := range line.knownFlags() {
		name := "--" + f.Names()[0]
		switch _, isSwitch := f.(*cli.BoolFlag); {
		case isSwitch:
		case len(before) > 0 && before[len(before)-1] == name:
			return a.flagValues(ctx, f, "")
		case strings.HasPrefix(partial, name+"="):
			return a.flagValues(ctx, f, name+"=")
		}
		words = append(words, name)
	}
	if strings.HasPrefix(partial, "-") {
		return words
	}
	words = nil
	for _, command := range pageOf(root, line).commands {
		words = append(words, command.term)
	}
	if command := line.command(); command != nil && (len(line.args) == 0 || strings.Contains(command.ArgsUsage, "…")) {
		words = append(words, a.valuesFor(ctx, line.name()+" "+strings.Trim(command.ArgsUsage, "[…]"))...)
	}
	return words
}

// flagValues returns the values of a flag, each with what precedes it in its word.
func (a *app) flagValues(ctx context.Context, f cli.Flag, start string) []string {
	_, placeholder, _ := strings.Cut(flagEntry(f).term, " ")
	var words []string
	for _, value := range a.valuesFor(ctx, f.Names()[0]+" "+placeholder) {
		if value != completeFiles {
			value = start + value
		}
		words = append(words, value)
	}
	return words
}

// valuesFor returns the values of a slot: a flag or command, and its placeholder.
func (a *app) valuesFor(ctx context.Context, slot string) []string {
	has := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(slot, word) })
	}
	switch {
	case has(" FILE", " PATH"):
		return []string{completeFiles}
	case has(" PROVIDER", "provider ID", "providers show", "providers audit"):
		return a.providerIDs()
	case has(" NAME") && has("keyctl ", "key "):
		return a.keyNames(ctx)
	case has(" SHELL"):
		return shells()
	case has(" STATUS"):
		return asStrings(verdict.Statuses())
	case has(" METHOD"):
		return asStrings([]vault.Unlock{vault.Keyring, vault.Passphrase, vault.MasterKey, vault.KeyFile})
	case has(" FORMAT"):
		return report.Formats()
	}
	return nil
}

func asStrings[T ~string](values []T) []string {
	words := make([]string, len(values))
	for i, value := range values {
		words[i] = string(value)
	}
	return words
}

func (a *app) providerIDs() []string {
	var ids []string
	if cat, err := a.catalog(); err == nil {
		for _, p := range cat.All() {
			ids = append(ids, p.ID)
		}
	}
	return ids
}

func (a *app) keyNames(ctx context.Context) []string {
	// Nobody waits longer for a tab key.
	v, err := a.openVaultUnattended(ctx, time.Second)
	if err != nil {
		return nil
	}
	keys, _ := v.Keys(ctx, "")
	return namesOf(keys)
}
