package ratio

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

// random favours the sizes at which the shortcuts change over.
func random(r *rand.Rand) *big.Rat {
	part := func() *big.Int {
		n := new(big.Int).Lsh(big.NewInt(1), []uint{0, 0, 0, 1, 2, 30, 31, 32, 62, 63, 64, 100}[r.IntN(12)])
		return n.Add(n, big.NewInt(r.Int64N(3)-1))
	}
	num, den := part(), part()
	if r.IntN(2) == 0 {
		num.Neg(num)
	}
	if den.Sign() == 0 && num.IsInt64() {
		return Int(num.Int64())
	}
	return new(big.Rat).SetFrac(num, den.Add(den, big.NewInt(int64(1-den.Sign()))))
}

func TestShortcutsAgreeWithBigRat(t *testing.T) {
	const seed = 1
	r := rand.New(rand.NewPCG(seed, 0))
	for range 3000 {
		a, b, c := random(r), random(r), random(r)
		before := a.String() + b.String()
		same := func(op string, got, want *big.Rat) {
			if string(Append(nil, got)) != want.RatString() { // and so in lowest terms
				t.Fatalf("seed %d: %s of %v, %v and %v is %v, want %v", seed, op, a, b, c, got, want)
			}
		}
		product := new(big.Rat).Mul(a, b)
		same("Add", Add(a, b), new(big.Rat).Add(a, b))
		same("Sub", Sub(a, b), new(big.Rat).Sub(a, b))
		same("Mul", Mul(a, b), product)
		same("Cmp", Int(int64(Cmp(a, b))), big.NewRat(int64(a.Cmp(b)), 1))
		same("Min and Max", Sub(Max(a, b), Min(a, b)), new(big.Rat).Abs(new(big.Rat).Sub(a, b)))
		same("Floor", Floor(a), new(big.Rat).SetInt(new(big.Int).Div(a.Num(), a.Denom())))
		same("Ceil", Neg(Ceil(Neg(a))), Floor(a))
		if b.Sign() != 0 {
			same("Quo", Quo(a, b), new(big.Rat).Quo(a, b))
		}
		var sum Sum
		sum.Add(c)
		sum.AddProduct(a, b)
		sum.Add(a)
		same("Sum", sum.Rat(), product.Add(product, c).Add(product, a))

		var content, reduced Content
		for _, x := range []*big.Rat{a, b, c} {
			content.Add(x)
		}
		if unit := content.Rat(); a.Sign() != 0 {
			gcd := new(big.Int)
			for _, x := range []*big.Rat{a, b, c} {
				q := new(big.Rat).Quo(x, unit)
				same("the denominator over Content", new(big.Rat).SetInt(q.Denom()), Int(1))
				gcd.GCD(nil, nil, gcd, q.Num())
				reduced.Add(q)
			}
			same("the gcd over Content", new(big.Rat).SetInt(gcd), Int(1))
			same("Content", reduced.Rat(), Int(1))
		}
		if a.String()+b.String() != before {
			t.Fatalf("seed %d: an operand was changed", seed)
		}
	}
}

// A sum moves between machine words and long numbers, and may be read at any point.
func TestLongSumsAgreeWithBigRat(t *testing.T) {
	const seed = 2
	r := rand.New(rand.NewPCG(seed, 0))
	for range 1000 {
		var sum Sum
		want := new(big.Rat)
		for range 12 {
			a, b := random(r), big.NewRat(r.Int64N(1<<r.IntN(62))-r.Int64N(9), 1+r.Int64N(1<<r.IntN(8)))
			switch r.IntN(4) {
			case 0:
				a = big.NewRat(r.Int64N(1<<r.IntN(33)), 1+r.Int64N(1<<r.IntN(33)))
			case 1:
				a, b = new(big.Rat).Neg(want), Int(1)
			}
			sum.AddProduct(a, b)
			want.Add(want, new(big.Rat).Mul(a, b))
			if r.IntN(3) == 0 && (sum.Sign() != want.Sign() || string(Append(nil, sum.Rat())) != want.RatString()) {
				t.Fatalf("seed %d: the sum is %v with the sign %d, want %v", seed, sum.Rat(), sum.Sign(), want)
			}
		}
	}
}
