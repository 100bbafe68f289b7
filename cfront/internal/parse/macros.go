package parse

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/invsift/invsift/cfront/internal/cpp"
)

// MacroExpressions returns, by name, the object-like macros that have one
// definition and expand to arithmetic on literals and identifiers.
func (f *File) MacroExpressions() map[string]cc.ExpressionNode {
	var source strings.Builder
	source.WriteString("int __predefined_declarator = {\n")
	for name, tokens := range f.macros.Constants() {
		if isKeyword(name) || !isArithmetic(tokens) {
			continue
		}
		source.WriteString("." + name + " =")
		for _, token := range tokens {
			source.WriteString(" " + token.Text)
		}
		source.WriteString(",\n")
	}
	source.WriteString("};\n")

	// Should this fail, a property that names a macro stays unknown.
	expressions := map[string]cc.ExpressionNode{}
	ast, err := parseAll(&cc.Config{ABI: abi}, cc.Source{Name: "<macros>", Value: source.String()})
	if err != nil {
		return nil
	}
	declarator := ast.TranslationUnit.ExternalDeclaration.Declaration.InitDeclaratorList.InitDeclarator
	for list := declarator.Initializer.InitializerList; list != nil; list = list.InitializerList {
		expressions[list.Designation.DesignatorList.Designator.Token2.SrcStr()] = list.Initializer.AssignmentExpression
	}
	return expressions
}

var binaryOperators = strings.Fields("+ - * / % << >> & | ^ < > <= >= == != && ||")

// isArithmetic reports whether operands and operators alternate, in balanced parentheses.
func isArithmetic(tokens []cpp.Token) bool {
	depth, wantOperand := 0, true
	for _, token := range tokens {
		text := token.Text
		switch {
		case wantOperand && text == "(":
			depth++
		case wantOperand && slices.Contains([]string{"+", "-", "~", "!"}, text):
		case wantOperand && (token.Kind == cpp.Number && !strings.Contains(text, "'") || token.Kind == cpp.Character && text[0] == '\''),
			wantOperand && token.Kind == cpp.Identifier && !isKeyword(text):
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
	return found || strings.HasPrefix(word, "_") && len(word) > 1 && (word[1] == '_' || word[1] <= 'Z')
}
