package cfront

import (
	"cmp"
	"regexp"
	"strings"

	"modernc.org/cc/v4"
)

var (
	// idleAssembly matches the text of a statement that at most waits, or orders memory for other threads.
	idleAssembly = regexp.MustCompile(`^"(pause|rep[; ]+nop|nop|[lsm]fence|[; \t]|\\[nt])*"$`)
	// plainOperand matches the constraints and clobbers that leave an operand as it was, if the text does.
	plainOperand = regexp.MustCompile(`^"(\+?[rmgi,]+|memory|cc)"$`)

	// changesSection matches assembly that may add to any section, such as that of the constructors.
	changesSection = regexp.MustCompile(`section|\.include|\.incbin`)
	// renames matches assembly that may give a symbol a second name, or redefine an instruction.
	renames = regexp.MustCompile(`\.(set|equ|equiv|eqv|weak|weakref|macro)\b|=`)
)

// assemblyStatement models only a barrier: assembly that touches nothing.
func (c *checker) assemblyStatement(asm *cc.Asm) {
	c.at(asm.Token)
	operands, isPlain := assemblyOperands(asm)
	if isPlain && idleAssembly.MatchString(asm.Token3.SrcStr()) {
		var values []*expr
		for _, operand := range operands {
			values = append(values, c.expr(operand))
			isPlain = isPlain && !values[len(values)-1].effects
		}
		if isPlain {
			return
		}
	}
	c.at(asm.Token)
	c.unmodelled("inline assembly")
	c.noteAssembly(asm)
	c.mentionAll(asm)
}

// assemblyOperands returns the expressions among them, and reports whether all are plain.
func assemblyOperands(asm *cc.Asm) (operands []cc.ExpressionNode, isPlain bool) {
	for group := asm.AsmArgList; group != nil; group = group.AsmArgList {
		for list := group.AsmExpressionList; list != nil; list = list.AsmExpressionList {
			// The parser takes "r"(x) for a call.
			constraint := list.AssignmentExpression
			if call, ok := constraint.(*cc.PostfixExpression); ok && call.ArgumentExpressionList != nil && call.ArgumentExpressionList.ArgumentExpressionList == nil {
				constraint, operands = call.PostfixExpression, append(operands, call.ArgumentExpressionList.AssignmentExpression)
			}
			if constraint != nil && !plainOperand.MatchString(strings.TrimSpace(cc.NodeSource(constraint))) {
				return nil, false
			}
		}
	}
	return operands, true
}

// noteAssembly is for that which is not modelled, and may do more than run in its place.
func (c *checker) noteAssembly(asm *cc.Asm) {
	text := asm.Token3.SrcStr()
	c.assembly = append(c.assembly, text)
	if changesSection.MatchString(text) {
		c.unit.startup = cmp.Or(c.unit.startup, "assembly at "+c.pos.String())
	}
	if c.function == nil && renames.MatchString(text) {
		c.doubt("assembly that defines a name")
	}
}
