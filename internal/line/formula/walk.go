package formula

// Walk visits each node of the line once, those of its Variables included.
func (l *Line) Walk(visit func(*Expr)) {
	seen := map[*Expr]bool{nil: true}
	var descend func(...*Expr)
	descend = func(xs ...*Expr) {
		for _, x := range xs {
			if !seen[x] {
				seen[x] = true
				visit(x)
				descend(x.Args...)
			}
		}
	}
	descend(l.Guard, l.InRange, l.Body)
	for _, v := range l.Variables {
		descend(v.Present, v.Len, v.Value)
	}
}

// ReadsExit reports whether the line needs the call to have been made.
func (l *Line) ReadsExit() (reads bool) {
	l.Walk(func(x *Expr) {
		reads = reads || x.When == Exit || x.Op == Result || x.Op == HasResult || x.Op == StringOrder && When(x.Index) == Exit
	})
	return reads
}
