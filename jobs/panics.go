package jobs

import (
	"errors"
	"fmt"
	"runtime/debug"

	"example.com/langevinlab/internal/deepstack"
)

// panicError is a panic that was caught, so that it fails one run and not the process.
type panicError struct {
	cause any
	stack string
}

func (e *panicError) Error() string { return fmt.Sprintf("internal error: %v", e.cause) }

// catchPanic calls f, and returns its panic as an error.
func catchPanic(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = &panicError{cause, string(debug.Stack())}
		}
	}()
	return f()
}

// aside calls f on a borrowed stack, so that the caller's stays small, and returns its panic as an error.
func aside(f func()) (err error) {
	deepstack.Run(func() { err = catchPanic(func() error { f(); return nil }) })
	return err
}

// logAttrs describes an error for the log, with its stack if it was a panic.
func logAttrs(run string, err error) []any {
	if caught, ok := errors.AsType[*panicError](err); ok {
		return []any{"run", run, "error", err, "stack", caught.stack}
	}
	return []any{"run", run, "error", err}
}
