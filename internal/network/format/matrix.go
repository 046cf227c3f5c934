package format

import (
	"bytes"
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

// grid is a table of numbers, with its labels.
type grid struct {
	rows, columns     int
	rowLabels, labels [][]byte // either may be nil
	entries           []entry
	lastLine          int
}

// readGrid reads at most so many rows, and leaves out any totals.
func (s *sheet) readGrid(m shape, most int) (*grid, error) {
	s.b.file.Format, s.b.file.Weights = matrix, "the cells"
	if weight := s.b.options.Weight; weight != "" && weight != "none" {
		return nil, fmt.Errorf("a matrix has no column %s of weights", text.Quote(weight))
	}
	if m.labels != nil {
		s.Ahead = s.Ahead[1:]
	}
	g, arranged := &grid{columns: m.n, labels: slices.Clone(m.labels)}, len(s.Ahead)
	for row, ok := s.Next(); ok; row, ok = s.Next() {
		if s.order != nil && g.rows >= arranged {
			row = s.arrange(row)
		}
		if g.rows == most {
			return nil, errRowTooMany(g.lastLine, m.n)
		}
		if want := m.n + m.margin; row.Filled() > want || len(row.Cells) < want && !s.Ragged {
			return nil, row.Errorf("it has %s, but the matrix has %s", text.Count(len(row.Cells)-m.margin, "value"), text.Count(m.n, "column"))
		}
		for c, cell := range row.Cells[m.margin:] {
			if len(cell) == 1 && cell[0] == '0' || table.Missing(cell) {
				continue
			}
			value, err := s.Number(cell)
			if _, crossed := mark(cell); err != nil && crossed && c == g.rows { // people cross out the diagonal
				continue
			} else if err == nil && len(g.entries) == limit.Links {
				err = tooMany("links", limit.Links)
			}
			if err != nil {
				return nil, row.Errorf("column %d: %w", c+m.margin+1, err)
			}
			if value != 0 {
				g.entries = append(g.entries, entry{int32(g.rows), int32(c), int32(row.Line), value})
			}
		}
		if g.rows, g.lastLine = g.rows+1, row.Line; m.margin == 1 {
			g.rowLabels = append(g.rowLabels, slices.Clone(row.Cells[0]))
		}
	}
	if s.Err() != nil {
		return nil, s.Err()
	}
	return g, s.dropTotals(g)
}

func errRowTooMany(line, columns int) error {
	return table.Row{Line: line}.Errorf("the matrix has %s, so this is a row too many; a note, or a total that is not the sum, must go", text.Count(columns, "column"))
}

// readMatrix reads an adjacency matrix or a Laplacian. A row listens to a column.
func (s *sheet) readMatrix(m shape) error {
	g, err := s.readGrid(m, m.n+1)
	switch {
	case err != nil:
		return err
	case g.rows > g.columns:
		return errRowTooMany(g.lastLine, g.columns)
	case g.rows < g.columns:
		return fmt.Errorf("the matrix has %s but %s; it must be square, with the same individuals both ways, and a row with no links needs a 0",
			text.Count(g.columns, "column"), text.Count(g.rows, "row"))
	}
	if err := s.nameIndividuals(g); err != nil {
		return err
	}
	return s.addEntries(g.rows, g.entries)
}

// nameIndividuals declares the individuals in the order of the rows, and moves each
// entry to the column of the row with its label.
func (s *sheet) nameIndividuals(g *grid) error {
	labels := g.rowLabels
	if labels == nil {
		labels = g.labels
	}
	if labels == nil {
		return s.b.number(g.rows)
	}
	for _, label := range labels {
		if _, err := s.b.declare(string(label)); err != nil {
			return err
		}
	}
	if g.labels == nil || slices.EqualFunc(labels, g.labels, bytes.Equal) || arePositions(g.labels) && isSeries(labels) {
		return nil
	}
	exact, loose := map[string][]int32{}, map[string][]int32{}
	for i, label := range labels {
		exact[string(label)], loose[labelKey(label)] = append(exact[string(label)], int32(i)), append(loose[labelKey(label)], int32(i))
	}
	rowOf, taken := make([]int32, g.rows), make([]bool, g.rows)
	var strays []string
	for c, label := range g.labels {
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
	case len(strays) == g.rows && arePositions(g.labels): // R and pandas number the columns that have no names
		return nil
	case len(strays) == g.rows && (s.b.options.Format != "" || s.b.options.TwoMode == "no"):
		s.b.note("the columns' labels are not the rows', so the columns were taken to be in the rows' order")
		return nil
	case len(strays) == g.rows:
		return fmt.Errorf("the columns' labels are not the rows'; if they are the same individuals in the same order, say %s. If it is a two-mode table, %s",
			s.Spell("format", matrix), s.b.options.twoModeChoices())
	case strays != nil:
		return fmt.Errorf("there is not exactly one row for the columns %s; rows and columns must name the same individuals", text.Few(strays))
	}
	for k := range g.entries {
		g.entries[k].column = rowOf[g.entries[k].column]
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
