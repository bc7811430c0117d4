package suggest

import (
	"strings"
	"testing"
)

func TestClosest(t *testing.T) {
	options := []string{"h", "time", "title", "trajectories", "centre"}
	for word, want := range map[string]string{
		"trajectorys": "trajectories", "tmie": "time", "center": "centre", "H": "h",
		"k": "", "colour": "", "": "", strings.Repeat("time", 1000): "",
	} {
		if got, ok := Closest(word, options); got != want || ok != (want != "") {
			t.Errorf("Closest(%q) = %q, %v; want %q", word, got, ok, want)
		}
	}
}

func TestLists(t *testing.T) {
	if got := Or([]string{"a", "b", "c"}) + "; " + And([]string{"a", "b"}) + "; " + Or([]string{"a"}); got != "a, b or c; a and b; a" {
		t.Errorf("got %q", got)
	}
}

func TestQuoteIsShortAndOnOneLine(t *testing.T) {
	if got, want := Quote("a\n\x1b"+strings.Repeat("é", 100)), `"a  `+strings.Repeat("é", 36)+`…"`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
