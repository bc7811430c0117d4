package spec_test

import (
	"errors"
	"net/url"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"example.com/langevinlab/spec"
)

const clean = `"potential": "-lambda*cos(r)", "params": {"lambda": 0.5}, "h": [0.1, 0.05], "trajectories": 1000000, "start": [1, 0, 1], "title": "Café λ"`

func TestEqualSpecsResolveAlike(t *testing.T) {
	want := parse(t, clean)
	for _, members := range []string{
		`"title": " Cafe\u0301  λ\n", "start": "(0.7071, -0, 0.7071)", "trajectories": [1e6, 1000000.000], "h": "0,1; 1/20", "params": {"λ": "0,5"}, "potential": "−λ Cos r"`,
		clean + `, "manifold": " Ｓphere", "dim": "2", "centre": [0, -0.0, 5], "observable": "cos( r )", "scheme": "EULER", "retraction": "exp", "noise": "Gaussian",
			"estimator": "ensemble", "time": 10.000, "burn_in": -0.0, "seed": 1.000`,
		clean + `, "target": null, "drift": null, "surface": null, "time": null, "seed": null, "tolerance": "", "dim": null`,
	} {
		if got := parse(t, members); !reflect.DeepEqual(got, want) || got.ID(1) != want.ID(1) {
			t.Errorf("{%s} gives %+v, want %+v", members, got, want)
		}
	}
}

func TestIDs(t *testing.T) {
	base := parse(t, clean)
	// Links hold ids, so this one may change only with the engine's version.
	if got := base.ID(1); got != "k9dnjr2218sq" {
		t.Errorf("the id is %s", got)
	}
	seen := map[string]bool{base.ID(1): true, base.ID(2): true}
	changes := []string{`"seed": 0`, `"time": 10.000000000000002`, `"noise": "sphere"`, `"observable": "z"`, `"centre": [0, 1, 0]`}
	for _, change := range changes {
		seen[parse(t, clean+", "+change).ID(1)] = true
	}
	if len(seen) != len(changes)+2 {
		t.Errorf("different runs share an id: %v", seen)
	}
	long := func(term string) string {
		return parse(t, `"h": 0.1, "potential": "`+strings.Repeat(term, 450)+`1"`).ID(1)
	}
	if long("2x+") != long("2*x+") {
		t.Error("the spelling of a long formula changes its id")
	}
	if id := (spec.Spec{}).ID(1); id != "" {
		t.Errorf("an invalid spec has the id %s", id)
	}
}

func TestEncodings(t *testing.T) {
	want, file := parse(t, clean), "{\r\n"+strings.ReplaceAll(clean, `, "`, ",\r\n\t\"")+"\r\n}\r\n"
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		data, _ := e.NewEncoder().Bytes([]byte(file))
		if got, err := spec.Parse(data); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%v: got %+v, %v", e, got, err)
		}
	}
}

func TestMalformedJSON(t *testing.T) {
	for text, want := range map[string]string{
		"":                           "line 1, column 1: there is nothing",
		`{"h": 0.1`:                  "stops short",
		"{\n\"λ\": 0.1,\n}":          "line 3, column 1: remove the comma",
		`{"λ": 1/20}`:                "line 1, column 8: write the number plainly",
		`{"h": 0,05}`:                "write the number plainly",
		`{"h": [1,000]}`:             "write the number plainly",
		`{"h": .5}`:                  "write the number plainly",
		`{h: 1}`:                     "double quotes",
		`{"h": NaN}`:                 "finite",
		"```json\n{}\n```":           "Markdown",
		`{'h': 1}`:                   "double quotes",
		`{“h”: 1}`:                   "double quotes",
		"{\"h\": 1 // step\n}":       "comments",
		`{"potential": "\sin r"}`:    "backslash",
		`{"h": 1} {"h": 2}`:          "column 10",
		"{\n\"title\": \"Caf\xe9\"}": "line 2, column 14: this character is not UTF-8",
		strings.Repeat("[", 20000):   "depth",
	} {
		_, err := spec.Parse([]byte(text))
		if _, ok := errors.AsType[*spec.SyntaxError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q gives %v, want %q", text, err, want)
		}
	}
}

