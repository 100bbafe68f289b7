package changes

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// place is some memory, named by the way to it from a root. The zero place may be anywhere.
type place struct {
	// One root is set. A param stands for what that parameter points to.
	param  *ir.Value
	global *ir.Global
	isNew  bool // it is a local or a new block, which no caller has seen

	// way is the steps from the root, each followed by a blank: ".member", element or pointee.
	way string
	// isOpen is set if it also stands for all that can be reached from there.
	isOpen bool
}

const (
	element = "[]" // any in the same array
	pointee = "*"
	// maxPointers is how many a way follows before it gives up and is open.
	maxPointers = 2
)

func (p place) isAnywhere() bool { return p == place{} }

func (p place) steps() []string { return strings.Fields(p.way) }

// then returns the place one step on from p.
func (p place) then(step string) place {
	const longest = 12
	switch {
	case p.isNew && step == pointee:
		return place{}
	case p.isAnywhere() || p.isNew || p.isOpen || step == "." || step == element && strings.HasSuffix(p.way, element+" "):
	case len(p.steps()) == longest:
		return place{}
	case step == pointee && strings.Count(p.way, pointee) == maxPointers:
		p.way, p.isOpen = p.way+step+" ", true
	case step[0] == '.' && slices.Contains(p.steps(), step) && strings.HasSuffix(p.way, pointee+" "):
		p.isOpen = true // it goes along a linked structure
	default:
		p.way += step + " "
	}
	return p
}

// within returns a place of a callee, for a call in which its parameter points to argument.
func (p place) within(argument place) place {
	for _, step := range p.steps() {
		argument = argument.then(step)
	}
	if p.isOpen && (argument.isNew || argument.isAnywhere()) {
		return place{}
	}
	argument.isOpen = argument.isOpen || p.isOpen
	return argument
}

// covers reports whether other is a part of p.
func (p place) covers(other place) bool {
	rest, isBelow := strings.CutPrefix(other.way, p.way)
	if p.param != other.param || p.global != other.global {
		return false
	}
	if whole, isArray := strings.CutSuffix(p.way, element+" "); isArray && other.way == whole {
		return p.isOpen || !other.isOpen
	}
	return isBelow && (p.isOpen || !other.isOpen && !strings.Contains(rest, pointee) && !strings.HasPrefix(rest, element))
}

// String spells p as C does, with a[] for any element of a, and p->... for all that p leads to.
func (p place) String() string {
	var text string
	isPointer := p.param != nil // text points to the place so far
	if isPointer {
		text = p.param.Name
	} else {
		text = p.global.Name
	}
	for _, step := range p.steps() {
		switch {
		case step == pointee && isPointer:
			text += "[0]"
		case step == pointee || step == element:
			text += strings.TrimPrefix(step, pointee)
		case isPointer:
			text += "->" + step[1:]
		default:
			text += step
		}
		isPointer = step == pointee
	}
	switch {
	case p.isOpen:
		return text + "->..."
	case isPointer:
		return "*" + text
	}
	return text
}
