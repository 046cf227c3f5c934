package format

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hustings/hustings/internal/base/table"
	"github.com/hustings/hustings/internal/base/text"
)

// The names that people and programs give an edge list's columns.
var (
	endNames = [][2]string{
		{"source", "target"}, {"from", "to"}, {"listener", "speaker"}, {"src", "dst"}, {"src", "dest"}, {"src", "tgt"}, {"src", "trg"},
		{"source", "destination"}, {"origin", "destination"}, {"fromnodeid", "tonodeid"}, {"fromid", "toid"}, {"fromnode", "tonode"},
		{"sourceid", "targetid"}, {"sourcenode", "targetnode"}, {"ego", "alter"}, {"follower", "followee"}, {"follower", "followed"},
		{"sender", "receiver"}, {"sender", "recipient"}, {"node1", "node2"}, {"id1", "id2"}, {"vertex1", "vertex2"}, {"v1", "v2"}, {"u", "v"},
	}
	weightNames = []string{"weight", "weights", "edgeweight", "w", "wt", "value", "strength", "count", "rating", "frequency", "freq"}
	neverWeight = regexp.MustCompile(`^(id|index|key|unnamed0|)$|time|date|year`)
)

// columns says where an edge list has what; −1 where it has not.
type columns struct {
	header                            *table.Row
	source, target, weight, direction int
	assumed                           bool // the ends were taken by position
}

// findHeader looks near the top for a row that names both ends of a link, or else in
// the last comment. It leaves the links ahead.
func (s *sheet) findHeader() (header *table.Row, found bool, err error) {
	if s.b.options.Header != nil && !*s.b.options.Header {
		return nil, false, nil
	}
	for i, row := range s.Ahead[:min(len(s.Ahead), 20)] {
		source, target, err := s.findEnds(row)
		if err != nil {
			return nil, false, err
		}
		// In a list of links between u, v and w, "u v" is not a header.
		again := func(cell []byte) bool { return bytes.Equal(cell, row.Cell(source)) }
		if source >= 0 && target >= 0 && !column(s.Ahead[i+1:], target, again) &&
			!slices.ContainsFunc(s.Ahead[i+1:], func(r table.Row) bool { return again(r.Cell(source)) && !sameRow(r, row) }) &&
			(i == 0 || len(row.Cells[source]) > 2 || s.IsNumber(s.Ahead[len(s.Ahead)-1].Cell(source))) {
			s.Skip(i)
			s.Ahead = s.Ahead[1:]
			return &row, true, nil
		}
	}
	if len(s.Comments) > 0 {
		row := table.Row{Cells: s.Split(s.Comments[len(s.Comments)-1])}
		if source, target, _ := s.findEnds(row); source >= 0 && target >= 0 && len(row.Cells) == len(s.Ahead[0].Cells) {
			return &row, true, nil
		}
	}
	return nil, false, nil
}

func sameRow(a, b table.Row) bool { return slices.EqualFunc(a.Cells, b.Cells, bytes.Equal) }

func (s *sheet) findEnds(header table.Row) (source, target int, err error) {
	for _, names := range endNames {
		if source, err = header.Find(cmp.Or(s.b.options.Source, names[0])); source >= 0 {
			target, err = header.Find(cmp.Or(s.b.options.Target, names[1]))
			if err != nil || target >= 0 && !s.IsNumber(header.Cells[source]) && !s.IsNumber(header.Cells[target]) {
				return source, target, err
			}
		}
	}
	return -1, -1, err
}

// guessHeader takes the first row as a header of unknown names if the user says so, or
// if it has a word where the rows below have only numbers.
func (s *sheet) guessHeader() *table.Row {
	first, below := s.Ahead[0], s.Ahead[1:]
	is := len(first.Cells[0]) == 0 // the corner above a column of row numbers
	for c, cell := range first.Cells {
		is = is || s.isWord(cell) && column(below, c, s.IsNumber) && !column(below, c, s.isWord)
	}
	// A first link whose weight is mistyped is not a header: its ends are individuals.
	for _, end := range first.Cells[:min(len(first.Cells), 2)] {
		again := func(cell []byte) bool { return len(end) > 0 && bytes.Equal(cell, end) }
		is = is && (len(first.Cells[0]) == 0 || !s.IsNumber(end) && !column(below, 0, again) && !column(below, 1, again))
	}
	if s.b.options.Header != nil {
		is = *s.b.options.Header
	}
	if !is || hasAttributes(first) {
		return nil
	}
	if s.b.options.Header == nil {
		s.b.note("took %s as a header (%s overrides)", first.Names(), s.Spell("header", "false"))
	}
	s.Ahead = below
	return &first
}

// pick finds the column that the user names or numbers.
func (s *sheet) pick(header *table.Row, name string) (int, error) {
	if header != nil {
		if c, err := header.Find(name); c >= 0 || err != nil {
			return c, err
		}
	}
	if number, err := strconv.Atoi(name); err == nil && number >= 1 && number <= len(s.Ahead[0].Cells) {
		return number - 1, nil
	}
	if header == nil {
		return -1, fmt.Errorf("it has no column %s; with no header, columns go by their numbers, from 1", text.Quote(name))
	}
	return -1, header.Errorf("it has no column %s, only %s", text.Quote(name), header.Names())
}

func (c columns) name(column int) string {
	if c.header != nil && len(c.header.Cell(column)) > 0 {
		return "column " + text.Quote(string(c.header.Cell(column)))
	}
	return fmt.Sprint("column ", column+1)
}

