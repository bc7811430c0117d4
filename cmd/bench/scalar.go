package main

import (
	"math"
	"math/rand/v2"
	"time"
)

// scalarLoop is sphere-exp as one would write it in plain Go, one trajectory at a time.
func scalarLoop(trajectories int64) (sample, error) {
	start, random := time.Now(), rand.NewPCG(1, 2)
	var sum, squares float64
	for range trajectories {
		x, y, z := 0.5, 0.5, math.Sqrt(0.5)
		for range int(steps) {
			x, y, z = scalarStep(x, y, z, random.Uint64())
		}
		f := math.Hypot(x, y)
		sum, squares = sum+f, squares+f*f
	}
	n := float64(trajectories)
	mean := sum / n
	return sample{
		seconds: time.Since(start).Seconds(), steps: n * steps,
		estimate: mean, ci95: 1.96 * math.Sqrt((squares/n-mean*mean)/n),
	}, nil
}

// scalarStep takes its noise along the x and y axes, reflected from the nearer pole.
func scalarStep(x, y, z float64, bits uint64) (float64, float64, float64) {
	a := math.Copysign(math.Sqrt(stepSize), math.Float64frombits(bits))
	b := math.Copysign(math.Sqrt(stepSize), math.Float64frombits(bits<<1))
	along := a*x + b*y
	inward := along/(1+math.Abs(z)) + stepSize/2*z
	vx, vy, vz := a-inward*x, b-inward*y, stepSize/2*(1-z*z)-along*math.Copysign(1, z)
	length := math.Sqrt(vx*vx + vy*vy + vz*vz)
	sin, cos := math.Sincos(length)
	sinc := sin / length
	x, y, z = cos*x+sinc*vx, cos*y+sinc*vy, cos*z+sinc*vz
	unit := 1.5 - 0.5*(x*x+y*y+z*z)
	return x * unit, y * unit, z * unit
}
