package formula

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

var (
	superscripts = []rune("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺")
	subscripts   = []rune("₀₁₂₃₄₅₆₇₈₉")
	fractions    = map[rune]float64{'½': 0.5, '⅓': 1.0 / 3, '⅔': 2.0 / 3, '¼': 0.25, '¾': 0.75, '⅛': 0.125}
)

// greek spells the letters from α to ω. Final sigma has a place of its own.
var greek = strings.Fields(`alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi
	omicron pi rho sigma sigma tau upsilon phi chi psi omega`)

func spellGreek(r rune) (string, bool) {
	lower := unicode.ToLower(r)
	if lower < 'α' || lower > 'ω' {
		return "", false
	}
	name := greek[lower-'α']
	if lower != r {
		name = strings.ToUpper(name[:1]) + name[1:]
	}
	return name, true
}

// plain maps a character to its ordinary form, one for one so that columns hold.
func plain(r rune) rune {
	switch {
	case '$' < r && r <= unicode.MaxASCII:
		return r
	case unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) || r == '$':
		return ' '
	case r <= unicode.MaxASCII || isRaisedOrLowered(r):
		return r
	case strings.ContainsRune("−–—‐‑‒", r):
		return '-'
	case strings.ContainsRune("×·⋅∙•∗", r):
		return '*'
	case strings.ContainsRune("÷∕⁄", r):
		return '/'
	case r == 'ˆ':
		return '^'
	}
	// Full-width and mathematical italic letters, and variants such as ϕ and µ. Other raised and
	// lowered letters stay as they are: eˣ is not ex.
	if folded := []rune(norm.NFKC.String(string(r))); len(folded) == 1 && !unicode.In(r, unicode.Lm, unicode.Lo, unicode.No) {
		return folded[0]
	}
	return r
}

func isRaisedOrLowered(r rune) bool {
	return slices.Contains(superscripts, r) || slices.Contains(subscripts, r)
}

func isDigit(r rune) bool  { return '0' <= r && r <= '9' }
func isLetter(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }
