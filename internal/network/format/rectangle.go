package format

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/table"
)

// findRectangle looks for a table with a row for each of one kind, and a column for each of another.
// It is certain if it can hardly be links.
func (s *sheet) findRectangle() (m shape, found bool) {
	header, body := s.Ahead[0], s.Ahead[1:]
	labelled := len(header.Cells[0]) == 0 || slices.ContainsFunc(header.Cells[1:], s.isWord) || len(body) > 0 && len(body[0].Cells) > len(header.Cells)
	if choice := s.b.options.Header; choice != nil {
		labelled = *choice
	}
	if !labelled {
		body = s.Ahead
	}
	if len(body) == 0 || s.countWords(body, 1) > 0 {
		return m, false
	}
	names := column(body, 0, s.isWord)
	if len(distinct(body, 0)) == len(body) && (names || labelled && (len(header.Cells[0]) == 0 || isHeaderWord(header.Cells[0]))) {
		m.margin = 1
	} else if names {
		return m, false
	}
	if m.n = s.widest(body) - m.margin; labelled {
		if m.labels = header.Cells[:header.Filled()]; len(body[0].Cells) <= len(header.Cells) || s.Ragged {
			m.labels = m.labels[m.margin:]
		}
		m.n = len(m.labels)
	}
	binary := !slices.ContainsFunc(body, func(row table.Row) bool {
		return slices.ContainsFunc(row.Cells[m.margin:], func(cell []byte) bool { return !s.isBinary(cell) })
	})
	m.certain = names && labelled || binary && len(body) > 2 && m.n+m.margin > 2
	return m, m.n > 1 && (m.certain || s.b.options.twoMode() && (m.n > 3 || s.b.options.Format == matrix))
}

// readRectangle reads a two-mode table, if the user has said that it is one.
func (s *sheet) readRectangle(m shape) error {
	if !s.b.options.twoMode() {
		return fmt.Errorf("it is not a square matrix, whose rows and columns are the same individuals, so it is a table of individuals with no links, or a two-mode table. For the second, %s",
			s.b.options.twoModeChoices())
	}
	g, err := s.readGrid(m, limit.Individuals)
	if err != nil {
		return err
	}
	if g.labels == nil && g.rowLabels == nil {
		err = s.b.twoModeMatrix(g.rows, g.columns)
	} else {
		for i := 0; i < g.rows+g.columns && err == nil; i++ {
			switch {
			case i < g.rows && g.rowLabels != nil:
				_, err = s.b.declare(string(g.rowLabels[i]))
			case i < g.rows:
				_, err = s.b.declare(strconv.Itoa(i + 1))
			case g.labels != nil:
				_, err = s.b.declare(columnMark + string(g.labels[i-g.rows]))
			default:
				_, err = s.b.declare(columnMark + strconv.Itoa(i+1-g.rows))
			}
		}
		s.finishNames(nil, [2]string{"left", "right"})
	}
	for k := 0; k < len(g.entries) && err == nil; k++ {
		e := g.entries[k]
		if err = s.b.link(int(e.row), g.rows+int(e.column), e.value, bothWays); err != nil {
			err = &table.Error{Line: int(e.line), Err: err}
		}
	}
	return err
}
