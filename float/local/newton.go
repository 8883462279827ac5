package local

import (
	"context"
	"math"
)

const (
	maxIterations = 200
	// firstWeight and firstPrice are relative to the change in the goal that a typical move makes.
	// A heavier barrier would forget the start.
	firstWeight, firstPrice = 1e-2, 20
	// lastWeight is relative to the goal. Each active constraint leaves about that much of it unclaimed.
	lastWeight = 5e-11
	// maxRaises bounds how often the price of violation is multiplied by priceStep.
	maxRaises, priceStep = 5, 100
	// leastSmoothing keeps the slopes at a domain's edge below the price of crossing it.
	leastSmoothing = 1e-10
	// leastRounding and mostRounding are shares of its diagonal by which rounding may leave a Hessian indefinite.
	// The larger slows the steps along stiff rows, so the smaller is tried first.
	leastRounding, mostRounding = 3e-16, 1e-13
)

// newton is the state of the iteration.
type newton struct {
	mu, price          float64
	unit               float64 // the change in the goal that a typical move made at the start
	shift              float64 // what last had to be added to the Hessian
	violation          float64 // when the price was last raised
	raises, vainRaises int
	bent               bool // the last Hessian needed a shift
	origin             []float64
	slope              []float64 // the merit function's gradient, by slot
	step               []float64 // by slot
	curve              []float64 // by slot: the path is origin + t·step + t²·curve
	move               []float64 // by independent slot
	diagonal           []float64
	hessian, metric, l matrix
	corners            []corner
	fixedPool          []entry // backs the vectors that last for a search
}

// iterate runs the method from the prepared start. A stage is a run of steps at one weight and price.
func (s *Solver) iterate(ctx context.Context) (Status, int) {
	s.begin()
	merit, firstStage := s.merit(), true
	for iteration := 1; iteration <= maxIterations; iteration++ {
		decrement := s.direction()
		if ctx.Err() != nil || !finite(merit) || !finite(decrement) {
			return Stopped, iteration
		}
		rounding, allowed := 1e-14*s.size(&s.nodes[s.objective].form), 2*s.pricedViolation()+1
		var moved bool
		merit, moved = s.advance(merit, decrement, rounding)
		violation := s.pricedViolation()
		if violation > allowed { // the goal falls faster than the price rises: take the step back
			s.try(0)
			s.price *= 10
			merit = s.restate()
			continue
		}
		if largest(s.origin) > huge {
			return Stopped, iteration
		}
		s.linearize()

		last := s.mu <= 2*s.finalWeight()
		switch {
		case moved && decrement > s.centred(last)+rounding:
			if !firstStage || iteration%8 != 0 || decrement < 30*s.mu || s.mu > 10*s.unit {
				continue
			}
			s.mu *= 3 // the steps crawl along a curved row, too close to it
		case violation > 0:
			if firstStage = false; !s.raisePrice(violation) {
				return Stopped, iteration
			}
		case last && (moved || decrement <= 100*(s.mu+rounding)):
			return Converged, iteration
		case last:
			return Stopped, iteration
		default:
			firstStage = false
			s.mu = max(s.mu*min(0.1, max(0.01, math.Sqrt(s.mu/s.unit))), s.finalWeight())
		}
		merit = s.restate()
	}
	return Stopped, maxIterations
}

// centred returns the Newton decrement below which a stage is over.
func (s *Solver) centred(last bool) float64 {
	enough := 10 * s.mu
	if last {
		enough = s.mu / 10
	}
	if s.bent { // near a saddle the decrement is small too
		enough *= 1e-4
	}
	return enough
}

// raisePrice answers a stage that ended with the given violation. It reports false once that has stopped helping.
func (s *Solver) raisePrice(violation float64) bool {
	if violation > 0.9*s.violation {
		s.vainRaises++
	}
	s.raises++
	s.violation, s.price = violation, s.price*priceStep
	return s.raises <= maxRaises && s.vainRaises < 3
}

