package formula

import (
	"math"
	"strings"
	"sync"

	lru "github.com/hashicorp/golang-lru/v2"

	"example.com/langevinlab/internal/suggest"
)

// parser descends this grammar, in which a missing operator is a product:
//
//	comparison = sum [relation sum]
//	sum        = product {("+" | "-") product}
//	product    = signed {("*" | "/") signed | power}
//	signed     = ("+" | "-") signed | power
//	power      = atom [superscript | "^" signed]
//	atom       = number | name | call | "(" comparison ")" | "|" comparison "|"
//
// The first error sticks, and every token after it reads as the end.
type parser struct {
	text   []rune
	tokens []token
	at     int
	depth  int
	inBars bool // a "|" here closes an absolute value
	err    *Error
}

var (
	relations = []string{"<", "<=", ">", ">=", "==", "!="}
	closers   = map[string]string{"(": ")", "[": "]", "{": "}", "|": "|"}
)

const decimalComma = `a comma could be a decimal mark or a separator here; write numbers with a point and no grouping, such as 0.5 or 1000`

type request struct {
	text, names string
	allowFree   bool
}

// recent spares parsing a spec's formulas again for its id, its model and each of its levels.
var recent, _ = lru.New[request, *Formula](128) // fails only for a size below 1

func parse(text string, names []string, allowFree bool) (*Formula, error) {
	key := request{text, strings.Join(names, "\x00"), allowFree}
	if f, ok := recent.Get(key); ok {
		return f, nil
	}
	f, err := parseAfresh(text, names, allowFree)
	if err == nil {
		recent.Add(key, f)
	}
	return f, err
}

// spareTokens would otherwise be half the memory that parsing takes.
var spareTokens = sync.Pool{New: func() any { return new([MaxLength + 1]token) }}

func parseAfresh(text string, names []string, allowFree bool) (*Formula, error) {
	room, _ := spareTokens.Get().(*[MaxLength + 1]token)
	defer spareTokens.Put(room)
	tokens, err := lex(room[:0], text)
	if err == nil {
		tokens, err = resolve(tokens, names, allowFree)
	}
	if err != nil {
		return nil, err
	}
	p := parser{text: []rune(text), tokens: tokens}
	if p.peek().kind == tokenEnd {
		return nil, p.peek().errorf("the formula is empty")
	}
	root := p.comparison()
	if p.peek().is(";") && p.tokens[p.at+1].kind == tokenEnd {
		p.next()
	}
	if p.peek().kind != tokenEnd {
		p.unexpected()
	}
	if p.err != nil {
		return nil, p.err
	}
	return newFormula(root), nil
}

func (p *parser) peek() token     { return p.tokens[p.at] }
func (p *parser) previous() token { return p.tokens[max(0, p.at-1)] }

func (p *parser) next() token {
	t := p.peek()
	if t.kind != tokenEnd {
		p.at++
	}
	return t
}

func (p *parser) quote(t token) string { return suggest.Quote(string(p.text[t.at:t.to])) }

func (p *parser) fail(t token, format string, args ...any) *node {
	if p.err == nil {
		p.err = t.errorf(format, args...)
	}
	p.at = len(p.tokens) - 1
	return number(0)
}

// nested parses one level further in.
func (p *parser) nested(parse func() *node) *node {
	if p.depth == MaxDepth {
		return p.fail(p.previous(), "the formula is more than %d levels deep; use fewer brackets inside one another", MaxDepth)
	}
	p.depth++
	defer func() { p.depth-- }()
	return parse()
}

func (p *parser) comparison() *node {
	left := p.sum()
	if !p.peek().is(relations...) {
		return left
	}
	n := &node{op: opCompare, name: p.next().text}
	n.args = []*node{left, p.sum()}
	if p.peek().is(relations...) {
		return p.fail(p.peek(), "languages read a chain of comparisons differently; write (a < b)*(b < c)")
	}
	return n
}

func (p *parser) sum() *node {
	n := p.product()
	for p.peek().is("+", "-") {
		op := opAdd
		if p.next().is("-") {
			op = opSub
		}
		n = apply(op, n, p.product())
	}
	return n
}

func (p *parser) product() *node {
	n := p.signed()
	var slash *token // the operator before the last factor, if it divides
	for {
		switch t := p.peek(); {
		case t.is("*"):
			p.next()
			n, slash = apply(opMul, n, p.signed()), nil
		case t.is("/"):
			p.next()
			n, slash = apply(opDiv, n, p.signed()), &t
		case !p.startsOperand():
			return n
		case t.kind == tokenNumber && t.text == "":
			return p.fail(t, `an operator is missing before %s; write "*" to multiply or "^" for a power`, p.quote(t))
		case slash != nil:
			return p.fail(slash.through(t), "a/b c could mean a/(b*c) or (a/b)*c; add brackets")
		default:
			n = apply(opMul, n, p.power())
		}
	}
}

