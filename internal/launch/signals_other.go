//go:build unix && !(inherit_signals && (linux || darwin) && (amd64 || arm64))

package launch

// restoreSignals has no record to go by in this build. Go's runtime itself leaves an ignored SIGHUP or SIGINT ignored.
func restoreSignals() {}
