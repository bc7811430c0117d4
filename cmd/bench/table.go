package main

import (
	"fmt"
	"io"
	"math"
	"strings"
)

// row is one line of the table.
type row struct {
	name   string
	target target
	probes []*probe
	// result gives the figure that the target applies to, and what it was made from.
	result func() (figure float64, from string, err error)
}

// target bounds a figure. Without a bound it only gives the unit.
type target struct {
	unit            string
	atLeast, atMost float64
}

func (t target) judge(figure float64) (bound, verdict string) {
	met := figure >= t.atLeast && (t.atMost == 0 || figure <= t.atMost)
	switch {
	case t.atLeast > 0:
		bound = fmt.Sprintf("≥ %g%s", t.atLeast, t.unit)
	case t.atMost > 0:
		bound = fmt.Sprintf("≤ %g%s", t.atMost, t.unit)
	default:
		return "", ""
	}
	if !met {
		return bound, "**no**"
	}
	return bound, "yes"
}

func printTable(w io.Writer, rows []row) error {
	lines := []string{"| what | measured | target | met | from |", "| --- | --- | --- | --- | --- |"}
	for _, r := range rows {
		figure, from, err := r.result()
		if err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
		bound, verdict := r.target.judge(figure)
		lines = append(lines, fmt.Sprintf("| %s | %s%s | %s | %s | %s |", r.name, threeDigits(figure), r.target.unit, bound, verdict, from))
	}
	_, err := fmt.Fprintln(w, strings.Join(lines, "\n"))
	return err
}

// threeDigits never writes a large number with an exponent.
func threeDigits(x float64) string {
	if x >= 100 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.3g", x)
}

// speedRow gives the speed of p as a multiple of that of base: the median over the rounds.
func speedRow(name string, p, base *probe, atLeast float64) row {
	return row{name, target{unit: "×", atLeast: atLeast}, []*probe{base, p}, func() (float64, string, error) {
		ratios := p.ratios(base)
		low, high := medianInterval(ratios)
		return ratios[len(ratios)/2], fmt.Sprintf("interval %.3g to %.3g; %s / %s million steps a second",
			low, high, threeDigits(p.median().rate()/1e6), threeDigits(base.median().rate()/1e6)), nil
	}}
}

// sameWorkRow is a speedRow that fails unless both probes estimate the same number.
func sameWorkRow(name string, p, base *probe, atLeast float64) row {
	r := speedRow(name, p, base, atLeast)
	ratio := r.result
	r.result = func() (float64, string, error) {
		a, b := p.best(), base.best()
		if !(math.Abs(a.estimate-b.estimate) <= 2.5*math.Hypot(a.ci95, b.ci95)) {
			return 0, "", fmt.Errorf("the estimates disagree: %g ± %g and %g ± %g", a.estimate, a.ci95, b.estimate, b.ci95)
		}
		return ratio()
	}
	return r
}

func waitRow(name string, p *probe, milliseconds float64) row {
	return row{name, target{unit: " ms", atMost: milliseconds}, []*probe{p}, func() (float64, string, error) {
		return 1000 * p.median().seconds, fmt.Sprintf("best %s ms", threeDigits(1000*p.best().seconds)), nil
	}}
}

// growthRows compare a run with one ten times its size.
func growthRows(name string, small, large *probe) []row {
	probes := []*probe{small, large}
	rows := []row{{name + ": time", target{unit: "×", atMost: 11}, probes, func() (float64, string, error) {
		a, b := large.median().seconds, small.median().seconds
		return a / b, fmt.Sprintf("%.3g / %.3g s", a, b), nil
	}}}
	if knowsPeakMemory {
		rows = append(rows, row{name + ": peak memory", target{unit: "×", atMost: 1.1}, probes, func() (float64, string, error) {
			a, b := large.median().peakBytes, small.median().peakBytes
			return a / b, fmt.Sprintf("%.3g / %.3g MB", a/1e6, b/1e6), nil
		}})
	}
	return rows
}
