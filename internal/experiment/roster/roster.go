// Package roster reads who is in a class: a list of names, or a table as a learning platform exports it.
package roster

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/table"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/scenario"
)

// Student is a line of a roster. No two have the same Key of their names.
type Student struct {
	Name  string `json:"name"`
	ID    string `json:"id,omitempty"`
	Email string `json:"email,omitempty"`
}

// Tidy puts a name that someone typed into one form.
func Tidy(name string) string { return strings.Join(strings.Fields(norm.NFC.String(name)), " ") }

// Key is the same for names that differ only in case, spacing or invisible characters.
func Key(name string) string {
	return cases.Fold().String(Tidy(norm.NFKC.String(strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Cf, r) {
			return -1
		}
		return r
	}, name))))
}

// ReadFile is Read for a file. With no file, there is nobody.
func ReadFile(file string, columns []string) ([]Student, error) {
	if file == "" {
		return nil, nil
	}
	in, err := os.Open(file)
	if err != nil {
		return nil, fmt.Errorf("cannot read the roster: %w", err)
	}
	defer in.Close()
	return Read(file, in, columns)
}

type row struct {
	line  int
	cells []string
}

// Read reads a roster. columns, if not empty, are the headings of those that make up a name.
func Read(file string, in io.Reader, columns []string) (students []Student, err error) {
	rows, list, err := readRows(in, strings.ToLower(filepath.Ext(file)), columns)
	var h header
	if err == nil {
		h, rows, err = findHeader(rows, list, columns)
	}
	if file = text.Plain(file); err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	var lines []int
	for _, r := range rows {
		s, isStudent := h.student(r.cells)
		if !isStudent {
			continue
		}
		if err := scenario.CheckName(s.Name); err != nil {
			return nil, fmt.Errorf("%s:%d: the name %w; a roster has one name to a line", file, r.line, err)
		}
		students, lines = append(students, s), append(lines, r.line)
	}
	if len(students) == 0 || len(students) > limit.Members {
		return nil, fmt.Errorf("%s: a roster has from 1 to %s, but this has %d", file, text.Count(limit.Members, "name"), len(students))
	}
	students, twice := tellApart(students)
	if twice >= 0 {
		return nil, fmt.Errorf("%s:%d: two entrants have the name %s; add an initial, or a column of ids", file, lines[twice], text.Quote(students[twice].Name))
	}
	return students, nil
}

// tellApart adds ids to the names that several have. A student who is listed once for each section
// is kept once. If two cannot be told apart, it returns the place of the second, and otherwise -1.
func tellApart(listed []Student) (students []Student, twice int) {
	bearers := map[string][]Student{}
	for _, s := range listed {
		if key := Key(s.Name); s.ID+s.Email == "" || !slices.Contains(bearers[key], s) {
			bearers[key] = append(bearers[key], s)
		}
	}
	taken := map[string]bool{}
	for i, s := range listed {
		if mark := cmp.Or(s.ID, s.Email); mark != "" && len(bearers[Key(s.Name)]) > 1 {
			s.Name += " (" + mark + ")"
		}
		if s.ID+s.Email != "" && slices.Contains(students, s) {
			continue
		} else if taken[Key(s.Name)] || scenario.CheckName(s.Name) != nil {
			return listed, i
		}
		students, taken[Key(s.Name)] = append(students, s), true
	}
	return students, -1
}

// readRows returns the rows that are not blank. In a list, each is one cell and there may be no header.
func readRows(in io.Reader, extension string, columns []string) (rows []row, list bool, err error) {
	data, err := io.ReadAll(io.LimitReader(in, limit.RosterBytes+1))
	var source *text.Source
	if err == nil {
		source, err = text.Decode(bytes.NewReader(data), "")
	}
	if err == nil && !source.Zip {
		data, err = io.ReadAll(io.LimitReader(source, limit.RosterBytes+1))
	}
	switch {
	case err != nil:
		return nil, false, err
	case len(data) > limit.RosterBytes:
		return nil, false, fmt.Errorf("it is larger than the limit of %d MiB for a roster", limit.RosterBytes>>20)
	case source.Zip:
		rows, err = readSheet(source)
		return rows, !slices.ContainsFunc(rows, func(r row) bool { return len(r.cells) > 1 }), err
	}
	content := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data))
	var unheaded []row
	for _, delimiter := range "\t;," {
		rows = readDelimited(content, delimiter)
		if h, _, err := findHeader(rows, false, columns); err == nil && h.width > 1 {
			return rows, false, nil
		} else if unheaded == nil && slices.ContainsFunc(rows, func(r row) bool { return len(r.cells) > 1 && !strings.HasPrefix(r.cells[0], "#") }) {
			unheaded = rows
		}
	}
	if unheaded != nil && (extension == ".csv" || extension == ".tsv") {
		return unheaded, false, nil
	}
	return readList(content), true, nil
}

func readList(content string) (rows []row) {
	for i, line := range strings.Split(content, "\n") {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		if quoted := len(line) > 1 && line[0] == '"' && line[len(line)-1] == '"'; quoted { // as a spreadsheet saves it
			line = strings.ReplaceAll(line[1:len(line)-1], `""`, `"`)
		}
		rows = append(rows, row{i + 1, []string{line}})
	}
	return rows
}

// readDelimited takes no line for a comment, since some platforms start every id with #.
func readDelimited(content string, delimiter rune) (rows []row) {
	reader := csv.NewReader(strings.NewReader(content))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = delimiter, -1, true
	for {
		cells, err := reader.Read()
		if err != nil { // with lazy quotes, only at the end
			return rows
		}
		line, _ := reader.FieldPos(0)
		rows = appendRow(rows, line, cells)
	}
}

func readSheet(source *text.Source) (rows []row, err error) {
	sheet, err := table.Open(source, table.Options{UsualSheets: []string{"roster", "students", "participants", "grades"}})
	if err != nil {
		return nil, err
	}
	defer sheet.Close()
	for r, more := sheet.Next(); more; r, more = sheet.Next() {
		var cells []string
		for _, cell := range r.Cells {
			cells = append(cells, string(cell))
		}
		if rows = appendRow(rows, r.Line, cells); len(rows) > 20*limit.Members {
			return nil, errors.New("it has far more rows than a roster may")
		}
	}
	return rows, sheet.Err()
}

func appendRow(rows []row, line int, cells []string) []row {
	for len(cells) > 0 && strings.TrimSpace(cells[len(cells)-1]) == "" {
		cells = cells[:len(cells)-1]
	}
	if len(cells) == 0 {
		return rows
	}
	return append(rows, row{line, cells})
}

// FromNames is the roster that has just these names.
func FromNames(names []string) (students []Student, err error) {
	if len(names) > limit.Members {
		return nil, fmt.Errorf("a roster has at most %s", text.Count(limit.Members, "name"))
	}
	for _, name := range names {
		if err := scenario.CheckName(Tidy(name)); err != nil {
			return nil, fmt.Errorf("a name %w", err)
		}
		students = append(students, Student{Name: Tidy(name)})
	}
	if _, twice := tellApart(students); twice >= 0 {
		return nil, fmt.Errorf("two entrants have the name %s", text.Quote(students[twice].Name))
	}
	return students, nil
}
