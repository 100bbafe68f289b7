package smt

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/solver"
)

// Options configures a Session.
type Options struct {
	// DumpDir, if set, receives every query as a file that a solver runs as it is.
	DumpDir string
}

// How long past its time limit a solver is waited for before it is killed.
const (
	checkGrace    = 300 * time.Millisecond
	transferGrace = 2 * time.Second // for starting, reading a query or printing a model
)

// Session is one solver process, for one goroutine. The process starts with the
// first query, and again after a failure.
type Session struct {
	program *Program
	ctx     context.Context
	options Options
	name    string

	failure                 error
	hasOverrun, hasAnswered bool

	process *process
	loaded  *frame // what the process holds, under one push; nil if it needs a reset
}

// Open returns a Session that works until it is closed or ctx is done.
func (p *Program) Open(ctx context.Context, options Options) *Session {
	return &Session{program: p, ctx: ctx, options: options}
}

// Close ends the process, and returns once it is gone.
func (s *Session) Close() {
	if s.process != nil {
		s.process.stop()
	}
	s.process, s.loaded = nil, nil
}

// Err returns the first failure: a crash, an error or garbage from the solver, or a
// dump that could not be written. Running out of time is none. Since healthy solvers
// overrun their limit now and then, a hang is one only while nothing has been answered.
func (s *Session) Err() error {
	if s.failure == nil && s.hasOverrun && !s.hasAnswered {
		return fmt.Errorf("%s: %w", s.program.Name, errOverran)
	}
	return s.failure
}

func (s *Session) record(err error) {
	if s.failure == nil && s.ctx.Err() == nil {
		s.failure = err
	}
}

// abandon gives up the process because of err.
func (s *Session) abandon(err error) {
	s.Close()
	s.hasOverrun = s.hasOverrun || errors.Is(err, errOverran)
	if !errors.Is(err, errLimit) {
		s.record(fmt.Errorf("%s: %w", s.program.Name, err))
	}
}

// Begin forgets all terms, to go on with those of another Builder. Dumped queries are named after name.
func (s *Session) Begin(name string) {
	s.name = name
	if s.loaded != nil {
		s.loaded = &frame{} // It has no encoding, so the next load pops it.
	}
}

// Check decides the conjunction of background and query in about limit at most.
// It is fastest if background has all the conjuncts of that of the last call.
func (s *Session) Check(background, query []*term.Term, limit time.Duration) solver.Result {
	all := slices.Concat(background, query)
	dump, deadline := s.newDump(), time.Now().Add(limit)
	for plan := inRounds(s.program.dialect.plan(featuresOf(all)), limit); len(plan) > 0 && s.ctx.Err() == nil; {
		a := plan[0]
		dump.query(a.encoding, all)
		result, err := s.try(a, background, query, timeFor(plan, time.Until(deadline)))
		plan = plan[1:]
		if err != nil {
			s.abandon(err)
		}
		switch {
		case errors.Is(err, errLimit):
		case err != nil || (result.Answer == solver.Sat && !satisfies(result.Model, all)):
			// More time will not help this encoding.
			plan = slices.DeleteFunc(plan, func(later attempt) bool { return later.encoding == a.encoding })
		case result.Answer != solver.Unknown:
			return result
		}
		if time.Now().After(deadline) {
			break
		}
	}
	return solver.Result{}
}

// try returns what the solver says, with a model that is not checked yet.
func (s *Session) try(a attempt, background, query []*term.Term, limit time.Duration) (solver.Result, error) {
	if a.command != checkSat {
		// Tactics start from nothing, and a second push would make Z3 digest the background twice.
		background, query = nil, slices.Concat(background, query)
	}
	commands := s.load(a.encoding, background)
	top := newFrame(a.encoding, maps.Clone(s.loaded.known))
	if err := s.tell(commands+"(push 1)\n"+top.add(query), limit); err != nil {
		return solver.Result{}, err
	}
	answer, err := s.decide(a.command, limit)
	result := solver.Result{Answer: answer}
	if answer == solver.Sat {
		result.Model, err = s.model(a.encoding, slices.Concat(s.loaded.leaves, top.leaves))
	}
	if err != nil || answer == solver.Unknown {
		// What an interrupted solver has learnt is not to be relied on.
		s.loaded = nil
		return solver.Result{}, err
	}
	return result, s.tell("(pop 1)\n", 0)
}

// load returns the commands that leave the solver holding background and nothing else.
func (s *Session) load(e encoding, background []*term.Term) string {
	var commands string
	switch {
	case s.loaded == nil:
		commands = s.reset() + s.program.dialect.preamble
	case s.loaded.encoding == e && s.loaded.isPartOf(background):
		return s.loaded.add(background)
	default:
		commands = "(pop 1)\n"
	}
	s.loaded = newFrame(e, map[string]bool{})
	return commands + "(push 1)\n" + s.loaded.add(background)
}

func (s *Session) reset() string {
	if s.process == nil {
		return ""
	}
	return "(reset)\n"
}

func (s *Session) ask(commands string, patience time.Duration) (reply string, err error) {
	if s.process == nil {
		if s.process, err = start(s.ctx, s.program.path, s.program.dialect.args); err != nil {
			return "", err
		}
	}
	return s.process.ask(s.ctx, commands, patience)
}

// tell sends commands that print nothing.
func (s *Session) tell(commands string, limit time.Duration) error {
	reply, err := s.ask(commands, limit+transferGrace)
	if err == nil && strings.TrimSpace(reply) != "" {
		return unexpected(reply)
	}
	return err
}

func (s *Session) decide(command string, limit time.Duration) (solver.Answer, error) {
	const longest = 24 * time.Hour // Z3's limit has 32 bits
	limit = min(max(limit, time.Millisecond), longest)
	reply, err := s.ask(s.program.dialect.limited(command, limit.Milliseconds()), limit+checkGrace)
	if err != nil {
		return solver.Unknown, err
	}
	for _, answer := range []solver.Answer{solver.Unknown, solver.Sat, solver.Unsat} {
		if strings.TrimSpace(reply) == answer.String() {
			s.hasAnswered = true
			return answer, nil
		}
	}
	return solver.Unknown, unexpected(reply)
}
