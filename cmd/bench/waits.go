package main

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"os"
	"slices"
	"time"

	"example.com/langevinlab/cmd/internal/drive"
	"example.com/langevinlab/lanes"
	"example.com/langevinlab/sampler"
	"example.com/langevinlab/spec"
)

var errSeen = errors.New("seen enough")

// watch starts a fresh server with one worker, and times a run on it from the POST until the first
// frame that satisfies enough.
func (l *lab) watch(run fields, enough func(drive.Result) bool) (last drive.Result, s sample, err error) {
	dir, err := os.MkdirTemp(l.dir, "server")
	if err != nil {
		return last, s, err
	}
	server, err := drive.StartServer(l.ctx, l.binary, dir, "-workers", "1")
	if err != nil {
		return last, s, err
	}
	defer func() { err = errors.Join(err, server.Stop()) }()

	browser, start := drive.NewBrowser(server.URL), time.Now()
	if last, err = browser.Call(l.ctx, http.MethodPost, "/api/runs", run.String()); err != nil {
		return last, s, err
	}
	err = browser.Watch(l.ctx, last.ID, func(message io.Reader) error {
		if err := json.NewDecoder(message).Decode(&last); err != nil || !enough(last) {
			return err
		}
		s.seconds = time.Since(start).Seconds()
		return errSeen
	})
	if !errors.Is(err, errSeen) {
		return last, s, errors.Join(errors.New("the socket closed early"), err)
	}
	return last, s, nil
}

func (l *lab) served(run fields, length time.Duration) *probe {
	return sized("through the server", length, func(trajectories int64) (sample, error) {
		result, s, err := l.watch(run.with("trajectories", trajectories), func(r drive.Result) bool { return r.Status == "done" })
		if err == nil {
			err = s.read(result)
		}
		return s, err
	})
}

func (l *lab) firstFrame() *probe {
	return &probe{name: "first frame", take: func() (sample, error) {
		_, s, err := l.watch(sphereRK4.with("trajectories", 10_000_000), drive.Result.HasData)
		return s, err
	}}
}

// firstStep times reading a spec, compiling it, and one step of one batch. It
// runs in a process of its own, so nothing is cached.
func (l *lab) firstStep(run fields) *probe {
	return &probe{name: "first step", take: func() (s sample, err error) {
		self, err := os.Executable()
		if err != nil {
			return s, err
		}
		output, _, err := l.execute(run.String(), self, firstStepCommand)
		if err == nil {
			err = json.Unmarshal(output, &s.seconds)
		}
		return s, err
	}}
}

// firstStepCommand is the argument with which bench calls itself.
const firstStepCommand = "time-first-step"

// timeFirstStep reads a spec and writes the seconds taken.
func timeFirstStep(in io.Reader, out io.Writer) error {
	text, err := io.ReadAll(in)
	if err != nil {
		return err
	}
	start := time.Now()
	s, err := spec.Parse(text)
	if err != nil {
		return err
	}
	model, err := sampler.New(s, lanes.Auto)
	if err != nil {
		return err
	}
	task := sampler.Levels(s)[0]
	task.Trajectories, task.Time = 32, task.H
	points, err := model.Points(task)
	if err != nil {
		return err
	}
	if len(slices.Collect(points)) == 0 {
		return errors.New("the first step dropped every trajectory")
	}
	return json.NewEncoder(out).Encode(time.Since(start).Seconds())
}
