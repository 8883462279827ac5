package certify

import (
	"context"

	"example.org/certify/internal/search"
)

// explore searches the tree from the root, where w stands with the explorer first. explorer equips other workers.
func (s *solve) explore(ctx context.Context, w *search.Worker, first search.Explorer, explorer func(*search.Worker) search.Explorer) error {
	var frontier search.Frontier
	if err := frontier.Begin(ctx, w, first); err != nil {
		return err
	}
	return frontier.Search(ctx, s.Threads, func(index int) (*search.Worker, search.Explorer) {
		if index == 0 {
			return w, first
		}
		other := s.newWorker()
		return other, explorer(other)
	})
}
