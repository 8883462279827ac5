package branch

import (
	"context"
	"math"

	"example.org/certify/exact/formulation"
	"example.org/certify/float/internal/cuts"
	"example.org/certify/float/lp"
	"example.org/certify/internal/search/tuning"
)

// AddCovers tries covers by concave terms in a program of its own, in which each such term is a column. They make the
// search's programs larger, so they are proved only if they close much of the gap.
func (g *guide) AddCovers(ctx context.Context) formulation.Cuts {
	g.refresh()
	terms := g.concaveTerms()
	if len(terms) < tuning.LeastCoverTerms || !g.argumentsBounded() || !g.violatesCover(ctx, terms) {
		return formulation.Cuts{}
	}
	trial, unfolded := g.plan.Explorer(g.w), make([]bool, len(g.columns))
	for _, t := range terms {
		unfolded[t.Term] = true
	}
	trial.read(g.w)
	trial.relaxation = newRelaxation(trial.box, unfolded)
	trial.refresh()
	trial.firstPlanes()
	trial.atRoot = true
	if closed := trial.cutCovers(ctx, cuts.ConcaveCovers(trial.cutSource(), terms)); closed < tuning.LeastCoverGain {
		return formulation.Cuts{}
	}
	return trial.relaxation.pool.Prove(ctx, g.w)
}

// concaveTerms returns the terms of continuous columns that a secant bounds, on the one side that is wanted.
func (e *Explorer) concaveTerms() (terms []cuts.Concave) {
	for _, k := range e.curves {
		t, bend := &e.columns[k], e.bend[k]
		usable := bend != 0 && e.slack[k] == 0 && !e.columns[t.a].integer && !e.isHuge(t.a) && finite(e.hi[k]-e.lo[k])
		sparse := len(e.columns[t.a].rows) <= tuning.CoverColumnRows
		if usable && sparse && t.needsSecant(int(bend)) && !t.needsTangents(int(bend)) {
			terms = append(terms, cuts.Concave{Term: k, Argument: t.a, Sign: -float64(bend), At: t.At})
		}
	}
	return terms
}

// violatesCover reports whether some cover cuts off the present program's solution, with each term on its secant.
func (e *Explorer) violatesCover(ctx context.Context, terms []cuts.Concave) bool {
	if e.relaxation.solve(ctx, math.Inf(1), 0) != lp.Optimal {
		return false
	}
	e.relaxation.solution(e.z)
	for _, t := range terms {
		e.z[t.Term] = e.lo[t.Term] + e.relaxation.secant(t.Term)*(e.z[t.Argument]-e.lo[t.Argument])
	}
	return cuts.NewPool(nil).Finds(ctx, cuts.ConcaveCovers(e.cutSource(), terms))
}

// cutCovers solves and separates in turn, and returns the share of the gap that is closed.
func (e *Explorer) cutCovers(ctx context.Context, covers cuts.Separator) (closed float64) {
	program := e.relaxation
	var values []float64
	for round := 0; ctx.Err() == nil; round++ {
		status := program.solve(ctx, math.Inf(1), 0)
		if status != lp.Optimal {
			return 0
		}
		values = append(values, program.value())
		program.solution(e.z)
		program.pool.Age()
		if round&(round+1) == 0 {
			e.measure()
			e.searchFromSolution(ctx, false)
			e.applyCutoff()
		}
		gain, left := values[round]-values[0], e.target()-values[round]
		if !finite(left) {
			left = 1 + math.Abs(values[0])
		}
		closed = gain / (gain + max(left, 0) + tuning.Feasible)
		stalled := round >= tuning.CutStallRounds && values[round]-values[round-tuning.CutStallRounds] <= tuning.CutStallGap*left
		hopeless := round >= tuning.CoverTrialRounds && closed < tuning.LeastCoverGain/2
		if left < 0 || stalled || hopeless || round == tuning.CutRounds || !program.pool.Separate(ctx, []cuts.Separator{covers}, e.w, e.z) {
			break
		}
	}
	return closed
}
