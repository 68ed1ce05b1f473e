// Package commands is keyctl's command line. Each file is one subcommand, which
// reads its flags, makes one call into another package and prints the result.
// The package is not meant to be imported by anything but keyctl's main.
package commands

import (
	"context"
	"errors"
	"os"
	"strconv"
	"time"

	"github.com/keyctl/keyctl/internal/console"
)

// An exitCode ends a command that has already said all there is to say. Any
// other error is printed and gives [exitFailed].
type exitCode int

const (
	// exitNo means that the answer is no: keys found, a key invalid or missing.
	exitNo exitCode = 1
	// exitFailed means that the job could not be done, or only partly.
	exitFailed exitCode = 2
	// exitNoVerdict means that nothing is known to be wrong, but a check gave no verdict.
	exitNoVerdict exitCode = 3
	// exitInterrupted is what a shell reports after Ctrl-C.
	exitInterrupted exitCode = 130
)

func (e exitCode) Error() string { return "exit status " + strconv.Itoa(int(e)) }

// Main runs the process's command line and returns its exit code.
//
// It catches no signal. Ctrl-C and a closed pipe end the process on the spot,
// which every write to disk is built to survive. The few commands that have
// something to finish catch signals themselves.
func Main() int { return newApp().run(context.Background(), os.Args[1:]) }

func newApp() *app {
	a := &app{environ: os.Environ(), getenv: os.Getenv, now: time.Now, startTime: startTime}
	a.console = console.New(os.Stdin, os.Stdout, os.Stderr, a.getenv, a.now)
	return a
}

func (a *app) run(ctx context.Context, args []string) int {
	root, line, err := a.parse(args)
	if line.isHookEvent() {
		return a.runHook(ctx, root, line, err, args)
	}
	if err == nil {
		err = a.dispatch(ctx, root, line)
	}
	if code, ok := errors.AsType[exitCode](err); ok {
		return int(code)
	}
	switch {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		return int(exitInterrupted)
	}
	a.console.Fail(maskArguments(err.Error(), args))
	return int(exitFailed)
}
