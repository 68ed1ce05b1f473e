//go:build inherit_signals

package launch

import "syscall"

type signalSet [1]uint32

const (
	signalCount    = 32
	sysSigaction   = syscall.SYS_SIGACTION
	sysSigprocmask = syscall.SYS_SIGPROCMASK
	addToMask      = 1 // SIG_BLOCK
	// Before an exec, the runtime waits for each leftToRuntime that it has sent itself. By default that signal does nothing.
	leftToRuntime = syscall.SIGURG
)
