package scenario

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hustings/hustings/internal/base/table"
	"github.com/hustings/hustings/internal/base/text"
)

func (c *collector) read(source *text.Source, options table.Options) error {
	if head, _ := source.Peek(64); c.trace && bytes.HasPrefix(bytes.TrimSpace(head), []byte("{")) {
		return c.readExport(source)
	}
	options.UsualSheets = []string{"opinions"}
	if c.trace {
		options.UsualSheets = []string{"trace", "rounds"}
	}
	reader, err := table.Open(source, options)
	if err != nil {
		return err
	}
	defer reader.Close()
	columns, err := c.findColumns(reader)
	if err != nil {
		return err
	}
	for row, ok := reader.Next(); ok; row, ok = reader.Next() {
		if err := c.readRow(reader, columns, row); err != nil {
			return &table.Error{Line: row.Line, Err: err}
		}
	}
	c.notes = append(c.notes, reader.Notes...)
	return reader.Err()
}

// opinionColumns says where a table has what; −1 where it has not. A wide table has a
// column per influencer, and a long one a row per influencer.
type opinionColumns struct {
	width                       int
	round, duration, individual int
	influencer, opinion         int
	wide                        []int
}

var individualColumns = []string{"individual", "name", "label", "node", "id", "person", "user"}

func (c *collector) findColumns(r *table.Reader) (opinionColumns, error) {
	if len(r.Ahead) == 0 {
		return opinionColumns{}, errors.New("there are no opinions in it")
	}
	// The header is the last row above the first that has an opinion in it.
	m := len(c.Influencers)
	first := slices.IndexFunc(r.Ahead, func(row table.Row) bool {
		seats := c.seatsIn(row)
		named := slices.ContainsFunc(row.Cells, func(cell []byte) bool { return c.individuals.find(string(cell)) >= 0 })
		return row.Filled() > 1 && slices.ContainsFunc(row.Cells[1:], r.IsNumber) && (named && (seats < m || m == 1) || !r.Spaced() && seats == 0)
	})
	if first < 0 {
		first = min(1, len(r.Ahead)-1)
	}
	if first == 0 {
		if c.trace || r.Ahead[0].Filled() != m+1 {
			return opinionColumns{}, r.Ahead[0].Errorf("it needs a header, such as: %s", c.exampleHeader())
		}
		c.notes = append(c.notes, "it has no header, so its columns were taken in the order of the influencers")
		return opinionColumns{width: m + 1, round: -1, wide: countFrom(1, m)}, nil
	}
	// But what comes under a row that names the columns is a faulty row, not a header.
	for i, row := range slices.Backward(r.Ahead[:first]) {
		influencer, _ := row.Find("influencer") // nameColumns reports any that is there twice
		opinion, _ := row.Find("opinion")
		if min(influencer, opinion) >= 0 || m > 1 && c.seatsIn(row) >= m {
			first = i + 1
			break
		}
	}
	r.Skip(first - 1)
	header := r.Ahead[0]
	if r.Ahead = r.Ahead[1:]; r.Spaced() && len(r.Ahead) > 0 && len(r.Ahead[0].Cells) == len(header.Cells)+1 {
		header.Cells = slices.Insert(header.Cells, 0, nil) // R leaves the row names' column out
	}
	return c.nameColumns(header, r.Ahead)
}

// seatsIn counts the cells that name an influencer.
func (c *collector) seatsIn(row table.Row) (count int) {
	for _, cell := range row.Cells {
		if c.influencers.find(string(cell)) >= 0 {
			count++
		}
	}
	return count
}

func (c *collector) nameColumns(header table.Row, rows []table.Row) (columns opinionColumns, err error) {
	find := func(names ...string) int {
		column, fault := header.Find(names...)
		err = cmp.Or(err, fault)
		return column
	}
	columns = opinionColumns{
		width: len(header.Cells), round: find("round"), duration: find("duration"),
		individual: find(individualColumns...), influencer: find("influencer"), opinion: find("opinion"),
	}
	if columns.individual < 0 {
		columns.individual = slices.IndexFunc(countFrom(0, 3), func(i int) bool { return i != columns.round && i != columns.duration })
	}
	if err == nil && c.trace && columns.opinion >= 0 {
		columns.opinion, err = c.findDraws(header, rows, columns.opinion)
	}
	switch {
	case err != nil:
		return columns, err
	case c.trace && min(columns.round, columns.duration) < 0:
		return columns, header.Errorf("a trace needs a header such as: %s; this has %s", c.exampleHeader(), header.Names())
	case !c.trace && columns.round >= 0:
		return columns, header.Errorf("it has rounds, so give it as the scenario's trace")
	case columns.influencer >= 0 && columns.opinion >= 0:
		return columns, nil
	}
	columns.wide = slices.Repeat([]int{-1}, len(c.Influencers))
	for column, name := range header.Cells {
		if j := c.influencers.find(string(name)); j >= 0 && columns.wide[j] >= 0 {
			return columns, header.Errorf("two columns are called %s", text.Quote(string(name)))
		} else if j >= 0 {
			columns.wide[j] = column
		}
	}
	if len(columns.wide) == 1 && columns.wide[0] < 0 {
		columns.wide[0] = columns.opinion
	}
	if j := slices.Index(columns.wide, -1); j >= 0 {
		return columns, header.Errorf("it has no column for the influencer %s, only %s", c.Influencers[j].Name, header.Names())
	}
	return columns, nil
}

func countFrom(first, count int) (numbers []int) {
	for i := range count {
		numbers = append(numbers, first+i)
	}
	return numbers
}

func (c *collector) exampleHeader() string {
	header := "individual"
	if c.trace {
		header = "round, duration, individual"
	}
	for _, influencer := range c.Influencers[:min(len(c.Influencers), 4)] {
		header += ", " + influencer.Name
	}
	return header
}

func checkWidth(row table.Row, width int) error {
	if row.Filled() > width {
		return fmt.Errorf("it has %d cells, but the header has %d; a name or number with the delimiter in it needs quotes", row.Filled(), width)
	}
	return nil
}

func (c *collector) readRow(r *table.Reader, columns opinionColumns, row table.Row) (err error) {
	if err := checkWidth(row, columns.width); err != nil {
		return err
	}
	number := func(what string, column int) float64 {
		value, fault := r.Number(row.Cell(column))
		if err == nil && fault != nil {
			err = fmt.Errorf("the %s: %w", what, fault)
		}
		return value
	}
	var round, duration float64
	if c.trace {
		round, duration = number("round", columns.round), number("duration", columns.duration)
	}
	if round != math.Trunc(round) || round < 0 || round > 1e9 {
		return fmt.Errorf("the round must be a whole number, but is %v", round)
	}
	err = cmp.Or(err, c.setDuration(int(round), duration))
	individual := c.individuals.need(string(row.Cell(columns.individual)), row.Line)
	add := func(influencer, column int) {
		fault := c.add(int(round), individual, influencer, row.Line, number("opinion", column))
		err = cmp.Or(err, fault)
	}
	for j, column := range columns.wide {
		add(j, column)
	}
	if columns.wide == nil {
		add(c.influencers.need(string(row.Cell(columns.influencer)), row.Line), columns.opinion)
	}
	return err
}
