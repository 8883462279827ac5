package tuning

// Cuts for integers.
const (
	// CutRounds bounds the rounds of cuts at the root, before another kind joins in.
	CutRounds = 30
	// LongCutRows is the number of rows from which those rounds may take so long that the bound is proved before them.
	LongCutRows = 2000
	// CutsPerRound is the most cuts that one round adds. More takes fewer rounds of larger programs.
	CutsPerRound = 200
	// CutAge is how many rounds a cut may stay slack before it leaves the program. Less keeps it small, and finds cuts
	// again.
	CutAge = 2
	// LeastCutGain is the share of the gap that the cuts must close, to be worth their rows at every node.
	LeastCutGain float64 = 0.05
	// WidestCutGap caps that gap, relative to the bound, since the first points may be poor or missing.
	WidestCutGap float64 = 0.03
	// CutPasses is the most passes of such rounds. Each makes cuts from those of the one before, and starts a new program.
	CutPasses = 4
	// A further pass needs the last to have closed PromisingCutGain of the gap, and left more than PromisingFractions
	// integers fractional. Branching soon settles fewer.
	PromisingCutGain float64 = 0.2
	// PromisingFractions is that number.
	PromisingFractions = 10
	// CutStallRounds is the number of rounds over which progress is judged.
	CutStallRounds = 3
	// CutStallGain is the share of the gain so far that those rounds must add, for more to follow.
	CutStallGain float64 = 0.005
	// CutStallGap is the share of the remaining gap that does as well.
	CutStallGap float64 = 0.03
	// CutTrialRounds is how many rounds the cuts get to reach LeastCutGain.
	CutTrialRounds = 6
	// SameCutDepth is the difference in depth below which two cuts on one column count as one, and only the first is
	// built.
	SameCutDepth float64 = 1e-13
	// LeastCutViolation is the least violation of a scaled cut that the simplex would notice.
	LeastCutViolation float64 = 1e-6
	// LeastCutCoefficient rejects a scaled cut with a smaller coefficient, which would make bases ill-conditioned.
	LeastCutCoefficient float64 = 1e-7
	// LeastCutDepth is the least distance by which a cut must miss the solution. Less adds cuts that hardly move the
	// bound.
	LeastCutDepth float64 = 1e-4
	// LinearizationInset is the share of the way to the middle by which a point of tangency for a cut moves in.
	LinearizationInset float64 = 1e-3
	// ParallelCuts is the cosine above which a cut repeats a deeper one of its round. Less keeps the program smaller.
	ParallelCuts float64 = 0.97
	// GomoryRows is the most rows of the tableau that one round tries.
	GomoryRows = 100
	// GomoryLeastFraction is the least distance from an integer that is worth a row. Less gives badly scaled cuts.
	GomoryLeastFraction float64 = 0.01
	// GomoryLeastWeight is the weight below which a row's part in the tableau is noise.
	GomoryLeastWeight float64 = 1e-11
	// GomoryLeastCoefficient is the least ratio of two coefficients of such a cut. More weakens it.
	GomoryLeastCoefficient float64 = 1e-6
	// GomoryLength, plus one for each GomoryLengthParts columns, is the most entries of such a cut. Longer ones raise the
	// root's bound, and slow every node.
	GomoryLength, GomoryLengthParts = 30, 20
	// CutCoefficientBits is the precision of a rounded cut's coefficients. Fewer shorten the proof, and weaken the cut.
	CutCoefficientBits = 40
	// MIRRows is the most rows that are added up for one mixed-integer rounding cut, apart from variable bounds. More
	// finds more, and denser, cuts.
	MIRRows = 8
	// MIREnoughDepth is the depth at which no further row is added to a sum. More finds deeper cuts, more slowly.
	MIREnoughDepth float64 = 0.1
	// MIRRowLength keeps out the rows whose cuts would be slow to find and to use.
	MIRRowLength = 500
	// MIRSlack is how far from tight a row may be, relative to its largest coefficient. Slacker rows seldom give a
	// violated cut.
	MIRSlack float64 = 0.1
	// MIRScales is the most coefficients that are tried as the divisor of one sum.
	MIRScales = 8
	// MIRMultiple is the largest power of two by which the best of those scales is then multiplied.
	MIRMultiple = 8
	// MIRCancellation is the relative size below which a coefficient of the sum has cancelled.
	MIRCancellation float64 = 1e-12
	// MIRLeastRoom is the distance from its bounds past which a continuous column is worth another row.
	MIRLeastRoom float64 = 1e-6
	// MIRLengthCost is the slack that one more entry of a row counts for, so that the shortest tight row is taken.
	MIRLengthCost float64 = 1e-6
	// MIRBetterDepth is the relative gain in depth for which a later scale replaces an earlier one.
	MIRBetterDepth float64 = 1e-9
	// MIRLeastFraction keeps the right side this far from a whole number. A demand over a big M is a small fraction.
	MIRLeastFraction float64 = 1e-5
	// MIRLargestConstant is the right side past which its fraction is too uncertain to use.
	MIRLargestConstant float64 = 1e7
	// PathRows is the most balances on the path of one cut, each of which may cost a step.
	PathRows = 30
	// PathRowLength keeps out the rows that are too long to be such a balance.
	PathRowLength = 20
	// CutBits bounds the numbers from which a cut is made. Longer ones cost more than a cut can save.
	CutBits = 2048
	// FixedParts restates a linear model without its fixed variables once they are more than one in so many.
	FixedParts = 5
	// Restarts is how often the root may do that after its cuts, and then make cuts again.
	Restarts = 3
	// BigMParts lowers a big M only by at least one part in so many, since each costs an exact step.
	BigMParts = 50
)

// Covers by concave terms.
const (
	// LeastCoverTerms is the fewest such terms for which covers are sought. Branching soon settles fewer.
	LeastCoverTerms = 8
	// CoverColumnRows is the most rows that may hold such a term's argument. Covers rest on sums in which columns cancel.
	CoverColumnRows = 6
	// LeastCoverGain is the share of the gap that they must close, to repay a column for each term.
	LeastCoverGain float64 = 0.4
	// CoverTrialRounds is the number of rounds in which they must get half as far.
	CoverTrialRounds = 2
	// CoverRows is the most rows in a sum, and CoverMisses how many may be added in a row that give no cut.
	CoverRows, CoverMisses = 40, 4
	// CoverWork bounds the entries that a round looks at.
	CoverWork = 2_000_000
	// LeastCoverViolation is the least by which a cover, whose right side is 1, must fail.
	LeastCoverViolation float64 = 1e-3
	// CoverMargin is the share of the numbers in a cover by which it is weakened, for their rounding.
	CoverMargin float64 = 1e-11
	// LargestCoverSize bounds those numbers, which grow as a term comes near to being a line.
	LargestCoverSize float64 = 1e4
)
