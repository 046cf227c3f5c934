package format

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/table"
	"github.com/hustings/hustings/internal/base/text"
)

// entry is a matrix's cell that is not 0.
type entry struct {
	row, column, line int32
	value             float64
}

// readMatrix reads an adjacency matrix or a Laplacian. A row listens to a column.
func (s *sheet) readMatrix(m shape) error {
	s.b.file.Format, s.b.file.Weights = matrix, "the cells"
	if weight := s.b.options.Weight; weight != "" && weight != "none" {
		return fmt.Errorf("a matrix has no column %s of weights", text.Quote(weight))
	}
	if m.labels != nil {
		s.Ahead = s.Ahead[1:]
	}
	var entries []entry
	var rows []table.Row // only their labels
	arranged := len(s.Ahead)
	for row, ok := s.Next(); ok; row, ok = s.Next() {
		if s.order != nil && len(rows) >= arranged {
			row = s.arrange(row)
		}
		if len(rows) == m.n {
			return row.Errorf("the matrix has %s, so this is a row too many; a total or a note must go", text.Count(m.n, "column"))
		}
		if want := m.n + m.margin; row.Filled() > want || len(row.Cells) < want && !s.Ragged {
			return row.Errorf("it has %s, but the matrix has %s", text.Count(len(row.Cells)-m.margin, "value"), text.Count(m.n, "column"))
		}
		for c, cell := range row.Cells[m.margin:] {
			if len(cell) == 1 && cell[0] == '0' || table.Missing(cell) {
				continue
			}
			value, err := s.Number(cell)
			if err == nil && len(entries) == limit.Links {
				err = tooMany("links", limit.Links)
			}
			if err != nil {
				return row.Errorf("column %d: %w", c+m.margin+1, err)
			}
			if value != 0 {
				entries = append(entries, entry{int32(len(rows)), int32(c), int32(row.Line), value})
			}
		}
		rows = append(rows, table.Row{Line: row.Line, Cells: [][]byte{slices.Clone(row.Cells[0])}})
	}
	if s.Err() == nil && len(rows) < m.n {
		return fmt.Errorf("the matrix has %s but %s; it must be square, with the same individuals both ways, and a row with no links needs a 0",
			text.Count(m.n, "column"), text.Count(len(rows), "row"))
	}
	if s.Err() != nil {
		return s.Err()
	}
	if err := s.nameIndividuals(m, rows, entries); err != nil {
		return err
	}
	return s.addEntries(m.n, entries)
}

// nameIndividuals declares the individuals in the order of the rows, and moves each
// entry to the column of the row with its label.
func (s *sheet) nameIndividuals(m shape, rows []table.Row, entries []entry) error {
	labels := m.labels
	if m.margin == 1 {
		labels = firstCells(rows)
	}
	if labels == nil {
		return s.b.number(m.n)
	}
	for _, label := range labels {
		if _, err := s.b.declare(string(label)); err != nil {
			return err
		}
	}
	if m.margin == 0 || m.labels == nil || slices.EqualFunc(labels, m.labels, func(a, b []byte) bool { return string(a) == string(b) }) {
		return nil
	}
	exact, loose := map[string][]int32{}, map[string][]int32{}
	for i, label := range labels {
		exact[string(label)], loose[labelKey(label)] = append(exact[string(label)], int32(i)), append(loose[labelKey(label)], int32(i))
	}
	rowOf, taken := make([]int32, m.n), make([]bool, m.n)
	var strays []string
	for c, label := range m.labels {
		found := exact[string(label)]
		if found == nil {
			found = loose[labelKey(label)]
		}
		if len(found) != 1 || taken[found[0]] {
			strays = append(strays, string(label))
			continue
		}
		rowOf[c], taken[found[0]] = found[0], true
	}
	switch {
	case len(strays) == m.n && s.b.options.Format != "":
		s.b.note("the columns' labels are not the rows', so the columns were taken to be in the rows' order")
		return nil
	case len(strays) == m.n:
		return fmt.Errorf("the columns' labels are not the rows'; if they are the same individuals in the same order, say %s", s.Spell("format", matrix))
	case strays != nil:
		return fmt.Errorf("there is not exactly one row for the columns %s; rows and columns must name the same individuals", text.Few(strays))
	}
	for k := range entries {
		entries[k].column = rowOf[entries[k].column]
	}
	return nil
}

func (s *sheet) addEntries(n int, entries []entry) error {
	sign, way := 1.0, s.way
	if is, err := s.isLaplacian(n, entries); err != nil {
		return err
	} else if is {
		s.b.file.Format, sign, way = laplacian, -1, oneWay
	}
	for _, e := range entries {
		if sign < 0 && e.row == e.column {
			continue
		}
		if err := s.b.link(int(e.row), int(e.column), sign*e.value, way); err != nil {
			return &table.Error{Line: int(e.line), Err: err}
		}
	}
	return nil
}

// isLaplacian looks for a diagonal that cancels the rest of each row. Where it cancels
// the columns instead, the matrix is the other way round from what is expected.
func (s *sheet) isLaplacian(n int, entries []entry) (bool, error) {
	format := s.b.options.Format
	signed := !slices.ContainsFunc(entries, func(e entry) bool { return (e.value > 0) != (e.row == e.column) })
	if format == matrix || format == "" && (!signed || len(entries) == 0) {
		return false, nil
	}
	byRow, byColumn, size := make([]float64, n), make([]float64, n), make([]float64, n)
	for _, e := range entries {
		byRow[e.row] += e.value
		byColumn[e.column] += e.value
		size[e.row] = max(size[e.row], math.Abs(e.value))
	}
	cancels := func(sums []float64) bool {
		for i, sum := range sums {
			if !(math.Abs(sum) <= 1e-5*size[i]) { // files round their numbers
				return false
			}
		}
		return signed
	}
	right, wrong, advice := cancels(byRow), cancels(byColumn), s.Spell("reverse", "true")
	if s.b.options.Reverse {
		right, wrong, advice = wrong, right, "no reversing"
	}
	switch {
	case right:
		return true, nil
	case wrong:
		return false, fmt.Errorf("it is a Laplacian the other way round: here, those who listen are in the rows, which sum to 0; use %s", advice)
	case format == laplacian:
		return false, errors.New("this is not a Laplacian, whose rows sum to 0 with nothing above 0 off the diagonal")
	}
	return false, nil
}
