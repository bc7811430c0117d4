package x86

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// listing is code, and what it should mean in Intel's syntax.
type listing struct {
	Assembler
	want []string
}

func (l *listing) expect(format string, args ...any) {
	l.want = append(l.want, strings.Split(fmt.Sprintf(format, args...), "; ")...)
}

var registerNames = strings.Fields("rax rcx rdx rbx rsp rbp rsi rdi r8 r9 r10 r11 r12 r13 r14 r15")

func (l *listing) vectorName(v Vector) string { return fmt.Sprintf("%cmm%d", "yz"[bit(l.EVEX)], v) }

func (l *listing) name(x Operand) string {
	if x.memory {
		return strings.Replace(fmt.Sprintf("[%s%+#x]", registerNames[x.register], x.offset), "+0x0]", "]", 1)
	}
	return l.vectorName(Vector(x.register))
}

var places = func() (all []Operand) {
	for base := range Register(16) {
		for _, offset := range []int{0, 8, 32, 64, 96, 127, 128, -8, -128, -129, 768, 127 * 64, 128 * 64, -128 * 64, -129 * 64, 1 << 24} {
			all = append(all, At(base, offset))
		}
	}
	return all
}()

func (l *listing) addVectorInstructions(d, x, m Vector, y Operand) {
	D, X, M, Y := l.vectorName(d), l.vectorName(x), l.vectorName(m), l.name(y)
	opcodes := map[string]Opcode{
		"vaddpd": AddPD, "vmulpd": MulPD, "vsubpd": SubPD, "vminpd": MinPD, "vdivpd": DivPD, "vmaxpd": MaxPD,
		"vandpd": AndPD, "vorpd": OrPD, "vxorpd": XorPD, "vpaddq": AddInt, "vpsubq": SubInt,
	}
	for digits, form := range map[int]Form{132: Form132, 213: Form213, 231: Form231} {
		for i, name := range []string{"vfmadd", "vfmsub", "vfnmadd", "vfnmsub"} {
			opcodes[fmt.Sprint(name, digits, "pd")] = FusedPD(form, i >= 2, i%2 == 1)
		}
	}
	for name, opcode := range opcodes {
		l.Binary(opcode, d, x, y)
		l.expect("%s %s,%s,%s", name, D, X, Y)
	}
	l.Load(d, y)
	l.Store(y, x)
	l.Sqrt(d, y)
	l.ShiftLeft(d, x, 63)
	l.ShiftRight(d, x, 1)
	l.expect("vmovupd %[1]s,%[3]s; vmovupd %[3]s,%[2]s; vsqrtpd %[1]s,%[3]s; vpsllq %[1]s,%[2]s,0x3f; vpsrlq %[1]s,%[2]s,0x1", D, X, Y)

	if y.memory {
		l.Broadcast(d, y)
		l.expect("vbroadcastsd %s,%s", D, Y)
	}

	l.Round(d, y)
	l.RotateLeft(d, x, m, 17)
	l.Label()
	l.Blend(d, m, y, x)
	l.Label()
	l.SignBits(RCX, m)
	if l.EVEX {
		l.expect("vrndscalepd %[1]s,%[3]s,0x8; vprolq %[1]s,%[2]s,0x11; vpmovq2m k1,%[4]s; vblendmpd %[1]s{k1},%[2]s,%[3]s; "+
			"vpmovq2m k1,%[4]s; kmovw ecx,k1", D, X, Y, M)
		l.Logic(0x96, d, x, y)
		l.expect("vpternlogq %s,%s,%s,0x96", D, X, Y)
	} else {
		l.expect("vroundpd %[1]s,%[3]s,0x8; vpsrlq %[4]s,%[2]s,0x2f; vpsllq %[1]s,%[2]s,0x11; vorpd %[1]s,%[1]s,%[4]s; "+
			"vblendvpd %[1]s,%[2]s,%[3]s,%[4]s; vmovmskpd ecx,%[4]s", D, X, Y, M)
	}
	for name, p := range map[string]Predicate{"eq": EqualTo, "lt_oq": LessThan, "le_oq": AtMost, "gt_oq": MoreThan, "ge_oq": AtLeast} {
		l.Compare(p, d, x, y)
		if l.EVEX {
			l.expect("vcmp%spd k1,%s,%s; vpmovm2q %s,k1", name, X, Y, D)
		} else {
			l.expect("vcmp%spd %s,%s,%s", name, D, X, Y)
		}
	}
}

