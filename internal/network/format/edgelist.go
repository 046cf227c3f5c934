package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/hustings/hustings/internal/base/table"
	"github.com/hustings/hustings/internal/base/text"
)

// edges reads a table with a link in each row.
type edges struct {
	*sheet
	columns
	width        int
	attributes   *regexp.Regexp // finds the weight, if rows end in networkx's {…}
	directionKey string
	rows, alone  int
}

func (s *sheet) readEdges(header *table.Row) error {
	if s.b.file.Format = edgeList; len(s.Ahead) == 0 {
		return s.Err()
	}
	c, err := s.findColumns(header)
	if err != nil {
		return err
	}
	e := &edges{sheet: s, columns: c, width: len(s.Ahead[0].Cells)}
	if s.Ragged {
		e.width = slices.MaxFunc(s.Ahead, func(a, b table.Row) int { return a.Filled() - b.Filled() }).Filled()
	}
	if header != nil {
		e.width, e.directionKey = len(header.Cells), table.Key(header.Cell(c.direction))
		s.b.file.Details = append(s.b.file.Details, fmt.Sprintf("from %s to %s", c.name(c.source), c.name(c.target)))
	}
	if c.weight >= 0 {
		s.b.file.Weights = c.name(c.weight)
	}
	if hasAttributes(s.Ahead[0]) {
		e.attributes = regexp.MustCompile(`['"]` + regexp.QuoteMeta(cmp.Or(s.b.options.Weight, "weight")) + `['"]: (?:np\.\w+\()?([^,})]*)`)
	}
	first := s.Ahead[0]
	for row, ok := s.Next(); ok; row, ok = s.Next() {
		if err := e.add(row); err != nil {
			return &table.Error{Line: row.Line, Err: err}
		}
	}
	if err := cmp.Or(s.Err(), e.checkFirstRow(first)); err != nil {
		return err
	}
	if e.rows == 0 {
		return errors.New("none of its rows has both ends of a link")
	}
	e.remark()
	return nil
}

func hasAttributes(row table.Row) bool {
	return bytes.HasPrefix(row.Cell(2), []byte("{")) && bytes.HasSuffix(row.Cells[len(row.Cells)-1], []byte("}"))
}

func (e *edges) add(row table.Row) error {
	if e.header != nil && sameRow(row, *e.header) { // files were joined end to end
		return nil
	}
	if len(row.Cells) != e.width && e.attributes == nil {
		short := len(row.Cells) < e.width && !e.Ragged && (e.Spaced() || len(row.Cells) <= max(e.source, e.target))
		if short || row.Filled() > e.width {
			return fmt.Errorf("it has %s, but the rows above have %d; a name with the delimiter in it needs quotes",
				text.Count(len(row.Cells), "cell"), e.width)
		}
	}
	source, target := wholeID(row.Cell(e.source)), wholeID(row.Cell(e.target))
	if len(source) == 0 || len(target) == 0 && (len(row.Cell(e.weight)) > 0 || e.attributes != nil) {
		return errors.New("one end of the link is empty")
	}
	from, err := e.b.individual(source)
	if err != nil || len(target) == 0 {
		e.alone++
		return err
	}
	to, err := e.b.individual(target)
	if err != nil {
		return err
	}
	weight, err := e.weightOf(row)
	if err != nil {
		return err
	}
	way := e.way
	if cell := row.Cell(e.direction); len(cell) > 0 {
		if way = directionOf(e.directionKey, cell); way == unstated {
			return fmt.Errorf("%s says %s, not directed or undirected", e.name(e.direction), text.Quote(string(cell)))
		}
	}
	e.rows++
	return e.b.link(from, to, weight, way)
}

// wholeID turns 7.0 back into 7. pandas writes ids so in a column that had a gap.
func wholeID(cell []byte) []byte {
	if n := len(cell) - 2; n > 0 && cell[n] == '.' && cell[n+1] == '0' && len(bytes.Trim(cell[:n], "0123456789")) == 0 {
		return cell[:n]
	}
	return cell
}

func (e *edges) weightOf(row table.Row) (float64, error) {
	if e.attributes != nil {
		if !hasAttributes(row) {
			return 0, errors.New("it does not end in {…}, as the rows above do")
		}
		if found := e.attributes.FindSubmatch(bytes.Join(row.Cells[2:], []byte(" "))); found != nil {
			e.b.file.Weights = "the attribute " + cmp.Or(e.b.options.Weight, "weight")
			return e.b.weight(string(found[1]))
		}
	}
	if e.weight < 0 {
		return 1, nil
	}
	weight, err := e.Number(row.Cell(e.weight))
	if err != nil && !e.IsNumber(row.Cell(e.weight)) {
		err = fmt.Errorf("the weight in %s: %w; if there are no weights, use %s", e.name(e.weight), err, e.Spell("weight", "none"))
	}
	return weight, err
}

// checkFirstRow asks about a first row of two names that never occur again, which is
// more often a header than a link.
func (e *edges) checkFirstRow(first table.Row) error {
	links := e.b.links
	early := func(i uint32) bool { return i < 2 }
	if e.header != nil || e.b.options.Header != nil || e.rows < 3 || len(links.Speakers) < 3 || e.weight >= 0 || e.attributes != nil ||
		!e.isWord(first.Cell(e.source)) || !e.isWord(first.Cell(e.target)) {
		return nil
	}
	after := 1
	if early(links.Listeners[1]) && early(links.Speakers[1]) && e.b.seen[bothWays] > 0 {
		after = 2
	}
	if slices.ContainsFunc(links.Listeners[after:], early) || slices.ContainsFunc(links.Speakers[after:], early) {
		return nil
	}
	return first.Errorf("%s occur nowhere else, so this row may be a header; choose %s or %s",
		first.Names(), e.Spell("header", "true"), e.Spell("header", "false"))
}

var statedLinks = regexp.MustCompile(`(?i)^nodes: *\d+,? +edges: *(\d+)`)

// remark notes what is allowed, but may not be meant.
func (e *edges) remark() {
	if e.alone > 0 {
		e.b.note("took %s with no second individual as naming someone with no link", text.Count(e.alone, "row"))
	}
	for _, comment := range e.Comments {
		if found := statedLinks.FindStringSubmatch(comment); found != nil {
			if stated, _ := strconv.Atoi(found[1]); e.rows < stated {
				e.b.note("it says that it has %s, but lists %s; it may be cut short", text.Count(stated, "link"), text.Number(e.rows))
			}
		}
	}
	spellings := map[string]string{}
	for _, name := range e.b.names[:min(len(e.b.names), 100_000)] {
		plain := strings.TrimRight(strings.ToLower(norm.NFKC.String(name)), ".,;")
		if other, seen := spellings[plain]; seen {
			e.b.note("%s and %s are different individuals, since names must be spelled exactly alike", text.Quote(other), text.Quote(name))
			break
		}
		spellings[plain] = name
	}
}
