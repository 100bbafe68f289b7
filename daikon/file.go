// Package daikon reads Daikon's files: invariants as it prints them or as users
// type them, declarations, and traces. It knows nothing of C or of solvers.
package daikon

// File is a set of invariants, in the order of the input.
type File struct {
	Name   string // as the user gave it
	Points []*Point
	// Record holds the comments that start with RecordMark, with the rest of each as its Text.
	Record []*Line
}

// RecordMark starts the comments in which invsift records what its verdicts mean.
const RecordMark = "# invsift: "

// Point is a block of invariants under the name of a program point.
type Point struct {
	Name   string // the input's text, less any sample count: "..foo():::EXIT"
	Raw    string // the whole line as it came, without its line ending
	Number int    // of that line in the input

	Kind     PointKind
	Function string // "foo"
	Source   string // of a static function, the path as Kvasir mangled it; else empty
	// Type is set, and Kind is Other, at TYPE:::OBJECT, whose lines are about each object of a struct type.
	Type      string
	Condition string // the text of ;condition="...", if any

	// Dfec is set for a name such as std.foo(int;)int:::EXIT, from Daikon's older C
	// front end, whose variables differ from Kvasir's.
	Dfec bool
	// Language is set for a point of Java or C++, whose Kind is Other.
	Language string

	Lines []*Line
}

// PointKind says where in a function a Point is.
type PointKind uint8

// The kinds of point. Other is any that names no place in a C function, such as OBJECT.
const (
	Other PointKind = iota
	Enter
	Exit
)

// Line is one invariant, not yet parsed: how it reads depends on the names in scope.
type Line struct {
	Text   string // less any class suffix, sample count and verdict comment
	Raw    string // as it came, less any verdict comment and the line ending
	Number int    // in the input
	Class  string // Daikon's class for it, if the input tells: "OneOfScalar"

	// Exact is Text with Daikon's own [..] for a sequence, if the input has both
	// spellings. It tells a sequence from an element, and [..] in a string from [].
	Exact string
	// Comment is what follows the # after the line, trimmed: "proved: by induction".
	Comment string
	// Broken marks a piece of an invariant that runs over several lines, because
	// Daikon prints the line breaks in a list of strings as they are.
	Broken bool
	// Start is, for such a piece, the Text of the first.
	Start string
}
