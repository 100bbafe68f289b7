package validate

import (
	"encoding/binary"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/invsift/invsift/internal/dev/cgen"
	"github.com/invsift/invsift/internal/dev/testenv"
)

// nativeLibrary is a generated library, with what gcc's build of it does for a client that holds two boxes.
// Its rows are laid out as a specimen's. They are by point: each function, then the boxes, then their parts.
type nativeLibrary struct {
	*cgen.Module
	dir  string
	rows map[int][]row
}

func (l *nativeLibrary) boxPoint() int  { return len(l.Functions) }
func (l *nativeLibrary) partPoint() int { return len(l.Functions) + 1 }

// members returns the numbers in the box or the part that a pointer of the given name points to.
func (l *nativeLibrary) members(pointer string, isPart bool) []string {
	names := []string{"a", "b", "c", "slots[0]"}
	if isPart {
		names = []string{"x", "y"}
	} else if l.HasPart {
		names = append(names, "part.x", "part.y")
	}
	for i, name := range names {
		names[i] = pointer + "->" + name
	}
	return names
}

// cells returns the numbers that the rows of a point hold, as a line spells them.
func (l *nativeLibrary) cells(point int) (cells []string) {
	if point >= l.boxPoint() {
		return l.members("this", point == l.partPoint())
	}
	for _, param := range l.Functions[point].Params {
		if slices.Contains([]string{"o", "p", "q"}, param) {
			cells = append(cells, l.members(param, param == "q")...)
		} else if param == "t" {
			cells = append(cells, "t->v", "t->w")
		}
	}
	return append(cells, "::low", "::high")
}

// noting returns C that copies the cells of a point into a row: before a call for side 0, and after it for side 1.
func (l *nativeLibrary) noting(point, side int) (code string) {
	for i, cell := range l.cells(point) {
		code += fmt.Sprintf("row[%d] = %s; ", firstCell+2*i+side, strings.TrimPrefix(cell, "::"))
	}
	return code
}

// nativeClient is the part of the client that is the same for every library. Its blocks are
// freed at each restart, so the library's own free is only ever of a block that it has just made.
const nativeClient = `#include <stdlib.h>
void report(unsigned long, const unsigned long *);
unsigned long mix(unsigned long, const unsigned long *, int);
static void *blocks[4096];
static int block_count, failing, answer;
static void *allocate(size_t size) { return --failing == 0 ? 0 : (blocks[block_count++] = malloc(size)); }
static void free_blocks(void) { while (block_count) free(blocks[--block_count]); }
static void keep(void *block) {}
static int callback(int *p) { if (answer) *p = 5; return answer; }
#define malloc allocate
#define calloc(count, size) (blocks[block_count++] = calloc(count, size))
#define free keep
`

// instrument returns the file that testdata/sequences.c is linked with.
func (l *nativeLibrary) instrument() string {
	source, newRow := nativeClient+l.Prelude, fmt.Sprintf("unsigned long row[%d] = {0}; ", rowLength)
	for i, f := range l.Functions {
		source += f.Signature("body_"+f.Name) + f.Body + fmt.Sprintf("%s { %srow[0] = n; %sint r = body_%s(%s); row[%d] = r; %sreport(%d, row); return r; }\n",
			f.Signature(f.Name), newRow, l.noting(i, 0), f.Name, strings.Join(f.Params, ", "), resultColumn, l.noting(i, 1), i)
	}
	var part string
	if l.HasPart {
		part = fmt.Sprintf("{ part *inner = &this->part, *this = inner; %s%sreport(%d, row); }", newRow, l.noting(l.partPoint(), 0), l.partPoint())
	}
	moves := l.moves()
	source += fmt.Sprintf(`static box *held[2];
const int move_count = %d, row_length = %d;
void restart(void) { free_blocks(); held[0] = held[1] = 0, kept = 0, low = high = 0, obtain = malloc; }
static unsigned long look_at(box *this, int depth) {
	if (!this || depth > 2) return 0;
	%s%sreport(%d, row); %s
	row[0] = !this->bytes + 2 * (kept == &this->b) + 4 * (this == held[0]) + 8 * (this == held[1]);
	return mix(1 + look_at(this->peer, depth + 1), row, row_length);
}
unsigned long look(void) { return mix(1, (unsigned long[]){look_at(held[0], 0), look_at(held[1], 0), low, high, !kept, obtain == malloc}, 6); }
int perform(int move) {
	failing = 0;
	switch (move) {
`, len(moves), rowLength, newRow, l.noting(l.boxPoint(), 0), l.boxPoint(), part)
	for i, move := range moves {
		source += fmt.Sprintf("\tcase %d: { %s return 1; }\n", i, move)
	}
	return source + "\t}\n}\n"
}

// moves returns each call that the client may make, as C.
func (l *nativeLibrary) moves() (moves []string) {
	for i := range 2 * 4 * 2 {
		slot, n, fails := i%2, i/2%4, i/8
		if l.OnHeap {
			moves = append(moves, fmt.Sprintf("failing = %d; held[%d] = box_new(%d);", 2*fails, slot, n))
		} else {
			moves = append(moves, fmt.Sprintf("box *o = held[%d] ?: malloc(sizeof *o); failing = %d; if (box_init(o, %d) == 0) held[%[1]d] = o;", slot, fails, n))
		}
	}
	choices := map[string][]string{
		"o": {"held[0]", "held[1]"}, "p": {"held[0]", "held[1]"}, "q": {"&held[0]->part", "&held[1]->part"},
		"n": {"0", "1", "2", "3"}, "cb": {"(answer = 0, callback)", "(answer = 1, callback)"},
	}
	var extend func(f cgen.ModuleFunction, args []string)
	extend = func(f cgen.ModuleFunction, args []string) {
		if len(args) < len(f.Params) {
			for _, arg := range choices[f.Params[len(args)]] {
				extend(f, append(slices.Clip(args), arg))
			}
			return
		}
		call := f.Name + "(" + strings.Join(args, ", ") + ");"
		for _, box := range choices["o"] {
			if strings.Contains(call, box) {
				call = "if (!" + box + ") return 0; " + call
			}
		}
		moves = append(moves, call)
	}
	for _, f := range l.Functions {
		if f.Public {
			extend(f, nil)
		}
	}
	return moves
}

// sanitised compiles C files under ASan and UBSan, and returns a command that runs them.
func sanitised(t *testing.T, args ...string) *exec.Cmd {
	program := filepath.Join(t.TempDir(), "program")
	flags := []string{"-w", "-o", program, "-fsanitize=address,undefined", "-fsanitize-undefined-trap-on-error"}
	if out, err := exec.CommandContext(t.Context(), testenv.Tool(t, "gcc"), append(flags, args...)...).CombinedOutput(); err != nil {
		t.Fatalf("gcc: %v\n%s", err, out)
	}
	return exec.CommandContext(t.Context(), program)
}

// explore fills in the rows.
func (l *nativeLibrary) explore(t *testing.T) {
	run := sanitised(t, writeFile(t, filepath.Join(l.dir, "observe.c"), l.instrument()), "testdata/sequences.c")
	run.Stderr = t.Output()
	out, err := run.Output()
	if err != nil {
		t.Fatalf("running the library: %v", err)
	}
	words := make([]uint64, len(out)/8)
	for i := range words {
		words[i] = binary.LittleEndian.Uint64(out[8*i:])
	}
	for l.rows = map[int][]row{}; len(words) > 0; words = words[1+rowLength:] {
		l.rows[int(words[0])] = append(l.rows[int(words[0])], words[1:1+rowLength])
	}
}
