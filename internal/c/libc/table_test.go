package libc

import (
	"strings"
	"testing"
)

func TestNoFunctionHasTwoRows(t *testing.T) {
	seen := map[string]bool{}
	for _, r := range table {
		for name := range strings.FieldsSeq(r.names) {
			if seen[name] {
				t.Errorf("%s has two rows", name)
			}
			seen[name] = true
		}
	}
}
