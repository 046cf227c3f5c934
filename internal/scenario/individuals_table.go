package scenario

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/hustings/hustings/internal/base/table"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/scenario/yaml"
)

// individualsTable is a table with a row for each individual, in any order.
type individualsTable struct {
	*table.Reader
	people  *roster
	header  table.Row
	names   int     // the column that names the individuals
	traits  []trait // those that name a column
	columns []int   // by trait
	lines   []int   // of each individual's row; 0 until it is met
}

func (l *loader) readIndividualsFile(n *yaml.Node, traits []trait) {
	l.openTable(n, n.Get("file"), func(source *text.Source, options table.Options) ([]string, error) {
		options.UsualSheets = []string{"individuals", "people", "nodes"}
		reader, err := table.Open(source, options)
		if err != nil {
			return nil, err
		}
		defer reader.Close()
		t := &individualsTable{Reader: reader, people: l.everyone(), lines: make([]int, l.population)}
		t.traits = slices.DeleteFunc(slices.Clone(traits), func(t trait) bool { return t.column == "" })
		if err := t.readHeader(); err != nil {
			return nil, err
		}
		for _, given := range traits {
			if n := given.node; given.column == "" && n.IsScalar() && slices.ContainsFunc(t.header.Cells, func(cell []byte) bool { return n.Is(string(cell)) }) {
				n.Fail(`is %s, which is a number and also a column of the file; write "%[1]s" for the column, or %[1]s/1 for the number`, text.Plain(n.Text()))
			}
		}
		if len(t.traits) == 0 {
			return []string{"nothing is taken from it, since neither value nor stubbornness names a column"}, nil
		}
		err = t.readRows(l.individualName)
		return t.Notes, err
	})
}

// readHeader takes the last row that names a wanted column, above the first that has numbers.
func (t *individualsTable) readHeader() (err error) {
	if len(t.Ahead) == 0 {
		return errors.New("there are no individuals in it")
	}
	at := -1
	for i, row := range t.Ahead {
		if slices.ContainsFunc(row.Cells, t.IsNumber) && slices.ContainsFunc(row.Cells, t.isIndividual) && at >= 0 {
			break
		}
		if slices.ContainsFunc(t.traits, func(wanted trait) bool { c, twice := row.Find(wanted.column); return c >= 0 || twice != nil }) {
			at = i
		}
	}
	if at < 0 { // then a likely row serves, to say what there is
		at = max(slices.IndexFunc(t.Ahead, func(row table.Row) bool { return row.Filled() > 1 }), 0)
	}
	t.Skip(at)
	t.header, t.Ahead = t.Ahead[0], t.Ahead[1:]
	if t.Spaced() && len(t.Ahead) > 0 && !slices.ContainsFunc(t.Ahead, func(row table.Row) bool { return len(row.Cells) != len(t.header.Cells)+1 }) {
		t.header.Cells = slices.Insert(t.header.Cells, 0, nil) // R leaves the row names' column out
	}
	for _, wanted := range t.traits {
		column, err := t.header.Find(wanted.column)
		if column < 0 {
			return cmp.Or(err, t.header.Errorf("it has no column %s for %s, only %s", text.Quote(wanted.column), wanted.node.Path(), t.header.Names()))
		}
		t.columns = append(t.columns, column)
	}
	if len(t.traits) > 0 {
		t.names, err = t.findNames()
	}
	return err
}

func (t *individualsTable) isIndividual(cell []byte) bool { return t.people.find(string(cell)) >= 0 }

// findNames finds the column that names the individuals. A table of nodes often has both ids and
// labels, and only the cells show which the network goes by.
func (t *individualsTable) findNames() (int, error) {
	var candidates []int
	for _, name := range individualColumns {
		column, err := t.header.Find(name)
		if err != nil || column >= 0 && name == "individual" {
			return column, err
		} else if column >= 0 && !slices.Contains(t.columns, column) {
			candidates = append(candidates, column)
		}
	}
	if candidates == nil {
		others := slices.DeleteFunc(countFrom(0, len(t.header.Cells)), func(c int) bool { return slices.Contains(t.columns, c) })
		if len(others) == 0 {
			return 0, t.header.Errorf("it needs a column `individual` with the names, since rows go by name and not by order")
		}
		if candidates = others[:1]; len(others) > 1 && len(t.header.Cell(others[0])) == 0 { // perhaps only the rows' numbers
			candidates = others[:2]
		}
	}
	fitting := slices.DeleteFunc(slices.Clone(candidates), func(column int) bool {
		found := map[int]bool{}
		for _, row := range t.Ahead {
			found[t.people.find(string(row.Cell(column)))] = true
		}
		delete(found, -1)
		return 2*len(found) <= len(t.Ahead)
	})
	if len(fitting) == 0 {
		return candidates[0], nil
	}
	for _, other := range fitting[1:] {
		if slices.ContainsFunc(t.Ahead, func(row table.Row) bool { return !bytes.EqualFold(row.Cell(fitting[0]), row.Cell(other)) }) {
			return 0, t.header.Errorf("columns %d and %d could both name the individuals, and they differ; call the right one `individual`",
				min(fitting[0], other)+1, max(fitting[0], other)+1)
		}
	}
	return fitting[0], nil
}

func (t *individualsTable) readRows(name func(individual int) string) error {
	for _, wanted := range t.traits {
		*wanted.each = make([]float64, len(t.lines))
	}
	for row, ok := t.Next(); ok; row, ok = t.Next() {
		if err := t.readRow(row); err != nil {
			return &table.Error{Line: row.Line, Err: err}
		}
	}
	if err := cmp.Or(t.Err(), t.people.err("the network's individuals")); err != nil {
		return err
	}
	var missing []string
	for i, line := range t.lines {
		if line == 0 {
			missing = append(missing, name(i))
		}
	}
	if missing != nil {
		return fmt.Errorf("it has no row for %s", text.Few(missing))
	}
	return nil
}

func (t *individualsTable) readRow(row table.Row) error {
	if err := checkWidth(row, len(t.header.Cells)); err != nil {
		return err
	}
	name := string(row.Cell(t.names))
	i := t.people.need(name, row.Line)
	switch {
	case name == "" && i < 0:
		return fmt.Errorf("it has no individual's name in column %d", t.names+1)
	case i < 0: // all of those are named at the end
		return nil
	case t.lines[i] > 0:
		return fmt.Errorf("%s is listed a second time, after line %d", text.Quote(name), t.lines[i])
	}
	t.lines[i] = row.Line
	for k, wanted := range t.traits {
		cell := row.Cell(t.columns[k])
		number, err := t.Number(cell)
		switch {
		case table.Missing(cell):
			err = fmt.Errorf("is %s, but every individual needs a number", cmp.Or(string(cell), "empty"))
		case err != nil:
			err = fmt.Errorf("cannot be read: %w", err)
		default:
			err = checkTrait(number)
		}
		if err != nil {
			return fmt.Errorf("the column %s of %s %w", text.Quote(wanted.column), text.Quote(name), err)
		}
		(*wanted.each)[i] = number
	}
	return nil
}
