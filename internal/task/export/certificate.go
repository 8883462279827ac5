package export

import (
	"bufio"
	"fmt"
	"io"
	"math/big"
	"strconv"

	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/ratio"
	"example.org/certify/internal/trusted/step"
)

// defaultBits is the precision of a certificate's checker before it is told another.
const defaultBits = 128

// A certificate writes lemmas as docs/certificate-format.md specifies.
type certificate struct {
	*exporter
	w         *bufio.Writer
	text      []byte // the statement being written
	positions []int  // of the model's variables in the .nl file; nil if they have not moved
	spellings map[int]string
	precision int

	labels  int     // how many there have been
	free    []int   // those whose lemmas have been left behind
	inScope [][]int // the others

	denominator, scratch big.Int
}

func (x *exporter) writeCertificate(w io.Writer, positions []int) error {
	c := &certificate{exporter: x, w: bufio.NewWriterSize(w, 64<<10), positions: positions, spellings: map[int]string{}, precision: defaultBits}
	x.out = c
	c.printf("%s 1\n", Signature)
	if err := c.lowerBound(); err != nil {
		return err
	}
	if err := c.witness(); err != nil {
		return err
	}
	c.printf("end %s\n", x.source.gap.RatString())
	return c.w.Flush()
}

// printf leaves any error for the next statement or the final flush to find.
func (c *certificate) printf(format string, args ...any) { _, _ = fmt.Fprintf(c.w, format, args...) }

// lowerBound assumes that the objective is below the bound, and refutes that.
func (c *certificate) lowerBound() error {
	if c.source.lower.IsInf() && c.source.lower.Sign() < 0 {
		return nil
	}
	at, bound := c.here(), c.source.lower.Rat()
	if bound == nil {
		absurd, err := c.walkRoot()
		if err == nil {
			c.printf("lower inf f%d\n", absurd.label)
		}
		return err
	}
	better := at.assume(boundForm(c.system.Objective, above, bound), positive)
	c.ceiling = better
	if grid := c.system.Grid; grid != nil {
		steps, equalities := at.grid()
		most, perStep := c.lastStep(bound), ratio.Quo(one, grid.Step)
		whole := at.rounded(shifted(steps.Neg(), most), append(scaled(perStep, equalities), times(perStep, better))...)
		c.ceiling = at.gridCeiling(whole, most, equalities)
	}
	if err := c.exporter.write(better); err != nil {
		return err
	}
	absurd, err := c.walkRoot()
	if err != nil {
		return err
	}
	// The model's objective is the objective column, plus what the helpers cost beyond their least values.
	total := at.newSum().add(times(one, at.refute(better, absurd)), times(minusOne, c.facts[len(c.system.Rows)-1]))
	for i, h := range c.system.Helpers() {
		total.add(times(abs(h.Cost), at.helperRow(i)))
	}
	conclusion := total.conclude()
	if err := c.exporter.write(conclusion); err != nil {
		return err
	}
	c.printf("lower %s f%d\n", bound.RatString(), conclusion.label)
	return nil
}

func (c *certificate) reached(objective *bound) *lemma {
	if c.ceiling == nil {
		return nil
	}
	if excess := ratio.Cmp(objective.value, c.ceiling.form.Const); excess < 0 || excess == 0 && c.ceiling.relation != positive {
		return nil
	}
	return c.here().clash(objective.lemma, c.ceiling)
}

// otherBranch needs no assumption: the first side has been refuted, so the second is a fact.
func (c *certificate) otherBranch(first, second side, ending *lemma) (*lemma, error) {
	at := c.here()
	refuted := at.refute(first.lemma, ending)
	if err := c.exporter.write(refuted); err != nil {
		return nil, err
	}
	if second.whole {
		refuted = at.rounded(second.form, times(one, refuted))
	}
	second.lemma = refuted
	return c.walkWith(second)
}

// refuted justifies the opposite of an assumption, or for a whole one the next step beyond it.
func (c *certificate) refuted(at site, goal, assumed, absurd *lemma) {
	if ratio.Cmp(goal.form.Const, ratio.Neg(assumed.form.Const)) == 0 {
		goal.reason = refutationOf(assumed, absurd)
		return
	}
	goal.reason = reason{rule: byRound, multiple: one, products: []product{{one, []*lemma{at.refute(assumed, absurd)}}}}
}

// cases denies the goal. That refutes the first assumption, which gives the second, which refutes the denial.
func (c *certificate) cases(at site, goal *lemma, assumed, proved [2]*lemma) {
	denied := at.deny(goal)
	c.refuted(at, assumed[1], assumed[0], at.clash(denied, proved[0]))
	goal.reason = refutationOf(denied, at.clash(denied, proved[1]))
}

func (*certificate) derive(at site, c *step.Combination, goal *lemma) error {
	return at.derive(c, goal)
}

func (c *certificate) leave(scope int) {
	if scope < len(c.inScope) {
		c.free = append(c.free, c.inScope[scope]...)
		c.inScope[scope] = c.inScope[scope][:0]
	}
}

