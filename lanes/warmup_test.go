package lanes

import (
	"testing"

	"example.com/langevinlab/lanes/internal/trial"
)

func TestALongTapeGivesTheSameBitsBeforeAndAfterItIsCompiled(t *testing.T) {
	x := Slot(0)
	for k := range 1500 {
		x = Sin(x.Plus(float64(k))).Add(Slot(1))
	}
	long := Record(map[int]Num{0: x})
	if len(long.code) < slowToCompile {
		t.Fatalf("a tape of %d is compiled at once", len(long.code))
	}
	start := func() []Column {
		columns := make([]Column, 2)
		for lane := range Width {
			columns[1][lane] = float64(lane) / Width
		}
		return columns
	}
	want := start()
	byDefinition(long.code, want, Width, 5)
	for _, backend := range Backends() {
		got, program := start(), long.Compile(backend)
		program.Run(got, Width, 2)
		if program.Backend() != backend {
			t.Errorf("%s ends up on %s", backend, program.Backend())
		}
		program.Run(got, Width, 3)
		if column, lane, differ := trial.Difference(got, want, Width); differ {
			t.Errorf("%s: column %d differs in lane %d", backend, column, lane)
		}
	}
}

func TestAPanicWhileCompilingReachesTheCaller(t *testing.T) {
	w := startWarmUp(Record(map[int]Num{0: one}).code, func() (runner, Backend) { panic("no registers") })
	<-w.ready
	defer func() {
		if got := recover(); got != "no registers" {
			t.Errorf("recovered %v", got)
		}
	}()
	w.Run(make([]Column, 1), 1, 1)
}
