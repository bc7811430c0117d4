// Package deepstack lends goroutines whose stacks have already grown. A goroutine keeps a deep stack
// long after it has needed it, so a thousand that each made one deep call hold tens of megabytes.
// Growing those stacks, and scanning and shrinking them, costs more than the calls.
package deepstack

import "time"

// linger is how long an idle goroutine waits for another call.
const linger = 50 * time.Millisecond

var idle = make(chan call)

type call struct {
	f     func()
	ended chan any // gets the cause of a panic, or nil
}

// Run calls f on another goroutine, and waits for it. If f panics, so does Run.
func Run(f func()) {
	c := call{f, make(chan any, 1)}
	select {
	case idle <- c:
	default:
		go serve(c)
	}
	if cause := <-c.ended; cause != nil {
		panic(cause)
	}
}

func serve(c call) {
	for timer := time.NewTimer(linger); ; {
		c.perform()
		timer.Reset(linger)
		select {
		case c = <-idle:
		case <-timer.C:
			return
		}
	}
}

func (c call) perform() {
	defer func() { c.ended <- recover() }()
	c.f()
}
