package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"example.org/certify/certify"
	"example.org/certify/certify/proof"
	"example.org/certify/exact/model"
	"example.org/certify/internal/text"
)

// A searchJob is what the commands that search have in common: their flags, the proof file and the progress line.
type searchJob struct {
	read      certify.ReadOptions
	options   certify.Options
	limit     timeLimit
	proofPath string
	display
}

func (j *searchJob) addFlags(cmd *cobra.Command) {
	cmd.Flags().SortFlags = false
	addWordFlag(cmd, "method", "auto, boxes, simplicial, outer, convex-concave or allocation", &wordFlag{
		words: []string{"auto", "boxes", "simplicial", "outer", "convex-concave", "allocation"}, value: "auto",
		set: func(word string) { j.options.Method = certify.Method(word) },
	})
	addWordFlag(cmd, "engine", "search in floats and confirm exactly (both), or use one arithmetic alone (float, exact)", &wordFlag{
		words: []string{"both", "float", "exact"}, value: "both",
		set: func(word string) { j.options.Engine = certify.Engine(word) },
	})
	cmd.Flags().Var(ratFlag{&j.options.Gap}, "gap", "stop at this relative gap (default: 0 if the optimum is known to be rational, else 1e-6)")
	cmd.Flags().Var(&j.limit, "time-limit", "stop after this long, such as 30s or 5m, with the bounds proved so far")
	addThreadsFlag(cmd, &j.options.Threads)
	cmd.Flags().StringVar(&j.proofPath, "proof", "", "write the proof to `FILE`, gzipped if it ends in .gz")
	j.display.addFlags(cmd)
	addReadFlags(cmd, &j.read)
}

// search calls run with the job's options, a progress line and the proof file.
// The proof takes its name only if run succeeds. A failure to keep it comes back apart, since the result still stands.
func (j *searchJob) search(cmd *cobra.Command, modelPath string, m *model.Model, run func(certify.Options) error) (unsaved, err error) {
	options := j.options
	var file *text.File
	if j.proofPath != "" {
		if options.Engine == certify.EngineFloat {
			return nil, errors.New("--engine float proves nothing, so it cannot write a proof: leave out --proof or --engine")
		}
		if file, err = text.Create(j.proofPath); err != nil {
			return nil, err
		}
		defer file.Discard()
		options.Proof = file
	}
	if !j.quiet && isTerminal(cmd.ErrOrStderr()) {
		meter := startMeter(cmd.ErrOrStderr(), m.Maximize)
		defer meter.stop()
		options.Progress = meter.update
	}
	if err := run(options); err != nil {
		return nil, blame(modelPath, err)
	}
	if file != nil {
		unsaved = file.Commit()
	}
	return unsaved, nil
}

// results returns where the answer goes: standard output, unless a file has been sent there.
func (j *searchJob) results(cmd *cobra.Command) io.Writer {
	if j.proofPath == "-" {
		return cmd.ErrOrStderr()
	}
	return cmd.OutOrStdout()
}

func (j *searchJob) nameFiles(s *sheet) {
	if j.proofPath != "" && j.proofPath != "-" {
		s.field("proof", j.proofPath)
	}
}

// blame names the model's file in an error that names no file yet.
func blame(modelPath string, err error) error {
	if _, placed := errors.AsType[*text.Error](err); placed {
		return err
	}
	if errors.Is(err, context.Canceled) {
		return &exitError{exitLimit, errors.New("interrupted")}
	}
	return fmt.Errorf("%s: %w", text.Name(modelPath), err)
}

type solveJob struct {
	searchJob
}

func newSolveCommand() *cobra.Command {
	var job solveJob
	cmd := &cobra.Command{
		Use:   "solve MODEL",
		Short: "Find the global optimum of a model, and prove it",
		Long: `Solve finds the global optimum of MODEL and confirms every step in exact arithmetic before it reports it.
MODEL is an .lp, .mps, .nl or .mod file, gzipped or not, or - for standard input.

The status is optimal, within-gap, infeasible or unbounded (exit code 0). After Ctrl-C or --time-limit it is
limit (exit code 3), and the bounds shown are still proved.`,
		Example: `  certify solve model.lp
  certify solve model.nl --proof model.proof.gz --json
  certify solve hard.mps.gz --time-limit 5m --gap 1e-4`,
		Args: needArgs("MODEL"),
		RunE: func(cmd *cobra.Command, args []string) error { return job.run(cmd, args[0]) },
	}
	job.addFlags(cmd)
	return cmd
}

func (j *solveJob) run(cmd *cobra.Command, path string) error {
	if err := checkPaths([]string{path}, j.proofPath); err != nil {
		return err
	}
	ctx, cancel := j.limit.apply(cmd.Context())
	defer cancel()
	m, err := certify.ReadModel(path, j.read)
	if err != nil {
		return err
	}
	var result *certify.Result
	unsaved, err := j.search(cmd, path, m, func(options certify.Options) (err error) {
		result, err = certify.Solve(ctx, m, options)
		return err
	})
	if err != nil {
		return err
	}
	if err := errors.Join(j.print(j.results(cmd), m, result), unsaved); err != nil {
		return err
	}
	return exitFor(result.Status)
}

func (j *solveJob) print(w io.Writer, m *model.Model, result *certify.Result) error {
	answer := outcome{model: m, Result: result, unproved: j.options.Engine == certify.EngineFloat}
	if j.json {
		var o object
		answer.addTo(&o)
		return o.print(w)
	}
	s := j.newSheet(w)
	if j.quiet {
		s.line(string(result.Status) + answer.brief(s.digits))
		return s.print()
	}
	answer.describe(s)
	j.nameFiles(s)
	answer.listPoints(s)
	return s.print()
}

func exitFor(status proof.Status) error {
	if status == proof.Limit {
		return &exitError{code: exitLimit}
	}
	return nil
}
