// Package solfile reads the solution files that solvers and people write, and writes AMPL's.
//
// The writer is told from a file's content, never from its name. docs/formats.md lists the writers, and what an
// omitted variable means to each.
package solfile

import (
	"errors"
	"fmt"
	"io"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"example.org/certify/exact/model"
	"example.org/certify/internal/format/modelfile"
	"example.org/certify/internal/format/text"
)

// A Solution is a point of a model, with what its file claims about it. Every number is exactly as written.
type Solution struct {
	Format       Format
	X            []*big.Rat // a value for each variable of the model, in its order
	Objective    *big.Rat   // the stated objective value; nil if the file states none
	Lower, Upper *big.Rat   // the stated bounds on the optimum; nil if the file states none
	Status       string     // the solver's own words, if any
	Notes        []string   // what was assumed or passed over, for the user to see
}

// A Format names the writer of a solution file, for a person.
type Format string

// The formats.
const (
	SCIP   Format = "SCIP"
	Gurobi Format = "Gurobi"
	CBC    Format = "CBC"
	HiGHS  Format = "HiGHS"
	GLPK   Format = "GLPK"
	AMPL   Format = "AMPL"
	JSON   Format = "JSON"
	Table  Format = "names and values"
)

// ErrNoPoint is the cause when a file is sound but holds no point, as after an infeasible run.
var ErrNoPoint = errors.New("the file holds no point")

// A NoPointError is [ErrNoPoint] with the solver's own words for why.
type NoPointError struct{ Status string }

func (e *NoPointError) Error() string {
	return fmt.Sprintf("%v: its status is %s", ErrNoPoint, text.Quote(e.Status))
}

func (e *NoPointError) Unwrap() error { return ErrNoPoint }

// ReadFile reads the solution at path, or on standard input if path is "-", as a point of m.
// The format is told from the content. Some formats go by the order of the variables, so it matters what format m was
// read from; that is "" if it is not known.
func ReadFile(path string, m *model.Model, from modelfile.Format) (*Solution, error) {
	raw, err := text.ReadRawFile(path)
	if err != nil {
		return nil, err
	}
	r := &reader{model: m, from: from, file: text.Name(path), onDisk: path != "-"}
	return r.parse(raw)
}

// Read is [ReadFile] for a reader. Messages call it name.
func Read(in io.Reader, name string, m *model.Model, from modelfile.Format) (*Solution, error) {
	raw, err := text.ReadRaw(in, name)
	if err != nil {
		return nil, err
	}
	r := &reader{model: m, from: from, file: name}
	return r.parse(raw)
}

type reader struct {
	Solution
	model    *model.Model
	from     modelfile.Format // of the model's file, if known
	file     string
	onDisk   bool // whether file is a path
	index    map[string]int
	rowNames map[string]bool // nil until needed
	numbers  text.Numbers
	sparse   bool // whether the format leaves out zeros
	byIndex  bool // whether a solver's own names for an .nl file's variables are accepted
	guessed  bool // whether such a name has been met
	given    int  // how many of X are set
}

func (r *reader) parse(raw string) (*Solution, error) {
	r.index = make(map[string]int, len(r.model.Vars))
	r.X = make([]*big.Rat, len(r.model.Vars))
	for j, v := range r.model.Vars {
		r.index[v.Name] = j
	}
	err := r.read(raw)
	if err == nil && r.Format == AMPL {
		err = r.settleOrder()
	}
	if err == nil {
		err = r.fillOmitted()
	}
	if err != nil {
		if _, placed := errors.AsType[*text.Error](err); !placed {
			err = &text.Error{File: r.file, Err: err}
		}
		return nil, err
	}
	return &r.Solution, nil
}

func (r *reader) read(raw string) error {
	if order := binaryOrder(raw); order != nil {
		return r.binaryAMPL(raw, order)
	}
	src, err := text.Decode(raw, r.file)
	if err != nil {
		return err
	}
	var first string
	var commentsObjective, hasOptions, hasCosts bool
	for l := range lines(src) {
		lower := strings.Join(strings.Fields(strings.ToLower(l.text[:min(len(l.text), 200)])), " ")
		if first == "" && !r.isComment(l.text) {
			first = lower
		}
		commentsObjective = commentsObjective || strings.HasPrefix(lower, "# objective value")
		hasOptions = hasOptions || lower == "options"
		hasCosts = hasCosts || strings.Contains(lower, "(obj:")
	}
	switch {
	case first == "" && !commentsObjective:
		return errors.New("the file is empty")
	case strings.HasPrefix(first, "{"):
		return r.json(src)
	case strings.HasPrefix(first, "<?xml"):
		return errors.New("XML solutions are not supported; supply names and values, one pair a line")
	case IsGLPK(src):
		return r.glpk(src)
	case hasOptions:
		return r.ampl(src)
	case first == "model status" || first == "columns":
		return r.highs(src)
	case strings.Contains(first, " - objective value "):
		return r.cbc(src)
	case hasCosts || strings.HasPrefix(first, "solution status:") || strings.HasPrefix(first, "objective value:") ||
		strings.HasPrefix(first, "=obj= ") || first == "=infeas=" || first == "no solution available":
		return r.scip(src)
	case commentsObjective:
		return r.gurobi(src)
	}
	return r.table(src)
}

