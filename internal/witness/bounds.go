package witness

import (
	"context"
	"fmt"
	"math/big"

	"example.org/certify/exact/branch"
	"example.org/certify/exact/lifted"
	"example.org/certify/internal/method"
	"example.org/certify/internal/method/rational"
	"example.org/certify/internal/ratio"
	"example.org/certify/internal/step"
)

// rootBits is the working precision at the root, where bounds need not be sharp.
const rootBits = 24

// A surveyor solves exact convex programs at the root.
type surveyor struct {
	*scribe[rational.Number]
	tangents []*method.Row[rational.Number]
}

func (p *Plan) surveyor() *surveyor {
	return &surveyor{scribe: newScribe(p, rational.Engine{Bits: rootBits})}
}

// least returns a lower bound on Σ sign·column and the combination that shows it, or nil.
func (s *surveyor) least(ctx context.Context, columns []int, sign int64) (*big.Rat, step.Combination, error) {
	s.readBounds()
	extent := s.Least(ctx, s.places(columns), sign, &s.tangents)
	sum := s.combination(extent.Duals)
	switch {
	case ctx.Err() != nil:
		return nil, sum, ctx.Err()
	case extent.Status == method.Infeasible && s.w.Apply(&step.Step{Kind: step.Prune, Combination: sum}) == nil:
		return nil, sum, errEnded
	case extent.Status != method.Optimal:
		return nil, sum, nil
	}
	return extent.Value.Rat(), sum, nil
}

// shortBelow returns r if it is short, and otherwise a short number a little below it.
func shortBelow(r *big.Rat) *big.Rat {
	if r.Denom().BitLen() <= rootBits {
		return r
	}
	var x rational.Number
	x = x.Of(r, 0)
	return x.Sub(x.Dyadic(1, x.Magnitude()-rootBits)).Round(x.Magnitude() - rootBits).Rat()
}

// claim shows one bound on a column by a combination, given about what it should be, or nil.
func (p *Plan) claim(sum step.Combination, column int, upper bool, about *big.Rat) {
	if !p.w.Unchecked {
		about = p.w.Implied(&sum, column, upper).Rat()
	}
	if about == nil {
		return
	}
	value := shortBelow(about)
	if upper {
		value = ratio.Neg(shortBelow(ratio.Neg(about)))
	}
	// A refusal only leaves the bound as it was.
	_ = p.w.Apply(&step.Step{Kind: step.Tighten, Combination: sum, Claims: []step.Claim{{Column: column, Upper: upper, Value: step.Rat(value)}}})
}

func (s *surveyor) bound(ctx context.Context, column int, upper bool) error {
	sign := int64(1)
	if upper {
		sign = -1
	}
	value, sum, err := s.least(ctx, []int{column}, sign)
	if value != nil {
		s.claim(sum, column, upper, ratio.Mul(value, ratio.Int(sign)))
	}
	if lo, hi := s.w.Bounds(column); err == nil && lo.Cmp(hi) > 0 && s.w.Apply(&step.Step{Kind: step.Prune}) == nil {
		return errEnded
	}
	return err
}

// tighten makes the bounds on some columns about as tight as the rows allow.
func (p *Plan) tighten(ctx context.Context, columns []int) error {
	wider := *p
	wider.columns, wider.rows = append([]int(nil), p.columns...), append([]int(nil), p.rows...)
	wider.include(columns...)
	s := wider.surveyor()
	for _, j := range columns {
		for _, upper := range []bool{false, true} {
			if !p.tight[j] {
				if err := s.bound(ctx, j, upper); err != nil {
					return err
				}
			}
		}
		p.tight[j] = p.isBounded(j, false) && p.isBounded(j, true)
	}
	return nil
}

func (p *Plan) isBounded(column int, upper bool) bool {
	lo, hi := p.w.Bounds(column)
	return upper && !hi.IsInf() || !upper && !lo.IsInf()
}

// makeCompact proves finite bounds on all the columns that the method sees.
func (p *Plan) makeCompact(ctx context.Context) error {
	s := p.surveyor()
	var missing error
	for _, last := range []bool{false, true} { // a tangent with an irrational slope needs bounds that may come later
		for _, j := range p.columns {
			for _, upper := range []bool{false, true} {
				if p.isBounded(j, upper) {
					continue
				}
				if err := s.bound(ctx, j, upper); err != nil {
					return err
				}
				if !p.isBounded(j, upper) && !p.w.Unchecked {
					if finding, err := branch.New(p.w, p.formulation).Bound(ctx, j, upper); err != nil {
						return err
					} else if finding == branch.Ended {
						return errEnded
					}
				}
				if last && missing == nil && !p.isBounded(j, upper) {
					side := map[bool]string{false: "lower", true: "upper"}[upper]
					missing = fmt.Errorf("the feasible set must be bounded, but no %s bound on %s follows from the rows", side, p.system().Describe(j))
				}
			}
		}
	}
	return missing
}

// boundDefined gives each defined column the bounds that follow from those of its arguments.
func (p *Plan) boundDefined() {
	for j := p.w.Model.Vars; j < len(p.system().Columns); j++ {
		if c := &p.system().Columns[j]; c.IsDefined() && j != p.w.Model.Objective {
			var lo, hi *big.Rat
			if p.w.Unchecked {
				variables := p.readings(single(j, 1))[0]
				lo, hi = p.function(single(j, 1), variables).Range(p.box(variables))
			}
			p.claim(step.Combination{Weights: []step.Weight{weight(p.definition(j), 1)}}, j, false, lo)
			p.claim(step.Combination{Weights: []step.Weight{weight(p.definition(j), -1)}}, j, true, hi)
		}
	}
}

// sumForm returns total - Σ columns.
func sumForm(columns []int, total *big.Rat) lifted.Form {
	f := lifted.Form{Const: total}
	for _, j := range columns {
		f.Terms = append(f.Terms, lifted.Term{Column: j, Coef: ratio.Int(-1)})
	}
	return f
}
