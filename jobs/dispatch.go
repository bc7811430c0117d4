package jobs

import (
	"errors"
	"slices"
	"time"

	"example.com/langevinlab/jobs/internal/ledger"
	"example.com/langevinlab/jobs/internal/queue"
)

// shardsPerCore is the window in the queue: one shard at work and one waiting. The rest are chosen
// only as room comes, so a newcomer is never behind more than one shard a core.
const shardsPerCore = 2

// signal wakes whoever reads a channel of capacity one, without blocking.
func signal(notes chan struct{}) {
	select {
	case notes <- struct{}{}:
	default:
	}
}

func (s *Service) wakeUp() { signal(s.wake) }

// dispatch keeps the window full until the service closes.
func (s *Service) dispatch() {
	var again <-chan time.Time
	for {
		select {
		case <-s.ctx.Done():
			return
		case <-s.wake:
		case <-again:
		}
		onlyNewcomers := s.rush.holds()
		if again = nil; onlyNewcomers {
			again = time.After(rushPoll)
		}
		for cores := s.dispatcher.Capacity().Cores; s.shardsOut() < shardsPerCore*cores; {
			if !s.sendNext(cores, onlyNewcomers) {
				break
			}
		}
	}
}

// sendNext sends a shard of the run whose turn it is, if any has one ready.
func (s *Service) sendNext(cores int, onlyNewcomers bool) bool {
	s.mu.Lock()
	if onlyNewcomers && len(s.queued) == 0 { // which spares asking each of a thousand runs
		s.mu.Unlock()
		return false
	}
	r, settle, ok := s.turns.Next(func(r *run) bool {
		return r.prepared && !r.paused.Load() && (!onlyNewcomers || !r.sent) && r.ledger.Ready(cores)
	})
	if ok && !r.sent {
		r.sent = true
		r.stopwatch.begin()
		s.unqueue(r)
	}
	s.mu.Unlock()
	if !ok {
		return false
	}
	ticket, _ := r.ledger.Take(cores) // it is ready, and nobody else takes
	order := queue.Order{Run: r.id, Spec: r.specJSON, Shard: r.model.Lighten(ticket.Shard), Operations: r.size.operations}
	answered := func(answer queue.Answer) { s.receive(r, ticket, answer, settle) }
	if onlyNewcomers && s.direct.Load() < int64(shardsPerCore*s.config.Workers) {
		s.performDirectly(order, answered)
	} else if err := s.dispatcher.Send(order, answered); err != nil {
		r.cancel(err)
	}
	return true
}

// performDirectly runs a shard here. A run's first is so small that the queue would double its cost.
func (s *Service) performDirectly(order queue.Order, answered func(queue.Answer)) {
	s.direct.Add(1)
	s.busy.Go(func() {
		began := time.Now()
		answer := s.own.perform(order)
		answer.Took = time.Since(began)
		s.direct.Add(-1)
		answered(answer)
	})
}

func (s *Service) shardsOut() int { return s.dispatcher.Out() + int(s.direct.Load()) }

func (s *Service) receive(r *run, ticket ledger.Ticket, answer queue.Answer, settle func(time.Duration)) {
	var steps int64
	err := catchPanic(func() error {
		if answer.Failure != "" {
			return errors.New(answer.Failure)
		}
		summary, carry, err := r.model.Absorb(ticket.Shard, answer.Summary, answer.Carry)
		if answer.Summary = summary; err == nil {
			steps = r.put(ticket, summary, carry)
		}
		return err
	})
	if err != nil {
		r.cancel(err)
	}
	s.mu.Lock()
	settle(answer.Took)
	s.totals.Shards++
	s.totals.Steps += steps
	s.mu.Unlock()
	s.wakeUp()
	r.answered(answer.Summary)
}

// unqueue needs s.mu.
func (s *Service) unqueue(r *run) {
	s.queued = slices.DeleteFunc(s.queued, func(other *run) bool { return other == r })
}

// position returns 1 for the next run to start, and 0 for one that has started.
func (s *Service) position(r *run) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	if r.sent {
		return 0
	}
	return slices.Index(s.queued, r) + 1
}
