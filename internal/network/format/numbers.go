package format

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/table"
	"github.com/hustings/hustings/internal/base/text"
)

// numberMatrix is a matrix with no labels, from a binary file.
type numberMatrix struct {
	b             *builder
	rows, columns int
	entries       []entry
}

// newNumbers declares the individuals of a matrix.
func (b *builder) newNumbers(kind string, rows, columns int) (*numberMatrix, error) {
	b.file.Format, b.file.Weights, b.file.Details = matrix, "the cells", append(b.file.Details, kind)
	m := &numberMatrix{b: b, rows: rows, columns: columns}
	switch weight := b.options.Weight; {
	case weight != "" && weight != "none":
		return nil, fmt.Errorf("a matrix has no column %s of weights", text.Quote(weight))
	case rows == columns && !b.options.twoMode():
		return m, b.number(rows)
	}
	return m, b.twoModeMatrix(rows, columns)
}

// add takes a cell, counting from 0. NaN is no link, as it is in a table.
func (m *numberMatrix) add(row, column int, value float64) error {
	switch {
	case row < 0 || row >= m.rows || column < 0 || column >= m.columns:
		return fmt.Errorf("it has a value at [%d, %d], which is outside its shape (%d, %d)", row, column, m.rows, m.columns)
	case len(m.entries) == limit.Links:
		return tooMany("links", limit.Links)
	case value != 0 && !math.IsNaN(value):
		m.entries = append(m.entries, entry{row: int32(row), column: int32(column), value: value})
	}
	return nil
}

// merge leaves one entry for each cell, in the order of the rows.
func (m *numberMatrix) merge(combine func(a, b float64) float64) {
	order := func(a, b entry) int { return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.column, b.column)) }
	slices.SortFunc(m.entries, order)
	merged := m.entries[:0]
	for _, e := range m.entries {
		if last := len(merged) - 1; last >= 0 && order(merged[last], e) == 0 {
			merged[last].value = combine(merged[last].value, e.value)
		} else {
			merged = append(merged, e)
		}
	}
	m.entries = slices.DeleteFunc(merged, func(e entry) bool { return e.value == 0 || math.IsNaN(e.value) })
}

// link hands the entries to the builder.
func (m *numberMatrix) link() error {
	if m.b.count > limit.Unlinked+100*len(m.entries) {
		return fmt.Errorf("it claims %s but has only %s, which is past the limit", text.Count(m.b.count, "individual"), text.Count(len(m.entries), "link"))
	}
	if m.b.options.twoMode() {
		for _, e := range m.entries {
			if err := m.b.link(int(e.row), m.rows+int(e.column), e.value, bothWays); err != nil {
				return errAtCell(e, err)
			}
		}
		return nil
	}
	for k := range m.entries {
		m.entries[k].line = int32(k) // an error's line then says which entry it is
	}
	err := m.b.bareSheet().addEntries(m.rows, m.entries)
	if fault, ok := errors.AsType[*table.Error](err); ok {
		return errAtCell(m.entries[fault.Line], fault.Err)
	}
	return err
}

func errAtCell(e entry, err error) error { return fmt.Errorf("at [%d, %d]: %w", e.row, e.column, err) }
