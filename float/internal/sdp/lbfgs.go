package sdp

import (
	"context"

	"example.org/certify/float/internal/vec"
	"example.org/certify/internal/search/tuning"
)

// A memory is what L-BFGS keeps: the last few steps, and the changes of the gradient over them.
type memory struct {
	steps, changes            [][]float64 // the newest is last
	curvatures, weights       []float64
	gradient, next, direction []float64
	spare                     [][]float64
}

func newMemory(n int) memory {
	m := memory{gradient: make([]float64, n), next: make([]float64, n), direction: make([]float64, n)}
	m.weights = make([]float64, tuning.QuasiNewtonPairs)
	for range 2 * tuning.QuasiNewtonPairs {
		m.spare = append(m.spare, make([]float64, n))
	}
	return m
}

func (m *memory) forget(pairs int) {
	m.spare = append(append(m.spare, m.steps[:pairs]...), m.changes[:pairs]...)
	m.steps, m.changes, m.curvatures = m.steps[pairs:], m.changes[pairs:], m.curvatures[pairs:]
}

// remember takes in a step of the given length along the direction, after which the gradient is next.
func (m *memory) remember(length float64) {
	curvature := length * (vec.Dot(m.direction, m.next) - vec.Dot(m.direction, m.gradient))
	if curvature > 0 {
		if len(m.spare) == 0 {
			m.forget(1)
		}
		last := len(m.spare) - 2
		step, change := m.spare[last], m.spare[last+1]
		m.spare = m.spare[:last]
		clear(step)
		vec.Axpy(step, length, m.direction)
		copy(change, m.next)
		vec.Axpy(change, -1, m.gradient)
		m.steps, m.changes, m.curvatures = append(m.steps, step), append(m.changes, change), append(m.curvatures, curvature)
	}
	m.gradient, m.next = m.next, m.gradient
}

// aim sets the direction, by Nocedal's two loops.
func (m *memory) aim() {
	rest := m.next
	copy(rest, m.gradient)
	for k := len(m.steps) - 1; k >= 0; k-- {
		m.weights[k] = vec.Dot(m.steps[k], rest) / m.curvatures[k]
		vec.Axpy(rest, -m.weights[k], m.changes[k])
	}
	scale := 1.0
	if last := len(m.steps) - 1; last >= 0 {
		scale = m.curvatures[last] / vec.Dot(m.changes[last], m.changes[last])
	}
	clear(m.direction)
	vec.Axpy(m.direction, -scale, rest)
	for k := range m.steps {
		back := vec.Dot(m.changes[k], m.direction) / m.curvatures[k]
		vec.Axpy(m.direction, -m.weights[k]-back, m.steps[k])
	}
}

// minimize takes up to so many steps of L-BFGS on the unknowns, until the gradient's square has fallen to the given
// share. It leaves the solver evaluated where it stops.
func (s *Solver) minimize(ctx context.Context, steps int, fall float64) {
	m := &s.memory
	m.forget(len(m.steps))
	value := s.evaluate(m.gradient)
	first := vec.Dot(m.gradient, m.gradient)
	for range steps {
		m.aim()
		slope := vec.Dot(m.direction, m.gradient)
		next, length := s.backtrack(value, slope)
		if length == 0 {
			return
		}
		value = next
		m.remember(length)
		if vec.Dot(m.gradient, m.gradient) < fall*first || ctx.Err() != nil {
			return
		}
	}
}

// backtrack moves along the direction until Armijo's condition holds. It returns a length of 0 if none will do.
func (s *Solver) backtrack(value, slope float64) (next, length float64) {
	const sufficient = 1e-4
	m, moved := &s.memory, 0.0
	for length = 1; length > tuning.ShortestStep; {
		vec.Axpy(s.u, length-moved, m.direction)
		moved = length
		next = s.evaluate(m.next)
		if next <= value+sufficient*length*slope {
			return next, length
		}
		parabola := -slope * length / (2 * (next - value - slope*length))
		if !(parabola > 0.1) {
			parabola = 0.1
		}
		length *= min(parabola, 0.5)
	}
	return next, 0
}
