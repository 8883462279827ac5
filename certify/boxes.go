package certify

import (
	"context"

	exact "example.org/certify/exact/branch"
	"example.org/certify/exact/quadratic"
	"example.org/certify/internal/search"
)

// boxes is the runner of branch and bound over boxes.
func (s *solve) boxes(ctx context.Context, w *search.Worker) error {
	if err := exact.Prepare(w); err != nil {
		return err
	}
	formulation := quadratic.Formulate(w, w.Facts(), len(s.run.Model.Rows))
	first := exact.New(w, formulation)
	var frontier search.Frontier
	if err := frontier.Begin(ctx, w, first); err != nil {
		return err
	}
	return frontier.Search(ctx, s.Threads, func(index int) (*search.Worker, search.Explorer) {
		if index == 0 {
			return w, first
		}
		other := s.newWorker()
		return other, exact.New(other, formulation)
	})
}
