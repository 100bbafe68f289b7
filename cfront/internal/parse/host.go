package parse

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"time"
)

// hostHeaderDirs returns where the host's compiler looks for <headers>. Those of
// any other platform describe other types and another libc, and are not used.
var hostHeaderDirs = sync.OnceValue(func() []string {
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		return nil
	}
	for _, compiler := range []string{os.Getenv("CC"), "gcc", "cc", "clang"} {
		if dirs := askCompiler(strings.Fields(compiler)); len(dirs) > 0 {
			return dirs
		}
	}
	return nil
})

func askCompiler(command []string) []string {
	if len(command) == 0 {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, command[0], append(command[1:], "-E", "-v", "-x", "c", "-")...)
	cmd.Env = append(os.Environ(), "LC_ALL=C")
	output, err := cmd.CombinedOutput()
	if err != nil || !strings.Contains(string(output), "Target: x86_64") {
		return nil
	}
	_, list, _ := strings.Cut(string(output), "#include <...> search starts here:\n")
	list, _, _ = strings.Cut(list, "End of search list.")
	var dirs []string
	for line := range strings.Lines(list) {
		dirs = append(dirs, filepath.Clean(strings.TrimSpace(line)))
	}
	return dirs
}
