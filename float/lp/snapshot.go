package lp

// maxSavedKernel is the largest kernel whose inverse a Snapshot keeps.
const maxSavedKernel = 192

// A Snapshot holds a basis. Its zero value is the basis with no tight row.
type Snapshot struct {
	state  []State
	base   int
	weight []float64

	owner          *Solver // whose inverse this is, if one was saved
	layout         int
	updates        int
	basics, tights []int32
	stamps         []uint64
	inverse        []float64
	version        uint64 // of the sparse factors, which can undo their corrections; or 0
}

// Save copies the basis into to, reusing its memory.
func (s *Solver) Save(to *Snapshot) {
	to.state, to.base = append(to.state[:0], s.state...), s.base
	to.weight = append(to.weight[:0], s.xWeight...)
	to.owner = nil
	if !s.factored || !s.sparse && len(s.basics) > maxSavedKernel {
		return
	}
	to.owner, to.layout, to.updates = s, s.layout, s.updates
	to.basics = append(to.basics[:0], s.basics...)
	to.tights = append(to.tights[:0], s.tights...)
	to.stamps = append(to.stamps[:0], s.stamps...)
	to.inverse, to.version = to.inverse[:0], 0
	if s.sparse {
		to.version = s.factors.version(s.updates)
		return
	}
	for c := range s.basics {
		to.inverse = append(to.inverse, s.inverse.row(c)...)
	}
}

// Restore returns to a saved basis, which may come from another Solver with the
// same columns. Bounds, costs and rows stay as they are, and may have changed
// in any way since Save.
func (s *Solver) Restore(from *Snapshot) {
	if from.base != s.base {
		s.Reset()
		return
	}
	saved := from.state[:min(len(from.state), len(s.state))]
	for v, t := range saved {
		if s.state[v] != t {
			s.place(v, t)
		}
	}
	for v := len(saved); v < len(s.state); v++ {
		s.place(v, Basic)
	}
	copy(s.xWeight, from.weight)
	s.xCurrent, s.dCurrent = false, false
	s.sparse = from.version != 0
	s.factored = from.owner == s && from.layout == s.layout && (!s.sparse || from.version == s.factors.version(from.updates))
	if !s.factored {
		return
	}
	s.basics = append(s.basics[:0], from.basics...)
	s.tights = append(s.tights[:0], from.tights...)
	s.stamps = append(s.stamps[:0], from.stamps...)
	for t, j := range s.basics {
		s.slot[j], s.slot[s.base+int(s.tights[t])] = int32(t), int32(t)
	}
	s.fitScratch()
	if s.sparse {
		s.factors.truncate(from.updates)
	} else {
		s.inverse.load(len(s.basics), from.inverse)
	}
	s.updates, s.rowsChanged = from.updates, true
}
