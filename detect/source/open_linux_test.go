package source

import (
	"io"
	"os"
	"strings"
	"testing"
)

func TestAWalkedFileIsReadToItsEnd(t *testing.T) {
	path := t.TempDir() + "/a"
	var f walkedFile
	defer f.leaveFolder()
	for _, size := range []int{0, 1, 511, 512, 513, 1024, 5000} {
		want := strings.Repeat("x", size)
		if err := os.WriteFile(path, []byte(want), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := f.open(path); err != nil {
			t.Fatal(err)
		}
		if got, err := io.ReadAll(&f); string(got) != want || err != nil {
			t.Errorf("read %d of %d bytes: %v", len(got), size, err)
		}
		f.close()
	}
}

func TestAShortReadIsNoEndWhereTheKernelMakesUpTheFile(t *testing.T) {
	var f walkedFile
	defer f.leaveFolder()
	if err := f.open("/proc/self/maps"); err != nil {
		t.Skip(err)
	}
	defer f.close()
	if n, err := f.Read(make([]byte, 1<<20)); n == 0 || err != nil {
		t.Errorf("read %d bytes: %v", n, err)
	}
}
