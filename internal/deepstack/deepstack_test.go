package deepstack

import (
	"sync"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestCallsRunToTheirEndAndNeverWaitForOneAnother(t *testing.T) {
	const calls = 100
	var callers, begun sync.WaitGroup
	begun.Add(calls)
	for i := range calls {
		callers.Go(func() {
			got := -1
			Run(func() { begun.Done(); begun.Wait(); got = i })
			if got != i {
				t.Errorf("call %d gave %d", i, got)
			}
		})
	}
	callers.Wait()
}

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "fault" {
			t.Errorf("recovered %v", cause)
		}
	}()
	Run(func() { panic("fault") })
}
