package cli

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestPanicBecomesAnError(t *testing.T) {
	t.Setenv("GOTRACEBACK", "")
	if err := guarded(func() error { panic("boom") }); err == nil || !strings.HasPrefix(err.Error(), "internal error: boom") {
		t.Errorf("got %v", err)
	}
}

func TestFailedWriteLeavesTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "report.txt")
	if err := os.WriteFile(path, []byte("old"), 0o666); err != nil {
		t.Fatal(err)
	}
	err := output(path).write(func(w io.Writer) error {
		_, err := io.WriteString(w, "half of the new")
		return errors.Join(err, io.ErrShortWrite)
	})
	content, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(dir)
	if !errors.Is(err, io.ErrShortWrite) || string(content) != "old" || len(entries) != 1 {
		t.Errorf("got %v, with %q in the file and %d files in all", err, content, len(entries))
	}
}

func TestWindowsCommandKeepsItsBackslashes(t *testing.T) {
	got, err := splitCommand(`C:\gcc\cc.exe -I\\host\inc "-IC:\My Files" -DNAME=\"x\"`, true)
	if want := []string{`C:\gcc\cc.exe`, `-I\\host\inc`, `-IC:\My Files`, `-DNAME="x"`}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}
