// Package bestfirst schedules the open nodes of a branch and bound, for every method that has a tree.
//
// A [Scheduler] keeps the nodes in a [Queue] by bound. Each [Worker] chooses one, expands it with no lock held, and
// returns the nodes that it has left open. The search ends when no node is open and no worker is busy. What a node is,
// and how much work an expansion does, is up to the worker: the search over boxes goes depth first for a while, and
// the papers' methods divide one cell.
package bestfirst

import (
	"context"
	"sync"
	"sync/atomic"

	"example.org/certify/internal/trusted/step"
)

// A Worker is one goroutine's share of a search.
type Worker[N any] interface {
	// Choose removes the node to expand from a queue that is not empty, or returns false to stop the search.
	// No other worker touches the queue meanwhile.
	Choose(open *Queue[N]) (node N, ok bool)
	// Expand works on a node, and returns those that take its place. An error stops the search.
	Expand(ctx context.Context, node N) (opened []N, err error)
}

// A Scheduler hands open nodes to any number of workers.
type Scheduler[N any] struct {
	// Open holds the nodes that wait for a worker. It may be used directly only while no call of Work is running.
	Open *Queue[N]
	// Expanded, if not nil, is called after each expansion, once its nodes are in the queue and while no worker
	// touches that. It reports whether to stop the search.
	Expanded func(open *Queue[N]) (stop bool)

	mu      sync.Mutex
	changed sync.Cond // of Open, busy or stopped
	busy    int       // the workers that may yet add nodes
	stopped bool
	idle    atomic.Int32
}

// New returns a scheduler with no nodes. The bound of a node must not change while it is open.
func New[N any](bound func(N) step.Number, ties Ties) *Scheduler[N] {
	s := &Scheduler[N]{Open: newQueue(bound, ties)}
	s.changed.L = &s.mu
	return s
}

// Work runs one worker on the calling goroutine, until the search ends or is stopped, or ctx ends. It returns the
// error of this worker's expansion, if there is one. The nodes that no worker has chosen stay in Open.
func (s *Scheduler[N]) Work(ctx context.Context, w Worker[N]) error {
	for {
		node, ok := s.take(ctx, w)
		if !ok {
			return nil
		}
		opened, err := w.Expand(ctx, node)
		s.giveBack(opened, err != nil)
		if err != nil {
			return err
		}
	}
}

// Resume lets a search that was stopped go on. No call of Work may be running.
func (s *Scheduler[N]) Resume() { s.stopped = false }

// Starved reports whether some worker is waiting for a node, so that a long expansion had better return early.
func (s *Scheduler[N]) Starved() bool { return s.idle.Load() > 0 }

func (s *Scheduler[N]) take(ctx context.Context, w Worker[N]) (node N, ok bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	// The wait need not watch ctx: a busy worker does, and wakes the others when it returns.
	s.idle.Add(1)
	for s.Open.Len() == 0 && s.busy > 0 && !s.stopped {
		s.changed.Wait()
	}
	s.idle.Add(-1)
	if s.Open.Len() == 0 || s.stopped || ctx.Err() != nil {
		return node, false
	}
	node, ok = w.Choose(s.Open)
	if !ok {
		s.stopped = true
		return node, false
	}
	s.busy++
	return node, true
}

func (s *Scheduler[N]) giveBack(opened []N, failed bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.Open.Push(opened...)
	s.busy--
	enough := s.Expanded != nil && s.Expanded(s.Open)
	s.stopped = s.stopped || failed || enough
	s.changed.Broadcast()
}
