package infer

import "strings"

func (c condition) text() string { return c.spell(false) }

func (c condition) spell(isTerse bool) string {
	var texts []string
	for i := 0; i < len(c); i++ {
		switch test := c[i]; {
		case i+1 < len(c) && chain(test, c[i+1]) != "":
			texts = append(texts, chain(test, c[i+1]))
			i++
		case isTerse && test.op == opCompare && test.args[1].is(null):
			texts = append(texts, map[string]string{"==": "!"}[test.name]+test.left)
		case test.op == opQuantifier:
			texts = append(texts, "("+test.text+")")
		default:
			texts = append(texts, test.text)
		}
	}
	return strings.Join(texts, " && ")
}

// chain writes a lower and an upper bound on one integer as lo <= x <= hi, or as x == lo if that is the same. Otherwise it returns "".
func chain(lower, upper *predicate) string {
	if lower.op != opCompare || upper.op != opCompare || lower.left != upper.left || lower.args[0].isFloat() {
		return ""
	}
	if lower.name[0] == '<' {
		lower, upper = upper, lower
	}
	if lower.name[0] != '>' || upper.name[0] != '<' {
		return ""
	}
	gap, isConstant := subtract(upper.args[1], lower.args[1]).constant()
	switch relations := lower.name + upper.name; {
	case isConstant && (gap == 0 && relations == ">=<=" || gap == 1 && relations == ">=<"):
		return lower.left + " == " + lower.right
	case isConstant && gap == 1 && relations == "><=":
		return upper.left + " == " + upper.right
	}
	return lower.right + " " + mirrors[lower.name] + " " + upper.text
}

// spellLine writes a line. If that is too long, it tests pointers as terse C does: p, and !p.
func spellLine(fact *predicate, cases []condition, isIff bool) string {
	line := spellWith(fact, cases, isIff, false)
	if len(line) > maxLength {
		return spellWith(fact, cases, isIff, true)
	}
	return line
}

func spellWith(fact *predicate, cases []condition, isIff, isTerse bool) string {
	texts := make([]string, len(cases))
	for i, c := range cases {
		if texts[i] = c.spell(isTerse); len(cases) > 1 && strings.Contains(texts[i], "&&") {
			texts[i] = "(" + texts[i] + ")"
		}
	}
	switch when := strings.Join(texts, " || "); {
	case when == "":
		return fact.text
	case isIff:
		return fact.text + " <==> " + when
	default:
		return when + " ==> " + fact.text
	}
}
