package validate

// Record is what gave the verdicts of a Report their meaning. It lets them be held
// against another version of the sources. Check leaves it to its caller to fill in.
type Record struct {
	// Flags are those of the command line that bear on verdicts, other than the context: "--overflow=wrap", "-D=N".
	Flags []string `json:"flags,omitempty"`
	// Digest changes with any code or data of the program.
	Digest string `json:"digest,omitempty"`
	// Skipped counts the files that were left out.
	Skipped int `json:"skipped,omitempty"`
	// Functions are those that have program points.
	Functions []*Definition `json:"functions,omitempty"`

	// Full is set if Functions holds all that the sources define, with their Calls, and the fields below are filled in.
	Full    bool       `json:"full,omitempty"`
	Structs []Struct   `json:"structs,omitempty"`
	Globals []Variable `json:"globals,omitempty"`
	// Constants are the macros and enumerators that the lines name.
	Constants []Constant `json:"constants,omitempty"`
}

// Definition describes a function.
type Definition struct {
	Name   string `json:"name"`
	File   string `json:"file,omitempty"`
	Static bool   `json:"static,omitempty"`
	// Public is set if other code may call it: by its linkage, or in the library context by the API.
	Public bool       `json:"public,omitempty"`
	Result string     `json:"result,omitempty"` // its type
	Params []Variable `json:"params,omitempty"`
	// Digest changes with its code, and with that of all it may call.
	Digest string `json:"digest,omitempty"`
	// Calls were run and returned. Only invsift reads their notation.
	Calls []string `json:"calls,omitempty"`
}

// Struct describes a struct or a union.
type Struct struct {
	Name    string     `json:"name"`
	Members []Variable `json:"members"`
}

// Variable is a parameter, a member or a global. Its Type is spelt from the inside out, as in "int*[4]".
type Variable struct {
	Name string `json:"name"`
	Type string `json:"type"`
}

// Constant is a macro or an enumerator.
type Constant struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Failure is a call that returned in an earlier version of the sources, and does not now.
type Failure struct {
	Function string
	Call     string // as in a Counterexample
	What     string // "signed overflow"
	File     string
	Line     int
	// Breaks is the ENTER line, now proved, that the call was found for. It is empty for a recorded call.
	Breaks string
}
