package ir

// Function returns the function of that name, or nil. Of several it prefers one
// that is defined, then one with external linkage, then the first.
func (p *Program) Function(name string) *Function {
	var best *Function
	for _, fn := range p.Funcs {
		if fn.Name == name && (best == nil || fn.prominence() > best.prominence()) {
			best = fn
		}
	}
	return best
}

func (fn *Function) prominence() int {
	switch {
	case fn.Unit == nil:
		return 0
	case fn.Static:
		return 1
	}
	return 2
}