// begin chooses the barrier's weight, the prices and the multipliers.
func (s *Solver) begin() {
	n, size := len(s.free), len(s.space.independent)
	s.origin, s.slope, s.move, s.diagonal = zeroed(s.origin, n), zeroed(s.slope, n), zeroed(s.move, size), zeroed(s.diagonal, size)
	s.curve = zeroed(s.curve, n)
	s.smoothing, s.shift, s.bent = firstWeight, 0, false
	s.violation, s.raises, s.vainRaises = math.Inf(1), 0, 0
	s.evaluate(s.live)
	s.linearize()
	s.goalSlope()
	s.unit = 0
	for k, g := range s.slope {
		s.unit = max(s.unit, math.Abs(g)*s.scale[k])
	}
	if s.unit == 0 {
		s.unit = 1
	}
	s.mu, s.price = firstWeight*s.unit, firstPrice*s.unit
	s.reprice()
	s.measure()
	for i := range s.constraints {
		c := &s.constraints[i]
		c.split(s.mu)
		c.trust(min(s.mu/c.slack, s.unit/c.norm), s.mu)
	}
}

// restate returns the merit after a change of weight or price.
func (s *Solver) restate() float64 {
	width := max(min(s.mu/s.unit, firstWeight), leastSmoothing)
	if width != s.smoothing && s.smoothed {
		s.smoothing = width
		s.evaluate(s.live)
		s.linearize()
	}
	s.reprice()
	s.measure()
	merit := s.merit()
	for i := range s.constraints {
		s.constraints[i].trust(s.constraints[i].dual, s.mu)
	}
	return merit
}

func (s *Solver) finalWeight() float64 {
	return lastWeight * max(min(math.Abs(s.goal()), 100*s.unit), min(1, s.unit))
}

// pricedViolation returns the total of the violations that are more than the barrier's push explains,
// each weighted as it is priced.
func (s *Solver) pricedViolation() (sum float64) {
	for i := range s.constraints {
		c := &s.constraints[i]
		if -c.value*c.price > float64(10+2*len(s.free))*s.mu && -c.value > 1e-12*c.norm {
			sum -= c.value * c.price / s.price
		}
	}
	return sum
}

// goalSlope sets slope to the gradient of the goal.
func (s *Solver) goalSlope() {
	clear(s.slope)
	s.spread(s.slope, s.objective, 1)
}

// direction sets step to the Newton step. It returns the rate at which the merit falls along it.
func (s *Solver) direction() (decrement float64) {
	h := &s.hessian
	h.reset(s.slots, s.slots)
	s.goalSlope()
	clear(s.weight)
	s.weight[s.objective] = 1
	for i := range s.constraints {
		c := &s.constraints[i]
		addSparse(s.slope, s.mu*(damping/c.norm-1/c.slack), c.gradient)
		h.addSquare(c.stiffness, c.gradient)
		if !c.linear {
			addSparse(s.weight, -c.dual, c.terms)
		}
	}
	s.addHessian(h)
	s.space.restrict(h)
	s.bent = (s.bent || !s.factor(leastRounding)) && !s.factor(mostRounding)
	if s.bent && !s.convexify() {
		return math.NaN()
	}
	s.space.project(s.move, s.slope)
	s.l.solve(s.move)
	for k := range s.move {
		s.move[k] = -s.move[k]
	}
	s.space.extend(s.step, s.move)
	return -inner(s.slope, s.step)
}

// convexify adds to the Hessian about the least multiple of a metric that makes it positive definite. The metric
// measures a move against the room that the constraints leave, so that a sharp bend beside one bound, as of x^0.6,
// does not shorten the step in every other direction.
func (s *Solver) convexify() bool {
	m := &s.metric
	m.reset(s.slots, s.slots)
	for k, scale := range s.scale {
		m.row(k)[k] = 1 / (scale * scale)
	}
	for i := range s.constraints {
		c := &s.constraints[i]
		m.addSquare(1/(c.slack*c.slack+c.excess*c.excess), c.gradient)
	}
	s.space.restrict(m)
	added := 0.0
	for s.shift = max(s.shift/3, 1e-2*s.mu); s.shift < 1e40*s.unit; s.shift *= 4 {
		addDense(s.hessian.data, s.shift-added, m.data)
		if added = s.shift; s.factor(mostRounding) {
			return true
		}
	}
	return false
}

// factor factors the Hessian, with enough added to its diagonal to cover rounding and flat directions.
func (s *Solver) factor(rounding float64) bool {
	for i, k := range s.space.independent {
		s.diagonal[i] = 1e-8*s.mu/(s.scale[k]*s.scale[k]) + rounding*math.Abs(s.hessian.row(i)[i])
	}
	return s.l.factor(&s.hessian, s.diagonal)
}