// isComment reports whether a line or a cell starts with #, and not with the name of a variable, which may do so too.
func (r *reader) isComment(s string) bool {
	if !strings.HasPrefix(s, "#") {
		return false
	}
	name := s
	if end := strings.IndexAny(s, " \t=:"); end >= 0 {
		name = s[:end]
	}
	_, isVariable := r.index[name]
	return !isVariable
}

// at gives err, which may be nil, its line.
func (r *reader) at(line int, err error) error {
	if err == nil {
		return nil
	}
	return &text.Error{File: r.file, Line: line, Err: err}
}

func (r *reader) notef(format string, args ...any) {
	const most = 20
	if len(r.Notes) < most {
		r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
	} else if len(r.Notes) == most {
		r.Notes = append(r.Notes, "more notes are left out")
	}
}

func (r *reader) noPoint() error {
	if r.Status == "" {
		return ErrNoPoint
	}
	return &NoPointError{r.Status}
}

// quotedWord matches a subscript that AMPL quotes and we do not. Compiling it at the start would slow every run.
var quotedWord = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`([\[,])'([\pL_][\pL\pN_+.-]*)'`) })

// lookup finds a variable by its name, or by AMPL's spelling of that: ship['Seattle'] for ship[Seattle].
func (r *reader) lookup(name string) (j int, known bool) {
	if j, known = r.index[name]; !known && strings.Contains(name, "'") {
		j, known = r.index[quotedWord().ReplaceAllString(name, "$1$2")]
	}
	return j, known
}

// set gives the named variable its value.
func (r *reader) set(name, value string) error {
	j, known := r.lookup(name)
	if !known {
		if j, known = r.position(name); known && !r.guessed {
			r.guessed = true
			r.notef("the model has no names (no .col file), so %s is taken as its variable %d, and so on", name, j)
		}
	}
	switch {
	case !known && r.isHelper(name):
		r.notef("%s is the solver's own helper variable, not in the model, and is passed over", text.Quote(name))
		return nil
	case !known:
		return r.unknown(name)
	}
	return r.setAt(j, name, value)
}

// setAt gives variable j its value. Messages call it name.
func (r *reader) setAt(j int, name, value string) error {
	if r.X[j] != nil {
		return fmt.Errorf("%s has a value already", text.Quote(name))
	}
	v, err := r.numbers.Parse(value)
	if err != nil {
		return fmt.Errorf("the value of %s: %w", text.Quote(name), err)
	}
	r.X[j] = v
	r.given++
	return nil
}

func (r *reader) setObjective(value string) (err error) {
	if r.Objective != nil {
		return errors.New("a second objective value; the file must hold one solution")
	}
	if r.Objective, err = r.numbers.Parse(value); err != nil {
		return fmt.Errorf("the objective value: %w", err)
	}
	return nil
}

// unnamed reports whether variable j has the name that an .nl file without a .col file gives it.
func (r *reader) unnamed(j int) bool {
	return j >= 0 && j < len(r.model.Vars) && r.model.Vars[j].Name == "v"+strconv.Itoa(j)
}

// position reads the names that SCIP makes up for an .nl file's variables: x, b or i by type, then the index.
func (r *reader) position(name string) (int, bool) {
	if !r.byIndex || name == "" || !strings.Contains("xbi", name[:1]) {
		return 0, false
	}
	j, err := strconv.Atoi(name[1:])
	return j, err == nil && r.unnamed(j) && r.model.Vars[j].Integer == (name[0] != 'x')
}

func (r *reader) unknown(name string) error {
	if err := text.CheckName(name); err != nil {
		return err
	}
	hint := "; its variables are v0, v1, ... since no .col file names them"
	if !r.unnamed(0) {
		hint = text.Suggest(name, func(yield func(string) bool) {
			// A misspelt variable has no value yet.
			for j, v := range r.model.Vars {
				if r.X[j] == nil && !yield(v.Name) {
					return
				}
			}
		})
	}
	return fmt.Errorf("the model has no variable %s%s", text.Quote(name), hint)
}

// isHelper recognizes the variables that solvers add for a nonlinear objective, a constant, a range or an indicator.
func (r *reader) isHelper(name string) bool {
	if strings.HasPrefix(name, "indslack_") {
		return true
	}
	switch name {
	case "quadobjvar", "qmatrixvar", "nlobjvar", "nonlinobjvar", "objvar", "objconstant", "objconstvar", "objconst",
		"ONE_VAR_CONSTANT", "Constant", "__dummy":
		return true
	}
	row, isRange := strings.CutPrefix(name, "Rg")
	if isRange && r.rowNames == nil {
		r.rowNames = make(map[string]bool, len(r.model.Rows))
		for _, c := range r.model.Rows {
			r.rowNames[c.Name] = true
		}
	}
	return isRange && r.rowNames[row] || strings.HasPrefix(name, "~r_")
}

// fillOmitted applies the format's convention to the variables that have no value.
func (r *reader) fillOmitted() error {
	missing := len(r.X) - r.given
	if missing == 0 {
		return nil
	}
	which := text.Quote(r.model.Vars[slices.Index(r.X, nil)].Name)
	if missing > 1 {
		which += fmt.Sprintf(" and %d more", missing-1)
	}
	if !r.sparse {
		return fmt.Errorf("there is no value for %s, though this format (%s) lists every variable; is the file cut short, or for another model?", which, r.Format)
	}
	if r.Format == Table {
		r.notef("the file has no value for %s: taken as 0", which)
	}
	for j := range r.X {
		if r.X[j] == nil {
			r.X[j] = new(big.Rat)
		}
	}
	return nil
}
