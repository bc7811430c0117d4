package main

import (
	"fmt"
	"regexp"
	"strings"
)

// formula is an entry of the catalogue, translated.
type formula struct {
	tokens []string // in prefix order
	text   string   // in Go, for the lane #
	gives  view
	inputs []input
	shifts bool
}

type input struct {
	as       view
	constant bool
}

func parse(entry string) *formula {
	f := &formula{tokens: regexp.MustCompile(`\w+`).FindAllString(entry, -1)}
	f.gives = forms[f.tokens[0]].gives
	f.text, _ = f.spell(f.tokens, f.gives)
	if strings.HasPrefix(f.text, "(") {
		f.text = f.text[1 : len(f.text)-1]
	}
	return f
}

// spell translates the expression that the tokens begin with, and returns those left over.
func (f *formula) spell(tokens []string, as view) (text string, rest []string) {
	head, rest := tokens[0], tokens[1:]
	if head == "x" || head == "k" {
		text = fmt.Sprint(head, len(f.inputs), map[string]string{"x": "[#]"}[head])
		f.inputs = append(f.inputs, input{as, head == "k"})
		return text, rest
	}
	form := forms[head]
	text, f.shifts = form.text, f.shifts || strings.HasPrefix(head, "Shift") || head == "RotateLeft"
	for _, name := range arguments(head) {
		var argument string
		argument, rest = f.spell(rest, form.takes)
		text = strings.ReplaceAll(text, name, argument)
	}
	if form.gives != as {
		text = map[view]string{floats: "math.Float64frombits", words: "math.Float64bits"}[as] + "(" + text + ")"
	}
	return text, rest
}

func arguments(operation string) []string {
	return regexp.MustCompile(`\$[abc]`).FindAllString(forms[operation].text, -1)
}

func (f *formula) name() string { return "_" + strings.Join(f.tokens, "_") }

// shape spells the key that the interpreter finds the kernel by.
func (f *formula) shape() string {
	return "{op." + strings.NewReplacer(".x", ".Load", ".k", ".Const").Replace(strings.Join(f.tokens, ", op.")) + "}"
}

func (f *formula) inLane(lane int) string { return strings.ReplaceAll(f.text, "#", fmt.Sprint(lane)) }

func (f *formula) compares() bool { return strings.HasPrefix(forms[f.tokens[0]].text, "truth(") }
