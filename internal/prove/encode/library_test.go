package encode

import (
	"maps"
	"testing"

	"github.com/invsift/invsift/internal/c/libc"
)

func TestModelsAreThoseOfTheTable(t *testing.T) {
	unused := maps.Clone(models)
	for _, f := range libc.Functions {
		if f.Constraints != "" && models[f.Constraints] == nil {
			t.Errorf("%s names the model %q, which does not exist", f.Name, f.Constraints)
		}
		delete(unused, f.Constraints)
	}
	for name := range unused {
		t.Errorf("no function names the model %q", name)
	}
}
