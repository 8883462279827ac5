package solve

import (
	"context"

	"example.org/certify/internal/search"
)

// explore searches the tree from the root, where w stands with the explorer first, or from the leaves of a resumed
// proof. explorer equips other workers.
func (s *solve) explore(ctx context.Context, frontier *search.Frontier, w *search.Worker, first search.Explorer, explorer func(*search.Worker) search.Explorer) error {
	first = s.scope.watched(s.run, first)
	if s.scope.PartNodes > 0 {
		frontier.FirstPartNodes, frontier.PartNodes = s.scope.PartNodes, s.scope.PartNodes
	}
	if s.scope.Enough != nil {
		frontier.PartNodes = 1
		frontier.Enough = func(leaves int) bool { return s.scope.Enough(leaves, s.run.Nodes.Load()) }
	}
	if s.recorder.resumed {
		// w may hold a starting point.
		if err := w.Commit(); err != nil || w.Unbounded() {
			return err
		}
		for _, l := range s.scope.Leaves() {
			frontier.Add(search.Leaf(l))
		}
	} else if err := frontier.Begin(ctx, w, first); err != nil {
		return err
	}
	if s.scope.Exchange != nil {
		defer s.scope.Exchange.Post(s.run)
	}
	return s.searchLeaves(ctx, frontier, w, first, explorer)
}

// searchLeaves sets all the threads to work on the frontier, with w as the first.
func (s *solve) searchLeaves(ctx context.Context, frontier *search.Frontier, w *search.Worker, first search.Explorer, explorer func(*search.Worker) search.Explorer) error {
	return frontier.Search(ctx, s.Threads, func(index int) (*search.Worker, search.Explorer) {
		if index == 0 {
			return w, s.scope.trading(w, first)
		}
		other := s.newWorker(ctx)
		return other, s.scope.trading(other, s.scope.watched(s.run, explorer(other)))
	})
}
