package lanes

import (
	"example.com/langevinlab/lanes/internal/interpreter"
	"example.com/langevinlab/lanes/internal/tape"
)

// slowToCompile is the length of a tape that takes some tens of milliseconds to translate.
const slowToCompile = 40_000

// warmUp interprets a long tape while its code is generated on another core. The bits are the same
// whenever it changes over.
type warmUp struct {
	interpreted runner
	// ready is closed once compiled and backend are set.
	ready    chan struct{}
	compiled runner
	backend  Backend
}

func startWarmUp(t tape.Tape, backend Backend) *warmUp {
	w := &warmUp{ready: make(chan struct{})}
	go func() {
		defer close(w.ready)
		w.compiled, w.backend = compile(t, backend)
	}()
	w.interpreted = interpreter.Compile(t)
	return w
}

func (w *warmUp) Run(columns []Column, lanes, times int) {
	for ; times > 0; times-- {
		select {
		case <-w.ready:
			w.compiled.Run(columns, lanes, times)
			return
		default:
			w.interpreted.Run(columns, lanes, 1)
		}
	}
}

func (w *warmUp) finalBackend() Backend {
	<-w.ready
	return w.backend
}
