package spec

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"example.com/langevinlab/geometry"
	"example.com/langevinlab/internal/formula"
	"example.com/langevinlab/internal/suggest"
	"example.com/langevinlab/lanes"
)

// The limits on a spec.
const (
	MaxBytes  = 64 << 10 // of JSON, or of a form
	MaxTitle  = 200      // characters
	MaxLevels = 16
	MaxH      = 10
	MaxSteps  = 1e9 // in one trajectory
)

// Resolve checks everything in s and returns it with defaults filled in, points normalised and formulas
// in their canonical spelling. Resolving the result changes nothing, and s itself is left as it is.
// With a tolerance, H, Time and Trajectories stay empty unless given, but for the Time of
// [FiniteTime]. The error is [Errors].
func (s Spec) Resolve() (Spec, error) {
	if s.isResolved() {
		return s.clone(), nil
	}
	r := resolver{Spec: s}
	r.resolveSpace()
	return r.resolve()
}

// resolver works through a spec, skipping each check that rests on a field already in error.
type resolver struct {
	Spec
	faults
	kind      geometry.Kind
	formulas  map[string]*formula.Formula // by field
	meter     *lanes.Meter                // nil for no limit
	estimated Point                       // by the model
}

func (r *resolver) resolve() (Spec, error) {
	r.resolveTitle()
	r.resolveObservables()
	r.resolveAutomatic()
	r.resolveMethod()
	r.resolveLevels()
	r.resolveTarget()
	r.resolveMeasure()
	if r.hasSpace() {
		r.resolveSurface()
		r.resolvePoints()
		r.resolveRetraction()
		r.resolveScales()
		r.checkTargetFits()
		r.resolveFormulas()
		r.checkStart()
	}
	if len(r.list) > 0 {
		slices.SortStableFunc(r.list, func(a, b FieldError) int {
			return cmp.Or(cmp.Compare(fieldOrder(a.Field), fieldOrder(b.Field)), cmp.Compare(len(a.Field), len(b.Field)), strings.Compare(a.Field, b.Field))
		})
		return Spec{}, r.list
	}
	return r.Spec, nil
}

func (r *resolver) resolveTitle() {
	if !utf8.ValidString(r.Title) {
		r.fail("title", "is not valid UTF-8")
	}
	r.Title = norm.NFC.String(strings.Join(strings.Fields(r.Title), " "))
	if strings.ContainsFunc(r.Title, func(c rune) bool { return unicode.IsControl(c) || unicode.Is(unicode.Noncharacter_Code_Point, c) }) {
		r.fail("title", "holds a control character; remove it")
	}
	if n := utf8.RuneCountInString(r.Title); n > MaxTitle {
		r.fail("title", "has %d characters; shorten it to %d", n, MaxTitle)
	}
}

// meantOption maps other names for an option to the one used here.
var meantOption = map[string]string{
	"vmf": VonMisesFisher, "von-mises": VonMisesFisher, "fisher": VonMisesFisher, "normal": Gaussian,
	"so3": Rotation, "so(3)": Rotation, "s2": Sphere, "circle": Sphere, "plane": Euclidean, "real": Euclidean, "entries": Coordinates, "lebesgue": Coordinates, "riemannian": Volume, "flat": Euclidean,
	"mala": Metropolis, "ula": Euler, "euler-maruyama": Euler, "exponential": Exp, "cayley": Projection, "±1": RademacherNoise,
	"lm": LeimkuhlerMatthews, "leimkuhler": LeimkuhlerMatthews, "baoab": LeimkuhlerMatthews, "hamiltonian": HMC, "nuts": HMC,
}

// choose returns the option that text spells, in any case and with any kind of dash. Blank text gives fallback.
func (r *resolver) choose(field, text, fallback string, options []string) string {
	word := strings.Join(strings.FieldsFunc(strings.ToLower(norm.NFKC.String(text)), func(c rune) bool {
		return c == '_' || unicode.IsSpace(c) || unicode.In(c, unicode.Dash, unicode.Cf)
	}), "-")
	switch {
	case strings.TrimSpace(text) == "":
		return fallback
	case slices.Contains(options, word):
		return word
	}
	meant, ok := suggest.Closest(cmp.Or(meantOption[word], word), options)
	if ok {
		r.fail(field, "%s is unknown; did you mean %s?", suggest.Quote(text), meant)
	} else {
		r.fail(field, "%s is unknown; use %s", suggest.Quote(text), suggest.Or(options))
	}
	return text
}

