// Package interp runs the SSA form of a C program. Every refutation rests on it,
// so it errs one way only: a run that it says returned does the same when gcc
// compiles it with AddressSanitizer and UndefinedBehaviorSanitizer. What is
// undefined ends the run, and so does whatever a native run might not repeat.
//
// [Compile] prepares a program once, for any number of [Machine]s. A Machine makes
// one call, or one whole run, from a witness.Input, which an [Oracle] may make up
// as it is read. The finished [Call] shows memory as it was at entry and at exit.
//
// Functions are translated to register code on first use (compile*.go) and run by
// one loop (exec.go). Memory is a set of objects, each a table of small pages that
// come into being when touched and are copied before a write that an entry view
// must not see (object.go, page.go). A pointer is an offset and a region of an
// object (pointer.go). The models that package libc names are in libc*.go.
package interp
