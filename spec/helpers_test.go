package spec_test

import (
	"encoding/json"
	"errors"
	"reflect"
	"testing"

	"example.com/langevinlab/spec"
)

const doughnut = `"manifold": "surface", "surface": {"x": "(2+cos(v))*cos(u)", "y": "(2+cos(v))*sin(u)", "z": "sin(v)", "periodic": [true, true]}`

// parse reads the members of a JSON object.
func parse(t *testing.T, members string) spec.Spec {
	t.Helper()
	s, err := spec.Parse([]byte("{" + members + "}"))
	if err != nil {
		t.Fatalf("{%s}: %v", members, err)
	}
	return s
}

func refusal(t *testing.T, members string) spec.Errors {
	t.Helper()
	_, err := spec.Parse([]byte("{" + members + "}"))
	faults, ok := errors.AsType[spec.Errors](err)
	if !ok {
		t.Fatalf("{%s}: got %v, want a refusal", members, err)
	}
	return faults
}

// checkRoundTrips holds a resolved spec to coming back the same by every road.
func checkRoundTrips(t *testing.T, s spec.Spec) {
	t.Helper()
	data, err := json.Marshal(s)
	if err != nil {
		t.Fatal(err)
	}
	for road, travel := range map[string]func() (spec.Spec, error){
		"Resolve":   s.Resolve,
		"Parse":     func() (spec.Spec, error) { return spec.Parse(data) },
		"FromForm":  func() (spec.Spec, error) { return spec.FromForm(s.Form()) },
		"Unmarshal": func() (back spec.Spec, err error) { err = json.Unmarshal(data, &back); return back, err },
	} {
		if back, err := travel(); err != nil || !reflect.DeepEqual(back, s) {
			t.Fatalf("%s turns %s into %+v, %v", road, data, back, err)
		}
	}
}
