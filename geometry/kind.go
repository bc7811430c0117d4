package geometry

import (
	"slices"
	"strconv"
)

// Kind is a family of manifolds, with what a validator or a form needs to know of it.
// For matrices, dim is their size.
type Kind struct {
	Name  string
	Title string // for people

	MinDim, MaxDim, DefaultDim int

	// Matrix says that a point is a square matrix, held row after row.
	Matrix bool
	// ExactBrownian says that the manifold is a [Brownian].
	ExactBrownian bool

	compact     bool
	extra       int // a point has this many coordinates more than dim
	names       func(dim int) []string
	retractions func(dim int) []string
	centre      func(size, dim int) []float64
	mend        func(dim int, x []float64) error
}

var kinds = []Kind{
	{
		Name: "sphere", Title: "Sphere", MinDim: 1, MaxDim: 32, DefaultDim: 2, ExactBrownian: true, compact: true, extra: 1,
		names: func(dim int) []string {
			return slices.Concat(onlyIf(dim == 2, "x", "y", "z"), vectorNames(dim+1), []string{"r"})
		},
		retractions: func(dim int) []string {
			return slices.Concat([]string{"exp", "projection"}, onlyIf(dim == 2, "rk4", "chart-line"))
		},
		centre: lastAxis, mend: mendDirection,
	},
	{
		Name: "spd", Title: "Positive definite matrices", MinDim: 2, MaxDim: 6, DefaultDim: 3, Matrix: true,
		names:       func(dim int) []string { return append(entryNames(dim), "r", "tr", "det", "logdet") },
		retractions: inAnyDim("exp", "projection"), centre: identityEntries, mend: mendSPD,
	},
	{
		Name: "rotation", Title: "Rotations", MinDim: 2, MaxDim: 6, DefaultDim: 3, Matrix: true, compact: true,
		names:       func(dim int) []string { return slices.Concat(entryNames(dim), onlyIf(dim <= 3, "r"), []string{"tr"}) },
		retractions: inAnyDim("exp", "projection"), centre: identityEntries, mend: mendRotation,
	},
	{
		Name: "hyperbolic", Title: "Hyperbolic space", MinDim: 2, MaxDim: 16, DefaultDim: 2,
		names: vectorAndRadius, retractions: inAnyDim("exp"), centre: lastAxis, mend: checkHalfSpace,
	},
	{
		Name: "torus", Title: "Flat torus", MinDim: 1, MaxDim: 16, DefaultDim: 2, ExactBrownian: true, compact: true,
		names: vectorAndRadius, retractions: inAnyDim("exp"), centre: allZero, mend: mendAngles,
	},
	{
		Name: "euclidean", Title: "Euclidean space", MinDim: 1, MaxDim: 32, DefaultDim: 2, ExactBrownian: true,
		names: vectorAndRadius, retractions: inAnyDim("exp"), centre: allZero, mend: checkSize,
	},
	{
		Name: "surface", Title: "Surface", MinDim: 2, MaxDim: 2, DefaultDim: 2,
		names: inAnyDim("u", "v", "x", "y", "z"), retractions: inAnyDim("rk4", "chart-line"), centre: allZero, mend: checkSize,
	},
}

// Kinds returns every kind of manifold.
func Kinds() []Kind { return slices.Clone(kinds) }

// KindOf returns the kind with this name.
func KindOf(name string) (Kind, bool) {
	i := slices.IndexFunc(kinds, func(k Kind) bool { return k.Name == name })
	if i < 0 {
		return Kind{}, false
	}
	return kinds[i], true
}

// Size returns the number of coordinates of a point.
func (k Kind) Size(dim int) int {
	if k.Matrix {
		return dim * dim
	}
	return dim + k.extra
}

// Names returns the names that formulas may use.
func (k Kind) Names(dim int) []string { return k.names(dim) }

// HasRadius reports whether r, the distance from the centre, is among the names.
func (k Kind) HasRadius(dim int) bool { return slices.Contains(k.names(dim), "r") }

// Retractions returns the retractions on offer, the default first.
func (k Kind) Retractions(dim int) []string { return k.retractions(dim) }

// Centre returns the default centre.
func (k Kind) Centre(dim int) []float64 { return k.centre(k.Size(dim), dim) }

// Compact reports whether the manifold is compact. For a surface, periodic says which of u and v are angles.
func (k Kind) Compact(periodic ...bool) bool {
	return k.compact || len(periodic) > 0 && !slices.Contains(periodic, false)
}

func onlyIf(condition bool, names ...string) []string {
	if !condition {
		return nil
	}
	return names
}

func inAnyDim(names ...string) func(int) []string {
	return func(int) []string { return slices.Clone(names) }
}

func vectorNames(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = "x" + strconv.Itoa(i+1)
	}
	return names
}

func vectorAndRadius(dim int) []string { return append(vectorNames(dim), "r") }

func entryNames(m int) []string {
	names := make([]string, m*m)
	for i := range names {
		names[i] = "x" + strconv.Itoa(i/m+1) + strconv.Itoa(i%m+1)
	}
	return names
}

func allZero(size, _ int) []float64 { return make([]float64, size) }

func lastAxis(size, _ int) []float64 { return append(make([]float64, size-1), 1) }

func identityEntries(size, m int) []float64 {
	x := make([]float64, size)
	for i := range m {
		x[i*m+i] = 1
	}
	return x
}
