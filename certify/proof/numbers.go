package proof

// A numberSet is a bit set in which a full word gives way to one bit of the level above,
// so its size follows the gaps between the numbers and not their count.
type numberSet map[numberWord]uint64

// A numberWord names a word. Each of its bits stands for 64^level numbers.
type numberWord struct{ level, index uint64 }

// numberLevels is enough for 64 bits, at 6 to a level.
const numberLevels = 11

func (s numberSet) has(number int) bool {
	n := uint64(number)
	for level := range uint64(numberLevels) {
		if s[numberWord{level, n / 64}]>>(n%64)&1 != 0 {
			return true
		}
		n /= 64
	}
	return false
}

// add puts in a number that the set does not have.
func (s numberSet) add(number int) {
	for level, n := uint64(0), uint64(number); ; level, n = level+1, n/64 {
		word := numberWord{level, n / 64}
		if s[word] |= 1 << (n % 64); s[word] != ^uint64(0) {
			return
		}
		delete(s, word)
	}
}
