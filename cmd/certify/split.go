package main

import (
	"errors"
	"io"
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"example.org/certify/certify"
	"example.org/certify/exact/model"
	"example.org/certify/internal/digits"
)

type splitJob struct {
	searchJob
	resume resumption
	parts  int
	dir    string
}

func newSplitCommand() *cobra.Command {
	var job splitJob
	cmd := &cobra.Command{
		Use:   "split MODEL --parts N --dir DIR",
		Short: "Divide a long search into jobs for a cluster",
		Long: `Split searches MODEL until it has enough open branches, and deals them out to N jobs in the new folder DIR.
Run the jobs with "sbatch DIR/jobs.sbatch", or run the lines of DIR/jobs.txt in any other way. Then "certify merge DIR".

To divide a job that takes too long, give its folder in place of MODEL, and no --dir.`,
		Example: `  certify split hard.lp --parts 64 --dir work
  certify split hard.lp --resume hard.proof.gz --parts 64 --dir work
  certify split work/job-7 --parts 16`,
		Args: needArgs("MODEL"),
		RunE: func(cmd *cobra.Command, args []string) error { return job.run(cmd, args[0]) },
	}
	cmd.Flags().Var(countFlag{&job.parts, 1, 1000}, "parts", "make N jobs")
	cmd.Flags().StringVar(&job.dir, "dir", "", "put the jobs in the folder `DIR`, which must be new or empty")
	job.resume.addFlag(cmd)
	job.addSearchFlags(cmd)
	job.display.addFlags(cmd)
	addReadFlags(cmd, &job.read)
	return cmd
}

func (j *splitJob) run(cmd *cobra.Command, path string) error {
	info, err := os.Stat(path)
	again, given := err == nil && info.IsDir(), cmd.Flags().Changed
	switch {
	case j.parts == 0:
		return usageError(cmd, errors.New("missing --parts"))
	case again && (given("dir") || given("resume") || given("method") || given("engine") || given("gap")):
		return usageError(cmd, errors.New("a job is split inside its own folder, with the settings that it has: leave out --dir, --resume, --method, --engine and --gap"))
	case !again && j.dir == "":
		return usageError(cmd, errors.New("missing --dir"))
	}
	if err := checkPaths([]string{path, j.resume.path}); err != nil {
		return err
	}
	var m *model.Model
	var job *certify.Job
	if !again {
		m, err = certify.ReadModel(path, j.read)
	} else if job, err = certify.OpenJob(path); err == nil {
		m = job.Model
	}
	if err != nil {
		return err
	}
	program, _ := os.Executable() // without it the scripts look on PATH
	var result *certify.SplitResult
	j.limit.applyToSearch(&j.options)
	stop := j.watch(cmd.ErrOrStderr(), m, &j.options)
	err = j.resume.with(j.options, func(search certify.Options) (err error) {
		if options := (certify.SplitOptions{Options: search, Parts: j.parts, Program: program}); again {
			result, err = job.Split(cmd.Context(), options)
		} else {
			result, err = certify.Split(cmd.Context(), m, j.dir, options)
		}
		return err
	})
	if stop(); err != nil {
		return blame(path, err)
	}
	return j.print(cmd.OutOrStdout(), outcome{model: m, Result: &result.Result}, result)
}

func (j *splitJob) print(w io.Writer, answer outcome, result *certify.SplitResult) error {
	if j.json {
		var o object
		answer.addTo(&o)
		o.integer("jobs", int64(len(result.Jobs)))
		if o.text("dir", result.Dir); len(result.Jobs) > 0 {
			o.text("script", result.Script)
			o.text("commands", result.Commands)
		}
		return o.print(w)
	}
	s := j.newSheet(w)
	jobs := count(int64(len(result.Jobs)), "job") + " in " + result.Dir
	if j.quiet {
		s.line(jobs)
		return s.print()
	}
	if len(result.Jobs) == 0 {
		answer.describe(s)
		s.field("jobs", "none are needed: the search ended first")
	} else {
		answer.describeBounds(s)
		answer.describeMethod(s)
		s.field("jobs", jobs)
		s.field("run", "sbatch "+result.Script+", or each line of "+result.Commands)
	}
	if j.dir != "" {
		s.field("then", "certify merge "+result.Dir)
	}
	return s.print()
}

func newJobCommand() *cobra.Command {
	var job searchJob
	cmd := &cobra.Command{
		Use:   "job DIR",
		Short: "Run one job of a split",
		Long: `Job searches the branches of one job that "certify split" has made, and keeps the proof in its folder DIR.
It carries on from its last checkpoint, so it may be stopped, killed and run again at will.

The exit code is 0 if the job is finished, and 3 if it was stopped first.`,
		Example: "  certify job work/job-7 --threads 1",
		Args:    needArgs("DIR"),
		RunE:    func(cmd *cobra.Command, args []string) error { return job.runJob(cmd, args[0]) },
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().Var(&job.limit, "time-limit", "stop after searching this long, such as 30s or 5m")
	addThreadsFlag(cmd, &job.options.Threads)
	job.display.addFlags(cmd)
	return cmd
}

func (j *searchJob) runJob(cmd *cobra.Command, dir string) error {
	job, err := certify.OpenJob(dir)
	if err != nil {
		return err
	}
	j.limit.applyToSearch(&j.options)
	stop := j.watch(cmd.ErrOrStderr(), job.Model, &j.options)
	result, err := job.Run(cmd.Context(), j.options)
	if stop(); err != nil {
		return blame(dir, err)
	}
	state, best, rounding := certify.JobFinished, result.Upper, digits.Up
	if result.Open > 0 {
		state = certify.JobUnfinished
	}
	if job.Model.Maximize {
		best, rounding = result.Lower, digits.Down
	}
	if j.json {
		var o object
		o.text("state", string(state))
		o.integer("open", int64(result.Open))
		o.integer("nodes", result.Nodes)
		o.exact("best", best)
		err = o.print(cmd.OutOrStdout())
	} else {
		line := dir + ": " + string(state) + " after " + count(result.Nodes, "node")
		if result.Open > 0 {
			line += ", open branches " + strconv.Itoa(result.Open)
		}
		if best != nil {
			line += ", best value " + digits.Short(best, j.digits, rounding)
		}
		err = printResult(cmd.OutOrStdout(), line+"\n")
	}
	if err == nil && result.Open > 0 {
		return &exitError{code: exitLimit}
	}
	return err
}
