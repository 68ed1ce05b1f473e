// Package input tells an input that is written while it is read from one that is all there.
package input

import (
	"bytes"
	"io"
	"io/fs"
	"strings"
)

// Complete marks a reader whose end is sure to come, however slow its reads are.
type Complete struct{ io.Reader }

// IsLive reports whether r may be a pipe or a terminal, whose next line may never come.
func IsLive(r io.Reader) bool {
	switch r := r.(type) {
	case *Complete, *bytes.Buffer, *bytes.Reader, *strings.Reader:
		return false
	case fs.File:
		info, err := r.Stat()
		return err != nil || !info.Mode().IsRegular()
	}
	return true
}
