package cfront

// walk visits e, and then its parts if visit says so.
func walk(e *expr, visit func(*expr) bool) {
	if e == nil || !visit(e) {
		return
	}
	walk(e.x, visit)
	walk(e.y, visit)
	walk(e.z, visit)
	for _, arg := range e.args {
		walk(arg, visit)
	}
	walkInitializer(e.init, visit)
	walkStatements(e.stmts, visit)
}

func walkStatements(stmts []stmt, visit func(*expr) bool) {
	for _, s := range stmts {
		walk(s.x, visit)
		walkInitializer(s.init, visit)
	}
}

func walkInitializer(init *initializer, visit func(*expr) bool) {
	if init == nil {
		return
	}
	walk(init.value, visit)
	for _, index := range init.indices() {
		walkInitializer(init.parts[index], visit)
	}
}
