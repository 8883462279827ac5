package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.org/certify/certify"
	"example.org/certify/certify/proof"
	"example.org/certify/internal/format/digits"
	"example.org/certify/internal/format/nlfile"
	"example.org/certify/internal/format/solfile"
	"example.org/certify/internal/format/text"
	"example.org/certify/internal/task/explain"
)

// AMPL, Pyomo and JuMP run a solver as "certify STUB -AMPL [KEY=VALUE...]". It reads STUB.nl and writes STUB.sol.
// They look for the outcome in that file, and take any exit code but 0 for a crash.

// calledByAMPL reports whether a command line follows that protocol, or asks for its options.
func calledByAMPL(args []string) bool {
	return slices.Contains(args, "-AMPL") || slices.Equal(args, []string{"-="})
}

// The result codes that say more than their kind.
const (
	codeWithinGap    = solfile.CodeSolved + 1
	codeLimitNoPoint = solfile.CodeLimit + 70
	// Told of a failure, Pyomo raises an error that drops the solver's message. Told of a limit, it shows the message.
	codeRefusedToPyomo = solfile.CodeLimit + 99
)

func newAMPLCommand() *cobra.Command {
	var job solveJob
	cmd := &cobra.Command{
		Use: "certify STUB -AMPL [KEY=VALUE...]", Args: cobra.ArbitraryArgs,
		DisableFlagParsing: true, DisableFlagsInUseLine: true, SilenceErrors: true, SilenceUsage: true,
		CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true}, // a stub may have any name
		RunE:              job.answerAMPL,
	}
	job.addFlags(cmd)
	cmd.Flag("engine").Usage = "search in floats and confirm exactly (both), or search in exact arithmetic alone (exact)"
	return cmd
}

func (j *solveJob) answerAMPL(cmd *cobra.Command, args []string) error {
	if args[0] == "-=" {
		return listAMPLOptions(cmd)
	}
	args = slices.DeleteFunc(slices.Clone(args), func(arg string) bool { return arg == "-AMPL" || arg == "-s" })
	if len(args) == 0 {
		return fmt.Errorf("missing STUB\nusage: %s", cmd.UseLine())
	}
	modelPath, solutionPath := amplFiles(args[0])
	raw, err := text.ReadRawFile(modelPath)
	if err != nil {
		return err
	}
	header, err := nlfile.ReadHeader(raw, modelPath)
	if err != nil {
		return err
	}
	// A failure is written down too, so that the answer of an earlier run cannot be taken for this one's.
	var answer solfile.Answer
	misuse := j.setAMPLOptions(cmd, os.Getenv("certify_options"), args[1:])
	if err = misuse; err == nil {
		answer, err = j.solveForAMPL(cmd, modelPath, solutionPath)
	}
	if err != nil {
		answer = solfile.Answer{Message: "failure: " + err.Error(), Code: solfile.CodeFailure}
	}
	if len(answer.Duals) != header.Rows { // the reader has added rows of its own
		answer.Duals = nil
	}
	answer.Message = printableLines("certify " + version() + ": " + answer.Message)
	if strings.HasSuffix(modelPath, ".pyomo.nl") {
		answer, misuse = forPyomo(answer), nil
	}
	err = text.WriteFile(solutionPath, func(w io.Writer) error { return solfile.WriteAMPL(w, header, answer) })
	if err != nil || misuse != nil {
		return errors.Join(misuse, err)
	}
	return printResult(cmd.OutOrStdout(), answer.Message+"\n")
}

// forPyomo recasts an answer so that Pyomo passes its message on, and legibly: it spells a colon as \x3a.
func forPyomo(answer solfile.Answer) solfile.Answer {
	if answer.Code == solfile.CodeFailure {
		answer.Code = codeRefusedToPyomo
		answer.Message += "\nnothing was solved"
	}
	answer.Message = strings.ReplaceAll(answer.Message, ": ", " - ")
	return answer
}

// amplFiles names the files of a stub, which comes with or without .nl.
func amplFiles(stub string) (modelPath, solutionPath string) {
	if _, err := os.Stat(stub + ".nl"); err != nil {
		stub = strings.TrimSuffix(stub, ".nl")
	}
	return stub + ".nl", stub + ".sol"
}

func (j *solveJob) solveForAMPL(cmd *cobra.Command, modelPath, solutionPath string) (solfile.Answer, error) {
	if err := cmp.Or(checkPaths([]string{modelPath}, solutionPath, j.proofPath, j.reportPath), j.checkOutputs(modelPath)); err != nil {
		return solfile.Answer{}, err
	}
	result, unsaved, err := j.solve(cmd, modelPath)
	if err != nil {
		return solfile.Answer{}, err
	}
	answer := amplAnswer(result)
	answer.Duals = amplDuals(cmd.Context(), result)
	for _, warning := range warningsOf(cmd) {
		answer.Message += "\nwarning: " + warning
	}
	if unsaved != nil {
		answer.Message += "\nwarning: " + unsaved.Error()
	}
	return answer, nil
}

// amplDuals returns the duals of a solved linear program, as the nearest doubles, or nil.
func amplDuals(ctx context.Context, a outcome) (duals []float64) {
	if a.Status != proof.Optimal {
		return nil
	}
	ctx, cancel := a.timeAside(ctx)
	defer cancel()
	prices, err := explain.Price(ctx, a.model, a.X)
	if err != nil {
		return nil
	}
	for _, y := range prices.Duals {
		nearest, _ := y.Float64()
		duals = append(duals, nearest)
	}
	return duals
}

