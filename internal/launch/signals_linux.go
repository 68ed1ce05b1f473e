//go:build inherit_signals && (amd64 || arm64)

package launch

import "syscall"

type signalSet [2]uint32

const (
	signalCount    = 65
	sysSigaction   = syscall.SYS_RT_SIGACTION
	sysSigprocmask = syscall.SYS_RT_SIGPROCMASK
	addToMask      = 0 // SIG_BLOCK
	// leftToRuntime is no signal.
	leftToRuntime = syscall.Signal(0)
)
