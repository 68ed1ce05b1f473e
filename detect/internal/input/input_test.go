package input

import (
	"bytes"
	"io"
	"os"
	"strings"
	"testing"
)

func TestIsLive(t *testing.T) {
	file, err := os.CreateTemp(t.TempDir(), "")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	pipe, end, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer pipe.Close()
	end.Close()
	for name, c := range map[string]struct {
		r    io.Reader
		want bool
	}{
		"a file":         {file, false},
		"a string":       {strings.NewReader(""), false},
		"bytes":          {bytes.NewReader(nil), false},
		"a buffer":       {&bytes.Buffer{}, false},
		"a marked pipe":  {&Complete{pipe}, false},
		"a pipe":         {pipe, true},
		"a closed file":  {end, true},
		"another reader": {io.MultiReader(file), true},
	} {
		if got := IsLive(c.r); got != c.want {
			t.Errorf("%s: %t, want %t", name, got, c.want)
		}
	}
}
