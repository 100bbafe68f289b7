package interp

import (
	"bytes"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/interp/ctext"
)

func (m *Machine) printTo(file pointer, args arguments, use resultUse) uint64 {
	p := printer{m: m, args: args, unseen: use != fullyUsed}
	p.print()
	if p.vague && !p.unseen {
		m.unmodelled(vagueText)
	}
	m.put(file, p.out)
	return uint64(len(p.out))
}

func (m *Machine) printInto(buffer pointer, size int64, args arguments) uint64 {
	p := printer{m: m, args: args, target: m.objectOf(buffer), targetStart: offsetOf(buffer)}
	p.print()
	if p.vague {
		m.unmodelled(vagueText)
	}
	if size > 0 {
		text := p.out[:min(int64(len(p.out)), size-1)]
		if p.clash && offsetOf(buffer)+int64(len(text)) >= p.clashStart {
			m.undefined("sprintf into a string that it reads")
		}
		m.writeString(buffer, text)
	}
	return uint64(len(p.out))
}

const vagueText = "formatted text that has an address or a value with no model"

// printer carries out one format. Its args begin with the format.
type printer struct {
	m    *Machine
	args arguments
	out  []byte
	// vague is set if out has a question mark for text that is not known.
	vague bool
	// unseen is set if the program learns neither the text nor its length.
	unseen bool

	// For sprintf: where it writes, and the first string from there on that it reads.
	target                  *object
	targetStart, clashStart int64
	clash                   bool
}

func (p *printer) print() {
	m := p.m
	p.out = m.libc.output[:0]
	format := p.read(&m.libc.text, m.takeArg(&p.args, charPointer), unbounded)
	for {
		literal, rest, more := bytes.Cut(format, []byte("%"))
		if p.out = append(p.out, literal...); !more {
			break
		}
		var spec ctext.Spec
		spec, format = ctext.ParseSpec(rest, func() int { return int(int32(p.m.takeArg(&p.args, ir.IntType))) })
		m.spend(4 + int64(spec.Width))
		p.convert(spec)
	}
	m.libc.output = p.out
}

func (p *printer) read(buf *[]byte, s pointer, limit int64) []byte {
	text := p.m.readString(buf, s, limit)
	if start := offsetOf(s); p.m.objectOf(s) == p.target && start+int64(len(text)) >= p.targetStart {
		if !p.clash || start < p.clashStart {
			p.clash, p.clashStart = true, start
		}
	}
	return text
}

func (p *printer) convert(spec ctext.Spec) {
	m := p.m
	if !spec.IsValid() {
		m.undefined("a format with a flag, a precision or a length that its conversion does not take")
	}
	switch spec.Verb {
	case '%':
		p.out = append(p.out, '%')
	case 'd', 'i', 'u', 'o', 'x', 'X':
		m.spend(int64(max(spec.Precision, 0)))
		t := integerType(spec.Length, spec.Verb == 'd' || spec.Verb == 'i')
		p.out = spec.AppendInt(p.out, t.Wrap(m.takeArg(&p.args, promoted(t))))
	case 'c', 's':
		p.text(spec)
	case 'e', 'E', 'f', 'F', 'g', 'G', 'a', 'A':
		p.float(spec)
	case 'p':
		if m.takeArg(&p.args, voidPointer) == 0 {
			p.out = spec.AppendText(p.out, []byte("(nil)"))
		} else {
			p.unknown()
		}
	case 'n':
		if p.vague {
			m.unmodelled(vagueText)
		}
		m.storeThroughArg(&p.args, integerType(spec.Length, true), uint64(len(p.out)))
	default:
		m.unmodelled("a format that ISO C does not define")
	}
}

func (p *printer) unknown() { p.out, p.vague = append(p.out, '?'), true }

func (p *printer) text(spec ctext.Spec) {
	if spec.Length != ctext.Natural {
		p.m.unmodelled("a format for wide characters")
	}
	if spec.Verb == 'c' {
		p.out = spec.AppendText(p.out, []byte{byte(p.m.takeArg(&p.args, ir.IntType))})
		return
	}
	limit := int64(unbounded)
	if spec.Precision >= 0 {
		limit = int64(spec.Precision)
	}
	s := p.m.takePointer(&p.args, ir.CharType)
	if limit == 0 { // AddressSanitizer then checks the whole string
		p.m.requireTerminated(s)
	}
	p.out = spec.AppendText(p.out, p.read(&p.m.libc.other, s, limit))
}

func (p *printer) float(spec ctext.Spec) {
	if spec.Length == ctext.Longest {
		p.m.takeArg(&p.args, ir.LongDoubleType)
		p.unknown()
		return
	}
	p.m.spend(20 + int64(max(spec.Precision, 0)))
	switch v := p.m.takeArg(&p.args, ir.DoubleType); {
	case spec.Verb == 'a' || spec.Verb == 'A':
		p.unknown()
	case p.unseen:
		p.out = spec.AppendFloat(p.out, float(v))
	default:
		p.out = spec.AppendFloat(p.out, p.m.signOf(v))
	}
}

// requireTerminated gives up unless p points to a whole string.
func (m *Machine) requireTerminated(p pointer) {
	m.requireLive(p)
	text, isString, _ := m.now().String(m.libc.other[:0], Value(p))
	if m.spend(int64(len(text))); !isString {
		m.unmodelled("%.0s of an array with no NUL, which AddressSanitizer rejects")
	}
}

// takePointer takes a variable argument that must point to a t, or to void.
func (m *Machine) takePointer(args *arguments, t *ir.Type) pointer {
	if len(args.types) > 0 && args.types[0].Kind == ir.Pointer {
		if pointee := args.types[0].Elem.Innermost(); pointee.Kind != ir.Void && !ir.Compatible(pointee, t) {
			m.undefined("a pointer of another type than its format asks for")
		}
	}
	return m.takeArg(args, voidPointer)
}

func (m *Machine) storeThroughArg(args *arguments, t *ir.Type, v uint64) {
	target := m.takePointer(args, t)
	m.requireAligned(target, uint8(t.Size-1))
	m.store(target, t, v)
}

// promoted returns the type in which a variable argument of the integer type t is passed.
func promoted(t *ir.Type) *ir.Type {
	if t.Size < ir.IntType.Size {
		return ir.IntType
	}
	return t
}

func integerType(length ctext.Length, signed bool) *ir.Type {
	types := [...][2]*ir.Type{
		ctext.Natural: {ir.UIntType, ir.IntType}, ctext.Char: {ir.UCharType, ir.SCharType},
		ctext.Short: {ir.UShortType, ir.ShortType}, ctext.Long: {ir.ULongType, ir.LongType},
		ctext.Longest: {ir.ULongType, ir.LongType},
	}
	return types[length][truth(signed)]
}
