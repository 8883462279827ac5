package solve

import (
	"context"
	"fmt"
	"io"
	"math/big"
	"sync"

	"example.org/certify/certify/proof"
	"example.org/certify/internal/format/prooffile"
	"example.org/certify/internal/linprog"
	"example.org/certify/internal/search"
	"example.org/certify/internal/trusted/step"
)

// A recorder keeps a proof's tree and its text in step: a part reaches both, or neither.
type recorder struct {
	mu        sync.Mutex
	tree      *proof.Tree
	out       io.Writer // nil if the text is not wanted
	committed func()

	run     *search.Run
	file    *ProofFile // out, if it takes checkpoints
	chain   *chain     // nil unless each part is followed by a link
	rooted  bool       // the first part is in
	resumed bool       // it came from an earlier run, whose text has been written

	// While the search may yet start afresh, the text is held back from out. Checkpoints still get it.
	holding bool
	held    []byte
}

// release writes the text that has been held back, and holds no more.
func (r *recorder) release() error {
	text := r.held
	r.holding, r.held = false, nil
	if len(text) == 0 {
		return nil
	}
	return r.write(text)
}

func (r *recorder) write(text []byte) error {
	if r.holding {
		r.held = append(r.held, text...)
		return nil
	}
	if _, err := r.out.Write(text); err != nil {
		return fmt.Errorf("writing the proof: %w", err)
	}
	return nil
}

// header returns the header of a proof whose first part has shown the given bounds. It waits for that part, which
// shows the version that the proof needs: a branch that is still without a bound may need a curve later.
func (r *recorder) header(lower, upper step.Number) []byte {
	if lower.Cmp(step.Inf(-1)) == 0 && upper.Cmp(lower) > 0 && !linprog.IsLinear(r.run.Model) {
		r.tree.Admit(&step.Step{Kind: step.Curve})
	}
	return r.tree.AppendHeader(nil)
}

func (r *recorder) begin() error {
	header := r.header(r.tree.Bounds())
	if r.out == nil {
		return nil
	}
	return r.write(header)
}

// admit lets the proof use a step of a later version, unless its header has been written.
func (r *recorder) admit(s *step.Step) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.rooted {
		r.tree.Admit(s)
	}
}

func (r *recorder) end(gap *big.Rat) error {
	if r.out == nil {
		return nil
	}
	if !r.rooted {
		if err := r.begin(); err != nil {
			return err
		}
	}
	end := proof.AppendEnd(nil, r.tree, gap)
	if err := prooffile.CheckLength(end); err != nil {
		return fmt.Errorf("writing the proof's bounds: %w", err)
	}
	return r.write(end)
}

// A partChecker is one worker's checker, with the text of the steps that it has accepted since its last commit.
type partChecker struct {
	*proof.Checker
	recorder *recorder
	text     []byte
	draft
}

func (r *recorder) newReceiver(ctx context.Context) search.Receiver {
	c := &partChecker{Checker: r.tree.NewChecker(), recorder: r, draft: newDraft()}
	c.Watch(ctx)
	return c
}

func (c *partChecker) Apply(s *step.Step) error {
	if s.Version() > 1 {
		c.recorder.admit(s)
	}
	if c.recorder.out == nil {
		return c.Checker.Apply(s)
	}
	before := len(c.text)
	c.text = proof.AppendStep(c.text, s)
	err := prooffile.CheckLength(c.text[before:])
	if err == nil {
		err = c.Checker.Apply(s)
	}
	if err != nil {
		c.text = c.text[:before]
		return err
	}
	c.follow(s)
	return nil
}

func (c *partChecker) Commit() error {
	r := c.recorder
	r.mu.Lock()
	err := c.Checker.Commit()
	if err == nil && !r.rooted {
		err = r.begin()
	}
	if err == nil && r.out != nil {
		err = r.write(c.text)
	}
	if err == nil && r.chain != nil {
		err = c.link()
	}
	r.rooted = true
	if err == nil && r.file.isDue() {
		err = r.file.save(r.held, proof.AppendEnd(nil, r.tree, r.run.Enough))
	}
	r.mu.Unlock()
	c.text, c.draft = c.text[:0], newDraft()
	r.committed()
	return err
}