func amplAnswer(a outcome) solfile.Answer {
	const doubleDigits = 17
	answer := solfile.Answer{Message: string(a.Status), Code: solfile.CodeFailure}
	switch a.Status {
	case proof.Optimal:
		answer.Code = solfile.CodeSolved
	case proof.WithinGap:
		answer.Code = codeWithinGap
	case proof.Infeasible:
		answer.Code = solfile.CodeInfeasible
	case proof.Unbounded:
		answer.Code = solfile.CodeUnbounded
	case proof.Limit:
		if answer.Code = solfile.CodeLimit; a.X == nil {
			answer.Code = codeLimitNoPoint
		}
		answer.Message += ", " + a.Reason
	}
	if value := a.value(); value != nil {
		answer.Message += "; objective " + digits.Short(value, doubleDigits, digits.Nearest)
	}
	if a.Status != proof.Optimal && a.hasBounds() {
		answer.Message += "\nlower " + digits.Short(a.Lower, doubleDigits, digits.Down) + ", upper " + digits.Short(a.Upper, doubleDigits, digits.Up)
	}
	if a.Status != proof.Limit || a.X != nil {
		answer.Message += "\nproved that " + a.claim()
	}
	if a.Enclosure != nil {
		answer.Message += "\nthe enclosure is within " + digits.Marked(a.reach(), 2, digits.Up) + " of the point in each variable"
	}
	if a.Unproved != nil {
		answer.Message += "\nunproved, and not returned: " + a.nearMiss(doubleDigits)
	}
	for _, remedy := range a.remedies() {
		answer.Message += "\ntry: " + strings.Replace(remedy, "--gap ", "gap=", 1)
	}
	for _, v := range a.X {
		nearest, _ := v.Float64()
		answer.Primals = append(answer.Primals, nearest)
	}
	return answer
}

// amplOptions lists the flags of solve that the protocol takes. Each comes first, before the names that other
// solvers have for it. A hyphen, an underscore and letter case make no difference.
func amplOptions() [][]string {
	return [][]string{
		{"gap", "mipgap", "mip:gap", "rel_gap"},
		{"time-limit", "timelim", "lim:time", "maxtime"},
		{"threads"}, {"method"}, {"engine"}, {"numbers"}, {"proof"}, {"report"},
	}
}

func listAMPLOptions(cmd *cobra.Command) error {
	var list strings.Builder
	for _, names := range amplOptions() {
		fmt.Fprintf(&list, "%-11s %s\n", strings.ReplaceAll(names[0], "-", "_"), strings.ReplaceAll(cmd.Flag(names[0]).Usage, "`", ""))
	}
	return printResult(cmd.OutOrStdout(), list.String())
}

// setAMPLOptions takes the options in the environment, and then those among the arguments, which so win.
func (j *solveJob) setAMPLOptions(cmd *cobra.Command, environment string, args []string) error {
	words, err := optionWords(environment)
	if err != nil {
		return fmt.Errorf("certify_options: %w", err)
	}
	for _, arg := range args {
		// Pyomo passes a value with spaces as one argument, in quotes or not.
		if key, value, found := strings.Cut(arg, "="); found && value != "" && !strings.ContainsAny(arg, `"'`) && !strings.Contains(value, "=") {
			words = append(words, strings.TrimSpace(key), strings.TrimSpace(value))
		} else if more, err := optionWords(arg); err == nil {
			words = append(words, more...)
		} else {
			words = append(words, key, value) // the quote is an apostrophe
		}
	}
	for pair := range slices.Chunk(words, 2) {
		if err := setAMPLOption(cmd, pair); err != nil {
			return err
		}
	}
	switch {
	case j.options.Engine == certify.EngineFloat:
		return errors.New("engine=float proves nothing, and its answer would be taken as solved: use both or exact")
	case j.proofPath == "-" || j.reportPath == "-":
		return errors.New("standard output carries the solver's message: name a file instead of -")
	}
	return nil
}

func setAMPLOption(cmd *cobra.Command, pair []string) error {
	plain := strings.NewReplacer("-", "", "_", "").Replace
	key := plain(strings.ToLower(pair[0]))
	if len(pair) == 2 && (key == "wantsol" || key == "outlev" || key == "solver") {
		return nil // callers add these of their own accord
	}
	var known []string
	for _, names := range amplOptions() {
		known = append(known, strings.ReplaceAll(names[0], "-", "_"))
		if !slices.ContainsFunc(names, func(name string) bool { return plain(name) == key }) {
			continue
		}
		if len(pair) < 2 {
			return fmt.Errorf("the option %s has no value", pair[0])
		}
		if err := cmd.Flag(names[0]).Value.Set(pair[1]); err != nil {
			return fmt.Errorf("the option %s=%s: %w", pair[0], text.Quote(pair[1]), err)
		}
		return nil
	}
	return fmt.Errorf("there is no option %s: the options are %s", text.Quote(pair[0]), strings.Join(known, ", "))
}

// optionWords splits `a=1 b 2 c = "x y"` into keys and values in turn. Inside quotes, a doubled quote stands for one.
func optionWords(s string) (words []string, err error) {
	const space = " \t\r\n"
	for {
		isKey := len(words)%2 == 0
		if s = strings.TrimLeft(s, space+"="); s == "" {
			return words, nil
		}
		if quote := s[:1]; quote == `"` || quote == "'" {
			word, rest, closed := strings.Cut(s[1:], quote)
			for closed && strings.HasPrefix(rest, quote) {
				var more string
				more, rest, closed = strings.Cut(rest[1:], quote)
				word += quote + more
			}
			if !closed {
				return nil, errors.New("a quote is not closed")
			}
			if s = rest; isKey { // whole options in quotes
				s = word + " " + rest
			} else {
				words = append(words, word)
			}
			continue
		}
		ends := space
		if isKey {
			ends += "="
		}
		end := strings.IndexAny(s+" ", ends)
		words, s = append(words, s[:end]), s[end:]
	}
}
