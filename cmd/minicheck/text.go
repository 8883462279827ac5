package main

import (
	"bufio"
	"io"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

// These limits keep a short input from asking for a huge computation.
const (
	maxExponent     = 1000
	maxPairs        = 1 << 22
	maxBits         = 1 << 24
	maxNesting      = 20_000
	maxProductBits  = 1 << 30
	maxArgumentBits = 1 << 16
	maxGrowth       = 1 << 16 // the greatest |x| for which e^x is computed
)

func limit(n, most int, what string) {
	if n > most {
		reject("there are more than %d %s", most, what)
	}
}

// A source hands out the words of a file, line by line.
type source struct {
	name  string
	line  int
	input *bufio.Reader
	words []string // what is left of the current line
}

func newSource(name string, r io.Reader) *source {
	return &source{name: name, input: bufio.NewReader(r)}
}

// advance moves to the next line that has words before any "#", and reports whether there is one.
func (s *source) advance() bool {
	for s.words = nil; !s.more(); {
		text, err := s.input.ReadString('\n')
		if text == "" && err == io.EOF {
			return false
		}
		s.line++
		if err != nil { // the last number may have lost digits
			reject("the line has no line break, so the file may be cut short: %v", err)
		}
		text, _, _ = strings.Cut(text, "#")
		s.words = strings.Fields(text)
	}
	return true
}

// nextLine is advance for a line that must exist, and must find the current one used up.
func (s *source) nextLine() {
	if s.more() {
		reject("%.40q is one word too many", s.words[0])
	}
	if !s.advance() {
		reject("the file ends too early")
	}
}

// endText confirms that nothing is left.
func (s *source) endText() {
	if s.more() || s.advance() {
		reject("%.40q comes after the end", s.words[0])
	}
}

func (s *source) more() bool { return len(s.words) > 0 }

func (s *source) word() string {
	if !s.more() {
		reject("the line ends too early")
	}
	word := s.words[0]
	s.words = s.words[1:]
	return word
}

// index reads an integer from 0 to end - 1.
func (s *source) index(end int) int {
	word := s.word()
	n, err := strconv.ParseUint(word, 10, 31)
	if err != nil || int(n) >= end {
		reject("%.40q is not a whole number below %d", word, end)
	}
	return int(n)
}

func (s *source) count() int { return s.index(math.MaxInt32) }

func parseInteger(word string) *big.Int {
	n, ok := new(big.Int).SetString(word, 10)
	if !ok {
		reject("%.40q is not an integer", word)
	}
	return n
}

// parseNumber reads an integer or a fraction.
func parseNumber(word string) *big.Rat {
	top, bottom, isFraction := strings.Cut(word, "/")
	if !isFraction {
		return new(big.Rat).SetInt(parseInteger(top))
	}
	denominator := parseInteger(bottom)
	if denominator.Sign() <= 0 {
		reject("the denominator of %.40q is not positive", word)
	}
	return new(big.Rat).SetFrac(parseInteger(top), denominator)
}

var decimal = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?0*\d{1,4})?$`)

// parseDecimal reads a number of an .nl file exactly, so 0.1 is 1/10.
func parseDecimal(word string) *big.Rat {
	if len(word) > 100_000 || !decimal.MatchString(word) {
		reject("%.40q is not a decimal number", word)
	}
	r, _ := new(big.Rat).SetString(word)
	return r
}

// Rationals are shared freely, so none is changed once it has been made.

func fraction(a, b int64) *big.Rat { return big.NewRat(a, b) }
func integer(n int64) *big.Rat     { return new(big.Rat).SetInt64(n) }
func neg(a *big.Rat) *big.Rat      { return new(big.Rat).Neg(a) }
func abs(a *big.Rat) *big.Rat      { return new(big.Rat).Abs(a) }
func add(a, b *big.Rat) *big.Rat   { return new(big.Rat).Add(a, b) }
func sub(a, b *big.Rat) *big.Rat   { return new(big.Rat).Sub(a, b) }
func mul(a, b *big.Rat) *big.Rat   { return new(big.Rat).Mul(a, b) }
func quo(a, b *big.Rat) *big.Rat   { return new(big.Rat).Quo(a, b) }

func equals(a *big.Rat, n int64) bool { return a.Cmp(integer(n)) == 0 }

// floor relies on Div rounding down for a positive divisor.
func floor(a *big.Rat) *big.Int { return new(big.Int).Div(a.Num(), a.Denom()) }

// twoTo returns 2^n.
func twoTo(n int) *big.Rat {
	power := new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(max(n, -n))))
	if n < 0 {
		power.Inv(power)
	}
	return power
}

// magnitude returns an e with 2^(e-1) < |a| < 2^(e+1), for a ≠ 0.
func magnitude(a *big.Rat) int { return a.Num().BitLen() - a.Denom().BitLen() }

// bounded returns a, unless it is too long to compute with.
func bounded(a *big.Rat) *big.Rat {
	limit(a.Num().BitLen()+a.Denom().BitLen(), maxBits, "bits in a number")
	return a
}
