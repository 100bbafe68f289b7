package interp

import (
	"iter"
	"maps"
)

// ModelNames lists the functions that have a model.
func ModelNames() iter.Seq[string] { return maps.Keys(models) }
