package main

import (
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"time"

	"example.com/langevinlab/analysis"
)

// lineEvery is how often progress is printed to a file, where each line stays.
const lineEvery = 2 * time.Second

// progress prints how a run is going: on a terminal, as one line that is rewritten.
type progress struct {
	out            io.Writer
	terminal       bool
	began, printed time.Time
	width          int // of the line on the terminal
}

func newProgress(out io.Writer) *progress {
	p := &progress{out: out, began: time.Now()}
	if file, ok := out.(*os.File); ok {
		info, err := file.Stat()
		p.terminal = err == nil && info.Mode()&fs.ModeCharDevice != 0
	}
	return p
}

func (p *progress) show(result analysis.Result) {
	if !p.terminal && time.Since(p.printed) < lineEvery {
		return
	}
	line := percent(result) + speed(result)
	if left := result.SecondsLeft; left != nil {
		line += fmt.Sprintf(", about %v left", time.Duration(min(math.Ceil(*left), 1e9))*time.Second)
	}
	if p.print(line); !p.terminal {
		fmt.Fprintln(p.out)
	}
}

func (p *progress) finish(result analysis.Result) {
	status := string(result.Status)
	if result.Status != analysis.Done {
		status += " at " + percent(result)
	}
	p.print(fmt.Sprintf("%s after %.2f s%s", status, time.Since(p.began).Seconds(), speed(result)))
	fmt.Fprintln(p.out)
	for _, warning := range result.Warnings {
		fmt.Fprintf(p.out, "warning (%s): %s\n", warning.Code, warning.Message)
	}
}

func (p *progress) print(line string) {
	if p.terminal {
		p.width = max(p.width, len(line))
		line = fmt.Sprintf("\r%-*s", p.width, line)
	}
	fmt.Fprint(p.out, line)
	p.printed = time.Now()
}

func percent(result analysis.Result) string { return fmt.Sprintf("%d%%", int(100*result.Progress)) }

func speed(result analysis.Result) string {
	if result.StepsPerSecond == nil {
		return ""
	}
	return fmt.Sprintf(", %.2g steps a second", *result.StepsPerSecond)
}