// newLabel reuses the label of a lemma that is out of scope, so that the checker forgets that one.
func (c *certificate) newLabel(l *lemma) (label int) {
	if n := len(c.free); n > 0 {
		label, c.free = c.free[n-1], c.free[:n-1]
	} else {
		c.labels++
		label = c.labels
	}
	if l.citedOnce {
		return label
	}
	for len(c.inScope) <= l.scope {
		c.inScope = append(c.inScope, nil)
	}
	c.inScope[l.scope] = append(c.inScope[l.scope], label)
	return label
}

// spelling returns a monomial as it follows a coefficient. It first declares any atom that is new.
func (c *certificate) spelling(column int) string {
	spelling, known := c.spellings[column]
	if known {
		return spelling
	}
	if factors := c.factors[column]; len(factors) != 1 {
		for _, j := range factors {
			spelling += c.spelling(j)
		}
	} else {
		spelling = "*" + c.declare(column)
	}
	c.spellings[column] = spelling
	return spelling
}

func (c *certificate) atomLabel(column int) string { return c.spelling(column)[1:] }

func (c *certificate) declare(column int) (label string) {
	label = "a" + strconv.Itoa(column)
	switch atom := c.columns[column]; {
	case atom.Kind == lifted.Variable:
		index := c.origins[column]
		if c.positions != nil {
			index = c.positions[index]
		}
		label = "x" + strconv.Itoa(index)
		c.printf("variable %s %d\n", label, index)
	case atom.IsDefined():
		c.printf("name %s%s\n", label, c.polynomial(atom.Form))
	case atom.Exponent != nil:
		c.printf("apply %s power %s %s\n", label, atom.Exponent.RatString(), c.atomLabel(atom.A))
	default:
		c.printf("apply %s %s %s\n", label, atom.Function.Name, c.atomLabel(atom.A))
	}
	return label
}

// polynomial spells a form, with a blank before each term.
func (c *certificate) polynomial(f lifted.Form) (text []byte) {
	if f.Const.Sign() != 0 {
		text = ratio.Append(append(text, ' '), f.Const)
	}
	for _, t := range f.Terms {
		text = append(ratio.Append(append(text, ' '), t.Coef), c.spelling(t.Column)...)
	}
	return text
}

func appendInteger(text []byte, n *big.Int) []byte {
	if n.IsInt64() {
		return strconv.AppendInt(text, n.Int64(), 10)
	}
	return n.Append(text, 10)
}

func (c *certificate) appendTerms(p *integral) {
	for i, j := range p.columns {
		c.text = append(appendInteger(append(c.text, ' '), p.coefs[i]), c.spelling(j)...)
	}
}

func (c *certificate) appendClaim(l *lemma) {
	c.appendTerms(c.written(l))
	c.text = append(c.text, [...]string{nonnegative: " >=0", positive: " >0", equal: " =0"}[l.relation]...)
}

func (c *certificate) appendLabel(separator byte, l *lemma) {
	c.text = strconv.AppendInt(append(c.text, separator, 'f'), int64(l.label), 10)
}

func (c *certificate) setPrecision(bits int) {
	if bits != 0 && bits != c.precision {
		c.precision = bits
		c.printf("precision %d\n", bits)
	}
}

var keywords = [...]string{
	byGiven: "given", bySquare: "square", byCombine: "combine", byRound: "round",
	byAssume: "assume", byRefute: "refute", byLine: "line", byLaw: "law",
}

func (c *certificate) write(l *lemma) error {
	l.label = c.newLabel(l)
	c.text = append(c.text[:0], keywords[l.rule]...)
	c.appendLabel(' ', l)
	switch l.rule {
	case bySquare:
		c.appendTerms(c.integralOf(l.root))
	case byRefute:
	case byCombine, byRound:
		c.appendClaim(l)
		c.appendProducts(l)
	case byLine, byLaw:
		c.setPrecision(l.bits)
		c.appendClaim(l)
		c.text = append(append(c.text, ' '), c.atomLabel(l.term)...)
		if l.test != "" {
			c.text = append(append(c.text, ' '), l.test...)
		}
	default:
		c.appendClaim(l)
	}
	for _, premise := range l.premises {
		c.appendLabel(' ', premise)
	}
	c.text = append(c.text, '\n')
	_, err := c.w.Write(c.text)
	return err
}

// appendProducts writes the multiplier and the products, over their least common denominator.
func (c *certificate) appendProducts(l *lemma) {
	multiple := ratio.Mul(l.multiple, c.written(l).unit)
	c.denominator.Set(multiple.Denom())
	for _, p := range l.products {
		growDenominator(&c.denominator, p.weight, &c.scratch)
	}
	c.text = appendInteger(append(c.text, ' '), over(&c.scratch, multiple, &c.denominator))
	for _, p := range l.products {
		c.text = appendInteger(append(c.text, ' '), over(&c.scratch, p.weight, &c.denominator))
		for _, factor := range p.factors {
			if factor.relation == unsigned {
				c.text = append(c.text, c.spelling(factor.form.Terms[0].Column)...)
			} else {
				c.appendLabel('*', factor)
			}
			if factor.citedOnce {
				c.free = append(c.free, factor.label)
			}
		}
	}
}
