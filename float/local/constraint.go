package local

import "math"

const (
	// leeway relaxes each elastic linear row, relative to its norm and to the barrier's weight, so that opposed
	// rows leave a sliver between them that is no stiffer than an ordinary active row.
	leeway = 0.2
	// damping is a slight price on slack, which keeps the barrier from pushing a variable to infinity.
	damping = 1e-2
	// edgePrice multiplies the price of leaving a domain, at whose edge slopes grow without bound.
	edgePrice = 1e3
)

// A constraint is an inequality value ≥ 0 in the search. With barrier weight μ, it adds to the merit function
//
//	min { price·excess - μ·log(slack) - μ·log(excess) : slack - excess = value },
//
// whose slope in value is -μ/slack. A hard constraint has no excess, and is never violated.
type constraint struct {
	row
	hard          bool
	gradient      []entry
	norm, price   float64 // norm is the change that a typical move makes
	value         float64
	slack, excess float64
	dual          float64 // the multiplier, between 0 and price
	stiffness     float64 // how fast the multiplier falls as value grows
	change        float64 // the rate of value along the step
	before        float64 // value before the step
	predicted     float64 // the multiplier after the step, if value stays as it is
}

// split sets slack and excess from value.
func (c *constraint) split(mu float64) {
	if c.hard {
		c.slack = c.value
		return
	}
	m, half := mu/c.price, math.Abs(c.value)/2
	root := math.Sqrt(half*half + m*m)
	c.slack, c.excess = m+root+half, m+m*m/(root+half)
	if c.value < 0 {
		c.slack, c.excess = c.excess, c.slack
	}
}

// trust sets the multiplier to y, as far as that is plausible beside the one that the slack implies.
func (c *constraint) trust(y, mu float64) {
	const spread = 1e4
	implied := mu / c.slack
	c.dual = min(max(y, implied/spread), implied*spread)
	compliance := c.slack / c.dual
	if !c.hard {
		rest := max(c.price-c.dual, mu/c.excess/spread, 1e-14*c.price)
		c.dual = min(c.dual, c.price-min(rest, c.price/2))
		compliance = c.slack/c.dual + c.excess/rest
	}
	c.stiffness = 1 / compliance
}

// measure computes each constraint's value.
func (s *Solver) measure() {
	for i := range s.constraints {
		c := &s.constraints[i]
		if c.value = s.at(&c.form); c.linear && !c.hard {
			c.value += leeway * s.mu / s.unit * c.norm
		}
	}
}

// merit returns the function that the steps lower, from the values last measured. Outside the bounds it is +Inf.
func (s *Solver) merit() float64 {
	sum, logs, product := s.goal(), 0.0, 1.0
	for i := range s.constraints {
		c := &s.constraints[i]
		if c.split(s.mu); !(c.slack > 0) {
			return math.Inf(1)
		}
		sum += s.mu * damping * c.value / c.norm
		if product *= c.slack; !c.hard {
			sum += c.price * c.excess
			product *= c.excess * c.price / s.mu
		}
		if product < 1e-150 || product > 1e150 {
			logs, product = logs+math.Log(product), 1
		}
	}
	if sum -= s.mu * (logs + math.Log(product)); finite(sum) {
		return sum
	}
	return math.Inf(1)
}

// goal returns the value of the objective.
func (s *Solver) goal() float64 { return s.value[s.objective] }

// linearize finds the gradients at the point last evaluated.
func (s *Solver) linearize() {
	s.differentiate()
	for i := range s.constraints {
		if c := &s.constraints[i]; !c.linear {
			c.gradient = s.gradientOf(&c.form, &s.pool)
		}
	}
}

// reach returns the greatest change in a function with this gradient that a typical move of one variable makes.
func (s *Solver) reach(gradient []entry) (change float64) {
	for _, e := range gradient {
		change = max(change, math.Abs(e.value)*s.scale[e.at])
	}
	return change
}

// reprice brings the scales, norms and prices up to date with the point.
func (s *Solver) reprice() {
	for k, j := range s.free {
		s.scale[k] = min(s.upper[j]-s.lower[j], max(1, math.Abs(s.value[j])))
	}
	for i := range s.constraints {
		c := &s.constraints[i]
		if c.norm = s.reach(c.gradient); !c.linear { // a gradient may vanish
			c.norm = max(c.norm, 1e-2*s.size(&c.form), 1e-6)
		}
		if c.price = s.price / c.norm; c.domain {
			c.price *= edgePrice
		}
	}
}

// worstViolation returns the most by which a constraint is violated, relative to its norm.
func (s *Solver) worstViolation() (worst float64) {
	for i := range s.constraints {
		c := &s.constraints[i]
		if v := s.at(&c.form); !(v >= 0) {
			worst = max(worst, -v/max(c.norm, s.size(&c.form), 1e-3))
		}
	}
	return worst
}
