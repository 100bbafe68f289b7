package interp_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// dice is an oracle that answers at random, and sometimes with an alias.
type dice struct{ rng *rand.Rand }

func newDice(seed uint64) dice { return dice{rand.New(rand.NewPCG(seed, 0))} }

func (d dice) Cell(in *witness.Input, _ int, _ int64, t *ir.Type) witness.Scalar {
	if t.Kind != ir.Pointer {
		return witness.Scalar{Bits: d.rng.Uint64() >> (8 * d.rng.IntN(9))}
	}
	switch other := d.rng.IntN(len(in.Objects)); {
	case d.rng.IntN(4) == 0:
		return witness.Scalar{}
	case d.rng.IntN(3) == 0 && in.Objects[other].Elem != nil && ir.Compatible(in.Objects[other].Elem, t.Elem):
		return witness.Scalar{Object: other + 1}
	}
	in.Objects = append(in.Objects, &witness.Object{Elem: t.Elem, Count: 1 + d.rng.Int64N(3)})
	return witness.Scalar{Object: len(in.Objects)}
}

func (d dice) Stdin(_ *witness.Input, want interp.Want) []byte {
	switch {
	case d.rng.IntN(6) == 0:
		return nil
	case want.Kind == interp.WantInteger:
		return fmt.Append(nil, d.rng.IntN(100), " ")
	default:
		return []byte(want.Text + "x")
	}
}

func (d dice) HasFile(*witness.Input) bool { return d.rng.IntN(4) > 0 }

func (d dice) Rand(*witness.Input) int32 { return d.rng.Int32() }

// scribble reads and writes its input in an order, and with types, that the input chooses.
const scribble = `#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct node {
	char tag;
	_Bool flag;
	unsigned low : 3, high : 9;
	union { float f; short halves[2]; unsigned long wide; } u;
	int numbers[20];
	struct node *next;
} shared;
unsigned long scribble(struct node *p) {
	unsigned long hash = 0;
	for (int i = 0, v = 0; i < 12; i++) {
		unsigned char *bytes = (unsigned char *)p;
		switch (rand() % 12) {
		case 0: hash += bytes[rand() % 24]; break;
		case 1: bytes[2 + rand() % 22] = i; break;
		case 2: hash += p->flag + p->high; break;
		case 3: p->low = i; break;
		case 4: hash += p->u.halves[i % 2] + (p->u.f < 1); break;
		case 5: hash += p->u.wide; break;
		case 6: memmove(p->numbers + 1, p->numbers, 60); break;
		case 7: hash += p->numbers[rand() % 20]; break;
		case 8: p = p->next ? p->next : &shared; break;
		case 9: shared = *p; break;
		case 10: hash += scanf(",%d", &v) + getchar(); break;
		case 11: hash += scanf("%d", &v), hash += v; break;
		}
		hash *= 31;
	}
	return hash;
}`

// observe spells what a call returned, and the numbers in the first two objects in both states.
func observe(s *subject, call *interp.Call) string {
	text := fmt.Sprint(call.Result)
	for _, state := range []interp.State{call.Exit, call.Entry} {
		for _, p := range []interp.Value{call.Args[0], state.Global(s.global("shared"))} {
			for i := range int64(24) {
				text += fmt.Sprint(" ", s.intAt(state, state.Step(p, ir.IntType, i)))
			}
		}
	}
	return text
}

func TestReplayWithoutOracleIsIdentical(t *testing.T) {
	s := load(t, scribble)
	for seed := range uint64(2000) {
		in := pointing(s.fn("scribble").Type.Params[0].Elem, 1)
		s.Oracle = newDice(seed)
		first := observe(s, s.returning("scribble", in))
		s.Oracle = nil
		if again := observe(s, s.returning("scribble", in)); again != first {
			t.Fatalf("seed %d:\nwith the oracle %s\nreplayed        %s", seed, first, again)
		}
		for _, object := range in.Objects {
			end := int64(0)
			for _, offset := range slices.Sorted(maps.Keys(object.Cells)) {
				cell := object.Cells[offset]
				if offset < end || cell.Type.Kind == ir.Bool && cell.Value.Bits > 1 {
					t.Fatalf("seed %d: the cell at %d overlaps another, or is no value of its type: %v", seed, offset, cell)
				}
				end = offset + cell.Type.Size
			}
		}
	}
}

func TestOracleIsAskedOnlyForWhatIsRead(t *testing.T) {
	s := load(t, `int table[1000]; static int fixed = 7; const int constant = 1;
		int f(int *p) { p[0] = fixed + constant; table[3] = p[0]; return ((char *)p)[5] == table[500]; }`)
	in := pointing(ir.IntType, 100)
	s.Oracle = newDice(1)
	call := s.returning("f", in)
	expect(t, "p[0] at exit", s.intAt(call.Exit, call.Args[0]), 8)
	expect(t, "objects", len(in.Objects), 2)
	expect(t, "cells of p", fmt.Sprint(slices.Collect(maps.Keys(in.Objects[0].Cells))), "[4]")
	expect(t, "the type at p[1]", in.Objects[0].Cells[4].Type, ir.IntType)
	expect(t, "cells of table", fmt.Sprint(slices.Collect(maps.Keys(in.Objects[1].Cells))), "[2000]")

	before := s.intAt(call.Entry, call.Args[0])
	expect(t, "p[0] at entry", before, int(int32(in.Objects[0].Cells[0].Value.Bits)))
	expect(t, "p[0] at exit, afterwards", s.intAt(call.Exit, call.Args[0]), 8)
}

func TestInputMayNameFunctionsAndStreams(t *testing.T) {
	s := load(t, `#include <stdio.h>
		int twice(int x) { return 2 * x; }
		int apply(int (*f)(int), FILE *from) { return f(getc(from)); }`)
	call := s.returning("apply", &witness.Input{
		Args:    []witness.Scalar{{Object: 1}, {Object: 2}},
		Objects: []*witness.Object{{Func: s.fn("twice")}, {Stream: "stdin"}},
		Stdin:   []byte{21},
	})
	expect(t, "result", call.Result, 42)
}

func TestMachinesShareCode(t *testing.T) {
	s := load(t, scribble)
	fn := s.fn("scribble")
	results := make([]interp.Value, 4)
	var group sync.WaitGroup
	for i := range results {
		group.Go(func() {
			m := interp.NewMachine(s.code)
			m.Oracle = newDice(1)
			results[i] = m.Call(fn, pointing(fn.Type.Params[0].Elem, 1)).Call.Result
		})
	}
	group.Wait()
	expect(t, "distinct results", len(slices.Compact(results)), 1)
}

func TestCellsThatOverlapApplyInOrder(t *testing.T) {
	s := load(t, "int first(int *p) { return *p; }")
	for range 20 {
		in := pointing(ir.IntType, 1, 0x01010101)
		in.Objects[0].Cells[1] = witness.Cell{Type: ir.CharType, Value: witness.Scalar{Bits: 2}}
		expect(t, "*p", s.returning("first", in).Result, 0x01010201)
	}
}

func TestPointerComparedWithNullByItsBytes(t *testing.T) {
	s := load(t, "#include <string.h>\nint f(void) { int n; void *p = &n, *none = 0; return (memcmp(&p, &none, 8) > 0) + 2 * (memcmp(&none, &p, 8) < 0); }")
	expect(t, "the two orders", s.returning("f", numbers()).Result, 3)
}
