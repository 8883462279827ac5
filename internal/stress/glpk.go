package stress

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"example.org/certify/exact/model"
	"example.org/certify/internal/text"
	"example.org/certify/proptest"
)

func isGLPK(answer string) bool {
	return strings.HasPrefix(strings.TrimPrefix(answer, "c "), "Problem:")
}

// parseGLPK reads what glpsol writes with -w, or with -o to six digits. Both start with the same heading, and number
// the columns as the model file does.
//
//	c Status:     OPTIMAL                   Status:     OPTIMAL
//	s bas 1 2 f f 2.5                       Objective:  obj = 2.5 (MAXimum)
//	j 1 b 0.5 0                                No. Column name  St   Activity
//	                                             1 x            B         0.5
func parseGLPK(t transcript, m *model.Model) (a proptest.Answer, err error) {
	var status string
	var values []string // the objective's, and then the columns'
	inColumns := false
	for line := range strings.Lines(t.answer) {
		switch words := strings.Fields(strings.TrimPrefix(line, "c ")); {
		case len(words) == 0:
			inColumns = false
		case words[0] == "Status:":
			status = strings.Join(words[1:], " ")
		case words[0] == "Objective:" && len(words) > 2:
			values = []string{words[len(words)-2]}
		case words[0] == "s":
			values = []string{words[len(words)-1]}
		case words[0] == "j" || inColumns && words[0][0] != '-' && len(words) > 1:
			words = words[2:] // a long name leaves its numbers to the next line, which no generated name does
			k := slices.IndexFunc(words, func(w string) bool { return text.NumberLen(strings.TrimPrefix(w, "-")) > 0 })
			if k < 0 {
				return a, fmt.Errorf("there is no value in %s: use glpsol -w", text.Quote(strings.TrimSpace(line)))
			}
			values = append(values, words[k])
		case len(words) > 1 && words[0] == "No." && words[1] == "Column":
			inColumns = true
		}
	}
	if !strings.HasSuffix(status, "OPTIMAL") || strings.Contains(status, "NON-") {
		return glpkStatus(status + t.stdout), nil
	}
	if len(values) != 1+len(m.Vars) {
		return a, errors.New("the answer does not hold the objective and a value for each variable")
	}
	numbers := make([]*big.Rat, len(values))
	for k, value := range values {
		if numbers[k], err = text.ParseNumber(value); err != nil {
			return a, err
		}
	}
	return proptest.Answer{Value: numbers[0], X: numbers[1:]}, nil
}

// glpkStatus reads the log too, since after presolving the file says only UNDEFINED. An unbounded relaxation does
// not say whether there is an integer point.
func glpkStatus(log string) proptest.Answer {
	says := func(phrase string) bool { return strings.Contains(log, phrase) }
	if says("NO PRIMAL FEASIBLE") || says("NO INTEGER FEASIBLE") || says("NO FEASIBLE") || says("EMPTY") || says("INFEASIBLE (FINAL)") {
		return proptest.Answer{Infeasible: true}
	}
	return proptest.Answer{
		Infeasible: says("NO DUAL FEASIBLE") || says("UNBOUNDED") && says("INTEGER UNDEFINED"),
		Unbounded:  says("NO DUAL FEASIBLE") || says("UNBOUNDED"),
	}
}
