package judge

import (
	"slices"
	"sync"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
)

// callGraph has a node for each set of functions that call each other. Callees come before callers.
type callGraph struct {
	component []int   // by function ID
	callers   [][]int // by component
	// scalar is set, by component, if it and all that it calls have no pointers but to their own variables and to globals by name.
	scalar []bool
}

func newCallGraph(program *ir.Program, summaries *effects.Program) *callGraph {
	components := summaries.Components()
	g := &callGraph{component: make([]int, len(program.Funcs)), callers: make([][]int, len(components)), scalar: make([]bool, len(components))}
	for i, members := range components {
		for _, fn := range members {
			g.component[fn.ID] = i
		}
		g.scalar[i] = !slices.ContainsFunc(members, func(fn *ir.Function) bool { return summaries.Of(fn).Everything || receivesPointers(fn) })
		for _, fn := range members {
			for _, callee := range summaries.Callees(fn) {
				if below := g.component[callee.ID]; below != i {
					g.callers[below], g.scalar[i] = append(g.callers[below], i), g.scalar[i] && g.scalar[below]
				}
			}
		}
	}
	return g
}

// schedule hands out jobs once those of their callees are done.
type schedule struct {
	graph   *callGraph
	jobs    [][]*ir.Function // by component
	waiting []int            // by component: the calls into components that are not done
	running []int            // by component: its jobs that are not done
	urgency map[*ir.Function]int

	changed *sync.Cond
	ready   []*ir.Function // the most urgent last
	left    int            // not yet handed out
}

// Each does a job for each of the functions, in parallel, and after those of all its
// callees. lines tells how many lines a function has. If a job panics, so does Each.
func (j *Judge) Each(functions []*ir.Function, lines func(*ir.Function) int, job func(*Worker, *ir.Function)) {
	const costOfLine, largest = 10, 5000
	s := newSchedule(j.graph, functions, func(fn *ir.Function) int { return costOfLine*lines(fn) + min(j.Effects.Of(fn).Size, largest) })
	var running sync.WaitGroup
	panics := make(chan any, len(functions))
	for range min(j.options.Jobs, len(functions)) {
		running.Go(func() {
			w := j.NewWorker()
			defer w.Close()
			for fn := s.next(); fn != nil; fn = s.next() {
				func() {
					defer s.finish(fn)
					defer func() {
						if problem := recover(); problem != nil {
							panics <- problem
						}
					}()
					job(w, fn)
				}()
			}
		})
	}
	if running.Wait(); len(panics) > 0 {
		panic(<-panics)
	}
}

func newSchedule(graph *callGraph, functions []*ir.Function, cost func(*ir.Function) int) *schedule {
	n := len(graph.callers)
	s := &schedule{
		graph: graph, jobs: make([][]*ir.Function, n), waiting: make([]int, n), running: make([]int, n), urgency: map[*ir.Function]int{},
		changed: sync.NewCond(&sync.Mutex{}), left: len(functions),
	}
	for _, fn := range functions {
		s.jobs[graph.component[fn.ID]] = append(s.jobs[graph.component[fn.ID]], fn)
	}
	// A job is as urgent as the longest chain of work that waits for it.
	chain := make([]int, n)
	for i := n - 1; i >= 0; i-- {
		above := 0
		for _, caller := range graph.callers[i] {
			above = max(above, chain[caller])
			s.waiting[caller]++
		}
		chain[i] = above
		for _, fn := range s.jobs[i] {
			s.urgency[fn] = above + cost(fn)
			chain[i] = max(chain[i], s.urgency[fn])
		}
	}
	for i, waiting := range slices.Clone(s.waiting) {
		if waiting == 0 {
			s.start(i)
		}
	}
	return s
}

func (s *schedule) start(component int) {
	for _, fn := range s.jobs[component] {
		place, _ := slices.BinarySearchFunc(s.ready, fn, func(a, b *ir.Function) int { return s.urgency[a] - s.urgency[b] })
		s.ready = slices.Insert(s.ready, place, fn)
	}
	if s.running[component] = len(s.jobs[component]); s.running[component] == 0 {
		s.release(component)
	}
}

func (s *schedule) release(component int) {
	for _, caller := range s.graph.callers[component] {
		if s.waiting[caller]--; s.waiting[caller] == 0 {
			s.start(caller)
		}
	}
}

// next waits for a job, and returns nil if there will be none.
func (s *schedule) next() *ir.Function {
	s.changed.L.Lock()
	defer s.changed.L.Unlock()
	for len(s.ready) == 0 && s.left > 0 {
		s.changed.Wait()
	}
	if s.left == 0 {
		return nil
	}
	fn := s.ready[len(s.ready)-1]
	s.ready, s.left = s.ready[:len(s.ready)-1], s.left-1
	return fn
}

func (s *schedule) finish(fn *ir.Function) {
	s.changed.L.Lock()
	defer s.changed.L.Unlock()
	component := s.graph.component[fn.ID]
	if s.running[component]--; s.running[component] == 0 {
		s.release(component)
	}
	s.changed.Broadcast()
}
