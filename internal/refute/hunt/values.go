package hunt

import (
	"math"
	"strconv"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// numberStyle says how widely generated numbers range.
type numberStyle uint8

const (
	zeros numberStyle = iota
	tiny
	small
	// varied adds constants, and numbers close to others of the same input.
	varied
	// wild adds the ends of the type, and numbers of every magnitude.
	wild
)

// number generates a number of type t. What only lines read cannot harm the run,
// so it is varied whatever the style.
func (m *generator) number(t *ir.Type) witness.Scalar {
	s := m.style.numbers
	if m.style.plain || !t.IsScalar() {
		return witness.Scalar{}
	} else if !m.running {
		s = max(s, varied)
	}
	return m.remember(m.numberIn(s, t), t)
}

func (m *generator) remember(v witness.Scalar, t *ir.Type) witness.Scalar {
	if t.Kind == ir.Int && t.Size > 1 {
		m.turn++
		m.recent[m.turn%len(m.recent)] = int64(v.Bits)
	}
	return v
}

func (m *generator) numberIn(s numberStyle, t *ir.Type) witness.Scalar {
	switch {
	case s == zeros:
		return witness.Scalar{}
	case t.Kind == ir.Float:
		return floating(m.float(s, t), t)
	case witness.IsText(t) && m.rng.IntN(4) > 0:
		return m.letter(false)
	}
	v := m.integer(s, t)
	if v < 0 && !t.Signed && s < wild {
		v = -v
	}
	return fit(integer(v), t)
}

func (m *generator) integer(s numberStyle, t *ir.Type) int64 {
	choice := m.rng.IntN([...]int{tiny: 2, small: 4, varied: 8, wild: 12}[s])
	nudge := pick(m.rng, []int64{0, 0, 1, -1})
	switch {
	case choice < 2:
		return pick(m.rng, []int64{0, 0, 1, 1, 1, 2, 2, 3, -1})
	case choice == 4:
		return pick(m.rng, m.recent[:]) + nudge
	case choice == 5 && len(m.words.compared.list) > 0:
		return pickEarly(m, m.words.compared.list) + nudge
	case choice == 6 && len(m.words.integers.list) > 0:
		return pickEarly(m, m.words.integers.list) + nudge
	case choice == 7:
		return m.rng.Int64N(250) - 100
	case choice == 8:
		return pick(m.rng, boundaries(t))
	case choice == 9:
		return pick(m.rng, []int64{1, 1, -1})<<m.rng.IntN(t.Width()) + nudge
	case choice > 9:
		return int64(m.rng.Uint64()) >> (63 - m.rng.IntN(t.Width()))
	}
	return m.rng.Int64N(17) - 4
}

// pickEarly picks from a list, with a bias to its start.
func pickEarly[T any](m *generator, list []T) T {
	return list[m.rng.IntN(min(len(list), 8<<m.rng.IntN(7)))]
}

// boundaries returns the ends of an integer type, and its middle.
func boundaries(t *ir.Type) []int64 {
	half := int64(1) << (t.Width() - 1)
	return []int64{half - 1, -half, -1, half - 2, 1 - half}
}

// floatEdges returns the values of a floating type that are special to arithmetic.
func floatEdges(t *ir.Type) []float64 {
	most, least, exact := math.MaxFloat64, math.SmallestNonzeroFloat64, float64(1<<53)
	if t.Size == 4 {
		most, least, exact = math.MaxFloat32, math.SmallestNonzeroFloat32, 1<<24
	}
	return []float64{
		math.NaN(), math.Inf(1), math.Inf(-1), most, -most, least, -least, math.Copysign(0, -1),
		exact, -exact, 0.5, -0.5, 1e-9, 1e30, -1e30, 1 << 31,
	}
}

func (m *generator) float(s numberStyle, t *ir.Type) float64 {
	switch choice := m.rng.IntN([...]int{tiny: 2, small: 4, varied: 7, wild: 12}[s]); {
	case choice == 3:
		return float64(m.rng.IntN(33)-8) / 8
	case (choice == 4 || choice == 7) && len(m.words.floats.list) > 0:
		return m.nudge(pickEarly(m, m.words.floats.list), t)
	case choice == 5:
		return float64(m.rng.IntN(20001)-5000) / 100
	case choice == 8 || choice == 9:
		return pick(m.rng, floatEdges(t))
	case choice == 10:
		return m.rng.NormFloat64() * math.Pow(10, float64(m.rng.IntN(41)-20))
	case choice == 11:
		return math.Float64frombits(m.rng.Uint64())
	}
	return float64(m.integer(min(s, varied), ir.IntType))
}

// nudge returns f or a neighbour of it.
func (m *generator) nudge(f float64, t *ir.Type) float64 {
	direction := pick(m.rng, []float64{-1, 1})
	switch m.rng.IntN(5) {
	case 0:
		return nextFloat(f, direction, t)
	case 1:
		return f + direction
	case 2:
		return f * (1 + direction/500)
	}
	return f
}

func nextFloat(f, direction float64, t *ir.Type) float64 {
	if t.Size == 4 {
		return float64(math.Nextafter32(float32(f), float32(math.Inf(int(direction)))))
	}
	return math.Nextafter(f, math.Inf(int(direction)))
}

// letter generates a character of a string, which nearly always ends with its array.
func (m *generator) letter(last bool) witness.Scalar {
	if last && m.rng.IntN(32) > 0 || m.rng.IntN(4) == 0 || m.running && m.style.numbers == zeros {
		return witness.Scalar{}
	}
	return integer(int64(int8(m.character())))
}

// character generates a byte of text, which is not NUL.
func (m *generator) character() byte {
	switch choice := m.rng.IntN(16); {
	case choice < 5 && len(m.words.letters.list) > 0:
		return pickEarly(m, m.words.letters.list)
	case choice < 9:
		return pick(m.rng, []byte("aabcxzAZ"))
	case choice < 12:
		return pick(m.rng, []byte("01259"))
	case choice < 14:
		return pick(m.rng, []byte("  \n-"))
	case choice == 15 && m.style.numbers == wild:
		return byte(1 + m.rng.IntN(255))
	}
	return byte(' ' + m.rng.IntN(95))
}

// text generates a string: a format filled in, a word of the command line, a literal of the source, a number, UTF-8, or characters.
func (m *generator) text() []byte {
	switch choice := m.rng.IntN(8); {
	case choice > 5 && len(m.words.formats.list) > 0:
		return m.fill(pickEarly(m, m.words.formats.list))
	case choice == 4 && m.input != nil && len(m.input.Argv) > 1:
		return []byte(pick(m.rng, m.input.Argv[1:])) // many a program looks for its arguments in its input
	case choice < 2 && len(m.words.strings.list) > 0:
		return []byte(pickEarly(m, m.words.strings.list))
	case choice == 2:
		return m.numeral()
	case choice == 3 && m.style.numbers >= varied && m.rng.IntN(2) == 0:
		return []byte(pick(m.rng, []string{"\u00e9", "a\u00e9", "\u20ac", "\U0001F600"}))
	}
	var text []byte
	for range m.rng.IntN(2 + 2*m.style.length) {
		text = append(text, m.character())
	}
	return text
}

func (m *generator) numeral() []byte {
	v := m.remember(fit(integer(m.integer(max(m.style.numbers, tiny), ir.IntType)), ir.IntType), ir.IntType)
	return strconv.AppendInt(nil, int64(v.Bits), 10)
}

// reading generates the next piece of standard input.
func (m *generator) reading(want interp.Want) []byte {
	end := byte(' ')
	if separators := m.words.separators.list; len(separators) > 0 && m.rng.IntN(2) == 0 {
		end = pick(m.rng, separators)
	}
	switch want.Kind {
	case interp.WantInteger:
		return append(m.numeral(), end)
	case interp.WantFloat:
		return append(strconv.AppendFloat(nil, m.float(max(m.style.numbers, tiny), ir.DoubleType), 'g', -1, 64), end)
	case interp.WantText:
		return []byte(want.Text)
	case interp.WantWord:
		return append(m.text(), ' ')
	case interp.WantLine:
		return append(m.text(), '\n')
	default:
		if m.rng.IntN(6) == 0 {
			return append(m.text(), pick(m.rng, []byte(" \n")))
		}
		return []byte{m.character()}
	}
}
