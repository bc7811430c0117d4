package main

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"example.com/langevinlab/cmd/internal/drive"
	"example.com/langevinlab/lanes"
)

//go:embed baseline/baseline.c
var baselineSource string

// lab holds what the probes run.
type lab struct {
	options
	ctx context.Context
	dir string
}

func (l *lab) baselinePath() string { return filepath.Join(l.dir, "baseline.exe") }

func (l *lab) build() (err error) {
	if _, _, err := l.execute(baselineSource, l.cc,
		"-O3", "-march=native", "-fno-math-errno", "-x", "c", "-", "-o", l.baselinePath(), "-lm"); err != nil {
		return fmt.Errorf("building the baseline (it needs gcc or clang; see -cc): %w", err)
	}
	if l.binary == "" {
		l.binary, err = drive.Build(l.ctx, l.dir)
	}
	return err
}

// describe names the machine and the compilers.
func (l *lab) describe() string {
	processor := "an unnamed processor"
	info, _ := os.ReadFile("/proc/cpuinfo")
	if match := regexp.MustCompile(`(?s)cpu family\s*: (\d+).*?model name\s*: ([^\n]+)`).FindSubmatch(info); match != nil {
		processor = fmt.Sprintf("%s (family %s)", match[2], match[1])
	}
	version, _, _ := l.execute("", l.cc, "--version")
	compiler, _, _ := strings.Cut(string(version), "\n")
	backends := lanes.Backends()
	return fmt.Sprintf("%d cores of %s, back end %s; %s on %s/%s; %s. Medians of %d rounds.", runtime.NumCPU(), processor,
		backends[len(backends)-1], runtime.Version(), runtime.GOOS, runtime.GOARCH, compiler, l.repeats)
}

// execute times a process from start to exit.
func (l *lab) execute(input, program string, args ...string) ([]byte, sample, error) {
	command := exec.CommandContext(l.ctx, program, args...)
	var complaints bytes.Buffer
	command.Stdin, command.Stderr = strings.NewReader(input), &complaints
	start := time.Now()
	output, err := command.Output()
	if err != nil {
		return nil, sample{}, fmt.Errorf("%w\n%s", err, &complaints)
	}
	return output, sample{seconds: time.Since(start).Seconds(), peakBytes: peakMemory(command.ProcessState)}, nil
}

// baseline goes by the C program's own clock, which leaves out its start.
func (l *lab) baseline(workload string) *probe {
	return sized("baseline "+workload, l.length, func(trajectories int64) (sample, error) {
		output, s, err := l.execute("", l.baselinePath(), workload, fmt.Sprint(stepSize), fmt.Sprint(endTime), fmt.Sprint(trajectories))
		if err != nil {
			return s, err
		}
		var printed struct {
			Estimate, CI95 float64
			Rate           float64 `json:"steps_per_second"`
		}
		err = json.Unmarshal(output, &printed)
		s.steps, s.estimate, s.ci95 = steps*float64(trajectories), printed.Estimate, printed.CI95
		s.seconds = s.steps / printed.Rate
		return s, err
	})
}

// compute times "web run", on one worker unless the flags say otherwise.
func (l *lab) compute(spec fields, flags ...string) (result drive.Result, s sample, err error) {
	output, s, err := l.execute(spec.String(), l.binary, slices.Concat([]string{"run", "-quiet", "-workers", "1"}, flags, []string{"-"})...)
	if err == nil {
		err = json.Unmarshal(output, &result)
	}
	if err == nil {
		err = s.read(result)
	}
	return result, s, err
}

func (s *sample) read(result drive.Result) error {
	if result.Status != "done" || !result.HasData() {
		return fmt.Errorf("the run is %q, and has no final estimate", result.Status)
	}
	level := result.Levels[0]
	s.steps, s.estimate, s.ci95 = float64(level.Trajectories*level.Steps), *level.Estimate, level.CI95
	return nil
}

func (l *lab) time(spec fields, flags ...string) (sample, error) {
	_, s, err := l.compute(spec, flags...)
	return s, err
}

func (l *lab) webRun(name string, spec fields, length time.Duration, flags ...string) *probe {
	return sized(name, length, func(trajectories int64) (sample, error) {
		return l.time(spec.with("trajectories", trajectories), flags...)
	})
}

func (l *lab) fixed(name string, spec fields) *probe {
	return &probe{name: name, take: func() (sample, error) { return l.time(spec) }}
}

func (l *lab) longTrajectory() *probe {
	return sized("one long trajectory", l.length/2, func(size int64) (sample, error) {
		return l.time(sphereExp.with("estimator", "time-average", "trajectories", 1, "time", size*endTime))
	})
}

// tuning takes a new seed each time, since the work needed depends on the luck of the pilot runs.
func (l *lab) tuning() *probe {
	seed := 0
	return &probe{name: "tuning", take: func() (sample, error) {
		seed++
		result, s, err := l.compute(tuned.with("seed", seed))
		if err == nil && result.Recommendation == nil {
			err = errors.New("no step size was recommended")
		}
		return s, err
	}}
}
