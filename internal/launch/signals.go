//go:build inherit_signals && (linux || darwin) && (amd64 || arm64)

package launch

import (
	"runtime"
	"syscall"
	"unsafe"
)

// Before main runs, Go's runtime handles the signals that this process was
// started to ignore, and unblocks some that were blocked. The two variables here
// are the only record of how they were. They are the runtime's own, so the tag
// inherit_signals needs the linker's flag -checklinkname=0. Should a later Go
// drop them, they are zero, nothing is put back, and a test fails.

//go:linkname handlersAtStart runtime.fwdSig
var handlersAtStart [signalCount]uintptr

//go:linkname blockedAtStart runtime.initSigmask
var blockedAtStart signalSet

// restoreSignals ignores and blocks again what was so when this process started.
// A mask belongs to a thread, so the goroutine stays on its own from here on.
func restoreSignals() {
	const ignore = 1 // SIG_IGN
	runtime.LockOSThread()
	// Package os/signal cannot ignore SIGSEGV and its kin. The handler comes first in each system's struct sigaction.
	action, blocked := [4]uintptr{ignore}, blockedAtStart
	for number := 1; number < signalCount; number++ {
		if syscall.Signal(number) == leftToRuntime {
			blocked[(number-1)/32] &^= 1 << ((number - 1) % 32)
		} else if handlersAtStart[number] == ignore {
			_, _, _ = syscall.RawSyscall6(sysSigaction, uintptr(number), uintptr(unsafe.Pointer(&action)), 0, unsafe.Sizeof(blocked), 0, 0)
		}
	}
	_, _, _ = syscall.RawSyscall6(sysSigprocmask, addToMask, uintptr(unsafe.Pointer(&blocked)), 0, unsafe.Sizeof(blocked), 0, 0)
}
