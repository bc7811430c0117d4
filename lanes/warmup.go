package lanes

import (
	"example.com/langevinlab/lanes/internal/interpreter"
	"example.com/langevinlab/lanes/internal/tape"
)

// slowToCompile is the length of a tape that takes about ten milliseconds to translate.
const slowToCompile = 10_000

// warmUp runs a long tape as it stands while it is compiled on another core. The bits are the same
// whenever it changes over.
type warmUp struct {
	interpreted runner
	// ready is closed once compiled and backend, or failure, are set.
	ready    chan struct{}
	compiled runner
	backend  Backend
	// failure is a panic while compiling. It is raised again in the caller, who can recover from it.
	failure any
}

func startWarmUp(t tape.Tape, generate func() (runner, Backend)) *warmUp {
	w := &warmUp{ready: make(chan struct{})}
	go func() {
		defer close(w.ready)
		defer func() { w.failure = recover() }()
		w.compiled, w.backend = generate()
	}()
	w.interpreted = interpreter.NewDirect(t)
	return w
}

func (w *warmUp) Run(columns []Column, lanes, times int) {
	for ; times > 0; times-- {
		select {
		case <-w.ready:
			w.wait()
			w.compiled.Run(columns, lanes, times)
			return
		default:
			w.interpreted.Run(columns, lanes, 1)
		}
	}
}

func (w *warmUp) finalBackend() Backend {
	w.wait()
	return w.backend
}

func (w *warmUp) wait() {
	if <-w.ready; w.failure != nil {
		panic(w.failure)
	}
}