func TestSizeLimit(t *testing.T) {
	file := "{" + clean + "}"
	file += strings.Repeat(" ", spec.MaxBytes-len(file))
	if _, err := spec.Parse([]byte(file)); err != nil {
		t.Error(err)
	}
	if _, err := spec.Parse([]byte(file + " ")); !errors.Is(err, spec.ErrTooLarge) {
		t.Errorf("JSON: got %v", err)
	}
	if _, err := spec.FromForm(url.Values{"title": {file}}); !errors.Is(err, spec.ErrTooLarge) {
		t.Errorf("form: got %v", err)
	}
}

func TestFormsMatchJSON(t *testing.T) {
	for query, members := range map[string]string{
		"potential=-λcos(r)&params.lambda=1/2&params.sigma=&target=&h=0,1+0,05&trajectories=1,000,000&start=[1 0 1]'&title=Café λ&drift=&drift=&surface.x=&seed=+": clean,
		"target=von Mises–Fisher&h=0.2&h=0.1": `"target": "von-mises-fisher", "h": [0.2, 0.1]`,
		"manifold=surface&surface.x=(2%2Bcos v)cos u&surface.y=(2%2Bcos v)sin u&surface.z=z = sin v&surface.periodic_u=on&surface.periodic_v=off&surface.periodic_v=true&target=uniform&h=1": doughnut + `, "target": "uniform", "h": 1`,
		"manifold=torus&drift=2t&drift=0&estimator=finite_time&h=1":   `"manifold": "torus", "drift": ["2*t", 0], "estimator": "finite-time", "h": 1`,
		"manifold=torus&drift=2t%0D%0A0&estimator=Finite time&h=1":    `"manifold": "torus", "drift": "2*t; 0", "estimator": "finite-time", "h": 1`,
		"manifold=spd&dim=2&target=gaussian&h=1&centre=2%091%0A1%093": `"manifold": "spd", "dim": 2, "target": "gaussian", "h": 1, "centre": [[2, 1], [1, 3]]`,
	} {
		form, _ := url.ParseQuery(query)
		if got, err := spec.FromForm(form); err != nil || !reflect.DeepEqual(got, parse(t, members)) {
			t.Errorf("%s gives %+v, %v", query, got, err)
		}
	}
}

func TestFormRefusals(t *testing.T) {
	for query, want := range map[string]string{
		"time=1&time=2":   "time: is given twice; keep one",
		"time=0":          "time: must be above 0, or left out",
		"tmie=1":          "tmie: unknown field; did you mean time?",
		"params=lambda=1": `params: must be an object, not "lambda=1"`,
	} {
		form, _ := url.ParseQuery("target=uniform&h=1&" + query)
		if _, err := spec.FromForm(form); err == nil || err.Error() != want {
			t.Errorf("%s gives %v, want %s", query, err, want)
		}
	}
}

func TestFormIsReadable(t *testing.T) {
	s := parse(t, `"manifold": "spd", "dim": 2, "target": "gaussian", "start": [[2, 1], [1, 3]], "h": [0.2, 0.1], "trajectories": 5000`)
	form := s.Form()
	if got, want := form.Get("start")+"|"+form.Get("centre")+"|"+form.Get("h")+"|"+form.Get("trajectories"), "2 1; 1 3||0.2, 0.1|5000"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// FuzzParse holds any input to this: it is refused in a known way, or it comes back by every road.
func FuzzParse(f *testing.F) {
	for _, members := range []string{
		clean, doughnut + `, "target": "uniform", "tolerance": "1e-3"`,
		`"manifold": "rotation", "dim": 2, "start": "matrix(c(0,1,-1,0), 2)", "drift": "t;0;0;a", "params": {"a": 1}, "estimator": "finite-time", "h": "0,5 1", "trajectories": "1 000; 10^3"`,
	} {
		f.Add([]byte("{" + members + "}"))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := spec.Parse(data)
		if err == nil {
			checkRoundTrips(t, s)
			return
		}
		_, invalid := errors.AsType[spec.Errors](err)
		_, malformed := errors.AsType[*spec.SyntaxError](err)
		if !invalid && !malformed && !errors.Is(err, spec.ErrTooLarge) {
			t.Fatalf("unexpected %T: %v", err, err)
		}
	})
}
