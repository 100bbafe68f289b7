package parse

import (
	"maps"
	"slices"
	"strings"

	"modernc.org/cc/v4"
)

// MacroExpressions returns, by name, the object-like macros that have one
// definition and expand to arithmetic on literals and identifiers. Names
// reserved for the implementation are left out.
func (f *File) MacroExpressions() map[string]cc.ExpressionNode {
	var source strings.Builder
	source.WriteString("int __predefined_declarator = {\n")
	for _, name := range slices.Sorted(maps.Keys(f.AST.Macros)) {
		macro := f.AST.Macros[name]
		if name[0] == '_' && f.IsSystem(macro.Position().Filename) {
			continue
		}
		budget := maxMacroTokens
		if tokens, ok := f.expand(macro, nil, &budget); ok && isArithmetic(tokens) {
			source.WriteString("." + name + " =")
			for _, token := range tokens {
				source.WriteString(" " + token.SrcStr())
			}
			source.WriteString(",\n")
		}
	}
	source.WriteString("};\n")

	expressions := map[string]cc.ExpressionNode{}
	// Should this fail, a property that names a macro stays unknown.
	_ = guard(func() error {
		ast, err := cc.Parse(&cc.Config{ABI: abi}, []cc.Source{{Name: "<macros>", Value: source.String()}})
		if err != nil {
			return err
		}
		declarator := ast.TranslationUnit.ExternalDeclaration.Declaration.InitDeclaratorList.InitDeclarator
		for list := declarator.Initializer.InitializerList; list != nil; list = list.InitializerList {
			expressions[list.Designation.DesignatorList.Designator.Token2.SrcStr()] = list.Initializer.AssignmentExpression
		}
		return nil
	})
	return expressions
}

const maxMacroTokens = 200

func (f *File) expand(macro *cc.Macro, tokens []cc.Token, budget *int) ([]cc.Token, bool) {
	ok := !macro.IsFnLike && macro.IsConst && !isKeyword(macro.Name.SrcStr())
	for _, token := range macro.ReplacementList() {
		if *budget--; !ok || *budget < 0 {
			return nil, false
		}
		switch inner := f.AST.Macros[token.SrcStr()]; {
		case inner != nil && inner != macro:
			tokens, ok = f.expand(inner, tokens, budget)
		case token.Ch != ' ':
			tokens = append(tokens, token)
		}
	}
	return tokens, ok
}

var binaryOperators = strings.Fields("+ - * / % << >> & | ^ < > <= >= == != && ||")

// isArithmetic reports whether operands and operators alternate, in balanced parentheses.
func isArithmetic(tokens []cc.Token) bool {
	depth, wantOperand := 0, true
	for _, token := range tokens {
		text := token.SrcStr()
		switch {
		case wantOperand && text == "(":
			depth++
		case wantOperand && slices.Contains([]string{"+", "-", "~", "!"}, text):
		case wantOperand && (token.Ch == rune(cc.PPNUMBER) || token.Ch == rune(cc.CHARCONST)),
			wantOperand && token.Ch == rune(cc.IDENTIFIER) && !isKeyword(text):
			wantOperand = false
		case !wantOperand && text == ")" && depth > 0:
			depth--
		case !wantOperand && slices.Contains(binaryOperators, text):
			wantOperand = true
		default:
			return false
		}
	}
	return depth == 0 && !wantOperand
}

var keywords = strings.Fields(`asm auto break case char const continue default do double else enum extern
	float for goto if inline int long register restrict return short signed sizeof static struct switch
	typedef typeof union unsigned void volatile while`)

// isKeyword also holds for reserved names, many of which are keywords.
func isKeyword(word string) bool {
	_, found := slices.BinarySearch(keywords, word)
	return found || strings.HasPrefix(word, "_") && !strings.HasSuffix(word, "_MAX__") && len(word) > 1 && (word[1] == '_' || word[1] <= 'Z')
}
