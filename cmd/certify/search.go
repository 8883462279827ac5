package main

import (
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"example.org/certify/certify"
	"example.org/certify/exact/model"
	"example.org/certify/internal/format/prooffile"
	"example.org/certify/internal/format/text"
	"example.org/certify/internal/report"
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
	sources    []source      // of the model, if there is a report
	earlier    *earlierProof // at proofPath
	saved      bool          // the proof and the report have their names

	certificatePath string
	certified       bool // the certificate has its name

	display
}

func (j *searchJob) addFlags(cmd *cobra.Command) {
	j.addSearchFlags(cmd)
	cmd.Flags().Var(pathFlag{&j.proofPath}, "proof", "write the proof to `FILE`, gzipped if it ends in .gz")
	cmd.Flags().Var(pathFlag{&j.certificatePath}, "certificate", "expand the proof into `FILE`, for minicheck to confirm")
	cmd.Flags().Var(&j.saveEvery, "save-every", "save the proof so far this often (default: from 0.2s, growing to 1m)")
	addReportFlag(cmd, &j.reportPath)
	j.display.addFlags(cmd)
	addReadFlags(cmd, &j.read)
}

func (j *searchJob) addSearchFlags(cmd *cobra.Command) {
	cmd.Flags().SortFlags = false
	addMethodFlag(cmd, &j.options.Method, "auto, boxes, simplicial, outer, convex-concave or allocation")
	addWordFlag(cmd, "engine", "search in floats and confirm exactly (both), or use one arithmetic alone (float, exact)", &wordFlag{
		words: []string{"both", "float", "exact"}, value: "both",
		set: func(word string) { j.options.Engine = certify.Engine(word) },
	})
	cmd.Flags().Var(ratFlag{&j.options.Gap}, "gap", "stop when upper - lower is at most this times max(1, |best value|): relative, but absolute below 1 (default: 0 if the optimum is known to be rational and is not too long, else 1e-6)")
	cmd.Flags().Var(&j.limit, "time-limit", "stop after this long, such as 30s or 5m, with the bounds proved so far")
	addThreadsFlag(cmd, &j.options.Threads)
}

// checkOutputs refuses outputs that would replace the model, another input or something that they are not.
func (j *searchJob) checkOutputs(modelPath string, others ...string) error {
	inputs := slices.Concat([]string{modelPath}, others, nameFiles(modelPath, j.read.Format))
	if err := checkPaths(inputs, j.proofPath, j.certificatePath, j.reportPath, j.tracePath); err != nil {
		return err
	}
	return errors.Join(checkReplaceable(j.proofPath, kindProof), checkReplaceable(j.certificatePath, kindCertificate),
		checkReplaceable(j.reportPath, kindReport), checkReplaceable(j.tracePath, kindTrace))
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
		if j.proofPath != "-" && prooffile.IsBeingWritten(j.proofPath) {
			return nil, text.Errorf(j.proofPath, 0, "another run is writing its proof here, and one would replace the other: choose another name")
		}
		catchSignals()
		if proofFile, err = certify.CreateProofFile(j.proofPath); err != nil {
			return nil, err
		}
		defer proofFile.Discard()
		proofFile.Interval, options.Proof = j.saveEvery.duration, proofFile
	}
	certificate, err := j.startCertificate(&options)
	if err != nil {
		return nil, err
	}
	defer certificate.discard()
	reportFile, discardReport, err := createIfNamed(j.reportPath)
	if err != nil {
		return nil, err
	}
	defer discardReport()
	if reportFile != nil {
		j.sources = modelSources(cmd, modelPath)
	}
	j.earlier.keep(cmd, m)
	defer j.earlier.release(cmd)
	stop := j.watch(cmd.ErrOrStderr(), m, &options)
	err = run(options)
	if stop(); err != nil {
		return nil, blame(modelPath, err)
	}
	if proofFile != nil {
		unsaved = proofFile.Commit()
	}
	if reportFile != nil {
		j.saved = unsaved == nil // the page names the proof only if that is there
		unsaved = errors.Join(unsaved, saveReport(reportFile, page()))
	}
	j.saved = unsaved == nil
	if j.saved {
		unsaved = certificate.save(cmd, modelFile{modelPath, j.read, m}, j.proofPath)
		j.certified = unsaved == nil
	}
	return unsaved, nil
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
	if j.proofPath == "-" || j.certificatePath == "-" || j.reportPath == "-" || j.tracePath == "-" {
		return cmd.ErrOrStderr()
	}
	return cmd.OutOrStdout()
}

func (j *searchJob) nameOutputs(s *sheet) {
	if j.saved && j.proofPath != "" && j.proofPath != "-" {
		s.field("proof", j.proofPath)
	}
	if j.certified && j.certificatePath != "" && j.certificatePath != "-" {
		s.field("cert", j.certificatePath)
	}
	if j.saved && j.reportPath != "" && j.reportPath != "-" {
		s.field("report", j.reportPath)
	}
}
