package proof_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"example.org/certify/certify"
	"example.org/certify/certify/proof"
	"example.org/certify/exact/model"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/step"
)

// A mutator changes proofs and models, mostly by a little.
type mutator struct{ *rand.Rand }

func pick[T any](r mutator, choices ...T) T { return choices[r.IntN(len(choices))] }

func (r mutator) number(v *big.Rat) *big.Rat {
	small := new(big.Rat).SetFrac(big.NewInt(pick[int64](r, -1, 1)), new(big.Int).Lsh(big.NewInt(1), pick[uint](r, 0, 0, 1, 4, 20, 50, 58, 90)))
	switch r.IntN(8) {
	case 0:
		return new(big.Rat).Neg(v)
	case 1:
		return big.NewRat(r.Int64N(9)-4, 1+r.Int64N(3))
	case 2, 3:
		return small.Add(v, small.Mul(small, v))
	}
	return small.Add(v, small)
}

// fields matches what can be changed within a line: an index, a number, a relation, the planes, or a word.
var fields = regexp.MustCompile(`\d+(:|@|<=|>=)|-?(inf|\d+(/\d+|p-?\d+)?)|~\S*|[a-z]+`)

func (r mutator) field(text string) string {
	var s step.Step
	switch index := strings.TrimRight(text, ":@<>="); {
	case text[0] == '~':
		return text[:1+r.IntN(len(text))] + pick(r, "", "0", "1", fmt.Sprintf("[%d]", r.IntN(1<<30)))
	case index != text && r.IntN(3) == 0:
		return index + strings.NewReplacer(":", "@", "@", ":", "<", ">", ">", "<").Replace(text[len(index):])
	case index != text:
		return fmt.Sprint(r.IntN(8), text[len(index):])
	case proof.ParseStep([]byte("cutoff "+text), &s) != nil && slices.Contains(proof.Keywords, text):
		return pick(r, proof.Keywords...)
	case text[0] >= 'a' && text != "inf":
		return pick(r, "fact", "lower", "upper", "pair", "square", "triangle", "hold", "cases", "implies", "solve", "reduce", "along")
	case s.Value.IsInf() || r.IntN(40) == 0:
		return pick(r, "inf", "-inf", "0")
	}
	return r.number(s.Value.Rat()).RatString()
}

func (r mutator) steps(lines []string) []string {
	lines = slices.Clone(lines)
	i, k := r.IntN(len(lines)), r.IntN(len(lines))
	switch words := strings.Fields(lines[i]); r.IntN(16) {
	case 0:
		lines[i] = ""
	case 1:
		lines[i], lines[k] = lines[k], lines[i]
	case 2:
		lines = slices.Insert(lines, i, lines[k])
	case 3:
		lines[i] = pick(r, "close", "open 99", "prune", "prune"+strings.TrimPrefix(strings.Split(lines[k], "=>")[0], "tighten"))
	case 4:
		if len(words) > 0 {
			at := r.IntN(len(words))
			lines[i] = strings.Join(slices.Delete(words, at, at+1), " ")
		}
	default:
		if places := fields.FindAllStringIndex(lines[i], -1); places != nil {
			at := pick(r, places...)
			lines[i] = lines[i][:at[0]] + r.field(lines[i][at[0]:at[1]]) + lines[i][at[1]:]
		}
	}
	return lines
}

func (r mutator) bound(v *big.Rat) *big.Rat {
	switch {
	case v == nil:
		return big.NewRat(r.Int64N(9)-4, 1)
	case r.IntN(5) == 0:
		return nil
	}
	return r.number(v)
}

func (r mutator) expr(e *model.Expr, vars int) *model.Expr {
	changed := *e
	switch {
	case len(e.Args) > 0 && r.IntN(5) > 0:
		i := r.IntN(len(e.Args))
		changed.Args = slices.Clone(e.Args)
		changed.Args[i] = r.expr(e.Args[i], vars)
	case e.Value != nil:
		changed.Value = r.number(e.Value)
	case e.Op == model.OpVariable && r.IntN(2) == 0:
		changed.Index = r.IntN(vars)
	case len(e.Args) == 1:
		changed.Op = pick(r, model.OpExp, model.OpLog, model.OpAbs)
	case e.Op == model.OpMin || e.Op == model.OpMax:
		changed.Op = model.OpMin + model.OpMax - e.Op
	default:
		return model.Product(model.Const(r.number(big.NewRat(1, 1))), e)
	}
	return &changed
}

func (r mutator) model(original *model.Model) *model.Model {
	m := *original
	m.Vars, m.Rows = slices.Clone(m.Vars), slices.Clone(m.Rows)
	v, row := &m.Vars[r.IntN(len(m.Vars))], &model.Row{Body: model.Int(0)}
	if len(m.Rows) > 0 {
		row = &m.Rows[r.IntN(len(m.Rows))]
	}
	switch r.IntN(12) {
	case 0:
		m.Maximize = !m.Maximize
	case 1:
		v.Integer = !v.Integer
	case 2:
		row.Lower, row.Upper = row.Upper, row.Lower
	case 3, 4, 5, 6:
		bound := pick(r, &v.Lower, &v.Upper, &row.Lower, &row.Upper)
		*bound = r.bound(*bound)
	case 7, 8:
		row.Body = r.expr(row.Body, len(m.Vars))
	default:
		m.Objective = r.expr(m.Objective, len(m.Vars))
	}
	return &m
}

