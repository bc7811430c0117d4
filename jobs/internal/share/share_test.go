package share

import (
	"testing"
	"time"
)

type run struct {
	shard, had time.Duration
	blocked    bool
}

// serve runs shards one at a time, for about so long.
func serve(s *Scheduler[*run], total time.Duration) {
	for total > 0 {
		r, settle, ok := s.Next(func(r *run) bool { return !r.blocked })
		if !ok {
			return
		}
		settle(r.shard)
		r.had += r.shard
		total -= r.shard
	}
}

func added(s *Scheduler[*run], shard time.Duration, browsers ...string) *run {
	r := &run{shard: shard}
	for _, browser := range browsers {
		s.Add(browser, r)
	}
	return r
}

func wantTime(t *testing.T, name string, r *run, want time.Duration) {
	t.Helper()
	if (r.had - want).Abs() > 100*time.Millisecond {
		t.Errorf("%s had %v, want %v", name, r.had, want)
	}
}

func TestBrowsersGetEqualTimeWhateverTheirRunsAndShards(t *testing.T) {
	var s Scheduler[*run]
	fine := added(&s, time.Millisecond, "ada")
	several := []*run{added(&s, 50*time.Millisecond, "bo"), added(&s, 20*time.Millisecond, "bo"), added(&s, 5*time.Millisecond, "bo")}
	shared := added(&s, 20*time.Millisecond, "cy", "di")
	serve(&s, 12*time.Second)
	wantTime(t, "a browser's only run", fine, 3*time.Second)
	for _, r := range several {
		wantTime(t, "one of a browser's three runs", r, time.Second)
	}
	wantTime(t, "the run of two browsers", shared, 6*time.Second)
}

func TestANewcomerGoesFirstButIsOwedNothing(t *testing.T) {
	for _, browser := range []string{"the same", "another"} {
		var s Scheduler[*run]
		long := added(&s, 20*time.Millisecond, "the same")
		serve(&s, time.Minute)
		late := added(&s, 20*time.Millisecond, browser)
		if serve(&s, 1); late.had == 0 {
			t.Errorf("a new run of %s browser waited", browser)
		}
		serve(&s, 2*time.Second)
		wantTime(t, "the long run", long, time.Minute+time.Second)
	}
}

func TestWaitingEarnsNothingAndWastesNothing(t *testing.T) {
	var s Scheduler[*run]
	busy, idle := added(&s, 20*time.Millisecond, "ada"), added(&s, 20*time.Millisecond, "bo")
	idle.blocked = true
	serve(&s, 10*time.Second)
	idle.blocked = false
	serve(&s, 2*time.Second)
	wantTime(t, "the busy run", busy, 11*time.Second)
	wantTime(t, "the idle run", idle, time.Second)
}

func TestARemovedRunGetsNothingAndLeavesNothing(t *testing.T) {
	var s Scheduler[*run]
	r := added(&s, time.Millisecond, "ada", "bo")
	s.Remove("ada", r)
	serve(&s, time.Second)
	s.Remove("bo", r)
	serve(&s, time.Second)
	if wantTime(t, "the run", r, time.Second); len(s.browsers.accounts) != 0 {
		t.Errorf("%d accounts are left", len(s.browsers.accounts))
	}
}
