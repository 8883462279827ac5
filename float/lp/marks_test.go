package lp

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMarksFindTheirMembersAcrossEmptyGroups(t *testing.T) {
	const room = 5*64*groupWords + 70
	r, m := rand.New(rand.NewPCG(1, 0)), newMarks(room)
	for round := range 200 {
		var want []int32
		for range round % 7 {
			want = append(want, r.Int32N(room))
			m.add(want[len(want)-1])
		}
		slices.Sort(want)
		want = slices.Compact(want)
		last := len(m.words) - 1
		for _, i := range slices.Backward(want) {
			if w := int(i / 64); w <= last {
				if got := m.previous(last); got != w {
					t.Fatalf("round %d: the last word up to %d is %d, want %d", round, last, got, w)
				}
				last = w - 1
			}
		}
		if got := m.previous(last); got >= 0 {
			t.Fatalf("round %d: found the word %d before the first member", round, got)
		}
		if got := m.drain(nil); !slices.Equal(got, want) {
			t.Fatalf("round %d: drained %v, want %v", round, got, want)
		}
	}
}