// problem returns a small bounded model: quadratic, or with other functions, and with no, some or only integers.
func (r mutator) problem() string {
	names := []string{"x", "y", "w"}[:2+r.IntN(2)]
	kind, text, objective := pick(r, "", "", "integer", "mixed"), "", "0"
	linear := func() (sum string) {
		for _, name := range names {
			sum += fmt.Sprintf(" %+d*%s", r.IntN(9)-4, name)
		}
		return sum
	}
	shapes := pick(r, []string{"-%s^2"}, []string{"-%s^2", "%s^2", "%s*x", "-%s*y"},
		[]string{"sqrt(%s + 2)", "log(%s + 3)", "-exp(%s/2)", "exp(%s/2)", "-abs(%s - 1)", "%s^3/4", "-1/(%s + 3)", "min(%s, 1)"})
	for _, name := range names {
		lower, kind := r.IntN(3)-2, kind
		if kind == "mixed" {
			kind = pick(r, "", "integer")
		}
		text += fmt.Sprintf("var %s %s >= %d, <= %d; ", name, kind, lower, lower+2+r.IntN(3))
		objective += fmt.Sprintf(" + %d*(%s)", 1+r.IntN(4), fmt.Sprintf(pick(r, shapes...), name))
	}
	text += pick(r, "minimize z: (", "maximize z: -(") + objective + linear() + ");"
	for i := range 1 + r.IntN(3) {
		text += fmt.Sprintf(" s.t. c%d: %s %s %d/2;", i, linear(), pick(r, "<=", "<=", "<=", "<=", "="), r.IntN(8)-1)
	}
	return text
}

// solved returns a random problem with the proof that one of the searches makes.
func (r mutator) solved(t *testing.T) sample {
	for {
		source := r.problem()
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
		var text strings.Builder
		m := readModel(t, source)
		method := pick(r, certify.MethodAuto, certify.MethodBoxes, certify.MethodSimplicial, certify.MethodOuter, certify.MethodConvexConcave)
		_, err := certify.Solve(ctx, m, certify.Options{
			Method: method, Engine: pick(r, certify.EngineBoth, certify.EngineExact), Gap: big.NewRat(1, 100), Threads: 1, Proof: &text,
			Progress: func(p certify.Progress) {
				if p.Nodes > 50 {
					cancel()
				}
			},
		})
		cancel()
		if err != nil && method == certify.MethodBoxes { // the others may not apply
			t.Fatalf("%s: %v", source, err)
		}
		if err == nil && strings.Count(text.String(), "\n") < 100 {
			return sample{source, m, text.String()}
		}
	}
}

// A tally counts what became of the mutants.
type tally struct{ mutants, steps, accepted int }

// try takes the steps as far as they are accepted, and then has the whole checked with the strongest end line that the
// checker allows. It returns an error if anything that was accepted is false.
func (n *tally) try(m *model.Model, feasible [][]*big.Rat, lines []string) error {
	system, err := lifted.Lift(m)
	if err != nil {
		return nil
	}
	s, err := newShadow(system, feasible)
	if err != nil {
		return err
	}
	text, complete := s.tree.AppendHeader(nil), true
	for _, line := range lines {
		text = append(append(text, line...), '\n')
		if line == "" || !complete {
			continue
		}
		if err := s.follow(line); errors.Is(err, errRefused) {
			complete = false
		} else if n.steps++; err != nil {
			return fmt.Errorf("%s: %w", line, err)
		}
	}
	complete = complete && s.Commit() == nil
	r, err := check(m, string(proof.AppendEnd(text, s.tree, new(big.Rat))), 2)
	if (err == nil) != complete {
		return fmt.Errorf("accepted step by step: %v; as a file: %v", complete, err)
	}
	if err != nil {
		return nil
	}
	n.accepted++
	return judge(m, feasible, r)
}

// refusedAtOnce reports whether the checker accepts no step of a mutant but those that it shares with the original.
func refusedAtOnce(system *lifted.System, original, mutant []string) bool {
	s, _ := newShadow(system, nil)
	for i, line := range mutant {
		if err := s.follow(line); err != nil || i == len(original) || line != original[i] {
			return err != nil && line != ""
		}
	}
	return false
}

// TestMutants changes valid proofs and their models. Each mutant carries its own model's digest, so only the rules
// stand between it and a false result.
func TestMutants(t *testing.T) {
	const family = 25
	var n tally
	fixed := samples(t)
	for seed, total := uint64(0), proof.Campaign(t, 1000); n.mutants < total; seed++ {
		r := mutator{rand.New(rand.NewPCG(seed, 7))}
		s := fixed[int(seed/2)%len(fixed)]
		if seed%2 == 1 {
			s = r.solved(t)
		}
		feasible, system := witnesses(s.model), lift(t, s.model)
		var original tally
		if err := original.try(s.model, feasible, s.steps()); err != nil || original.accepted != 1 {
			t.Fatalf("seed %d: the proof of %s is not valid: %v\n%s", seed, s.name, err, s.text)
		}
		for range family {
			m, points, lines, changes := s.model, feasible, s.steps(), pick(r, 1, 1, 1, 2, 3)
			if r.IntN(4) == 0 {
				m, changes = r.model(m), changes-1
				points = witnesses(m)
			}
			for range changes {
				lines = r.steps(lines)
			}
			if n.mutants++; m == s.model && refusedAtOnce(system, s.steps(), lines) {
				continue
			}
			if err := n.try(m, points, lines); err != nil {
				t.Fatalf("seed %d, a mutant of %s: %v\n%s%s", seed, s.name, err, lift(t, m).Listing(), strings.Join(lines, "\n"))
			}
		}
	}
	t.Logf("%d mutants: %d accepted steps were followed, %d whole proofs were accepted, and none was false", n.mutants, n.steps, n.accepted)
	if n.accepted < n.mutants/10 || n.accepted > n.mutants*9/10 {
		t.Errorf("%d of %d mutants were accepted: the changes are too rough or too mild", n.accepted, n.mutants)
	}
}
