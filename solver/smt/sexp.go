package smt

import (
	"errors"
	"math/big"
	"strings"

	"github.com/invsift/invsift/internal/logic/num"
)

// Limits on a reply, far above what a solver sends.
const (
	maxReplyBytes = 32 << 20
	maxNesting    = 10_000
	maxDigits     = 10_000
)

// sexp is an atom or, if that is empty, a list.
type sexp struct {
	atom string
	list []sexp
}

// head returns the atom that a list starts with.
func (s sexp) head() string {
	if len(s.list) == 0 {
		return ""
	}
	return s.list[0].atom
}

// parse reads a sequence of S-expressions.
func parse(text string) ([]sexp, error) {
	open := [][]sexp{nil}
	for text = strings.TrimSpace(text); text != ""; text = strings.TrimSpace(text) {
		top, length := len(open)-1, tokenLength(text)
		switch {
		case length == 0:
			return nil, errors.New("a quotation is not closed")
		case text[0] == ';':
		case text[0] == '(' && top == maxNesting:
			return nil, errors.New("too many parentheses are open")
		case text[0] == '(':
			open = append(open, nil)
		case text[0] == ')' && top == 0:
			return nil, errors.New("a parenthesis closes nothing")
		case text[0] == ')':
			open[top-1] = append(open[top-1], sexp{list: open[top]})
			open = open[:top]
		default:
			open[top] = append(open[top], sexp{atom: text[:length]})
		}
		text = text[length:]
	}
	if len(open) > 1 {
		return nil, errors.New("a parenthesis is not closed")
	}
	return open[0], nil
}

// tokenLength returns the length of the token or comment that text starts with, or 0 if it has no end.
func tokenLength(text string) int {
	stops := " \t\r\n();\"|"
	switch text[0] {
	case '(', ')':
		return 1
	case '"', '|':
		if end := strings.IndexByte(text[1:], text[0]); end >= 0 {
			return end + 2
		}
		return 0
	case ';':
		stops = "\n"
	}
	if end := strings.IndexAny(text, stops); end >= 0 {
		return end
	}
	return len(text)
}

// constant reads a truth value, an integer, or a bit-vector as an unsigned number.
func (s sexp) constant() (v num.Int, ok bool) {
	switch {
	case s.atom == "true":
		return num.One, true
	case s.atom == "false":
		return num.Zero, true
	case strings.HasPrefix(s.atom, "#x"):
		return digits(s.atom[2:], 16)
	case strings.HasPrefix(s.atom, "#b"):
		return digits(s.atom[2:], 2)
	case s.head() == "-" && len(s.list) == 2:
		v, ok = digits(s.list[1].atom, 10)
		return v.Neg(), ok
	case s.head() == "_" && len(s.list) == 3 && strings.HasPrefix(s.list[1].atom, "bv"):
		return digits(s.list[1].atom[2:], 10)
	}
	return digits(s.atom, 10)
}

func digits(text string, base int) (num.Int, bool) {
	if len(text) > maxDigits {
		return num.Zero, false
	}
	v, ok := new(big.Int).SetString(text, base)
	if !ok {
		return num.Zero, false
	}
	return num.OfBig(v), true
}
