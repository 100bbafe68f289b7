// Package dtrace writes a counter-example as records of a .dtrace file, which
// Daikon reads beside the original trace and then no longer guesses the line.
package dtrace

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/eval"
	"github.com/invsift/invsift/internal/refute/hunt"
	"github.com/invsift/invsift/internal/refute/interp"
)

// Write returns the ENTER and EXIT0 records of the call that breaks a line at
// point, with binder for its function. What the counter-example leaves open is
// missing. One nonce can serve every call of a file, since each pair is complete.
//
// It replays the finding, and so belongs on the goroutine of the hunter that made it.
func Write(f *hunt.Finding, point *daikon.Point, binder *bind.Binder, decls *daikon.Decls, nonce int32) (string, error) {
	if point.Type != "" {
		return "", nil // Daikon derives an OBJECT point from those of functions, and reads no record of it
	}
	base, _, _ := strings.Cut(point.Name, ":::")
	var records []string
	var err error
	replayed := f.Replay(func(e *eval.Evaluator) {
		for _, end := range []struct {
			kind   daikon.PointKind
			suffix string
		}{{daikon.Enter, ":::ENTER"}, {daikon.Exit, ":::EXIT"}} {
			p := &daikon.Point{Name: base + end.suffix, Kind: end.kind, Function: point.Function, Source: point.Source}
			declared := decls.Lookup(p)
			if declared == nil {
				err = fmt.Errorf("%s does not declare %s", decls.Name, p.Name)
				return
			}
			t := tracer{finding: f, eval: e}
			records = append(records, t.record(declared, nonce, func(name string) (formula.Variable, error) { return binder.Variable(p, name) }))
		}
	})
	if err = cmp.Or(err, replayed); err != nil {
		return "", err
	}
	return strings.Join(records, "\n"), nil
}

// tracer reads variables as Kvasir would.
type tracer struct {
	finding *hunt.Finding
	eval    *eval.Evaluator
}

func (t tracer) record(declared *daikon.DeclaredPoint, nonce int32, resolve func(string) (formula.Variable, error)) string {
	var out strings.Builder
	fmt.Fprintf(&out, "%s\nthis_invocation_nonce\n%d\n", escapeName(declared.Name), nonce)
	for _, d := range declared.Variables {
		text, flag := "nonsensical", 2
		if v, err := resolve(d.Name); err == nil && !t.isOpen(v) {
			if value, present := t.variable(v, d.RepType); present {
				text, flag = value, 1
			}
		}
		fmt.Fprintf(&out, "%s\n%s\n%d\n", escapeName(d.Name), text, flag)
	}
	return out.String()
}

var escapeName = strings.NewReplacer(`\`, `\\`, " ", `\_`).Replace

// isOpen reports whether v hangs from a global that neither the counter-example
// nor the call gives a value. A made-up zero there would cost Daikon good lines.
func (t tracer) isOpen(v formula.Variable) bool {
	x := v.Value
	for len(x.Args) > 0 && x.Args[0].Op != formula.GlobalAddr {
		x = x.Args[0]
	}
	isAddress := v.Value.Sort == formula.Pointer && v.Value.Op != formula.Load && !v.String
	if len(x.Args) == 0 || isAddress {
		return false
	}
	return t.finding.LeavesOpen(x.Args[0].Global, v.When)
}

// maxLength bounds a sequence.
const maxLength = 1 << 16

// variable returns the text of v, as a variable of that rep-type.
func (t tracer) variable(v formula.Variable, repType string) (text string, present bool) {
	repType, isSequence := strings.CutSuffix(repType, "[]")
	if present, ok := t.eval.Bool(v.Present); !present || !ok || isSequence != (v.Len != nil) {
		return "", false
	}
	if !isSequence {
		return t.element(v, repType)
	}
	length, ok := t.eval.Int(v.Len)
	n, _ := length.Int64()
	if !ok || n > maxLength {
		return "", false
	}
	items := []string{"["}
	for k := range n {
		t.eval.Bind(0, k)
		item, present := t.element(v, repType)
		if !present {
			return "", false
		}
		items = append(items, item)
	}
	return strings.Join(append(items, "]"), " "), true
}

func (t tracer) element(v formula.Variable, repType string) (text string, present bool) {
	switch sort := v.Value.Sort; {
	case sort == formula.Int && (repType == "int" || repType == "boolean"):
		n, ok := t.eval.Int(v.Value)
		return n.String(), ok
	case sort == formula.Int && repType == "string":
		// A .disambig file has made a string of one char.
		n, ok := t.eval.Int(v.Value)
		return quote([]byte{byte(n.Bits())}), ok && !n.Is(0)
	case sort == formula.Float && repType == "double":
		f, ok := t.eval.Float(v.Value)
		return float(f, v.Type != nil && v.Type.Size == 4), ok
	case sort != formula.Pointer:
		return "", false
	}
	p, ok := t.eval.Pointer(v.Value)
	state := t.eval.State(v.When)
	if ok && v.String && repType == "string" {
		bytes, isString, ok := state.String(nil, p)
		return quote(bytes), isString && ok
	}
	return address(state.Locate(p)), ok && repType == "hashcode"
}

// address lays objects far apart.
func address(place interp.Place) string {
	if place.Kind == interp.Nowhere {
		return "0x0"
	}
	return fmt.Sprintf("%#x", int64(place.ID+1)<<32+place.Offset)
}

// float has as many digits as Kvasir gives.
func float(f float64, single bool) string {
	switch {
	case math.IsNaN(f):
		return "nan"
	case math.IsInf(f, 1):
		return "inf"
	case math.IsInf(f, -1):
		return "-inf"
	case single:
		return strconv.FormatFloat(f, 'g', 9, 64)
	}
	return strconv.FormatFloat(f, 'g', -1, 64)
}

var escapeString = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`).Replace

func quote(text []byte) string { return `"` + escapeString(string(text)) + `"` }
