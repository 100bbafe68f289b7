package hunt_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/invsift/invsift/internal/refute/hunt"
	"github.com/invsift/invsift/internal/refute/hunt/hunttest"
)

// expect holds each line against its comment, which is "holds", "broken", "out of
// range", or the very counter-example: its command if it has one, and else its text.
func expect(t *testing.T, s *hunttest.Subject) {
	t.Helper()
	for _, line := range s.Lines {
		got, text := "holds", ""
		if f := line.Found(); f != nil {
			if got, text = "broken", f.Text; f.Command != "" {
				text = f.Command
			}
			if f.OutOfRange {
				got, text = "out of range", "only out of range: "+text
			}
		}
		if line.Comment != got && line.Comment != text {
			t.Errorf("%s\n got: %s %s\nwant: %s", line, got, text, line.Comment)
		}
	}
}

func TestCalls(t *testing.T) {
	for _, topic := range []string{"numbers", "memory", "outside", "callbacks"} {
		t.Run(topic, func(t *testing.T) {
			expect(t, hunttest.Load(t, filepath.Join("testdata", topic)).Hunt(t, hunt.Options{}))
		})
	}
}

func TestWholeRuns(t *testing.T) {
	expect(t, hunttest.Load(t, "testdata/program").HuntRuns(t))
}

func TestWholeRunsPastUndefinedOnes(t *testing.T) {
	expect(t, hunttest.Load(t, "testdata/tool").HuntRuns(t))
}

func TestUndefinedBehaviourThatHidesAFunction(t *testing.T) {
	s := hunttest.Load(t, "testdata/tool").HuntRuns(t)
	h := s.Lines[0].Hunter
	if got := h.ObstacleTo(s.Program.Function("report")); !strings.HasPrefix(got, "undefined behaviour (") || !strings.HasSuffix(got, "tool.c:11") {
		t.Errorf("got %q, want the place in report", got)
	}
	if got := h.ObstacleTo(s.Program.Function("area")); strings.Contains(got, "undefined") {
		t.Errorf("got %q for a function that good runs call", got)
	}
}

func TestParsers(t *testing.T) {
	s := hunttest.Load(t, "testdata/parsers").Hunt(t, hunt.Options{})
	for _, line := range s.Lines {
		line.Hunter.Search(t.Context(), 8*hunt.DefaultWork) // so that one unlucky turn does not matter
	}
	expect(t, s)
}

// labels returns the label of each line of a fixture.
func labels(t *testing.T, dir string) map[string]string {
	text, err := os.ReadFile(filepath.Join(dir, "labels.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	found := map[string]string{}
	for row := range strings.Lines(string(text)) {
		cells := strings.Split(strings.TrimSpace(row), "\t")
		found[cells[0]+" "+cells[1]] = cells[2]
	}
	return found
}

func TestFixtures(t *testing.T) {
	for _, name := range []string{"arrays", "floats", "induction", "list", "strings"} {
		t.Run(name, func(t *testing.T) {
			dir := filepath.Join("../../../fixtures", name)
			label := labels(t, dir)
			for _, line := range hunttest.Load(t, dir).Hunt(t, hunt.Options{}).Lines {
				f := line.Found()
				if l := label[line.String()]; l == "true" && f != nil || strings.HasPrefix(l, "false") && f == nil {
					t.Errorf("%s is labelled %s, but the counter-example is %+v", line, l, f)
				}
			}
		})
	}
}

func TestSearchRepeats(t *testing.T) {
	tell := func() (texts []string) {
		for _, line := range hunttest.Load(t, "../../../fixtures/ring").Hunt(t, hunt.Options{}).Lines {
			if f := line.Found(); f != nil {
				texts = append(texts, f.Text)
			}
		}
		return texts
	}
	if first, second := strings.Join(tell(), "\n"), strings.Join(tell(), "\n"); first != second || first == "" {
		t.Errorf("two searches differ:\n%s\n\n%s", first, second)
	}
}

func BenchmarkSearch(b *testing.B) {
	s := hunttest.Load(b, "../../../fixtures/list")
	for b.Loop() {
		for _, line := range s.Hunt(b, hunt.Options{}).Lines {
			line.Found()
		}
	}
}
