package lp

import (
	"math"

	"example.org/certify/float/internal/vec"
)

// listShare is how many dense elements cost as much as one on a list.
const listShare = 8

// A vector has an element for each variable. If it is listed, it is zero
// from head on, except on its support.
type vector struct {
	at      []float64
	support []int32
	head    int
	listed  bool
}

// clear zeroes z and leaves it unlisted.
func (z *vector) clear() {
	if !z.listed {
		clear(z.at)
		return
	}
	clear(z.at[:z.head])
	for _, v := range z.support {
		z.at[v] = 0
	}
	z.listed = false
}

// list takes the support from m, and keeps it if that will save time.
func (z *vector) list(m *marks) {
	z.support = m.drain(z.support[:0])
	z.head, z.listed = 0, len(z.support)*listShare < len(z.at)
}

// parts returns the length of the dense part of z and the support of the rest.
func (z *vector) parts() (head int, support []int32) {
	if z.listed {
		return z.head, z.support
	}
	return len(z.at), nil
}

// addTo adds f·z to y.
func (z *vector) addTo(y []float64, f float64) {
	head, support := z.parts()
	vec.Axpy(y[:head], f, z.at)
	for _, v := range support {
		y[v] += f * z.at[v]
	}
}

// steepest adds a·z² + b·z·tau to each weight.
func (z *vector) steepest(weight, tau []float64, a, b float64) {
	head, support := z.parts()
	vec.Steepest(weight[:head], z.at, tau, a, b, leastWeight)
	for _, v := range support {
		if weight[v] += z.at[v] * (a*z.at[v] + b*tau[v]); !(weight[v] > leastWeight) {
			weight[v] = leastWeight
		}
	}
}

// devex raises each weight to a·z².
func (z *vector) devex(weight []float64, a float64) {
	head, support := z.parts()
	vec.Devex(weight[:head], z.at, a)
	for _, v := range support {
		if w := a * z.at[v] * z.at[v]; w > weight[v] {
			weight[v] = w
		}
	}
}

// priceBlock is the number of variables of which a pricer remembers the worst.
const priceBlock = 64

// A pricer finds the variable that is furthest from its interval, for its
// weight. While only listed vectors change the values, it looks again at just
// the blocks that they touch.
type pricer struct {
	value, lo, hi, weight []float64
	tol                   float64

	sparse bool // every change since the last search was listed
	kept   bool // worst and score hold for the blocks that are not dirty
	dirty  marks
	blocks []int32
	worst  []int32
	score  []float64
	leader []int32 // for each run of priceBlock blocks: the first of the greatest score
}

func (p *pricer) start(value, lo, hi, weight []float64, tol float64) {
	p.value, p.lo, p.hi, p.weight, p.tol, p.sparse = value, lo, hi, weight, tol, false
}

// add adds f·z to the values. Intervals and weights may change on its support too.
func (p *pricer) add(f float64, z *vector) {
	z.addTo(p.value, f)
	if p.sparse = p.sparse && z.listed && z.head == 0; p.sparse && p.kept {
		for _, v := range z.support {
			p.dirty.add(v / priceBlock)
		}
	}
}

// touch notes a change to the interval of v.
func (p *pricer) touch(v int) {
	if p.sparse && p.kept {
		p.dirty.add(int32(v / priceBlock))
	}
}

// chooseAmong is choose for when only the first head variables and those at
// offset+rows[t] can be infeasible.
func (p *pricer) chooseAmong(head, offset int, rows []int32) int {
	p.sparse = false
	x := p.value
	lo, hi, weight := p.lo[:len(x)], p.hi[:len(x)], p.weight[:len(x)]
	best, most := vec.Worst(x[:head], lo, hi, weight, p.tol), 0.0
	if best >= 0 {
		e := max(lo[best]-x[best], x[best]-hi[best])
		most = e * e / weight[best]
	}
	for _, i := range rows {
		v := offset + int(i)
		if e := max(lo[v]-x[v], x[v]-hi[v]); e*math.Abs(e) >= most*weight[v] && e > p.tol {
			best, most = v, e*e/weight[v]
		}
	}
	return best
}

// choose returns the worst variable, or -1 if all are feasible.
func (p *pricer) choose() int {
	n := len(p.value)
	if !p.sparse || n < 16*priceBlock {
		p.sparse, p.kept = true, false
		return vec.Worst(p.value, p.lo, p.hi, p.weight, p.tol)
	}
	if count := (n + priceBlock - 1) / priceBlock; !p.kept {
		if p.dirty.room() < count {
			p.dirty = newMarks(count)
		}
		p.worst, p.score = filled(p.worst, count, -1), filled(p.score, count, 0)
		p.leader = filled(p.leader, (count+priceBlock-1)/priceBlock, 0)
		for b := range count {
			p.dirty.add(int32(b))
		}
		p.kept = true
	}
	p.blocks = p.dirty.drain(p.blocks[:0])
	for _, b := range p.blocks {
		at := int(b) * priceBlock
		p.score[b] = 0
		if v := vec.Worst(p.value[at:min(at+priceBlock, n)], p.lo[at:], p.hi[at:], p.weight[at:], p.tol); v >= 0 {
			v += at
			e := max(p.lo[v]-p.value[v], p.value[v]-p.hi[v])
			p.worst[b], p.score[b] = int32(v), e*e/p.weight[v]+math.SmallestNonzeroFloat64
		}
	}
	for t, b := range p.blocks {
		if run := b / priceBlock; t == 0 || run != p.blocks[t-1]/priceBlock {
			p.leader[run] = p.lead(int(run))
		}
	}
	best, most := -1, 0.0
	for _, b := range p.leader {
		if p.score[b] > most {
			best, most = int(p.worst[b]), p.score[b]
		}
	}
	return best
}

// lead returns the first block of the greatest score in a run.
func (p *pricer) lead(run int) int32 {
	first := run * priceBlock
	best, most := 0, 0.0
	for t, score := range p.score[first:min(first+priceBlock, len(p.score))] {
		if score > most {
			best, most = t, score
		}
	}
	return int32(first + best)
}
