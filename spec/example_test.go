package spec_test

import (
	"fmt"

	"example.com/langevinlab/spec"
)

func ExampleParse() {
	s, err := spec.Parse([]byte(`{"potential": "3x² − λy", "params": {"λ": 2}, "h": "1/10; 1/20", "trajectories": "10^6"}`))
	fmt.Println(s.Potential, s.H, s.Trajectories, err)
	// Output: 3*x^2 - lambda*y [0.1 0.05] [1000000 1000000] <nil>
}

func ExampleSpec_Resolve() {
	_, err := spec.Spec{Potential: "sqtr(z)", Scheme: spec.Metropolis, Noise: spec.RademacherNoise, H: []float64{0.1}}.Resolve()
	fmt.Println(err)
	// Output:
	// potential, column 1: unknown function "sqtr"; did you mean sqrt?
	// noise: scheme metropolis needs gaussian noise; change the noise or the scheme
}
