package tuning

// Tangents to convex terms, and planes under compounds.
const (
	// KeptTangents is the most tangents of one term that the program holds. More saves rounds and slows each pivot.
	KeptTangents = 6
	// PlanesPerInput is how many more planes a compound keeps for each of its inputs.
	PlanesPerInput = 3
	// TangentShare is the least share of the worst error that earns a term a tangent. Less adds more rows in fewer
	// rounds.
	TangentShare float64 = 1e-3
	// LargeTangentError is the relative error that earns a first round of tangents whatever the duals say.
	LargeTangentError float64 = 0.1
	// AssumedGap stands for the relative gap while there is no point to measure it by.
	AssumedGap float64 = 0.1
	// TangentRounds is the most rounds of tangents at a node that must be split anyway.
	TangentRounds = 8
	// FreeTangentRounds is how many of those need not show a gain.
	FreeTangentRounds = 2
	// TangentPromise is the share of the gap that tangents must stand to recover, for a round to beat a split.
	TangentPromise float64 = 0.2
	// TangentGain is the share of the gap that a round must close to earn another.
	TangentGain float64 = 0.02
	// EdgeApproach is the factor by which each tangent comes nearer to the edge of a domain. More takes fewer rounds
	// and steeper rows.
	EdgeApproach float64 = 8
	// NearestToEdge is the least share of the way inward at which a compound is evaluated, when it has no value or
	// slope at the edge.
	NearestToEdge float64 = 1e-14
	// OffCentre places a first plane where the centre has none, as at the tip of a cone. Any share short of 1 does.
	OffCentre float64 = 0.7
	// PlaneDepthParts asks a plane to cut off one part in so many of the error. More accepts flatter planes that gain
	// less.
	PlaneDepthParts float64 = 16
	// LeastSwitchShare is how far from 0 and 1 a switch must be for a perspective cut.
	LeastSwitchShare float64 = 1e-4
	// KinkOffset is how far to each side of a kink its two tangents touch, as a share of the interval. More loosens the
	// bound.
	KinkOffset float64 = 0x1p-40
	// TouchSpreadParts sets two tangents so far apart on an infinite interval that each falls outward. More is tighter
	// and nearer to level.
	TouchSpreadParts float64 = 16
	// PeakSteps bounds the Newton steps towards a group's peak.
	PeakSteps = 80
	// CrawlSteps is how many of its steps the bracket must hold for Newton's method to give way to bisection.
	CrawlSteps float64 = 16
	// PeakTolerance is the relative step at which they stop. The bound loses about its square.
	PeakTolerance float64 = 1e-6
)
