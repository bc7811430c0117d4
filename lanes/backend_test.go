package lanes

import (
	"math"
	"testing"

	"example.com/langevinlab/lanes/internal/interpreter"
	"example.com/langevinlab/lanes/internal/native"
	"example.com/langevinlab/lanes/internal/op"
	"example.com/langevinlab/lanes/internal/tape"
	"example.com/langevinlab/lanes/internal/trial"
)

// runners compiles for every instruction set that the processor has, whatever the trial said of it.
func runners(t testing.TB, code tape.Tape) map[Backend]runner {
	all := map[Backend]runner{Portable: interpreter.Compile(code)}
	for backend, set := range instructionSets {
		if set.Supported() {
			program, err := native.Compile(code, set)
			if err != nil {
				t.Fatal(err)
			}
			all[backend] = program
		}
	}
	return all
}

// byDefinition runs a tape one lane at a time, skipping nothing and sharing no place.
func byDefinition(code tape.Tape, columns []Column, lanes, times int) {
	values := make([]uint64, len(code))
	for lane := range lanes {
		for range times {
			for i, in := range code {
				a, b, c := values[in.Args[0]], values[in.Args[1]], values[in.Args[2]]
				switch in.Op {
				case op.Const:
					values[i] = in.N
				case op.Load:
					values[i] = math.Float64bits(columns[in.N][lane])
				case op.Store:
					columns[in.N][lane] = math.Float64frombits(a)
				case op.Begin, op.End:
				default:
					values[i] = in.Op.Apply(a, b, c, in.N)
					if in.Op == op.Rarely && in.N == tape.InPlace {
						columns[code[in.Args[2]].N][lane] = math.Float64frombits(values[i])
					}
				}
			}
		}
	}
}

func trialSize(seed uint64) int { return []int{0, 5, 30, 100, 300, 1000, 3000}[seed%7] }

func TestBackendsGiveEqualBits(t *testing.T) {
	seeds := uint64(700)
	if testing.Short() {
		seeds = 70
	}
	for seed := range seeds {
		code := tape.Record(trial.Program(seed, trialSize(seed)))
		want := trial.Inputs(seed)
		byDefinition(code, want, Width, 3)
		for backend, program := range runners(t, code) {
			for _, lanes := range []int{1, 2, 4, 7, 9, 50, Width} {
				got := trial.Inputs(seed)
				program.Run(got, lanes, 3)
				if column, lane, differ := trial.Difference(got, want, lanes); differ {
					t.Fatalf("seed %d, %s, %d lanes: column %d, lane %d is %v, want %v",
						seed, backend, lanes, column, lane, got[column][lane], want[column][lane])
				}
			}
		}
	}
}
