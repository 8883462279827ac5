// Package shrink drives a gopter shrinker with few calls of a costly test.
package shrink

import (
	"context"

	"github.com/leanovate/gopter"
)

// Minimize returns a value from which no candidate passes keep, unless ctx ends or most steps are taken first.
//
// After a step it goes on from the same place among the new candidates, since those before it have just failed and
// will mostly fail again. They get another try when the pass is over.
func Minimize(ctx context.Context, value any, shrinker gopter.Shrinker, most int, keep func(any) bool) (smallest any, steps int) {
	for skip := 0; steps < most && ctx.Err() == nil; {
		next, stepped := shrinker(value), false
		for place := 0; !stepped && ctx.Err() == nil; place++ {
			candidate, more := next()
			if !more {
				break
			}
			if stepped = place >= skip && keep(candidate); stepped {
				value, skip = candidate, place
				steps++
			}
		}
		if !stepped {
			if skip == 0 {
				break
			}
			skip = 0
		}
	}
	return value, steps
}
