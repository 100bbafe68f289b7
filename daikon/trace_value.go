package daikon

import (
	"bytes"
	"iter"
	"strconv"
	"strings"
)

// Call is the variables at the entry of one call.
type Call struct{ values string }

// Variables yields the name and the value of each variable that is present, in the order of the trace.
func (c Call) Variables() iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) {
		for rest := c.values; rest != ""; {
			var name, value string
			name, rest, _ = strings.Cut(rest, "\n")
			if value, rest, _ = strings.Cut(rest, "\n"); !yield(name, Value(value)) {
				return
			}
		}
	}
}

// Value is the text of a value in a trace.
//
//	value    = scalar | "[" { scalar } "]"
//	scalar   = number | address | "null" | '"' text '"' | "nonsensical"
type Value string

func isMissing(value []byte) bool {
	return string(value) == "nonsensical" || string(value) == "uninit" || string(value) == "missing"
}

// isValue checks no more than is needed to notice that a record is out of step, or is none.
func isValue(value []byte) bool {
	switch first, last := value[0], value[len(value)-1]; {
	case first == '"' || first == '[' || first == '<':
		return len(value) > 1 && last == "\"]>"[strings.IndexByte(`"[<`, first)]
	case isMissing(value) || len(bytes.TrimLeft(value, "-0123456789abcdefx")) == 0 && first <= '9':
		return true
	}
	_, isNumber := Value(value).Float()
	_, isInteger := Value(value).Integer()
	return isNumber || isInteger
}

// IsMissing reports whether the tracer could not read the value.
func (v Value) IsMissing() bool { return isMissing([]byte(v)) }

// Integer returns a whole number, in two's complement, or an address.
func (v Value) Integer() (bits uint64, ok bool) {
	switch v {
	case "null", "false":
		return 0, true
	case "true":
		return 1, true
	}
	digits, base := string(v), 10
	if hex, isHex := strings.CutPrefix(digits, "0x"); isHex {
		digits, base = hex, 16
	}
	if strings.HasPrefix(digits, "-") {
		n, err := strconv.ParseInt(digits, base, 64)
		return uint64(n), err == nil
	}
	bits, err := strconv.ParseUint(digits, base, 64)
	return bits, err == nil
}

// Float returns a number, which may be infinite or NaN.
func (v Value) Float() (float64, bool) {
	f, err := strconv.ParseFloat(strings.Replace(string(v), "-nan", "nan", 1), 64)
	return f, err == nil || f != 0 // Kvasir rounds the largest double up
}

// Text returns the bytes of a string.
func (v Value) Text() (text []byte, ok bool) {
	if len(v) < 2 || v[0] != '"' || v[len(v)-1] != '"' {
		return nil, false
	}
	return []byte(unescapeString(string(v[1 : len(v)-1]))), true
}

var unescapeString = strings.NewReplacer(`\\`, `\`, `\"`, `"`, `\n`, "\n", `\r`, "\r").Replace

// Elements returns those of a sequence.
func (v Value) Elements() (elements []Value, ok bool) {
	if len(v) < 2 || v[0] != '[' || v[len(v)-1] != ']' {
		return nil, false
	}
	for rest := strings.TrimSpace(string(v[1 : len(v)-1])); rest != ""; {
		end := 1
		for quoted := rest[0] == '"'; end < len(rest) && (quoted || rest[end] != ' ' && rest[end] != '\t'); end++ {
			if rest[end] == '\\' && end+1 < len(rest) {
				end++
			} else if rest[end] == '"' {
				quoted = false
			}
		}
		elements, rest = append(elements, Value(rest[:end])), strings.TrimSpace(rest[end:])
	}
	return elements, true
}
