package solve

import (
	"io"
	"sync/atomic"
	"time"

	"example.org/certify/certify/proof"
	"example.org/certify/internal/format/prooffile"
	"example.org/certify/internal/format/text"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/step"
)

// A ProofFile is an [Options.Proof] that is saved at intervals while the search runs. However the process ends, the
// file is the one that was there before, or a valid proof of the bounds reached, which [Options.Resume] can take up.
// Streams and devices, and all files on Windows, get no checkpoints.
type ProofFile struct {
	// Interval is the time between checkpoints. If it is 0, that grows from 0.2 s to a minute as the run goes on.
	Interval time.Duration

	file interface {
		io.Writer
		Commit() error
		Discard()
	}
	saver   *prooffile.File // file, if it can be saved
	created time.Time
	due     atomic.Int64 // since created; 0 before the first checkpoint
}

// CreateProofFile starts the file at path, gzipped if that ends in .gz, or standard output if it is "-".
// The caller must Commit or Discard it.
func CreateProofFile(path string) (f *ProofFile, err error) {
	f = &ProofFile{created: time.Now()}
	if prooffile.CanSave(path) {
		f.saver, err = prooffile.Create(path)
		f.file = f.saver
	} else {
		f.file, err = text.Create(path)
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

func (f *ProofFile) Write(p []byte) (int, error) { return f.file.Write(p) }

// Commit replaces the file by all that has been written. Call it once the search has returned with no error.
func (f *ProofFile) Commit() error { return f.file.Commit() }

// CommitAs is [ProofFile.Commit] under another name. It reports false, and does nothing, if f takes no checkpoints.
// It is no method, since those of a ProofFile are public.
func CommitAs(f *ProofFile, path string) (bool, error) {
	if f.saver == nil {
		return false, nil
	}
	return true, f.saver.CommitAs(path)
}

// Discard drops what has been written since the last checkpoint. After Commit it does nothing, so it can be deferred.
func (f *ProofFile) Discard() { f.file.Discard() }

func (f *ProofFile) isDue() bool {
	if f == nil || f.saver == nil {
		return false
	}
	due := time.Duration(f.due.Load())
	if due == 0 {
		due = f.interval(0)
	}
	return time.Since(f.created) >= due
}

func (f *ProofFile) interval(elapsed time.Duration) time.Duration {
	if f.Interval > 0 {
		return f.Interval
	}
	return min(max(elapsed/tuning.CheckpointParts, tuning.LeastCheckpointInterval), tuning.MostCheckpointInterval)
}

func (f *ProofFile) save(ending ...[]byte) error {
	began := time.Since(f.created)
	err := f.saver.Save(ending...)
	now := time.Since(f.created)
	wait := f.interval(now)
	if f.Interval == 0 {
		wait = max(wait, tuning.SavingParts*(now-began))
	}
	f.due.Store(int64(now + wait))
	return err
}

// A draft is what a partChecker knows of its unfinished part, in order to save it.
type draft struct {
	branched     bool
	lower, upper step.Number // hold for the part's region, once it has branched
	cutoff       step.Number
}

func newDraft() draft { return draft{upper: step.Inf(1), cutoff: step.Inf(1)} }

// follow notes an accepted step, and saves a checkpoint if one is due.
func (c *partChecker) follow(s *step.Step) {
	switch s.Kind {
	case step.Point, step.Box:
		c.upper = step.Min(c.upper, s.Value)
	case step.Cutoff:
		c.cutoff = step.Min(c.cutoff, s.Value)
	case step.Split, step.Cut:
		if !c.branched {
			c.lower, _ = c.Bounds(c.System().Objective)
			if s.Kind == step.Split && s.Claims[0].Column == c.System().Objective {
				c.lower = step.Inf(-1) // the bound may be that of one side only
			}
			c.branched = true
		}
		if c.recorder.file.isDue() {
			c.saveDraft()
		}
	}
}

// saveDraft saves the proof as if the part ended here, with its branches open. Really ending it would make the
// search depend on the clock, and waiting for its end could take hours.
func (c *partChecker) saveDraft() {
	r := c.recorder
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.file.isDue() {
		return
	}
	var ending []byte
	last := r.run.LastLeaf()
	for i := range c.Depth() {
		ending = proof.AppendStep(ending, &step.Step{Kind: step.Open, Leaf: last + 1 + i})
	}
	lower, upper := r.tree.Bounds()
	var header []byte
	if !r.rooted {
		lower, header = c.lower, r.header(c.lower, c.upper)
	}
	ending = proof.AppendBounds(ending, step.Min(lower, c.cutoff), step.Min(upper, c.upper), r.run.Enough)
	_ = r.file.save(r.held, header, c.text, ending) // the next write reports a failure
}
