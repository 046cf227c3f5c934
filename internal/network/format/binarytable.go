package format

import (
	"fmt"
	"slices"

	"github.com/hustings/hustings/internal/base/parquet"
	"github.com/hustings/hustings/internal/base/table"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/base/unpack"
)

// checkBinary refuses the options that are for text and workbooks.
func (b *builder) checkBinary(kind string) error {
	if format := b.options.Format; slices.ContainsFunc(readers, func(r reader) bool { return r.name == format }) {
		return fmt.Errorf("it is a %s, not %s; leave out %s", kind, format, b.options.Spell("format", format))
	}
	if b.options.Sheet != "" {
		return fmt.Errorf("it is not a workbook, so it has no sheet %s", text.Quote(b.options.Sheet))
	}
	return nil
}

func headerOf(names []string) (header table.Row) {
	for _, name := range names {
		header.Cells = append(header.Cells, table.AppendText(nil, []byte(name)))
	}
	return header
}

// readCells reads a binary table by the rules of any other. names is nil if its columns have none,
// and next returns nil after the last row. The rows are numbered from 1, below the names.
func (b *builder) readCells(kind string, names []string, next func() ([][]byte, error)) error {
	b.options.Header = new(names != nil)
	options, line := b.options.Options, 0
	options.Decimal = "point"
	reader, err := table.FromRows(func() (table.Row, bool, error) {
		if header := names; header != nil {
			names = nil
			return headerOf(header), true, nil
		}
		cells, err := next()
		line++
		return table.Row{Line: line, Cells: cells}, cells != nil, err
	}, kind, options)
	if err != nil {
		return err
	}
	return readRows("", reader, b)
}

func readParquet(f *unpack.File, b *builder) error {
	const kind = "Parquet table"
	if err := b.checkBinary(kind); err != nil {
		return err
	}
	file, err := f.Places()
	if err != nil {
		return err
	}
	rows, err := parquet.Open(file, f.Allow)
	if err != nil {
		return err
	}
	names, header := rows.Names, headerOf(rows.Names)
	if rows.Nested != nil {
		// Unless the other columns are plainly the links, those may be in the lists.
		if source, _, _ := b.bareSheet().findEnds(header); len(names) < 2 || source < 0 && b.options.Source == "" {
			return fmt.Errorf("it has lists or records in %s, which are not read; give each link a row, as pandas' explode does, or name two other columns, as in %s and %s",
				text.Few(rows.Nested), b.options.Spell("source", "1"), b.options.Spell("target", "2"))
		}
		b.note("left out the lists or records in %s", text.Few(rows.Nested))
	}
	if len(names) <= 3 && counts(header.Cells) != nil && rows.Rows != int64(len(names)) {
		names = nil // they only number the columns, and would pass for a line of counts
	}
	return b.readCells(kind, names, rows.Next)
}

// bareSheet lends the rules of tables to what has no rows.
func (b *builder) bareSheet() *sheet {
	return &sheet{Reader: &table.Reader{Options: b.options.Options}, b: b}
}
