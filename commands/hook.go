package commands

import (
	"context"
	"errors"
	"os/signal"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/keyctl/keyctl/detect"
	"github.com/keyctl/keyctl/internal/console"
	"github.com/keyctl/keyctl/internal/hook"
	"github.com/keyctl/keyctl/internal/textfile"
)

func (a *app) hookCommand() *cli.Command {
	return &cli.Command{
		Name:  "hook",
		Usage: "watch a coding agent's tool output for keys",
		Description: describe(`
			Takes one event of Claude Code's hook protocol on stdin. After a tool call it
			warns of keys in the output, masked, and else prints nothing. At the agent's
			start it prints the lines of 'keyctl health', within 3 seconds.

			It never holds the agent up: the exit code is always 0.

			With --ingest, a detached process checks the keys and saves the valid ones.
			Such a key may have been planted, so it only fills an empty place or replaces
			an invalid key. Each outcome is noted in hook.log, in keyctl's state folder.`,
			"keyctl hook install --redact",
			"keyctl hook --ingest --env-file .env < event.json"),
		Flags:       hookFlags(),
		Action:      a.hook,
		Subcommands: []*cli.Command{a.hookInstallCommand(), a.hookUninstallCommand(), a.hookIngestCommand()},
	}
}

func hookFlags() []cli.Flag {
	return append([]cli.Flag{
		&cli.BoolFlag{Name: "redact", Usage: "also mask the keys in what the model is given"},
		&cli.BoolFlag{Name: "ingest", Usage: "check the keys in the background and save the valid ones"},
		&cli.BoolFlag{Name: "replace", Usage: "with --ingest, replace even a key that works"},
	}, targetFlags()...)
}

// runHook always returns 0: to an agent, the exit code 2 of a usage error or a
// panic means "block".
func (a *app) runHook(ctx context.Context, root *cli.App, line commandLine, err error, args []string) int {
	reserveStack(-1)
	if err == nil {
		err = withoutPanic(func() error { return a.dispatch(ctx, root, line) })
	}
	if err != nil {
		surviveClosedPipe()
		a.console.Fail(maskArguments(err.Error(), args))
	}
	return 0
}

// reserveStack has the stack grow once while it is shallow. To grow it from deep
// within the scanner, the runtime reads the tables of each function on the way, and
// paging those in takes a dozen page faults. It touches nothing if at is negative.
//
//go:noinline
func reserveStack(at int) byte {
	if at < 0 {
		return 0
	}
	var room [16 << 10]byte
	room[at] = 1
	return room[at/2]
}

// withoutPanic does not say what the panic was: that may quote the event.
func withoutPanic(do func() error) (err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("the hook failed on this event, and the agent goes on")
		}
	}()
	return do()
}

// surviveClosedPipe is called only before output, which most events do not have.
func surviveClosedPipe() { signal.Ignore(syscall.SIGPIPE) }

func (a *app) hook(c *cli.Context) error {
	if a.console.InIsTerminal() {
		return errors.New("this command is for a coding agent, which gives it an event on stdin\nRun 'keyctl hook install' to set that up.")
	}
	text, err := textfile.ReadAll(a.console.In, hook.MaxEvent)
	if err == nil {
		text, _, err = textfile.Decode(text)
	}
	if err != nil {
		return errors.New("cannot read the event: " + err.Error())
	}
	scanner, _, configErr := a.scanner(c)
	if configErr != nil {
		// A mistake in the user's own rules must not switch off the built-in ones.
		if scanner, err = detect.New(detect.Options{}); err != nil {
			return err
		}
	}
	event, err := hook.Read(scanner, text)
	if err != nil || !event.IsStart() && len(event.Keys) == 0 {
		return errors.Join(err, configErr)
	}
	surviveClosedPipe()
	if event.IsStart() {
		return a.hookStart(c, event)
	}
	err = errors.Join(configErr, console.JSON(a.console, hook.Warn(scanner, event, c.Bool("redact"))))
	if c.Bool("ingest") && configErr == nil {
		err = errors.Join(err, a.startIngest(c, text, event))
	}
	return err
}
