package daikon_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/invsift/invsift/daikon"
)

func ExampleRead() {
	const text = `..foo():::ENTER
n >= 0
..foo():::EXIT
return >= orig(r)
`
	file, err := daikon.Read("foo.invs", strings.NewReader(text))
	if err != nil {
		log.Fatal(err)
	}
	for _, point := range file.Points {
		for _, line := range point.Lines {
			fmt.Println(point.Function, point.Kind == daikon.Exit, line.Text)
		}
	}
	// Output:
	// foo false n >= 0
	// foo true return >= orig(r)
}
