package report_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

func TestRecordReadsBack(t *testing.T) {
	r := sample()
	r.Interrupted, r.Solver = true, "z3"
	r.Record = &validate.Record{
		Flags: []string{"--infer", `-D=NAME="a b"`, "-I=c:\\é\n"}, Digest: "0a", Skipped: 2, Full: true,
		Functions: []*validate.Definition{
			{Name: "half", File: "my src/half.c", Public: true, Result: "unsigned int*", Digest: "1b", Calls: []string{"half(1, null)"},
				Params: []validate.Variable{{Name: "n", Type: "int"}, {Name: "calls", Type: "struct of g.x*[2]"}}},
			{Name: "helper", File: "a.c", Static: true, Result: "void", Digest: "2c"},
		},
		Structs:   []validate.Struct{{Name: "struct pair", Members: []validate.Variable{{Name: "a", Type: "long"}, {Name: "b", Type: "char[3]"}}}},
		Globals:   []validate.Variable{{Name: "size", Type: "unsigned long"}},
		Constants: []validate.Constant{{Name: "LEAST", Value: "-1"}},
	}
	file, err := daikon.Read("text", strings.NewReader(write(t, r, report.Options{})+"# invsift: a kind of the future\n"))
	if err != nil {
		t.Fatal(err)
	}
	fromText, textErr := report.ReadAnnotated(file)
	fromJSON, jsonErr := report.ReadJSON("json", write(t, r, report.Options{Format: report.JSON}))
	if textErr != nil || jsonErr != nil {
		t.Fatal(textErr, jsonErr)
	}
	for _, got := range []*validate.Report{fromText, fromJSON} {
		if !reflect.DeepEqual(got.Record, r.Record) || got.Context != r.Context || !got.Interrupted || got.Solver != r.Solver {
			t.Errorf("it reads back as\n%s", write(t, got, report.Options{}))
		}
	}
}
