package effects_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/c/effects"
)

func TestUsesThreads(t *testing.T) {
	for source, want := range map[string]bool{
		"int pthread_create(); void f(void) {}":                                           false,
		"int pthread_create(); void f(void) { pthread_create(); }":                        true,
		"int thrd_create(); int (*start)() = thrd_create;":                                true,
		`int pthread_create(); void f(void) { pthread_create(); __asm__("hlt"); }`:        true,
		"int pthread_mutex_lock(void *); void f(void *m) { pthread_mutex_lock(m); }":      true,
		"int pthread_create(void) { return 0; } int f(void) { return pthread_create(); }": false,
	} {
		path := filepath.Join(t.TempDir(), "a.c")
		if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
			t.Fatal(err)
		}
		program, err := cfront.LoadFiles(path)
		if err != nil {
			t.Fatal(err)
		}
		if got := effects.Analyze(program).UsesThreads(); got != want {
			t.Errorf("%s: UsesThreads is %v", source, got)
		}
	}
}