func hasDim(kind geometry.Kind, dim int) bool {
	return kind.Name != "" && kind.MinDim <= dim && dim <= kind.MaxDim
}

// resolveSpace settles the manifold or the unknowns, which a model takes from its data.
func (r *resolver) resolveSpace() {
	r.chooseModel()
	r.resolveData()
	if r.hasModel() {
		r.resolveModel()
	}
	if r.resolveKind(); r.Model != "" && r.hasSpace() {
		r.estimateCentre()
	}
}

func (r *resolver) resolveKind() {
	switch word := strings.ToLower(strings.TrimSpace(r.Manifold)); {
	case len(r.Unknowns) > 0:
		r.resolveUnknowns()
		return
	case !r.valid("unknowns"):
		return
	case word == Positive || word == Interval || word == Product:
		r.fail("manifold", "%s goes with named unknowns; in its place give unknowns, such as %q", word, unknownsExample)
	}
	r.Unknowns, r.Manifold = nil, r.choose("manifold", r.Manifold, Sphere, manifoldNames())
	if r.valid("manifold") {
		r.kind = r.Kind()
		r.Dim = r.resolveDim("dim", r.kind, r.Dim)
	}
}

func (r *resolver) resolveDim(field string, kind geometry.Kind, dim int) int {
	switch dim = cmp.Or(dim, kind.DefaultDim); {
	case hasDim(kind, dim):
	case kind.MinDim == kind.MaxDim:
		r.fail(field, "must be %d for %s", kind.MinDim, asPlace(kind))
	default:
		r.fail(field, "must be from %d to %d for manifold %s", kind.MinDim, kind.MaxDim, kind.Name)
	}
	return dim
}

// hasSpace reports whether the manifold or the product is settled, so that what rests on it can be checked.
func (r *resolver) hasSpace() bool {
	return r.valid("manifold", "dim", "unknowns", "model") && (r.Model == "" || r.valid("data"))
}

// asPlace names a kind of one dimension in messages.
func asPlace(kind geometry.Kind) string {
	if kind.Name == Product {
		return "these unknowns"
	}
	return kind.Symbol(kind.MinDim)
}

// place names the manifold in messages.
func (r *resolver) place() string {
	if r.kind.MinDim == r.kind.MaxDim {
		return asPlace(r.kind)
	}
	return fmt.Sprintf("manifold %s with dim %d", r.Manifold, r.Dim)
}

func (r *resolver) resolveSurface() {
	switch {
	case r.Surface != nil && !r.kind.Embedded:
		r.fail("surface", "goes only with manifold surface; choose that, or leave this out")
		r.Surface = nil
	case r.Surface != nil:
		r.Surface = new(*r.Surface)
	case r.kind.Embedded:
		r.fail("surface", `is missing; give x, y and z as formulas in u and v, such as {"x": "u", "y": "v", "z": "u*v"}`)
	}
}

func (r *resolver) periodic() []bool {
	if r.Surface == nil {
		return nil
	}
	return r.Surface.Periodic[:]
}

// defaultCentre is nil if the space is not valid.
func (s Spec) defaultCentre() Point {
	if kind := s.Kind(); hasDim(kind, s.Dim) {
		return kind.Centre(s.Dim)
	}
	return nil
}

func (r *resolver) resolvePoints() {
	r.dropStaleCentre()
	r.Centre = r.resolvePoint("centre", r.Centre, r.defaultCentre())
	r.Start = r.resolvePoint("start", r.Start, slices.Clone(r.Centre))
}

func (r *resolver) resolvePoint(field string, p, fallback Point) Point {
	if len(p) == 0 {
		return fallback
	}
	if len(p) != r.kind.Size(r.Dim) {
		r.fail(field, "%s", r.wrongSize(len(p)))
	}
	point, err := r.kind.Mend(r.Dim, p, r.periodic()...)
	if err != nil {
		r.fail(field, "%v", err)
	}
	return point
}

func (r *resolver) wrongSize(got int) string {
	message := fmt.Sprintf("needs %d numbers for %s, not %d", r.kind.Size(r.Dim), r.place(), got)
	for dim := r.kind.MinDim; dim <= r.kind.MaxDim; dim++ {
		if r.kind.Size(dim) == got {
			return fmt.Sprintf("%s; change the point, or set dim to %d", message, dim)
		}
	}
	return message
}
