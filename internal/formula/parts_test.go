package formula_test

import (
	"slices"
	"testing"

	"example.com/langevinlab/internal/formula"
)

func TestParts(t *testing.T) {
	variables := []string{"x", "y"}
	spell := func(parts []*formula.Formula) (texts []string) {
		for _, part := range parts {
			texts = append(texts, part.String())
		}
		return texts
	}
	for _, c := range []struct {
		text             string
		terms, landmarks []string
		affine           bool
	}{
		{"k*(x + y)/2", []string{"k*x/2", "k*y/2"}, nil, true},
		{"sin(k)*x - 1", []string{"sin(k)*x", "-1"}, nil, true},
		{"x*(y + 1)", []string{"x*(y+1)"}, nil, false},
		{"k/x", []string{"k/x"}, nil, false},
		{"abs(x) + max(x, y)", []string{"abs(x)", "max(x, y)"}, []string{"x", "x - y"}, false},
		{"exp(x) > k", []string{"exp(x) > k"}, []string{"exp(x) - k", "x + 20"}, false},
	} {
		f, err := formula.Parse(c.text, []string{"x", "y", "k"})
		if err != nil {
			t.Fatal(err)
		}
		if got := spell(f.Terms(variables)); !slices.Equal(got, c.terms) {
			t.Errorf("%s has terms %q, want %q", c.text, got, c.terms)
		}
		if got := spell(f.Landmarks()); !slices.Equal(got, c.landmarks) {
			t.Errorf("%s has landmarks %q, want %q", c.text, got, c.landmarks)
		}
		if got := f.IsAffine(variables); got != c.affine {
			t.Errorf("%s: IsAffine is %v", c.text, got)
		}
	}
}