func (p *parser) startsOperand() bool {
	t := p.peek()
	return t.kind == tokenNumber || t.kind == tokenName || t.kind == tokenFunction ||
		t.is("(", "[", "{", "√", "frac") || t.is("|") && !p.inBars
}

func (p *parser) signed() *node {
	if !p.peek().is("+", "-") {
		return p.power()
	}
	if p.next().is("+") {
		return p.nested(p.signed)
	}
	return apply(opNeg, p.nested(p.signed))
}

func (p *parser) power() *node {
	base := p.atom()
	switch t := p.peek(); {
	case t.kind == tokenRaised:
		return raise(base, signedNumber(p.next().value))
	case t.is("^"):
		p.next()
		exponent := p.nested(p.signed)
		if p.startsOperand() && !p.peek().spaced && !p.previous().is(")", "]", "}") {
			return p.fail(t.through(p.peek()), "a^bc could mean a^(b*c) or (a^b)*c; add brackets or a \"*\"")
		}
		return raise(base, exponent)
	}
	return base
}

func signedNumber(value float64) *node {
	if value < 0 {
		return apply(opNeg, number(-value))
	}
	return number(value)
}

func raise(base, exponent *node) *node {
	if base.op == opNumber && base.name == "e" && base.value == math.E {
		return call("exp", exponent)
	}
	return apply(opPow, base, exponent)
}

func (p *parser) atom() *node {
	switch t := p.peek(); {
	case t.kind == tokenNumber:
		return &node{op: opNumber, name: t.text, value: p.next().value}
	case t.kind == tokenName:
		return &node{op: opName, name: p.next().text}
	case t.kind == tokenFunction || t.is("√"):
		return p.call()
	case t.is("(", "[", "{"):
		return p.bracketed()
	case t.is("|") && p.tokens[p.at+1].is("|"):
		return p.fail(t.through(p.tokens[p.at+1]), `"||" could be a norm or an "or"; write it out with sqrt, abs or max`)
	case t.is("|"):
		return call("abs", p.bracketed())
	case t.is("frac"):
		return p.fraction()
	case t.kind == tokenEnd:
		return p.fail(p.previous(), "the formula stops short; something must follow %s", p.quote(p.previous()))
	default:
		return p.fail(t, "a number, a name or a bracket is missing before %s", p.quote(t))
	}
}

// fraction reads TeX's \frac{a}{b}.
func (p *parser) fraction() *node {
	command := p.next()
	var parts [2]*node
	for i := range parts {
		if !p.peek().is("{") {
			return p.fail(command, `write a fraction as \frac{a}{b} or a/b`)
		}
		parts[i] = p.bracketed()
	}
	return apply(opDiv, parts[0], parts[1])
}

func (p *parser) bracketed() *node { return p.inside(p.comparison) }

// inside parses what stands between the next token and the one that closes it.
func (p *parser) inside(parse func() *node) *node {
	open, outer := p.next(), p.inBars
	p.inBars = open.is("|")
	n := p.nested(parse)
	p.inBars = outer
	switch t := p.peek(); {
	case t.is(closers[open.text]):
		p.next()
	case t.kind == tokenEnd:
		p.fail(open, "this %q is never closed; add %q", open.text, closers[open.text])
	case t.is(")", "]", "}"):
		p.fail(t, "%q cannot close the %q at column %d; write %q", t.text, open.text, open.at+1, closers[open.text])
	default:
		p.unexpected()
	}
	return n
}

// unexpected explains a token that follows a complete expression.
func (p *parser) unexpected() {
	switch t := p.peek(); {
	case p.atDecimalComma():
		p.fail(t, decimalComma)
	case t.is(",", ";"):
		p.fail(t, "%q starts a second formula, and only one is wanted here", t.text)
	case t.is("="):
		p.fail(t, `write only the right-hand side, or "==" to compare`)
	case t.is(")", "]", "}"):
		p.fail(t, "this %q closes nothing; remove it or open a bracket", t.text)
	default: // a second exponent
		p.fail(t, "one exponent follows another; add brackets, as in (x^2)^3")
	}
}

// atDecimalComma reports whether the next token is the comma of something like 0,5.
func (p *parser) atDecimalComma() bool {
	t := p.peek()
	return t.is(",") && p.previous().kind == tokenNumber && t.at > 0 && t.to < len(p.text) &&
		isDigit(p.text[t.at-1]) && isDigit(p.text[t.to])
}
