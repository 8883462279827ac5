package lp

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"
)

var seedFactor = flag.Int("seeds", 1, "multiplies the number of random problems")

// A shape describes a family of random problems.
type shape struct {
	name          string
	seeds         int
	columns, rows int
	perRow        int     // the most elements in a row
	whole         bool    // small whole numbers, which make ties
	open          float64 // the share of absent column bounds
	soft          float64 // the share of soft rows
	free          float64 // the share of rows without bounds
	dense         int     // rows over all columns, which come first
	spread        float64 // the decades over which magnitudes vary
	offset        float64 // the decade around which those of the columns do
}

// A fuzzer changes a problem at random. Most bounds admit a hidden point, so
// that most problems are feasible.
type fuzzer struct {
	*mirror
	shape
	*rand.Rand
	point []float64
	saved [3]Snapshot
}

func newFuzzer(sh shape, seed uint64) *fuzzer {
	f := &fuzzer{shape: sh, Rand: rand.New(rand.NewPCG(seed, 1))}
	f.mirror = newMirror(sh.columns/2 + 1 + f.IntN(sh.columns/2))
	for j := range f.n {
		f.size[j] = f.magnitude() * math.Pow(10, f.offset)
		f.point = append(f.point, f.number()*f.size[j])
		f.changeBounds(j)
		f.setCost(j, f.number()/f.size[j])
	}
	for range sh.dense {
		f.add(f.randomRow(all(f.n)))
	}
	for range sh.rows/2 + f.IntN(sh.rows/2+1) {
		f.addRandomRow()
	}
	return f
}

func (f *fuzzer) magnitude() float64 { return math.Pow(10, f.spread*(f.Float64()-0.5)) }

func (f *fuzzer) number() float64 {
	if f.whole {
		return float64(f.IntN(5) - 2)
	}
	return f.NormFloat64()
}

func (f *fuzzer) around(centre, size, open float64) (lo, hi float64) {
	if f.IntN(10*f.shape.rows) == 0 {
		centre += 5 * size * f.number()
	}
	lo, hi = centre-size*math.Abs(f.number()), centre+size*math.Abs(f.number())
	if f.IntN(12) == 0 {
		return centre, centre
	}
	if f.Float64() < open {
		lo = -inf()
	}
	if f.Float64() < open {
		hi = inf()
	}
	return lo, hi
}

func (f *fuzzer) changeBounds(j int) {
	lo, hi := f.around(f.point[j], f.size[j], f.open)
	f.setBounds(j, lo, hi)
}

func (f *fuzzer) randomRow(index []int32) (_ []int32, value []float64, lo, hi float64) {
	if index == nil {
		for _, j := range f.Perm(f.n)[:1+f.IntN(min(f.perRow, f.n))] {
			index = append(index, int32(j))
		}
	}
	size, centre := f.magnitude(), 0.0
	for t, j := range index {
		value = append(value, f.number()*size/f.size[j])
		centre += value[t] * f.point[j]
	}
	if f.free > 0 && f.Float64() < f.free {
		return index, value, -inf(), inf()
	}
	lo, hi = f.around(centre, size, 0.4)
	return index, value, lo, hi
}

func (f *fuzzer) addRandomRow() { f.changePenalty(f.add(f.randomRow(nil))) }

func (f *fuzzer) changePenalty(i int) {
	p := inf()
	if _, size := f.mirror.rows[i].at(f.point, f.size); f.Float64() < f.soft {
		if p = math.Abs(f.number()); !f.whole {
			p *= 4 / size
		}
	}
	f.setPenalty(i, p)
}

