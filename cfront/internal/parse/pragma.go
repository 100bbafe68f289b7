package parse

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/cfront/internal/cpp"
	"github.com/invsift/invsift/internal/c/ir"
)

// harmlessPragmas lists, for each namespace of the compilers, those that change no defined behaviour.
var harmlessPragmas = map[string][]string{
	"GCC":   strings.Fields("diagnostic visibility system_header poison warning dependency push_options pop_options reset_options unroll ivdep novector"),
	"STDC":  strings.Fields("FP_CONTRACT FENV_ACCESS CX_LIMITED_RANGE"),
	"clang": strings.Fields("diagnostic system_header loop optimize deprecated"),
}

// Pragma implements cpp.Host. Outside its namespaces gcc has only those that are named here, and ignores all others.
func (u *unit) Pragma(tokens []cpp.Token, at ir.Pos) {
	name, rest := tokens[0].Text, tokens[1:]
	construct := "#pragma " + cpp.Spell(tokens)
	understood := true
	switch {
	case name == "pack":
		understood = u.pack(rest)
	case name == "weak":
		if understood = len(rest) == 1; understood {
			u.Weak[rest[0].Text] = true
		}
	case name == "redefine_extname", name == "scalar_storage_order", u.flags.Clang && (name == "ms_struct" || name == "options" || name == "float_control"):
		understood = false
	case (name == "omp" || name == "acc") && u.flags.OpenMP:
		u.add(token{text: construct, isDoubt: true}, at)
	case len(rest) == 0, name == "clang" && !u.flags.Clang, u.IsSystem(at.File):
	case name == "GCC" && (rest[0].Text == "optimize" || rest[0].Text == "target"):
		var operands []string
		for _, t := range rest[1:] {
			operands = append(operands, t.Text)
		}
		understood = u.tune(rest[0].Text, operands)
	case harmlessPragmas[name] != nil:
		understood = slices.Contains(harmlessPragmas[name], rest[0].Text)
	}
	if !understood {
		u.doubtAll(construct, at)
	}
}

// tune passes on the options in an optimize or target attribute or pragma, and reports whether all are understood.
func (u *unit) tune(kind string, operands []string) bool {
	for _, operand := range operands {
		for name := range strings.FieldsFuncSeq(operand, func(r rune) bool { return strings.ContainsRune(`"(), `, r) }) {
			switch {
			case name == "default":
				continue
			case kind != "optimize":
				name = "-m" + name
			case name[0] == 'O':
				name = "-" + name
			case len(name) == 1:
				name = "-O" + name
			case name[0] != '-':
				name = "-f" + name
			}
			if !u.flags.Tune(name) {
				return false
			}
		}
	}
	return true
}

// A savedPacking is what #pragma pack(push) has put by.
type savedPacking struct {
	label   string
	packing int64
}

// pack obeys the operands of #pragma pack, in which gcc expands no macro, and reports whether they are well formed.
func (u *unit) pack(tokens []cpp.Token) bool {
	if len(tokens) < 2 || tokens[0].Text != "(" || tokens[len(tokens)-1].Text != ")" {
		return false
	}
	var words []string
	packing := int64(-1)
	for _, t := range tokens[1 : len(tokens)-1] {
		switch n, isInteger := cpp.ParseInteger(t.Text); {
		case t.Kind == cpp.Identifier:
			words = append(words, t.Text)
		case isInteger && packing < 0 && n.Bits <= 16 && n.Bits&(n.Bits-1) == 0:
			packing = int64(n.Bits)
		case t.Text != ",":
			return false
		}
	}
	action, label, _ := strings.Cut(strings.Join(words, " "), " ")
	switch {
	case len(words) > 2, label != "" && u.flags.Clang: // which would expand it
		return false
	case action == "":
		packing = max(packing, 0)
	case action == "push":
		u.savedPacking = append(u.savedPacking, savedPacking{label, u.packing})
	case action == "pop" && packing < 0:
		packing = u.popPacking(label)
	default:
		return action == "show"
	}
	if packing >= 0 {
		u.packing = packing
	}
	return true
}

// popPacking goes back to the last push with a label, or if there is none such, to the last of all.
func (u *unit) popPacking(label string) int64 {
	top := len(u.savedPacking) - 1
	if top < 0 {
		return u.packing
	}
	for i, saved := range slices.Backward(u.savedPacking) {
		if label != "" && saved.label == label {
			top = i
			break
		}
	}
	packing := u.savedPacking[top].packing
	u.savedPacking = u.savedPacking[:top]
	return packing
}
