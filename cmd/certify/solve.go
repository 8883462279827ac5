package main

import (
	"cmp"
	"errors"
	"io"
	"time"

	"github.com/spf13/cobra"

	"example.org/certify/certify"
	"example.org/certify/certify/proof"
	"example.org/certify/internal/report"
)

type solveJob struct {
	searchJob
	resume  resumption
	toAsk   string // the command that explains this run's answer
	carryOn string // the command that resumes this run, if it was stopped and can be resumed
}

func newSolveCommand() *cobra.Command {
	var job solveJob
	cmd := &cobra.Command{
		Use:   "solve MODEL",
		Short: "Find the global optimum of a model, and prove it",
		Long: `Solve finds the global optimum of MODEL and confirms every step in exact arithmetic before it reports it.
MODEL is an .lp, .mps, .nl, .mod or .ine file, gzipped or not, or - for standard input.

The status is optimal, within-gap, infeasible or unbounded (exit code 0). After Ctrl-C or --time-limit it is
limit (exit code 3), and the bounds shown are still proved. To see why the answer is what it is, run certify explain.`,
		Example: `  certify solve model.lp
  certify solve model.nl --proof model.proof.gz --json
  certify solve hard.mps.gz --time-limit 5m --gap 1e-4
  certify solve hard.lp --resume hard.proof.gz --proof hard.proof.gz`,
		Args: needArgs("MODEL"),
		RunE: func(cmd *cobra.Command, args []string) error { return job.run(cmd, args[0]) },
	}
	job.addFlags(cmd)
	job.addPaperFlags(cmd)
	job.resume.addFlag(cmd)
	return cmd
}

func (j *solveJob) run(cmd *cobra.Command, path string) error {
	if err := cmp.Or(checkPaths([]string{j.resume.path}, j.certificatePath, j.reportPath, j.tracePath), j.checkOutputs(path)); err != nil {
		return err
	}
	began := time.Now()
	answer, unsaved, err := j.solve(cmd, path)
	if err != nil {
		return err
	}
	if stopped := cmd.Context().Err() != nil || j.limit.given && time.Since(began) >= j.limit.duration; stopped && j.saved {
		j.carryOn = resumeCommand(cmd, path, j.proofPath, answer.Result)
	}
	j.toAsk = followUp(cmd, "explain", path)
	if j.carryOn != "" && j.json && !j.quiet {
		note(cmd, "to carry on, run %s", j.carryOn)
	}
	if err := errors.Join(j.print(j.results(cmd), answer), unsaved); err != nil {
		return err
	}
	return exitFor(answer.Status)
}

func (j *solveJob) solve(cmd *cobra.Command, path string) (answer outcome, unsaved, err error) {
	j.earlier = findEarlierProof(j.proofPath, j.resume.path)
	ctx, cancel := j.resume.start(cmd.Context(), &j.limit, &j.options)
	defer cancel()
	m, err := readModelAndFormat(cmd, path, &j.read)
	if err != nil {
		return answer, nil, err
	}
	saveTrace, discardTrace, err := j.trace(m)
	if err != nil {
		return answer, nil, err
	}
	defer discardTrace()
	unsaved, err = j.search(cmd, path, m, func(options certify.Options) error {
		return j.resume.with(options, func(options certify.Options) (err error) {
			answer, err = solveForAdvice(ctx, m, options)
			return err
		})
	}, func() *report.Page {
		aside, cancel := answer.timeAside(ctx)
		defer cancel()
		return j.solvePage(ctx, path, explainOutcome(aside, answer, j.options, nil))
	})
	if err != nil {
		return answer, unsaved, err
	}
	if answer.Status == proof.Infeasible && !answer.unproved {
		warnIfNearlyFeasible(ctx, cmd, path, m, j.options, answer.took)
	}
	return answer, errors.Join(unsaved, saveTrace()), nil
}

func (j *solveJob) print(w io.Writer, answer outcome) error {
	if j.json {
		var o object
		answer.addTo(&o)
		return o.printWithWarnings(w, j.command)
	}
	s := j.newSheet(w)
	if j.quiet {
		s.line(string(answer.Status) + answer.brief(s.digits))
		return s.print()
	}
	answer.describe(s)
	j.nameOutputs(s)
	if j.carryOn != "" {
		s.field("resume", j.carryOn)
	}
	if answer.Status == proof.Infeasible || answer.Status == proof.Unbounded {
		s.field("why", j.toAsk)
	}
	answer.listPoints(s)
	return s.print()
}

// followUp returns the line that runs another command on the model, read as cmd has read it.
func followUp(cmd *cobra.Command, command, path string) string {
	args := append([]string{command, path}, dataArgs(cmd)...)
	return commandLine(append(args, changedFlags(cmd, "format", "numbers")...)...)
}
