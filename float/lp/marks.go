package lp

import "math/bits"

// groupWords is the number of words of a set of marks that share a flag.
const groupWords = 32

// marks is a set of small numbers. A large one is nearly empty, so its flags let a search pass over most of it.
type marks struct {
	words []uint64
	used  []bool // by group of words; false only if they are all 0
}

// newMarks returns an empty set with room for the numbers below n.
func newMarks(n int) marks {
	words := (n + 63) / 64
	return marks{make([]uint64, words), make([]bool, (words+groupWords-1)/groupWords)}
}

func (m *marks) room() int { return 64 * len(m.words) }

func (m *marks) add(i int32) {
	w := uint32(i) / 64
	m.words[w] |= 1 << (i & 63)
	m.used[w/groupWords] = true
}

func (m *marks) clear() {
	clear(m.words)
	clear(m.used)
}

// next returns the first word from w on that is not empty, or a number that is at least the length.
func (m *marks) next(w int) int {
	for w < len(m.words) && m.words[w] == 0 {
		w++
		for w%groupWords == 0 && w < len(m.words) && !m.used[w/groupWords] {
			w += groupWords
		}
	}
	return w
}

// previous is next in the other direction. It returns a negative number if there is none.
func (m *marks) previous(w int) int {
	for w >= 0 && m.words[w] == 0 {
		if m.used[w/groupWords] {
			w--
		} else {
			w -= w%groupWords + 1
		}
	}
	return w
}

// drain appends the members to list in order, and empties the set.
func (m *marks) drain(list []int32) []int32 {
	for w := m.next(0); w < len(m.words); w = m.next(w + 1) {
		for word := m.words[w]; word != 0; word &= word - 1 {
			list = append(list, int32(w<<6+bits.TrailingZeros64(word)))
		}
		m.words[w] = 0
	}
	clear(m.used)
	return list
}
