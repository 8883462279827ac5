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
	"example.org/certify/internal/report"
	"example.org/certify/internal/text"
)

// A searchJob is what the commands that search have in common: their flags, the proof file and the progress line.
type searchJob struct {
	read       certify.ReadOptions
	options    certify.Options
	limit      timeLimit
	saveEvery  timeLimit
	proofPath  string
	reportPath string
	tracePath  string
	record     record
	saved      bool // the proof and the report have their names
	display
}

func (j *searchJob) addFlags(cmd *cobra.Command) {
	j.addSearchFlags(cmd)
	cmd.Flags().StringVar(&j.proofPath, "proof", "", "write the proof to `FILE`, gzipped if it ends in .gz")
	cmd.Flags().Var(&j.saveEvery, "save-every", "save the proof so far this often (default: from 0.2s, growing to 1m)")
	addReportFlag(cmd, &j.reportPath)
	j.display.addFlags(cmd)
	addReadFlags(cmd, &j.read)
}

func (j *searchJob) addSearchFlags(cmd *cobra.Command) {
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
}

// search calls run with the job's options, a progress line and the proof file, and then writes the report, if one
// is wanted. Files take their names only if run succeeds. A failure to keep them comes back apart, since the result
// still stands.
func (j *searchJob) search(cmd *cobra.Command, modelPath string, m *model.Model, run func(certify.Options) error, page func() *report.Page) (unsaved, err error) {
	options := j.options
	if j.proofPath != "" && options.Engine == certify.EngineFloat {
		return nil, errors.New("--engine float proves nothing, so it cannot write a proof: leave out --proof or --engine")
	}
	var proofFile *certify.ProofFile
	if j.proofPath != "" {
		catchSignals()
		if proofFile, err = certify.CreateProofFile(j.proofPath); err != nil {
			return nil, err
		}
		defer proofFile.Discard()
		proofFile.Interval, options.Proof = j.saveEvery.duration, proofFile
	}
	reportFile, discardReport, err := createIfNamed(j.reportPath)
	if err != nil {
		return nil, err
	}
	defer discardReport()
	stop := j.watch(cmd.ErrOrStderr(), m, &options)
	err = run(options)
	if stop(); err != nil {
		return nil, blame(modelPath, err)
	}
	if proofFile != nil {
		unsaved = proofFile.Commit()
	}
	if reportFile != nil {
		unsaved = errors.Join(unsaved, saveReport(reportFile, page()))
	}
	j.saved = unsaved == nil
	return unsaved, nil
}

// createIfNamed opens an output before the work, so that a wrong path costs no time. Without a path it is nil.
func createIfNamed(path string) (file *text.File, discard func(), err error) {
	if path == "" {
		return nil, func() {}, nil
	}
	catchSignals()
	if file, err = text.Create(path); err != nil {
		return nil, nil, err
	}
	return file, file.Discard, nil
}

// watch makes the search tell its progress to the terminal and the report, where there are such.
func (j *searchJob) watch(stderr io.Writer, m *model.Model, options *certify.Options) (stop func()) {
	stop = func() {}
	if !j.quiet && isTerminal(stderr) {
		meter := startMeter(stderr, m.Maximize)
		options.Progress, stop = meter.update, meter.stop
	}
	if j.reportPath != "" {
		j.record.attach(options)
	}
	return stop
}

// results returns where the answer goes: standard output, unless a file has been sent there.
func (j *searchJob) results(cmd *cobra.Command) io.Writer {
	if j.proofPath == "-" || j.reportPath == "-" || j.tracePath == "-" {
		return cmd.ErrOrStderr()
	}
	return cmd.OutOrStdout()
}

func (j *searchJob) nameFiles(s *sheet) {
	if j.saved && j.proofPath != "" && j.proofPath != "-" {
		s.field("proof", j.proofPath)
	}
	if j.saved && j.reportPath != "" && j.reportPath != "-" {
		s.field("report", j.reportPath)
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
	resume resumption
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
	if err := errors.Join(checkPaths([]string{path}, j.proofPath, j.reportPath, j.tracePath), checkPaths([]string{j.resume.path}, j.reportPath, j.tracePath)); err != nil {
		return err
	}
	answer, unsaved, err := j.solve(cmd, path)
	if err != nil {
		return err
	}
	if err := errors.Join(j.print(j.results(cmd), answer), unsaved); err != nil {
		return err
	}
	return exitFor(answer.Status)
}

func (j *solveJob) solve(cmd *cobra.Command, path string) (answer outcome, unsaved, err error) {
	ctx, cancel := j.resume.start(cmd.Context(), &j.limit, &j.options)
	defer cancel()
	answer.unproved = j.options.Engine == certify.EngineFloat
	if answer.model, err = readModel(cmd, path, j.read); err != nil {
		return answer, nil, err
	}
	saveTrace, discardTrace, err := j.trace(answer.model)
	if err != nil {
		return answer, nil, err
	}
	defer discardTrace()
	unsaved, err = j.search(cmd, path, answer.model, func(options certify.Options) error {
		return j.resume.with(options, func(options certify.Options) (err error) {
			answer.Result, err = certify.Solve(ctx, answer.model, options)
			return err
		})
	}, func() *report.Page { return j.solvePage(ctx, path, answer) })
	if err == nil {
		unsaved = errors.Join(unsaved, saveTrace())
	}
	return answer, unsaved, err
}

func (j *solveJob) print(w io.Writer, answer outcome) error {
	if j.json {
		var o object
		answer.addTo(&o)
		return o.print(w)
	}
	s := j.newSheet(w)
	if j.quiet {
		s.line(string(answer.Status) + answer.brief(s.digits))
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
