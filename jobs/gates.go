package jobs

import (
	"context"
	"sync"
)

// gates let one caller at a time start or stop each run.
type gates struct {
	shut sync.Map // run id → a channel, closed when the gate opens
}

func (g *gates) pass(ctx context.Context, id string) (leave func(), err error) {
	mine := make(chan struct{})
	for {
		theirs, taken := g.shut.LoadOrStore(id, mine)
		if !taken {
			return func() { g.shut.Delete(id); close(mine) }, nil
		}
		select {
		case <-theirs.(chan struct{}): //nolint:forcetypeassert // nothing else is stored
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}
