package roster

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/table"
	"github.com/hustings/hustings/internal/base/text"
)

// row is a line that is not blank.
type row struct {
	line  int
	cells []string // up to the last that is not empty
	width int      // with the empty ones, in a text file
}

// comment is also true of a row from Brightspace, which starts every id with #.
func (r row) comment() bool { return len(r.cells[0]) > 1 && r.cells[0][0] == '#' }

// tight reports whether a row has cells as a program writes them. In a name, a space follows a comma.
func (r row) tight() bool {
	return slices.ContainsFunc(r.cells[1:], func(cell string) bool { return !strings.HasPrefix(cell, " ") }) || r.width > len(r.cells)
}

var (
	otherFormat = regexp.MustCompile(`(?i)^\s*(<!doctype|<html|<table|<\?xml|%PDF|\{\\rtf|\[\s*[{"]|\{\s*")`)
	datum       = regexp.MustCompile(`^\s*#?[\d.,]+\s*$|\S@\S+\.`)
)

// readRows returns the rows of a table, or those of a list, which are one cell each and may have no header.
func readRows(in io.Reader, spreadsheet bool, columns []string) (rows []row, list bool, err error) {
	data, err := io.ReadAll(io.LimitReader(in, limit.RosterBytes+1))
	var source *text.Source
	if err == nil && len(data) <= limit.RosterBytes {
		if source, err = text.Decode(bytes.NewReader(data), ""); err == nil && !source.Zip {
			data, err = io.ReadAll(io.LimitReader(source, limit.RosterBytes+1))
		}
	}
	switch {
	case err != nil:
		return nil, false, err
	case len(data) > limit.RosterBytes:
		return nil, false, fmt.Errorf("it is larger than the limit of %d MiB for a roster", limit.RosterBytes>>20)
	case source.Zip:
		rows, err = readSheet(data)
		return rows, !slices.ContainsFunc(rows, func(r row) bool { return len(r.cells) > 1 }), err
	case otherFormat.Match(data):
		return nil, false, errors.New("it is neither a list nor a table; save it as CSV or xlsx")
	}
	content := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data))
	var best header
	var broken error
	for _, delimiter := range "\t;,|" {
		split, err := readDelimited(content, delimiter)
		if h, _, _ := findHeader(split, columns); h.width > 1 && (h.tight() || h.known > 1) && h.known > best.known {
			best, rows, broken = h, split, err
		} else if rows == nil && looksLikeTable(split, spreadsheet) {
			rows = split
		}
	}
	if rows == nil {
		rows = readList(content)
		if at := slices.IndexFunc(rows, func(r row) bool { return strings.LastIndex(r.cells[0], `"`) == 0 }); spreadsheet && at >= 0 {
			broken = fmt.Errorf("a quote on line %d is not closed", rows[at].line)
		}
		return rows, true, broken
	}
	return rows, false, broken
}

// looksLikeTable tells a table whose header is not known from names that have commas.
func looksLikeTable(rows []row, spreadsheet bool) bool {
	withData := 0
	for _, r := range rows {
		switch {
		case r.comment() || r.width < 2:
		case spreadsheet && r.tight():
			return true
		case (spreadsheet || r.tight()) && slices.ContainsFunc(r.cells, datum.MatchString):
			withData++
		}
	}
	return withData > 0 && 2*withData >= len(rows)
}

func readList(content string) (rows []row) {
	for i, line := range strings.Split(content, "\n") {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		if quoted := len(line) > 1 && line[0] == '"' && line[len(line)-1] == '"'; quoted { // as a spreadsheet saves it
			line = strings.ReplaceAll(line[1:len(line)-1], `""`, `"`)
		}
		rows = append(rows, row{line: i + 1, cells: []string{line}})
	}
	return rows
}

// readDelimited allows stray quotes, but reports one that may have swallowed the lines after it.
func readDelimited(content string, delimiter rune) (rows []row, broken error) {
	reader := csv.NewReader(strings.NewReader(content))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = delimiter, -1, true
	for {
		from := reader.InputOffset()
		cells, err := reader.Read()
		if err != nil { // with lazy quotes, only at the end
			return rows, broken
		}
		line, _ := reader.FieldPos(0)
		if broken == nil && slices.ContainsFunc(cells, func(cell string) bool { return strings.Contains(cell, "\n") }) {
			strict := csv.NewReader(strings.NewReader(content[from:reader.InputOffset()]))
			strict.Comma = delimiter
			if _, err := strict.Read(); err != nil {
				broken = fmt.Errorf("a quote on line %d is not closed", line)
			}
		}
		rows = appendRow(rows, row{line, cells, len(cells)})
	}
}

// openSheet also opens a workbook that has just one column, which package table takes for notes.
func openSheet(data []byte, name string) (*table.Reader, error) {
	source, err := text.Decode(bytes.NewReader(data), "")
	if err != nil {
		return nil, err
	}
	sheet, err := table.Open(source, table.Options{Sheet: name, UsualSheets: []string{"roster", "students", "participants", "grades"}})
	if err == nil || name != "" {
		return sheet, err
	} else if several, _, found := strings.Cut(err.Error(), "; choose one"); found {
		return nil, fmt.Errorf("%s; name the right one \"roster\"", several)
	} else if !strings.Contains(err.Error(), "none of its sheets") { // by then its size has been checked
		return nil, err
	}
	book, err := excelize.OpenReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	defer func() { _ = book.Close() }()
	return openSheet(data, cmp.Or(book.GetSheetName(book.GetActiveSheetIndex()), "roster"))
}

func readSheet(data []byte) (rows []row, err error) {
	sheet, err := openSheet(data, "")
	if err != nil {
		return nil, err
	}
	defer sheet.Close()
	for r, more := sheet.Next(); more; r, more = sheet.Next() {
		var cells []string
		for _, cell := range r.Cells {
			cells = append(cells, string(cell))
		}
		if rows = appendRow(rows, row{line: r.Line, cells: cells}); len(rows) > 20*limit.Members {
			return nil, errors.New("it has far more rows than a roster may")
		}
	}
	return rows, sheet.Err()
}

func appendRow(rows []row, r row) []row {
	for len(r.cells) > 0 && strings.TrimSpace(r.cells[len(r.cells)-1]) == "" {
		r.cells = r.cells[:len(r.cells)-1]
	}
	if len(r.cells) == 0 {
		return rows
	}
	return append(rows, r)
}
