package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat/distuv"
)

// sample is one timing.
type sample struct {
	seconds, steps float64
	peakBytes      float64 // 0 if not known
	estimate, ci95 float64
	round          int
}

func (s sample) rate() float64 { return s.steps / s.seconds }

// probe is something to time. Several rows may share it.
type probe struct {
	name    string
	take    func() (sample, error)
	samples []sample
	// few marks a probe that has no target, and is taken in every other round only.
	few bool
}

// best returns the quickest sample.
func (p *probe) best() sample { return slices.MinFunc(p.samples, bySeconds) }

// median is what times are judged by. On a shared host, the best is whichever met a quiet moment.
func (p *probe) median() sample {
	return slices.SortedFunc(slices.Values(p.samples), bySeconds)[len(p.samples)/2]
}

func bySeconds(a, b sample) int { return cmp.Compare(a.seconds, b.seconds) }

// ratios returns p's speed over that of base in the same round, sorted. base must be in every round.
func (p *probe) ratios(base *probe) (ratios []float64) {
	for _, s := range p.samples {
		ratios = append(ratios, s.rate()/base.samples[s.round].rate())
	}
	slices.Sort(ratios)
	return ratios
}

// medianInterval is the sign test's 95% interval. For under six values it is their range, which covers less.
func medianInterval(sorted []float64) (low, high float64) {
	below, trim := distuv.Binomial{N: float64(len(sorted)), P: 0.5}, 0
	for below.CDF(float64(trim+1)) <= 0.025 {
		trim++
	}
	return sorted[trim], sorted[len(sorted)-1-trim]
}

// measure takes the probes in turn, round after round, so that a slow spell falls on all alike.
func measure(rows []row, repeats int, progress io.Writer) error {
	var probes []*probe
	for _, r := range rows {
		for _, p := range r.probes {
			if !slices.Contains(probes, p) {
				probes = append(probes, p)
			}
		}
	}
	for round := range repeats {
		fmt.Fprintf(progress, "round %d of %d\n", round+1, repeats)
		for _, p := range probes {
			if p.few && round%2 != 0 {
				continue
			}
			s, err := p.take()
			if err != nil {
				return fmt.Errorf("%s: %w", p.name, err)
			}
			s.round = round
			p.samples = append(p.samples, s)
		}
	}
	return nil
}

// sized returns a probe of work whose size is chosen, by pilot runs, to take about this long beyond
// the time that it takes at any size.
func sized(name string, length time.Duration, work func(size int64) (sample, error)) *probe {
	var size int64
	return &probe{name: name, take: func() (sample, error) {
		fixed := math.Inf(1)
		for pilot := int64(64); size == 0; pilot *= 4 {
			s, err := work(pilot)
			if err != nil {
				return s, err
			}
			fixed = min(fixed, s.seconds)
			if extra := s.seconds - fixed; extra > max(length.Seconds()/5, fixed) {
				size = 1 + int64(float64(pilot)*length.Seconds()/extra)
			}
		}
		return work(size)
	}}
}
