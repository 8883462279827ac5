package branch

import (
	"context"
	"math"
	"math/big"
	"slices"

	exact "example.org/certify/exact/branch"
	"example.org/certify/exact/formulation"
	"example.org/certify/exact/linear"
	"example.org/certify/exact/quadratic"
	"example.org/certify/float/lp"
	"example.org/certify/internal/search/approx"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
)

// Choosing the relaxation of each quadratic z'Qz: its own products, the products z_j·(Qz)_j, or a sum of squares.

// exchange returns a better form for a block of a row that must be nonnegative, or zero, if there is one.
func (e *Explorer) exchange(ctx context.Context, b quadratic.Block, bothSides bool) (formulation.Exchange, bool) {
	// Both signs of every square of an equality need branching, and squares would hide its products from propagation.
	if bothSides && hasBareProduct(e.system, b) {
		return formulation.Exchange{}, false
	}
	if slices.ContainsFunc(b.Columns, func(j int) bool { return !e.bounded(int32(j)) }) {
		return exact.Squares(ctx, e.w, b)
	}
	s, ok := e.newSpectrum(b)
	if !ok {
		return formulation.Exchange{}, false
	}
	// In a row that must be nonnegative, it is the positive eigenvalues that need branching.
	hard, easy := s.inertia()
	if bothSides && hard == 0 {
		hard, easy = easy, 0
	}
	n := len(b.Columns)
	// A concave block that is nearly singular can be flat along a whole face, which only its squares can follow.
	flat := easy == 0 && s.values[0] < tuning.FlatEigenvalue*s.largest && n <= tuning.ExactBlock
	// Over a box, the planes of its own terms are the envelope of (x - y)², and the secant of that square is far looser.
	if flat && n == 2 && hard > 0 && !e.seeksZeroGap() {
		return formulation.Exchange{}, false
	}
	few := tuning.FewEigenvaluesParts*hard <= n && (hard+easy < n || n <= tuning.FullRankBlock)
	if few && hard > 0 && easy > 0 { // the squares of x·(y - z) are very loose if x is much the widest
		if products, _, squares := e.looseness(ctx, s); squares > tuning.LooseSquares*products {
			return formulation.Exchange{}, false
		}
	}
	if hard > 0 && !flat && !few {
		// Its own products are the cheapest relaxation to solve, so another must be clearly tighter. Squares of
		// many dense forms gain least from branching.
		switch products, rows, squares := e.looseness(ctx, s); {
		case squares < tuning.SquaresAdvantage*min(products, rows):
		case rows < tuning.RowsAdvantage*products:
			return formulation.Exchange{Block: b, Slack: new(big.Rat), ByRows: true}, true
		default:
			return formulation.Exchange{}, false
		}
	}
	// A quadratic of exactly low rank can be flat along a whole face, where only exact squares close a zero gap.
	if rank := hard + easy; rank < n && e.seeksZeroGap() {
		if q := b.Matrix(e.system); linear.Rank(linear.Rows(q), n) == rank {
			squares, err := linear.SquaresContext(ctx, q)
			return formulation.Exchange{Block: b, Squares: squares, Slack: new(big.Rat)}, err == nil
		}
	}
	x := e.eigenExchange(s)
	// A small block is decomposed exactly if it needs no branching, so that the directions do not matter, or if the
	// eigenvectors' slack would stand in the way of the gap.
	slackMatters := flat && e.w.Gap.Sign() == 0 || approx.FloatOf(x.Slack) > tuning.MostEigenSlack
	// Elimination ignores the units, and a square that mixes a narrow column with a wide one is as loose as the wide one.
	if slackMatters && hard > 0 && easy > 0 && slices.Min(s.units) < slices.Max(s.units) {
		return formulation.Exchange{}, false
	}
	if n <= tuning.ExactBlock && (hard == 0 || slackMatters) {
		return formulation.Exactly(e.system, b), true
	}
	return x, true
}

// hasBareProduct reports whether a block multiplies by a column that it does not square, and so is indefinite.
func hasBareProduct(s *lifted.System, b quadratic.Block) bool {
	squares := 0
	for _, t := range b.Terms {
		if s.Columns[t.Column].Kind == lifted.Square {
			squares++
		}
	}
	return squares < len(b.Columns)
}

// span returns the width of a linear form's range over the box or, if solve is set, over the relaxation.
func (e *Explorer) span(ctx context.Context, columns []int, solve bool, coef func(i int) float64) (width float64) {
	r := e.relaxation
	box := 0.0
	for i, j := range columns {
		box += math.Abs(coef(i)) * (e.hi[j] - e.lo[j])
	}
	if !solve {
		return box
	}
	r.update()
	for _, direction := range [2]float64{1, -1} {
		clear(r.costs)
		for i, j := range columns {
			r.costs[r.place[j]] = direction * coef(i)
		}
		r.setCosts()
		if ctx.Err() != nil {
			return box
		}
		status := solveWithin(ctx, r.solver, lp.Limits{Cutoff: math.Inf(1)})
		if status != lp.Optimal {
			return box
		}
		width -= r.solver.Objective()
	}
	return max(width, 0)
}

// looseness estimates the worst error of each relaxation of a block, from the widths of the factors multiplied.
// McCormick's planes are off by at most a quarter of the product of two widths, and a secant by a quarter of the square
// of one. The common quarter is left out.
func (e *Explorer) looseness(ctx context.Context, s *spectrum) (products, rows, squares float64) {
	columns := s.block.Columns
	small := len(e.rows)*len(e.bases) < tuning.SmallWidthProgram
	worthwhile := len(columns) > tuning.TinyBlock && len(columns)*len(e.rows) < tuning.WidthProgramWork
	affordable := e.work()*len(e.rows) < tuning.AllWidthsWork
	oneOfMany := len(s.block.Terms) == 1 && len(e.products) > tuning.TinyBlock // a lone product is seldom bettered
	solve := (small || worthwhile) && affordable && !oneOfMany
	widths := make([]float64, len(columns))
	for i := range columns {
		widths[i] = e.span(ctx, columns[i:i+1], solve, func(int) float64 { return 1 / s.units[i] })
	}
	for i, w := range widths {
		for k, v := range widths {
			if q := s.q.At(i, k); i != k || q > 0 {
				products += math.Abs(q) * w * v
			}
		}
		rows += w * e.span(ctx, columns, solve, func(k int) float64 { return s.q.At(i, k) / s.units[k] })
		if value := s.values[i]; value > tuning.EigenNoise*s.largest {
			width := e.span(ctx, columns, solve, func(k int) float64 { return s.vectors.At(k, i) / s.units[k] })
			squares += value * width * width
		}
	}
	return products, rows, squares
}
