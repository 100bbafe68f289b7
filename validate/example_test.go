package validate_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/validate"
)

func ExampleCheck() {
	program, err := cfront.LoadFiles("../fixtures/parity/parity.c")
	if err != nil {
		log.Fatal(err)
	}
	const lines = `foo:::EXIT
return >= orig(r)
return == orig(r)
`
	file, err := daikon.Read("typed", strings.NewReader(lines))
	if err != nil {
		log.Fatal(err)
	}
	report, err := validate.Check(context.Background(), program, file, validate.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, result := range report.Points[0].Results {
		fmt.Println(result.Invariant, "is", result.Verdict)
	}
	// Output:
	// return >= orig(r) is proved
	// return == orig(r) is refuted
}
