package main

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/iotest"

	"example.org/certify/internal/format/modelfile"
	"example.org/certify/internal/format/nlfile"
)

// TestMain makes the tests' binary the program itself, if MINICHECK is set.
func TestMain(m *testing.M) {
	if os.Getenv("MINICHECK") != "" {
		main()
		return
	}
	m.Run()
}

func runProgram(t *testing.T, args ...string) (output string, code int) {
	t.Helper()
	program := exec.Command(os.Args[0], args...)
	program.Env = append(os.Environ(), "MINICHECK=1")
	out, _ := program.CombinedOutput()
	return string(out), program.ProcessState.ExitCode()
}

// The program's worth is that it can be read. Package layers holds it to the standard library.
func TestStaysSmallAndExact(t *testing.T) {
	const mostLines, widest = 2500, 125
	paths, _ := filepath.Glob("*.go")
	total := 0
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil || strings.HasSuffix(path, "_test.go") {
			continue
		}
		for line := range strings.Lines(string(text)) {
			if total++; len([]rune(line)) > widest {
				t.Errorf("%s: a line is wider than %d: %s", path, widest, line)
			}
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, text, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		ast.Inspect(file, func(node ast.Node) bool {
			switch node := node.(type) {
			case *ast.GoStmt:
				t.Errorf("%s starts a goroutine", path)
			case *ast.BasicLit:
				if node.Kind == token.FLOAT {
					t.Errorf("%s has the number %s", path, node.Value)
				}
			case *ast.Ident:
				if strings.Contains(strings.ToLower(node.Name), "float") {
					t.Errorf("%s names %s", path, node.Name)
				}
			}
			return true
		})
	}
	if total == 0 || total > mostLines {
		t.Errorf("the program has %d lines, and may have %d", total, mostLines)
	}
}

func TestTheSpecificationsExample(t *testing.T) {
	page, err := os.ReadFile("../../docs/certificate-format.md")
	if err != nil {
		t.Fatal(err)
	}
	m, err := modelfile.ReadFile("../../testdata/proofs/v1/example.mod", modelfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	modelPath, certificatePath := filepath.Join(t.TempDir(), "m.nl"), filepath.Join(t.TempDir(), "m.cert")
	example := regexp.MustCompile("(?s)certify-certificate 1\n.*?end 0\n").Find(page)
	if err := errors.Join(os.WriteFile(modelPath, nlfile.Write(m).Text, 0o600), os.WriteFile(certificatePath, example, 0o600)); err != nil {
		t.Fatal(err)
	}
	if out, code := runProgram(t, modelPath, certificatePath); code != 0 || out != "status optimal\nlower -2\nupper -2\n" {
		t.Errorf("got %q and the exit code %d", out, code)
	}
	if out, code := runProgram(t, modelPath, modelPath); code != 1 || !strings.HasPrefix(out, "minicheck: "+modelPath+":1: ") {
		t.Errorf("got %q and the exit code %d", out, code)
	}
	if out, code := runProgram(t, "--help"); code != 0 || !strings.HasPrefix(out, usage) {
		t.Errorf("for --help, got %q and the exit code %d", out, code)
	}
	for _, paths := range [][]string{{modelPath + "x", certificatePath}, {modelPath, certificatePath + "x"}} {
		if err := verifyFiles(paths, io.Discard); !errors.Is(err, os.ErrNotExist) {
			t.Errorf("%v: got %v", paths, err)
		}
	}
	if err := verifyFiles([]string{modelPath}, io.Discard); err == nil || !strings.HasPrefix(err.Error(), "usage") {
		t.Errorf("with one file, got %v", err)
	}
}

const header = "g\n1 0 1\n0\n0\n0\n0\n0\n0\n0\n0\nb\n3\nO0 0\n"

// A model that cannot be read to its end may lack a row.
func TestAFailureToReadIsAFault(t *testing.T) {
	model := io.MultiReader(strings.NewReader(header+"n0\n"), iotest.ErrReader(errors.New("bad disk")))
	err := verify(newSource("model", model), newSource("certificate", strings.NewReader("certify-certificate 1\nend 0\n")), io.Discard)
	if err == nil || !strings.Contains(err.Error(), "bad disk") {
		t.Errorf("got %v", err)
	}
}

func TestLimitsAndMessages(t *testing.T) {
	const start = "certify-certificate 1\nvariable x 0\n"
	for _, c := range []struct {
		sample
		want string
	}{
		{sample{header + strings.Repeat("o16\n", maxNesting+1) + "v0", start + "end 0"}, "levels in an expression"},
		{sample{header + "n0", start + "square s" + strings.Repeat(" 1*x", 1<<11+1) + "\nend 0\n"}, "pairs of terms"},
		{sample{header + "n0", start + "square s" + strings.Repeat(" 1"+strings.Repeat("*x", 5), 1<<11) + "\nend 0\n"}, "bits in a product"},
		{sample{header + "n" + strings.Repeat("1", 100_001), start + "end 0"}, "is not a decimal number"},
		{sample{header + "n0", start}, "certificate:2: the file ends too early"},
		{sample{header + "o4\nv0\nn2", ""}, "o4 is not supported"},
	} {
		if _, err := (sample{ended(c.model), c.certificate}).check(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	defer func() {
		if _, isFault := recover().(fault); !isFault {
			t.Error("a number past the limit is let through")
		}
	}()
	bounded(twoTo(maxBits))
}