func (s *sheet) findColumns(header *table.Row) (c columns, err error) {
	c = columns{header: header, source: -1, target: -1, weight: -1, direction: -1}
	options := s.b.options
	if header != nil {
		// R leaves the column of row names out of the header.
		if !slices.ContainsFunc(s.Ahead, func(row table.Row) bool { return row.Filled() != len(header.Cells)+1 }) && s.Spaced() {
			header.Cells = slices.Insert(header.Cells, 0, nil)
		}
		c.source, c.target, _ = s.findEnds(*header) // findHeader has reported any error
	}
	if c.source < 0 {
		c.source, c.target, c.assumed = 0, 1, options.Source == "" || options.Target == ""
		if header != nil && len(header.Cells[0]) == 0 {
			c.source, c.target = 1, 2
		}
	}
	for _, end := range []struct {
		name   string
		column *int
	}{{options.Source, &c.source}, {options.Target, &c.target}} {
		if end.name != "" && err == nil {
			*end.column, err = s.pick(header, end.name)
		}
	}
	if err != nil {
		return c, err
	}
	if err := s.checkEnds(c); err != nil {
		return c, err
	}
	if header != nil {
		if found, _ := header.Find("directed", "type", "direction"); column(s.Ahead, found, isDirection(table.Key(header.Cell(found)))) {
			c.direction = found
		}
	}
	c.weight, err = s.findWeight(c)
	return c, err
}

// checkEnds asks rather than take a weight, a row number or a matrix's cell for an individual.
func (s *sheet) checkEnds(c columns) error {
	first, ask := s.Ahead[0], fmt.Sprintf("name the ends of a link with %s and %s", s.Spell("source", "COLUMN"), s.Spell("target", "COLUMN"))
	numeric := func(end int) bool { return !column(s.Ahead, end, s.isWord) }
	wordy := func(end int) bool { return !column(s.Ahead, end, s.IsNumber) }
	switch {
	case c.source == c.target:
		return fmt.Errorf("%s cannot be both ends of a link", c.name(c.source))
	case !c.assumed || hasAttributes(first):
		return nil
	case !slices.ContainsFunc(s.Ahead, func(row table.Row) bool { return row.Filled() > c.target }):
		return first.Errorf("a link needs two individuals, but there is one cell here; if something else separates them, say what, as in %s", s.Spell("delimiter", "':'"))
	case first.Filled() > 4 && (c.header == nil || numeric(2) && numeric(3) && numeric(4)):
		return first.Errorf("it has %d columns, but is not a square matrix; if it lists links, %s", first.Filled(), ask)
	case column(s.Ahead, c.source, s.isFraction), column(s.Ahead, c.target, s.isFraction),
		numeric(c.source) && wordy(c.target), wordy(c.source) && numeric(c.target):
		return first.Errorf("%s and %s do not both look like individuals; %s", c.name(c.source), c.name(c.target), ask)
	}
	return nil
}

func (s *sheet) findWeight(c columns) (int, error) {
	switch name := s.b.options.Weight; {
	case name == "none" || hasAttributes(s.Ahead[0]):
		return -1, nil
	case name != "":
		return s.pick(c.header, name)
	case c.header == nil && c.source+c.target == 1 && column(s.Ahead, 2, func(cell []byte) bool { return len(cell) > 0 }):
		if !column(s.Ahead, 2, func(cell []byte) bool { return !s.isTime(cell) }) {
			s.b.note("column 3 holds times, and was left out (%s overrides)", s.Spell("weight", "3"))
			return -1, nil
		}
		return 2, nil
	case c.header == nil:
		return -1, nil
	}
	weight, err := c.header.Find(weightNames...)
	if weight < 0 {
		weight = slices.IndexFunc(c.header.Cells, func(name []byte) bool { return strings.Contains(table.Key(name), "weight") })
	}
	if weight < 0 && table.Key(c.header.Cell(2)) == "v3" { // R's names for no names
		weight = 2
	}
	if weight == c.source || weight == c.target {
		weight = -1
	}
	for other, name := range c.header.Cells {
		if weight < 0 && other != c.source && other != c.target && other != c.direction && !neverWeight.MatchString(table.Key(name)) &&
			column(s.Ahead, other, s.IsNumber) && !column(s.Ahead, other, s.isWord) {
			s.b.note("%s holds numbers, but was not taken as the weight (%s would)", c.name(other), s.Spell("weight", text.Shell(string(name))))
		}
	}
	return weight, err
}

var date = regexp.MustCompile(`^(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4}\b|(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d$)`)

// isTime knows dates, and Unix times from 1980 to 2100 in seconds or milliseconds.
func (s *sheet) isTime(cell []byte) bool {
	value, _ := s.Number(cell)
	return date.Match(cell) || value > 3.2e8 && value < 4.1e9 || value > 3.2e11 && value < 4.1e12
}

// directionOf reads a cell of a column that gives each link's direction.
func directionOf(columnKey string, cell []byte) direction {
	switch word := table.Key(cell); {
	case word == "directed", columnKey == "directed" && (word == "true" || word == "1" || word == "yes"):
		return oneWay
	case word == "undirected", word == "mutual", columnKey == "directed" && (word == "false" || word == "0" || word == "no"):
		return bothWays
	}
	return unstated
}

func isDirection(columnKey string) func([]byte) bool {
	return func(cell []byte) bool { return directionOf(columnKey, cell) != unstated }
}
