package sampler_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"example.com/langevinlab/lanes"
	"example.com/langevinlab/sampler"
	"example.com/langevinlab/spec"
)

// Sample a potential of your own on the sphere, and use the points.
func Example() {
	s, err := spec.Spec{
		Potential:    "a*x^2 - 2*y^2",
		Params:       map[string]float64{"a": 3},
		Observable:   "y^2",
		Scheme:       spec.Metropolis,
		H:            []float64{0.2},
		Trajectories: []int64{50_000},
	}.Resolve()
	if err != nil {
		log.Fatal(err)
	}
	model, err := sampler.New(s, lanes.Auto)
	if err != nil {
		log.Fatal(err)
	}
	summary, err := model.Run(context.Background(), sampler.Levels(s)[0])
	if err != nil {
		log.Fatal(err)
	}
	point := summary.Points[0]
	fmt.Printf("%d points; the first has length %.3f\n", len(summary.Points), math.Hypot(math.Hypot(point[0], point[1]), point[2]))
	fmt.Printf("E y² = %.2f ± %.3f\n", summary.Value.Mean, 1.96*math.Sqrt(summary.Value.Variance()/float64(summary.Value.N)))
	// Output:
	// 2000 points; the first has length 1.000
	// E y² = 0.63 ± 0.003
}

// A summary keeps a few thousand points. For as many as you like, ask for all of them.
func ExampleModel_Points() {
	s, err := spec.Parse([]byte(`{"manifold": "spd", "dim": 2, "potential": "tr/2 - 2.5*logdet",
		"scheme": "metropolis", "h": 0.2, "time": 20, "trajectories": 100000}`))
	if err != nil {
		log.Fatal(err)
	}
	model, err := sampler.New(s, lanes.Auto)
	if err != nil {
		log.Fatal(err)
	}
	points, err := model.Points(sampler.Levels(s)[0])
	if err != nil {
		log.Fatal(err)
	}
	count, trace := 0, 0.0
	for x := range points { // x₁₁, x₁₂, x₂₁, x₂₂
		count, trace = count+1, trace+x[0]+x[3]
	}
	fmt.Printf("%d Wishart matrices, of mean trace about %.0f\n", count, trace/float64(count))
	// Output: 100000 Wishart matrices, of mean trace about 10
}
