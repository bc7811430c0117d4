package spec

import (
	"reflect"
	"testing"
)

func TestResolvingAgainGivesAnEqualCopyAndSeesAnyChange(t *testing.T) {
	for _, text := range []string{
		`{"target": "von-mises-fisher", "h": [0.2, 0.1], "observables": ["x", "y"], "title": "\ufffd"}`,
		`{"manifold": "euclidean", "dim": 2, "drift": ["-a*x1", "-x2"], "params": {"a": 1}, "estimator": "finite-time", "h": 0.1}`,
		`{"manifold": "euclidean", "dim": 2, "target": "gaussian", "scheme": "hmc", "scales": [1, 2], "h": 0.1}`,
		`{"manifold": "surface", "surface": {"x": "u", "y": "v", "z": "u*v"}, "potential": "x^2 + y^2", "h": 0.1}`,
	} {
		first, err := Parse([]byte(text))
		if err != nil || !first.isResolved() {
			t.Fatalf("%s is not known as resolved: %v", text, err)
		}
		again, err := first.Resolve()
		if err != nil || !reflect.DeepEqual(again, first) {
			t.Errorf("%s became %+v: %v", text, again, err)
		}
		a, b := reflect.ValueOf(first), reflect.ValueOf(again)
		for i := range a.NumField() {
			kind := a.Field(i).Kind()
			if (kind == reflect.Slice || kind == reflect.Map || kind == reflect.Pointer) && !a.Field(i).IsNil() && a.Field(i).Pointer() == b.Field(i).Pointer() {
				t.Errorf("the copy of %s shares %s", text, a.Type().Field(i).Name)
			}
		}
		again.H[0], first.Title = -1, "\xff"
		for _, changed := range []Spec{again, first} {
			if _, err := changed.Resolve(); err == nil {
				t.Errorf("a fault in %s went unseen", text)
			}
		}
	}
}
