//go:build unix

package launch

import (
	"errors"
	"slices"
	"syscall"
)

// Become replaces this process with the program at path, so that signals, the
// terminal and the exit status are the program's own. It returns only an error.
func Become(path string, argv, environ []string) (status int, err error) {
	restoreSignals()
	err = syscall.Exec(path, argv, environ)
	if errors.Is(err, syscall.ENOEXEC) {
		// Like a shell, take a file without "#!" for a shell script.
		err = syscall.Exec("/bin/sh", slices.Concat([]string{"sh", path}, argv[1:]), environ)
	}
	return Status(err), err
}

func detached() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }
