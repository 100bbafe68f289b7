package solver

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// domain is an immutable set of integers: ascending intervals with gaps between them.
type domain []term.Interval

// maxPieces bounds the intervals of a union. Filling a gap loses precision, never a value.
const maxPieces = 12

var (
	falsehood = domain{term.Point(num.Zero)}
	truth     = domain{term.Point(num.One)}
)

func truthDomain(holds bool) domain {
	if holds {
		return truth
	}
	return falsehood
}

func span(a term.Interval) domain {
	if a.IsEmpty() {
		return nil
	}
	return domain{a}
}

func (d domain) lo() num.Int         { return d[0].Lo }
func (d domain) hi() num.Int         { return d[len(d)-1].Hi }
func (d domain) hull() term.Interval { return term.Interval{Lo: d.lo(), Hi: d.hi()} }
func (d domain) isPoint() bool       { return len(d) == 1 && d[0].IsPoint() }

func (d domain) contains(v num.Int) bool {
	return slices.ContainsFunc(d, func(a term.Interval) bool { return a.Contains(v) })
}

// nearest returns the member that is nearest to v.
func (d domain) nearest(v num.Int) num.Int {
	best := d[0].Nearest(v)
	for _, a := range d[1:] {
		if near := a.Nearest(v); !best.Sub(v).Abs().Less(near.Sub(v).Abs()) {
			best = near
		}
	}
	return best
}

// within reports whether every member of d is one of e.
func (d domain) within(e domain) bool {
	for _, a := range d {
		for len(e) > 0 && e[0].Hi.Less(a.Hi) {
			e = e[1:]
		}
		if len(e) == 0 || a.Lo.Less(e[0].Lo) {
			return false
		}
	}
	return true
}

// overlaps reports whether d and e have a member in common.
func (d domain) overlaps(e domain) bool {
	for len(d) > 0 && len(e) > 0 {
		switch {
		case d[0].Hi.Less(e[0].Lo):
			d = d[1:]
		case e[0].Hi.Less(d[0].Lo):
			e = e[1:]
		default:
			return true
		}
	}
	return false
}

func (d domain) intersect(e domain) domain {
	var common domain
	for len(d) > 0 && len(e) > 0 {
		if both := d[0].Meet(e[0]); !both.IsEmpty() {
			common = append(common, both)
		}
		if d[0].Hi.Less(e[0].Hi) {
			d = d[1:]
		} else {
			e = e[1:]
		}
	}
	return common
}

// union returns a domain that holds the members of both.
func (d domain) union(e domain) domain {
	all := slices.Concat(d, e)
	slices.SortFunc(all, func(a, b term.Interval) int { return a.Lo.Cmp(b.Lo) })
	merged := all[:0]
	for _, a := range all {
		last := len(merged) - 1
		if last >= 0 && (len(merged) == maxPieces || !merged[last].Hi.Less(a.Lo.Sub(num.One))) {
			merged[last] = merged[last].Hull(a)
		} else {
			merged = append(merged, a)
		}
	}
	return merged
}

// without returns d less the one value v.
func (d domain) without(v num.Int) domain {
	return d.intersect(slices.Concat(
		span(term.Interval{Lo: d.lo(), Hi: v.Sub(num.One)}),
		span(term.Interval{Lo: v.Add(num.One), Hi: d.hi()})))
}

// affine returns a domain that holds scale*x + offset for each member x.
func (d domain) affine(scale, offset num.Int) domain {
	image := make(domain, len(d))
	for i, a := range d {
		image[i] = a.Scale(scale).Add(term.Point(offset))
	}
	if scale.Sign() < 0 {
		slices.Reverse(image)
	}
	return image
}

// preimage returns a domain that holds each x for which scale*x + offset is a member.
func (d domain) preimage(scale, offset num.Int) domain {
	var source domain
	for _, a := range d {
		source = append(source, span(a.Add(term.Point(offset.Neg())).Unscale(scale))...)
	}
	if len(source) < 2 {
		return source
	}
	return source.union(nil)
}
