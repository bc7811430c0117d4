// Package suggest helps to word refusals: what was probably meant, and what is allowed.
package suggest

import (
	"fmt"
	"strings"
	"unicode"
)

// Closest returns the option that word is most likely a slip for, if any is near enough.
func Closest(word string, options []string) (string, bool) {
	typed := []rune(strings.ToLower(word))
	best, least := "", min(len(typed)/3, 3)+1
	for _, option := range options {
		meant := []rune(strings.ToLower(option))
		if len(typed) > len(meant)+least {
			continue
		}
		if d := distance(typed, meant); d < least {
			best, least = option, d
		}
	}
	return best, best != ""
}

// distance counts the insertions, deletions, changes and swaps of neighbours that turn a into b.
func distance(a, b []rune) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i + j
				continue
			}
			change := 1
			if a[i-1] == b[j-1] {
				change = 0
			}
			d[i][j] = min(d[i-1][j]+1, d[i][j-1]+1, d[i-1][j-1]+change)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}

// Or writes "a, b or c".
func Or(items []string) string { return join(items, " or ") }

// And writes "a, b and c".
func And(items []string) string { return join(items, " and ") }

func join(items []string, last string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + last + items[len(items)-1]
}

// Quote shows a user's text in a message, cut short and with control characters escaped.
func Quote(text string) string { return fmt.Sprintf("%q", Clip(text)) }

// Clip shortens a user's text to what fits in a message, on one line.
func Clip(text string) string {
	const longest = 40
	runes := []rune(text)
	if len(runes) > longest {
		runes = append(runes[:longest-1], '…')
	}
	for i, r := range runes {
		if unicode.IsControl(r) {
			runes[i] = ' '
		}
	}
	return string(runes)
}
