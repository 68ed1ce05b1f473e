package commands

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// version is set by scripts/release. Other builds take it from the module.
var version string

func currentVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return strings.TrimPrefix(info.Main.Version, "v")
	}
	return "0.1.0-dev"
}

// parse returns the program and as much of the line as it understood, even with an error. To print the version takes no program.
func (a *app) parse(args []string) (*cli.App, commandLine, error) {
	if slices.Equal(args, []string{"--version"}) {
		return nil, commandLine{version: true}, nil
	}
	root := a.root(args...)
	line, err := parseLine(root.Commands, args)
	return root, line, err
}

// root returns the program with the commands that args can lead to, which is all of them if there are no args.
func (a *app) root(args ...string) *cli.App {
	return &cli.App{
		Name:      "keyctl",
		Usage:     "find, prove, store, hand out, watch and retire API keys",
		UsageText: "keyctl COMMAND [ARGUMENT…] [FLAG…]",
		Description: describe(`
			There is no set-up step: the first 'keyctl add' makes the vault.`,
			"keyctl add openai",
			"keyctl scan .",
			"keyctl exec -- npm start"),
		Commands:  a.commandsFor(args),
		Writer:    a.console.Out,
		ErrWriter: a.console.Err,
		// parseLine deals with help, and run with errors.
		HideHelp:                  true,
		HideVersion:               true,
		DisableSliceFlagSeparator: true,
		ExitErrHandler:            func(*cli.Context, error) {},
	}
}

// commandsFor builds no more than a run needs, since much of keyctl's start-up is the first touch of memory.
func (a *app) commandsFor(args []string) (commands []*cli.Command) {
	all := [...]struct {
		name  string
		build func(*app) *cli.Command
	}{
		{"add", (*app).addCommand}, {"list", (*app).listCommand}, {"get", (*app).getCommand},
		{"validate", (*app).validateCommand}, {"revoke", (*app).revokeCommand},
		{"scan", (*app).scanCommand}, {"redact", (*app).redactCommand}, {"health", (*app).healthCommand},
		{"exec", (*app).execCommand}, {"sync", (*app).syncCommand}, {"hook", (*app).hookCommand},
		{"providers", (*app).providersCommand}, {"models", (*app).modelsCommand},
		{"token", (*app).tokenCommand}, {"serve", (*app).serveCommand}, {"audit", (*app).auditCommand},
		{"vault", (*app).vaultCommand}, {"completion", (*app).completionCommand}, {"complete", (*app).completeCommand},
	}
	for _, c := range all {
		if len(args) > 0 && args[0] == c.name {
			return []*cli.Command{c.build(a)}
		}
	}
	for _, c := range all {
		commands = append(commands, c.build(a))
	}
	return commands
}

// globalFlags may stand anywhere on any command line.
func globalFlags() []cli.Flag {
	return []cli.Flag{
		&cli.BoolFlag{Name: "json", Usage: "print the result as one JSON document"},
		&cli.BoolFlag{Name: "offline", Usage: "make no network call"},
		&cli.BoolFlag{Name: "help", Aliases: []string{"h"}, Usage: "show help"},
	}
}

func versionFlag() cli.Flag {
	return &cli.BoolFlag{Name: "version", Usage: "show the version"}
}

func (a *app) dispatch(ctx context.Context, root *cli.App, line commandLine) error {
	switch {
	case line.help:
		return a.printHelp(root, line)
	case line.version:
		return a.console.Print("keyctl " + currentVersion())
	case line.command() == nil || line.command().Action == nil:
		fmt.Fprint(a.console.Err, helpText(root, line))
		return exitFailed
	}
	if err := line.refuseKeys(); err != nil {
		return err
	}
	a.json, a.program = line.json, line.program
	a.offline = line.offline || isOn(a.getenv("KEYCTL_OFFLINE"))

	// parseLine has found the command, so the library sees that one alone, and
	// cannot take an argument for a subcommand.
	command := *line.command()
	command.Subcommands, command.HideHelp = nil, true
	command.OnUsageError = func(_ *cli.Context, err error, _ bool) error { return line.usageError(err.Error()) }
	root.Commands = []*cli.Command{&command}
	return root.RunContext(ctx, slices.Concat([]string{root.Name, command.Name}, line.flagWords(), []string{"--"}, line.args))
}

// isOn reads a switch from the environment. A value that it does not know counts
// as on, since its one use is to forbid something.
func isOn(value string) bool {
	return !slices.Contains([]string{"", "0", "false", "no", "off"}, strings.ToLower(strings.TrimSpace(value)))
}
