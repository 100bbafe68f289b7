package theorem

import (
	"slices"
	"sync"

	"github.com/invsift/invsift/internal/c/ir"
)

// Store holds the theorems of one check. Any number of goroutines may use it. So that
// verdicts do not depend on timing, read a function's theorems only once its lines are judged.
type Store struct {
	mutex   sync.Mutex
	byFunc  map[*ir.Function][]*Theorem
	exports map[export]func() []*Theorem
}

type export struct {
	fn   *ir.Function
	puns bool
}

// NewStore returns an empty Store.
func NewStore() *Store {
	return &Store{byFunc: map[*ir.Function][]*Theorem{}, exports: map[export]func() []*Theorem{}}
}

// Add records a line that is proved.
func (s *Store) Add(t *Theorem) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.byFunc[t.Function] = append(s.byFunc[t.Function], t)
}

// Of returns the proved lines of fn, in the order in which they were added.
func (s *Store) Of(fn *ir.Function) []*Theorem {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Clip(s.byFunc[fn])
}

// Lemmas returns what any caller of fn may assume, or with puns, even one that breaks
// C's type rules. The first to ask derives them, and the others wait for that.
func (s *Store) Lemmas(fn *ir.Function, puns bool, derive func() []*Theorem) []*Theorem {
	s.mutex.Lock()
	lemmas := s.exports[export{fn, puns}]
	if lemmas == nil {
		lemmas = sync.OnceValue(derive)
		s.exports[export{fn, puns}] = lemmas
	}
	s.mutex.Unlock()
	return slices.Clip(lemmas())
}
