package cfront

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/invsift/invsift/cfront/internal/parse"
)

// withoutIncluded drops each file that another includes and reads the same way, since
// the two then hold one definition of everything, and not two.
func withoutIncluded(units []*unit) []*unit {
	includers := map[string][]*unit{} // by real path
	realPaths := map[string]string{}
	for _, u := range units {
		for name := range u.text {
			if realPaths[name] == "" {
				realPaths[name] = parse.RealPath(name)
			}
			includers[realPaths[name]] = append(includers[realPaths[name]], u)
		}
	}
	dropped := map[*unit]bool{}
	for _, u := range units {
		dropped[u] = slices.ContainsFunc(includers[parse.RealPath(u.Path)], func(other *unit) bool {
			return other != u && !dropped[other] && other.repeats(u)
		})
	}
	return slices.DeleteFunc(units, func(u *unit) bool { return dropped[u] })
}

// repeats reports whether u has every declaration of part, which its macros might have changed.
func (u *unit) repeats(part *unit) bool {
	own, wanted := u.declarations(), part.declarations()
	for text := range wanted {
		if !own[text] {
			return false
		}
	}
	return wanted != nil && u.Semantics == part.Semantics && part.doubt == ""
}

// declarations returns the tokens of each one in the user's files, after preprocessing.
func (u *unit) declarations() map[string]bool {
	file, err := u.parseAgain()
	if err != nil {
		return nil
	}
	texts := map[string]bool{}
	for list := file.AST.TranslationUnit; list != nil; list = list.TranslationUnit {
		if file.IsSystem(file.Pos(list.ExternalDeclaration).File) {
			continue
		}
		var words []string
		for _, token := range cc.NodeTokens(list.ExternalDeclaration) {
			// __FILE__, as in assert, spells the path by which the file was reached.
			if word := token.SrcStr(); word != `"`+file.Pos(token).File+`"` {
				words = append(words, word)
			}
		}
		texts[strings.Join(words, " ")] = true
	}
	return texts
}
