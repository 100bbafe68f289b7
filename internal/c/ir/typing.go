package ir

import "slices"

// A typeTest says what one operand may be.
type typeTest func(*Type) bool

func like(want *Type) typeTest { return func(t *Type) bool { return Alike(t, want) } }

func isInt(t *Type) bool        { return t.Kind == Int }
func isPointer(t *Type) bool    { return t.Kind == Pointer }
func isArithmetic(t *Type) bool { return t.IsInteger() || t.Kind == Float }
func isValue(t *Type) bool      { return t.IsScalar() || t.Kind == Opaque }

func (v *Value) takes(tests ...typeTest) bool {
	return slices.EqualFunc(v.Args, tests, func(arg *Value, test typeTest) bool { return test(arg.Type) })
}

// wellTyped reports whether v has the operands and the type that its Op calls for.
func (v *Value) wellTyped(fn *Function) bool {
	if v.Type.Kind != Void && !isValue(v.Type) || slices.Contains(v.Args, nil) {
		return false
	}
	t, own := v.Type, like(v.Type)
	switch v.Op {
	case Const:
		return v.takes() && (t.Kind == Float || t.IsInteger() && t.Wrap(v.Bits) == v.Bits || isPointer(t) && v.Bits == 0)
	case Phi:
		return v.takes(slices.Repeat([]typeTest{own}, len(v.Block.Preds))...)
	case Add, Sub, Mul, Div:
		return v.takes(own, own) && (isInt(t) || t.Kind == Float && !v.Checked)
	case Rem, And, Or, Xor:
		return v.takes(own, own) && isInt(t)
	case Neg, Not:
		return v.takes(own) && (isInt(t) || t.Kind == Float && v.Op == Neg)
	case Shl, Shr:
		return v.takes(own, isInt) && isInt(t)
	case Eq, Ne, Lt, Le:
		return len(v.Args) == 2 && v.takes((*Type).IsScalar, like(v.Args[0].Type)) && t.Kind == Bool
	case Convert:
		return v.takes(isArithmetic) && !v.takes(own) && (isInt(t) || t.Kind == Float)
	case Branch, Require:
		return v.takes(like(BoolType))
	case Return:
		return v.takes() || v.takes(like(fn.Type.Elem))
	case Call:
		return v.Func != nil && v.fits(v.Func.Type, v.Args)
	case CallIndirect:
		return len(v.Args) > 0 && isPointer(v.Args[0].Type)
	case Param, ResultSlot, Unknown, Jump, Unreachable:
		return v.takes()
	}
	return v.wellTypedAccess()
}

// wellTypedAccess is wellTyped for the instructions on pointers and memory.
func (v *Value) wellTypedAccess() bool {
	t, long := v.Type, like(LongType)
	switch v.Op {
	case Cast:
		return v.takes(isPointer) && isPointer(t)
	case PointerToInt:
		return v.takes(isPointer) && Alike(t, ULongType)
	case IntToPointer:
		return v.takes(like(ULongType)) && isPointer(t)
	case GlobalAddr:
		return v.takes() && v.Global != nil && isPointer(t)
	case FuncAddr:
		return v.takes() && v.Func != nil && v.Func.AddressTaken
	case Alloca:
		return (v.takes() || v.takes(long)) && isPointer(t)
	case FieldAddr:
		return v.takes(isPointer) && v.Field != nil && slices.Contains(v.Field.Owner.Fields, v.Field)
	case ElemAddr:
		return v.takes(isPointer, long) && v.Args[0].Type.Elem.Kind == Array
	case Offset:
		return v.takes(isPointer, long) && isPointer(t)
	case Distance:
		return v.takes(isPointer, isPointer) && long(t) && v.Bits > 0
	case Load, VaArg:
		return v.takes(isPointer) && isValue(t)
	case Store:
		return v.takes(isPointer, isValue)
	case Copy:
		return v.takes(isPointer, isPointer)
	case Zero, VaStart:
		return v.takes(isPointer)
	case Forget:
		return v.takes(isPointer) && v.Args[0].Op == Alloca
	}
	return false
}

// fits reports whether the call v suits a function of the given type.
func (v *Value) fits(callee *Type, args []*Value) bool {
	params, result := callee.Params, callee.Elem
	if result.IsRecord() {
		params, result = append([]*Type{result}, params...), VoidType
	}
	if !Alike(v.Type, result) || len(args) < len(params) || len(args) > len(params) && !callee.Variadic {
		return false
	}
	return slices.EqualFunc(args[:len(params)], params, func(arg *Value, param *Type) bool {
		return Alike(arg.Type, param) || param.IsRecord() && isPointer(arg.Type)
	})
}
