// Invsift proves or refutes the likely invariants that Daikon prints for a C program.
//
// Usage:
//
//	invsift check [flags] INVARIANTS SOURCE.c...
//	invsift diff [flags] BEFORE AFTER
//	invsift show SOURCE.c... FUNCTION
//
// Run invsift help for the flags.
package main

import (
	"os"

	"github.com/invsift/invsift/internal/cli"
)

func main() {
	os.Exit(cli.Main(os.Args[1:]))
}
