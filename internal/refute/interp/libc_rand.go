package interp

import "math"

// libcRand takes its result from the Input, except where the user could not choose
// it: in a whole run, which a command line must repeat, and after srand.
func libcRand(m *Machine, c libcCall) uint64 {
	if m.whole || m.libc.random.seeded {
		return libcRandom(m, c)
	}
	if m.run.RandRead == len(m.in.Rand) {
		if m.Oracle == nil {
			if len(m.in.Rand) == 0 {
				m.unmodelled("rand, for which the input has no values")
			}
			return 0
		}
		m.in.Rand = append(m.in.Rand, m.Oracle.Rand(m.in)&math.MaxInt32)
	}
	v := m.in.Rand[m.run.RandRead]
	if m.run.RandRead++; v < 0 {
		m.unmodelled(malformedInput)
	}
	return uint64(v)
}

func libcRandom(m *Machine, _ libcCall) uint64 {
	g := &m.libc.random
	if len(m.in.Rand) > 0 || !g.seeded && !m.whole {
		m.unmodelled("a random number that is neither chosen by the input nor fixed by a seed")
	}
	if !g.seeded {
		g.seed(1)
	}
	return uint64(g.next())
}

func libcSrand(m *Machine, c libcCall) uint64 {
	m.spend(100)
	m.libc.random.seed(uint32(c.arg(0)))
	return 0
}

// generator is glibc's: each word is the sum of those 31 and 3 before it.
type generator struct {
	seeded bool
	words  [31]uint32
	at     int
}

func (g *generator) seed(seed uint32) {
	g.seeded, g.at, g.words[0] = true, 0, max(seed, 1)
	for i := 1; i < len(g.words); i++ {
		word := int64(int32(g.words[i-1])) * 16807 % math.MaxInt32
		if word < 0 {
			word += math.MaxInt32
		}
		g.words[i] = uint32(word)
	}
	for range 10 * len(g.words) {
		g.next()
	}
}

func (g *generator) next() uint32 {
	word := &g.words[(g.at+3)%len(g.words)]
	*word += g.words[g.at]
	g.at = (g.at + 1) % len(g.words)
	return *word >> 1
}
