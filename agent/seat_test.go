package agent_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

func TestEverySeatNameHasItsAlias(t *testing.T) {
	aliases, _ := os.ReadFile("seat.go")
	files, _ := filepath.Glob("seat/*.go")
	names := 0
	check := func(name *ast.Ident) {
		if names++; !regexp.MustCompile(`\t` + name.Name + ` += seat\.` + name.Name + `\n`).Match(aliases) {
			t.Errorf("seat.go lacks %s = seat.%[1]s", name.Name)
		}
	}
	for _, name := range files {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		for node := range ast.Preorder(file) {
			switch spec := node.(type) {
			case *ast.TypeSpec:
				check(spec.Name)
			case *ast.ValueSpec:
				check(spec.Names[0])
			}
		}
	}
	if names == 0 {
		t.Error("package seat was not found")
	}
}
