// Package lengths guesses which of a library's numbers count or measure something, from how
// its code uses them. Such a number is not meant to wrap around, as a hash is.
// It decides no verdict, only whether a counter-example is shown as a likely bug.
package lengths

import (
	"slices"

	"github.com/invsift/invsift/internal/c/api"
	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// Uses is how a library uses its numbers. It is immutable.
type Uses struct {
	api   *api.Interface
	users map[*ir.Value][]*ir.Value
	// lengths are ordered, or index or size something. positions are subscripts as they stand.
	lengths, positions map[variable]bool
	ordered            map[[2]variable]bool
}

// variable is a global, or a member of every struct of one type. The zero variable is neither.
type variable struct {
	member *ir.Field
	global *ir.Global
}

func variableAt(address *ir.Value) variable {
	if address.Op == ir.FieldAddr || address.Op == ir.GlobalAddr {
		return variable{address.Field, address.Global}
	}
	return variable{}
}

func (v variable) String() string {
	if v.member != nil {
		return v.member.Name
	}
	return v.global.Name
}

// Find reads the library that program is.
func Find(program *ir.Program, in *api.Interface) *Uses {
	u := &Uses{api: in, users: map[*ir.Value][]*ir.Value{}, lengths: map[variable]bool{}, positions: map[variable]bool{}, ordered: map[[2]variable]bool{}}
	for _, fn := range program.Funcs {
		for v := range fn.Values() {
			for i, arg := range v.Args {
				u.users[arg] = append(u.users[arg], v)
				isSubscript := i == 1 && (v.Op == ir.Offset || v.Op == ir.ElemAddr)
				if isSubscript {
					u.positions[variableOf(arg)] = true
				}
				if !isSubscript && !isOrder(v) && sized(v, i) == "" {
					continue
				}
				for _, x := range termsOf(arg) {
					u.lengths[x] = true
					for j := 0; isOrder(v) && j < len(v.Args); j++ {
						for _, y := range termsOf(v.Args[j]) {
							u.ordered[[2]variable{x, y}] = true
						}
					}
				}
			}
		}
	}
	return u
}

// Limits reports whether the code treats one member as a limit on another: it compares the two, and the limit is no subscript.
func (u *Uses) Limits(limit, member *ir.Field) bool {
	return u.ordered[[2]variable{{member: limit}, {member: member}}] && !u.positions[variable{member: limit}]
}

func isOrder(v *ir.Value) bool {
	return (v.Op == ir.Lt || v.Op == ir.Le) && v.Args[0].Type.IsInteger()
}

// IsArithmetic reports whether v is a sum, a difference or a product of integers.
func IsArithmetic(v *ir.Value) bool {
	return (v.Op == ir.Add || v.Op == ir.Sub || v.Op == ir.Mul) && v.Type.IsInteger()
}

func unconverted(v *ir.Value) *ir.Value {
	for v.Op == ir.Convert {
		v = v.Args[0]
	}
	return v
}

// variableOf returns the variable whose value v is, if any.
func variableOf(v *ir.Value) variable {
	if v = unconverted(v); v.Op == ir.Load {
		return variableAt(v.Args[0])
	}
	return variable{}
}

// termsOf returns the variables that v is a sum or a product of, to a small depth.
func termsOf(v *ir.Value) (terms []variable) {
	const mostSteps = 16
	for pending, i := []*ir.Value{v}, 0; i < min(len(pending), mostSteps); i++ {
		if v := unconverted(pending[i]); IsArithmetic(v) {
			pending = append(pending, v.Args...)
		} else if x := variableOf(v); x != (variable{}) {
			terms = append(terms, x)
		}
	}
	return terms
}

// sized names what argument i of a call gives the size of, or returns "".
func sized(call *ir.Value, i int) string {
	if !call.Args[i].Type.IsInteger() {
		return ""
	}
	if call.Op == ir.CallIndirect && call.Type.Kind == ir.Pointer && call.Type.Elem.Kind == ir.Void {
		return "an allocation"
	}
	if call.Op != ir.Call || call.Func.Unit != nil {
		return ""
	}
	switch described := libc.Lookup(call.Func.Name); {
	case described.Has(libc.Allocates):
		return "an allocation"
	case described.Has(libc.Bounded) && i == described.Bound():
		return "a copy"
	}
	return ""
}

// Use is a place that takes a number for a length.
type Use struct {
	At *ir.Value
	// How completes a sentence about the number: "is stored in count".
	How string
}

// Of returns the places that take the result of some arithmetic for a length. There are none if the code checks it for wrapping.
func (u *Uses) Of(result *ir.Value) (uses []Use) {
	operation := unconverted(result)
	pending := []*ir.Value{result}
	for n := 0; n < len(pending); n++ {
		v := pending[n]
		for _, user := range u.users[v] {
			i := slices.Index(user.Args, v)
			if undoes(user, i, operation) {
				return nil
			}
			if how := u.describe(user, i, operation); how != "" {
				uses = append(uses, Use{user, how})
			}
			if next := passedOn(user, i); next != nil && !slices.Contains(pending, next) {
				pending = append(pending, next)
			}
		}
	}
	return uses
}

// undoes reports whether user, whose argument i is the result of operation, is a + b < a or a * b / a.
func undoes(user *ir.Value, i int, operation *ir.Value) bool {
	if !isOrder(user) && (user.Op != ir.Div || operation.Op != ir.Mul) {
		return false
	}
	other := unconverted(user.Args[1-i])
	return slices.ContainsFunc(operation.Args, func(operand *ir.Value) bool {
		operand = unconverted(operand)
		return operand == other || variableOf(other) != (variable{}) && variableOf(operand) == variableOf(other) ||
			user.Op == ir.Div && operand.Op == ir.Const && other.Op == ir.Const && operand.Bits == other.Bits
	})
}

// passedOn returns the value that argument i of user becomes, as it is or scaled, or nil.
func passedOn(user *ir.Value, i int) *ir.Value {
	switch {
	case user.Op == ir.Phi, user.Op == ir.Convert && user.Type.IsInteger() && !user.Type.Signed, user.Op == ir.Mul && unconverted(user.Args[1-i]).Op == ir.Const:
		return user
	case user.Op == ir.Call:
		if at := slices.IndexFunc(user.Func.Params, func(param *ir.Value) bool { return effects.ArgumentOf(user.Func, param) == i }); at >= 0 {
			return user.Func.Params[at]
		}
	}
	return nil
}

// describe says how user takes its argument i, which comes from operation, for a length; or returns "".
func (u *Uses) describe(user *ir.Value, i int, operation *ir.Value) string {
	switch {
	case sized(user, i) != "":
		return "sizes " + sized(user, i)
	case user.Op == ir.Store && u.isOwned(user.Args[0]):
		to := variableAt(user.Args[0])
		countsDown := operation.Op == ir.Sub && unconverted(operation.Args[1]).Op == ir.Const && variableOf(operation.Args[0]) == to
		if to != (variable{}) && (u.lengths[to] || countsDown) {
			return "is stored in " + to.String()
		}
	case isOrder(user):
		// i - 1 < n, and a loop that counts down until i >= n, wrap by design.
		isIdiom := operation.Op == ir.Sub && (unconverted(user.Args[i]) != operation || variableOf(operation.Args[0]) == variable{})
		if limits := termsOf(user.Args[1-i]); len(limits) > 0 && !isIdiom {
			return "is tested against " + limits[0].String()
		} else if operation.Op == ir.Sub && !isIdiom && unconverted(user.Args[1-i]).Op != ir.Const {
			return "is used as a limit"
		}
	}
	return ""
}

// isOwned reports whether address is that of a global, or of a member of an owned object.
func (u *Uses) isOwned(address *ir.Value) bool {
	for ; address.Op == ir.FieldAddr; address = address.Args[0] {
		if u.api.Owned(address.Field.Owner) != nil {
			return true
		}
	}
	return address.Op == ir.GlobalAddr
}