func TestVectorEncodings(t *testing.T) {
	for _, evex := range []bool{false, true} {
		l := &listing{Assembler: Assembler{EVEX: evex}}
		n, operands := l.Vectors(), slices.Clone(places)
		for i := range 3 * n {
			operands = append(operands, Vector(i%n).Operand())
		}
		for i, y := range operands {
			l.addVectorInstructions(Vector(i/3%n), Vector((5*i+i/n)%n), Vector((7*i+3)%n), y)
		}
		l.check(t)
	}
}

func TestAMaskStaysStagedUntilItsVectorIsWritten(t *testing.T) {
	l := &listing{Assembler: Assembler{EVEX: true}}
	l.Compare(LessThan, 5, 2, Vector(3).Operand())
	l.Blend(6, 5, Vector(2).Operand(), 3)
	l.ShiftLeft(5, 6, 1)
	l.Blend(5, 5, Vector(2).Operand(), 3)
	l.SignBits(RCX, 5)
	l.expect("vcmplt_oqpd k1,zmm2,zmm3; vpmovm2q zmm5,k1; vblendmpd zmm6{k1},zmm3,zmm2; vpsllq zmm5,zmm6,0x1; " +
		"vpmovq2m k1,zmm5; vblendmpd zmm5{k1},zmm3,zmm2; vpmovq2m k1,zmm5; kmovw ecx,k1")
	l.check(t)
}

func TestIntegerEncodings(t *testing.T) {
	l := &listing{}
	for i, x := range places {
		r, s := Register(i%16), Register(i/16)
		R, S, X := registerNames[r], registerNames[s], l.name(x)
		for name, o := range map[string]Integer{"add": Add, "sbb": Borrow, "sub": Sub, "cmp": Cmp, "mov": MoveFrom} {
			l.Integer(o, r, x)
			l.Integer(o, r, s.Operand())
			l.expect("%[1]s %[2]s,%[3]s; %[1]s %[2]s,%[4]s", name, R, X, S)
		}
		l.Integer(MoveTo, r, x)
		l.Integer(Address, r, x)
		l.Integer(Test, r, s.Operand())
		l.AddSmall(x, -1)
		l.AndSmall(r.Operand(), 8)
		l.expect("mov %[2]s,%[1]s; lea %[1]s,%[2]s; test %[3]s,%[1]s; add %[2]s,0xffffffffffffffff; and %[1]s,0x8", R, X, S)
	}
	l.Sum(RDI, RSI, RBX)
	l.expect("lea rdi,[rsi+rbx*1]")
	l.check(t)
}

func TestJumps(t *testing.T) {
	l := &listing{}
	l.UnlessZero(func() { l.UnlessZero(func() { l.AddSmall(RAX.Operand(), 1) }) })
	l.JumpBack(NotZero, 0)
	l.Return()
	l.expect("jne 0x10; jne 0x0; vzeroupper; ret; je 0x1a; add rax,0x1; jmp 0x6")
	l.check(t)
}

var (
	instructionLine = regexp.MustCompile(`(?m)^ *[0-9a-f]+:\t(.*?) *$`)
	decoration      = regexp.MustCompile(`[A-Z]+WORD PTR | +`)
)

// check compares the code with GNU objdump's reading of it.
func (l *listing) check(t *testing.T) {
	t.Helper()
	if targets, _ := exec.Command("objdump", "--help").Output(); !strings.Contains(string(targets), "i386:x86-64") {
		t.Skip("needs GNU objdump for x86-64")
	}
	path := filepath.Join(t.TempDir(), "code")
	if err := os.WriteFile(path, l.Code, 0o600); err != nil {
		t.Fatal(err)
	}
	output, err := exec.Command("objdump", "-D", "-b", "binary", "-m", "i386:x86-64", "-M", "intel", "--no-show-raw-insn", path).Output()
	if err != nil {
		t.Fatal(err)
	}
	lines := instructionLine.FindAllStringSubmatch(string(output), -1)
	for i, line := range lines[:min(len(lines), len(l.want))] {
		got := strings.NewReplacer("+0x0]", "]", "retq", "ret").Replace(line[1])
		if decoration.ReplaceAllString(got, "") != decoration.ReplaceAllString(l.want[i], "") {
			t.Fatalf("instruction %d reads %q, want %q", i, line[1], l.want[i])
		}
	}
	if len(lines) != len(l.want) {
		t.Errorf("%d instructions, want %d", len(lines), len(l.want))
	}
}
