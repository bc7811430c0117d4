// Loadbench plays a class against a real server on loopback. While one run of 10¹⁰ steps goes on
// with a crowd watching, every student starts a different small run at the same moment and watches
// it to its end. The exit status is 1 if anything fails or a target is missed.
//
//	go run ./cmd/loadbench
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"time"

	"example.com/langevinlab/cmd/internal/drive"
)

type options struct {
	binary            string
	students, viewers int
	pages             bool
	hold, timeout     time.Duration
}

func main() {
	var o options
	flag.StringVar(&o.binary, "binary", "", "the web `program` to test (default: build ./cmd/web)")
	flag.IntVar(&o.students, "students", 1000, "clients that each start and watch a small run")
	flag.IntVar(&o.viewers, "viewers", 500, "sockets that watch the long run")
	flag.BoolVar(&o.pages, "pages", false, "have every client fetch what a page does: its files, its form, its picture and its read-outs")
	flag.DurationVar(&o.hold, "hold", 3*time.Second, "how long the long run goes on after the class has finished")
	flag.DurationVar(&o.timeout, "timeout", 5*time.Minute, "give up after this long, not counting the build")
	flag.Parse()
	if flag.NArg() > 0 || o.students < 1 || o.viewers < 0 {
		fmt.Fprintln(os.Stderr, "loadbench: give only flags, with -students at least 1 and -viewers at least 0")
		os.Exit(2)
	}
	debug.SetGCPercent(400) // the clients' garbage should take little of the cores that they share
	if err := run(o, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "loadbench:", err)
		os.Exit(1)
	}
}

func run(o options, out io.Writer) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	dir, err := os.MkdirTemp("", "loadbench")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	if o.binary == "" {
		if o.binary, err = drive.Build(ctx, dir); err != nil {
			return err
		}
	}

	ctx, cancel := context.WithTimeout(ctx, o.timeout)
	defer cancel()
	server, err := drive.StartServer(ctx, o.binary, dir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, server.Stop()) }()

	measured, err := play(ctx, server.URL, o)
	if err != nil {
		return err
	}
	if measured.peakBytes, err = server.PeakMemory(ctx); err != nil {
		return err
	}
	if !measured.report(out, o) {
		return errors.New("a target was missed")
	}
	return nil
}
