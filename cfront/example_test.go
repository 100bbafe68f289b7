package cfront_test

import (
	"fmt"
	"log"

	"github.com/invsift/invsift/cfront"
)

// The Program is what validate.Check and validate.Show take.
func ExampleLoad() {
	sources := []cfront.Source{{Path: "parity.c", Dir: "../fixtures/parity"}}
	program, err := cfront.Load(sources, cfront.Options{Flags: []string{"-DNDEBUG"}})
	if err != nil {
		log.Fatal(err)
	}
	for _, function := range program.Funcs {
		fmt.Println(function.Name)
	}
	// Output: foo
}
