package explain

import (
	"bytes"
	"context"
	"errors"

	"example.org/certify/certify/proof"
	"example.org/certify/internal/search/tuning"
	"example.org/certify/internal/trusted/lifted"
	"example.org/certify/internal/trusted/step"
)

// A Transcript takes the text of a proof as it is written or read. It counts the steps of any proof, and keeps the
// text of one that is not too long. The zero value is empty.
type Transcript struct {
	text   []byte
	bytes  int64
	counts map[string]int64 // of lines, by their first word
	word   []byte           // the first of the current line, so far
	past   bool             // that word has ended
}

// longestKeyword keeps a line of rubbish from filling the table of counts with long words.
const longestKeyword = 16

// Write never fails.
func (t *Transcript) Write(p []byte) (int, error) {
	t.bytes += int64(len(p))
	if t.isWhole() {
		t.text = append(t.text, p...)
	} else {
		t.text = nil
	}
	for line := range bytes.Lines(p) {
		t.count(line)
	}
	return len(p), nil
}

func (t *Transcript) isWhole() bool { return t.bytes <= tuning.TranscriptBytes }

// count takes a line, or the part of one that a single write holds.
func (t *Transcript) count(line []byte) {
	for _, b := range line {
		if t.past {
			break
		}
		switch {
		case b > ' ' && b != '#' && len(t.word) < longestKeyword:
			t.word = append(t.word, b)
		case b > ' ':
			t.past = true
		case len(t.word) > 0:
			if t.counts == nil {
				t.counts = map[string]int64{}
			}
			t.counts[string(t.word)]++
			t.past = true
		}
	}
	if line[len(line)-1] == '\n' {
		t.word, t.past = t.word[:0], false
	}
}

// A reader follows a proof. The checker shows it the state on each side of every step.
type reader interface {
	before(c *proof.Checker, s *step.Step)
	after(c *proof.Checker, s *step.Step)
}

// headerLines is how many lines come before the steps: the version, the digest and the variables.
const headerLines = 3

// replay takes r through the proof, whose variables must be in the order of the system's.
func (t *Transcript) replay(ctx context.Context, system *lifted.System, r reader) error {
	if !t.isWhole() {
		return errors.New("the proof is too long to keep")
	}
	tree := proof.NewTree(system)
	tree.Admit(&step.Step{Kind: step.Pole})
	checker := tree.NewChecker()
	var s step.Step
	seen := 0
	for line := range bytes.Lines(t.text) {
		line = bytes.TrimSpace(line)
		if len(line) == 0 || line[0] == '#' {
			continue
		}
		seen++
		if seen <= headerLines {
			continue
		}
		if bytes.HasPrefix(line, []byte("end")) {
			return nil
		}
		if err := errors.Join(ctx.Err(), proof.ParseStep(line, &s)); err != nil {
			return err
		}
		if err := advance(checker, &s, r); err != nil {
			return err
		}
	}
	return errors.New("the proof has no end")
}

// advance applies a step, and commits the part if that is complete.
func advance(checker *proof.Checker, s *step.Step, r reader) error {
	r.before(checker, s)
	if err := checker.Apply(s); err != nil {
		return err
	}
	r.after(checker, s)
	if checker.Depth() > 0 {
		return nil
	}
	return checker.Commit()
}