func (f *fuzzer) mutate() {
	j, i := f.IntN(f.n), f.IntN(len(f.mirror.rows))
	r := f.mirror.rows[i]
	switch kind := f.IntN(24); {
	case kind < 5:
		f.changeBounds(j)
	case kind < 10:
		f.setCost(j, f.number()/f.size[j])
	case kind < 12:
		f.Save(&f.saved[f.IntN(len(f.saved))])
	case kind < 14:
		f.Restore(&f.saved[f.IntN(len(f.saved))])
	case kind == 14 && f.IntN(8) == 0:
		f.Reset()
	case kind < 16 || !r.live:
		f.addRandomRow()
	case kind < 18:
		f.remove(i)
	case kind < 21:
		if kind == 20 {
			r.index = nil
		}
		index, value, lo, hi := f.randomRow(r.index)
		f.set(i, index, value, lo, hi)
	case kind == 21:
		centre, size := r.at(f.point, f.size)
		if f.whole {
			size = 1
		}
		lo, hi := f.around(centre, size/4, 0.5)
		f.setRowBounds(i, lo, hi)
	case kind == 22:
		other := f.mirror.rows[f.IntN(len(f.mirror.rows))]
		f.set(i, other.index, other.value, other.lo, other.hi)
	default:
		f.changePenalty(i)
	}
}

func shapes() []shape {
	return []shape{
		{name: "tiny", seeds: 150, columns: 4, rows: 4, perRow: 4, whole: true, open: 0.4, soft: 0.2},
		{name: "boxed", seeds: 40, columns: 40, rows: 15, perRow: 40},
		{name: "open", seeds: 40, columns: 20, rows: 25, perRow: 10, open: 0.5},
		{name: "degenerate", seeds: 40, columns: 30, rows: 50, perRow: 6, whole: true, open: 0.2},
		{name: "soft", seeds: 30, columns: 20, rows: 120, perRow: 3, open: 0.1, soft: 0.85},
		{name: "soft degenerate", seeds: 30, columns: 20, rows: 120, perRow: 2, whole: true, soft: 0.9},
		{name: "badly scaled", seeds: 40, columns: 25, rows: 30, perRow: 12, open: 0.2, soft: 0.1, spread: 8},
		{name: "mostly free", seeds: 20, columns: 60, rows: 300, perRow: 4, open: 0.05, soft: 0.4, free: 0.91},
		{name: "minute", seeds: 20, columns: 20, rows: 20, perRow: 8, open: 0.1, spread: 3, offset: -8},
		{name: "vast", seeds: 20, columns: 20, rows: 20, perRow: 8, open: 0.1, spread: 3, offset: 9},
		{name: "large", seeds: 3, columns: 500, rows: 500, perRow: 6, open: 0.05, soft: 0.1},
		{name: "very sparse", seeds: 2, columns: 2000, rows: 1200, perRow: 3, open: 0.002, soft: 0.1},
		{name: "bordered", seeds: 2, columns: 600, rows: 1200, perRow: 2, dense: 1},
		{name: "large degenerate", seeds: 3, columns: 500, rows: 500, perRow: 5, whole: true, open: 0.05},
	}
}

func TestCertificatesUnderRandomChanges(t *testing.T) {
	seen := map[Status]int{}
	for _, sh := range shapes() {
		t.Run(sh.name, func(t *testing.T) {
			for seed := range uint64(sh.seeds * *seedFactor) {
				f := newFuzzer(sh, seed)
				for step := range 60 {
					limits := Limits{Cutoff: inf()}
					if f.IntN(4) == 0 && finite(f.Objective()) {
						limits.Cutoff = f.Objective() + f.number()
					}
					if f.IntN(8) == 0 {
						f.Solve(Limits{Cutoff: inf(), Iterations: 1 + f.IntN(3)})
					}
					status := f.Solve(limits)
					seen[status]++
					err := f.checkTableau(f.IntN(f.n))
					if err == nil {
						err = f.check(status, limits.Cutoff)
					}
					if err != nil {
						t.Errorf("seed %d, step %d, %v: %v", seed, step, status, err)
						break
					}
					for range 1 + f.IntN(8) {
						f.mutate()
					}
				}
			}
		})
	}
	for status := range Stalled {
		if seen[status] == 0 {
			t.Errorf("no problem was %v", status)
		}
	}
	t.Log(seen)
}
