package geometry

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/langevinlab/internal/registry"
)

// Kind declares a family of manifolds: all that the validator, the search for h and the pages need
// to know of it. For matrices, dim is their size.
type Kind struct {
	Name string
	// Title is for people, and ShortTitle, if any, for menus. PointHelp says how a point is typed.
	Title, ShortTitle, PointHelp string
	// Letter, with dim as its superscript, makes the usual symbol: S for S².
	Letter string

	MinDim, MaxDim, DefaultDim int

	// New builds the manifold.
	New func(Config) Manifold

	Matrix        bool // a point is a square matrix, held row after row
	Symmetric     bool // that matrix is symmetric
	Angles        bool // every coordinate has period 2π
	Embedded      bool // the shape comes from [Config.Embedding]
	Geodesics     bool // points are [Geodesic]
	Curvature     bool // points are [Parallel] and [Curved]
	ExactBrownian bool // the manifold is a [Brownian]
	Flat          bool // it has no curvature
	Scaleless     bool // it has no unit of length of its own, such as a radius or a period

	// Observable is the default formula for f.
	Observable string
	// Targets writes the named potentials that are particular to this kind, about a centre.
	Targets map[string]func(dim int, centre []float64) string

	compact bool
	extra   int      // a point has this many coordinates more than dim
	factors []Factor // of a product
	// Each of these may be nil: see the method that calls it.
	symbol      func(dim int) (text, tex string)
	dimension   func(dim int) int
	logVolume   func(Factor) string
	largestStep func(dim int) float64
	names       func(dim int) []string
	retractions func(dim int) []string
	centre      func(size, dim int) []float64
	normalise   func(dim int, x []float64) error
}

// Kinds returns every kind of manifold.
func Kinds() []Kind {
	kinds := make([]Kind, 0, len(builtInKinds()))
	for _, k := range builtInKinds() {
		kinds = append(kinds, *k)
	}
	return append(kinds, registry.All[Kind]()...)
}

func builtInKinds() []*Kind {
	return []*Kind{&sphereKind, &spdKind, &rotationKind, &hyperbolicKind, &torusKind, &euclideanKind, &surfaceKind}
}

// KindOf returns the kind with this name.
func KindOf(name string) (Kind, bool) {
	for _, k := range builtInKinds() { // each spec asks many times, and Kinds would copy them all
		if k.Name == name {
			return *k, true
		}
	}
	for _, k := range registry.All[Kind]() {
		if k.Name == name {
			return k, true
		}
	}
	return Kind{}, false
}

// Size returns the number of coordinates of a point.
func (k Kind) Size(dim int) int {
	if k.Matrix {
		return dim * dim
	}
	return dim + k.extra
}

// Symbol returns the manifold's short name: S², P₃, SO(3).
func (k Kind) Symbol(dim int) string {
	if k.symbol == nil {
		return cmp.Or(k.Letter, "M") + inDigits(dim, "⁰¹²³⁴⁵⁶⁷⁸⁹")
	}
	text, _ := k.symbol(dim)
	return text
}

// TeX returns the symbol for math mode, or "" if it is only words.
func (k Kind) TeX(dim int) string {
	if k.symbol == nil {
		return fmt.Sprintf("%s^{%d}", strings.ReplaceAll(cmp.Or(k.Letter, "M"), "ℝ", `\mathbf{R}`), dim)
	}
	_, tex := k.symbol(dim)
	return tex
}

// LargestStep returns the largest h that makes sense. Where a step cannot wrap round, that is 10.
func (k Kind) LargestStep(dim int) float64 {
	if k.largestStep == nil {
		return 10
	}
	return k.largestStep(dim)
}

// Names returns the names that formulas may use: most often x1…xn and r.
func (k Kind) Names(dim int) []string {
	if k.names == nil {
		return append(vectorNames(k.Size(dim)), "r")
	}
	return k.names(dim)
}

// HasRadius reports whether r, the distance from the centre, is among the names.
func (k Kind) HasRadius(dim int) bool { return k.factors == nil && slices.Contains(k.Names(dim), "r") }

// Retractions returns the retractions on offer, the default first.
func (k Kind) Retractions(dim int) []string {
	if k.retractions == nil {
		return []string{"exp"}
	}
	return k.retractions(dim)
}

// Centre returns the default centre.
func (k Kind) Centre(dim int) []float64 {
	if k.centre == nil {
		return make([]float64, k.Size(dim))
	}
	return k.centre(k.Size(dim), dim)
}

// Compact reports whether the manifold is compact. For a surface, periodic says which of u and v are angles.
func (k Kind) Compact(periodic ...bool) bool {
	return k.compact || k.factors == nil && len(periodic) > 0 && !slices.Contains(periodic, false)
}

// withinHalfTurn keeps the length √(hq) of a step from going round a sphere or a rotation group.
func withinHalfTurn(dim int) float64 { return min(2, 4/float64(dim)) }

func inDigits(n int, digits string) string {
	return strings.Map(func(c rune) rune { return []rune(digits)[c-'0'] }, strconv.Itoa(max(n, 0)))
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

func entryNames(m int) []string {
	names := make([]string, m*m)
	for i := range names {
		names[i] = "x" + strconv.Itoa(i/m+1) + strconv.Itoa(i%m+1)
	}
	return names
}

func lastAxis(size, _ int) []float64 { return append(make([]float64, size-1), 1) }

func identityEntries(size, m int) []float64 {
	x := make([]float64, size)
	for i := range m {
		x[i*m+i] = 1
	}
	return x
}
