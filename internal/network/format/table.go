package format

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/hustings/hustings/internal/base/table"
	"github.com/hustings/hustings/internal/base/text"
)

var statedDirection = regexp.MustCompile(`(?i)^(?:an? )?(un)?directed\b`)

// sheet is a table on its way to being a network.
type sheet struct {
	*table.Reader
	b     *builder
	whole bool      // all its rows are ahead
	order []int     // of a matrix's columns, if the rows ahead have been rearranged
	way   direction // as its comments say
}

// readTable reads an edge list or a matrix, whichever the cells show it to be.
func readTable(name string, source *text.Source, b *builder) error {
	options := b.options.Options
	options.UsualSheets = []string{"edges", "links", "edgelist", "network", "adjacency", "matrix"}
	reader, err := table.Open(source, options)
	if err != nil {
		return err
	}
	defer reader.Close()
	return readRows(name, reader, b)
}

// readRows reads the network in a table from any source.
func readRows(_ string, reader *table.Reader, b *builder) error {
	s := &sheet{Reader: reader, b: b, whole: len(reader.Ahead) < table.Lookahead}
	b.file.Details = append(b.file.Details, s.Detail)
	defer func() { b.file.Notes = append(s.Notes, b.file.Notes...) }()
	if len(s.Ahead) == 0 {
		return nil
	}
	if first := s.Ahead[0].Cells[0]; len(s.Ahead[0].Cells) < 3 && len(first) > 0 && first[0] == '{' ||
		strings.HasPrefix(string(first), "<?xml") || strings.HasPrefix(strings.ToLower(string(first)), "<!doctype") || strings.HasPrefix(string(first), `{"`) {
		return errors.New("this is JSON, HTML or some XML, not a network in a known format: " + text.Or(Names()))
	}
	for _, comment := range s.Comments {
		if found := statedDirection.FindStringSubmatch(comment); found != nil {
			if s.way = oneWay; found[1] != "" {
				s.way = bothWays
			}
		}
	}

	format := b.options.Format
	if format == "" || format == edgeList {
		if header, found, err := s.findHeader(); found || err != nil {
			if err != nil {
				return err
			}
			return s.readEdges(header)
		}
	}
	s.Skip(s.titleRows())
	if format != edgeList && b.options.Source == "" && b.options.Target == "" {
		if shape, found, err := s.findMatrix(); err != nil {
			return err
		} else if found {
			return s.readMatrix(shape)
		}
	}
	return s.readEdges(s.guessHeader())
}

// titleRows counts the rows of words that stand above the table: those with a single
// cell, or, where spaces separate cells, with another number of them than follows.
func (s *sheet) titleRows() (count int) {
	if len(s.Ahead) < 2 {
		return 0
	}
	last := s.Ahead[len(s.Ahead)-1]
	for _, row := range s.Ahead[:min(len(s.Ahead)-1, 10)] {
		single := len(slices.DeleteFunc(slices.Clone(row.Cells), func(cell []byte) bool { return len(cell) == 0 })) == 1
		prose := s.Spaced() && len(row.Cells) != len(last.Cells) && len(row.Cells) != len(last.Cells)-1 &&
			!s.IsNumber(row.Cells[0]) && !hasAttributes(row) && s.IsNumber(last.Cells[len(last.Cells)-1])
		if !single && !prose || s.IsNumber(row.Cell(row.Filled()-1)) && single && len(row.Cells) > 1 {
			break
		}
		count++
	}
	return count
}

// column reports whether some cell of a column passes a test.
func column(rows []table.Row, c int, test func(cell []byte) bool) bool {
	return slices.ContainsFunc(rows, func(row table.Row) bool { return test(row.Cell(c)) })
}

func (s *sheet) isWord(cell []byte) bool { return !table.Missing(cell) && !s.IsNumber(cell) }

func (s *sheet) isFraction(cell []byte) bool {
	value, err := s.Number(cell)
	return err == nil && value != math.Trunc(value)
}
