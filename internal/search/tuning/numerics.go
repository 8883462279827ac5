package tuning

// What the float search puts down to rounding, and the magnitudes that it takes on.
const (
	// Largest is the greatest magnitude that the float search takes on. Its square must not overflow; past it the slow
	// exact search takes over.
	Largest float64 = 1e60
	// UncheckedInfinity stands for infinity when the float engine runs alone. More misses fewer optima, and scales worse.
	UncheckedInfinity float64 = 1e9
	// Steepest keeps rows that the simplex method could not use out of the program, at the price of a looser bound near
	// a pole.
	Steepest float64 = 1e13
	// Integral is how near an integer a value must be to count as one. Less branches on noise; more offers points that
	// fail.
	Integral float64 = 1e-7
	// Negligible is the relative error of a term that is put down to rounding. Less adds tangents that move nothing.
	Negligible float64 = 1e-11
	// Feasible is the relative violation of a row that is put down to rounding. More sends hopeless points to exact
	// repair.
	Feasible float64 = 1e-9
	// LinearFeasible is the same for a linear problem, whose solutions are as far off as the simplex's scaling lets them be.
	LinearFeasible float64 = 1e-7
	// WeightBits is the precision of a weight. Fewer bits shorten the proof, and cost the bound about 2^-WeightBits of
	// the rows' widths.
	WeightBits = 44
	// TouchBits is the precision of a point of tangency. Fewer bits shorten the proof and loosen the bound.
	TouchBits = 48
	// BaseMargin is the relative margin by which a step must hold in float64, apart from the rounding of its sums. Less
	// has the checker refuse steps; more leaves ties to the exact search.
	BaseMargin float64 = 2e-14
	// SharpMargin is that margin for a single row, relative to the numbers added up, which may themselves have cancelled.
	SharpMargin float64 = 1e-12
	// Tilt is the share of the largest cost by which a column's cost is lowered towards its infinite end, so that the
	// rounding of the duals cannot leave it rising there. More loosens the bound, and can make the program unbounded.
	Tilt float64 = 1e-10
	// HugeWidth is the width past which an interval is tightened as eagerly as an infinite one.
	HugeWidth float64 = 1e6
	// LeastMargin keeps a margin positive where its terms underflow.
	LeastMargin float64 = 1e-300
	// RemeasureMargins is how many margins from 0 a combination must be for stale row sizes to do. More pays a pass
	// over the rows for a sharper margin.
	RemeasureMargins float64 = 1e3
	// NoiseDualShare is the share of the largest weighted row below which a dual is dropped. More shortens steps and
	// may weaken them.
	NoiseDualShare float64 = 1e-16
	// NoiseDual is the size above which a dual is kept whatever its share.
	NoiseDual float64 = 1e-13
	// NarrowFactor is the relative width below which a factor counts as fixed, so that its product needs no second
	// plane.
	NarrowFactor float64 = 1e-10
	// NarrowChord is the width below which a chord's slope is noise, and is taken as 0.
	NarrowChord float64 = 1e-11
	// BoundSlack is the relative slack of the program's own bounds on products and on the objective, which must not
	// bind through rounding.
	BoundSlack float64 = 1e-9
	// LevelSlope is the relative slope below which a group may be level towards infinity, and so gets no bound. Less
	// has the checker refuse steps.
	LevelSlope float64 = 1e-9
	// PlaneMargin is the relative margin of a tangent plane for the rounding of its slopes. Less makes the checker ask
	// for a second try.
	PlaneMargin float64 = 1e-14
	// LastPlaces is the least relative change of a bound that is claimed. Less may repeat a claim that the checker
	// holds already.
	LastPlaces float64 = 1e-14
	// DenseRowLength is the length past which a row may be kept dense as well, which trades memory for a vector kernel.
	DenseRowLength = 8
	// DenseRowSpread is the most columns that such a row may span for each entry.
	DenseRowSpread = 4
)
