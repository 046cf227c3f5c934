package format

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/table"
	"github.com/hustings/hustings/internal/base/text"
)

// nodeAttributes keeps the attributes that Options.NodeAttributes asks for. It is nil if that is
// none, and then keeps nothing. Values stay text until the end, since a projection may drop their nodes.
type nodeAttributes struct {
	asked   []string
	columns map[string]*nodeColumn // by each name that was met; nil for those not asked for
	kept    []*nodeColumn
	lines   []int // where each node is declared
	first   int   // the node that is individual 0
}

// nodeColumn is one attribute of all nodes.
type nodeColumn struct {
	name     string
	cells    []nodeCell
	fallback nodeCell
	fault    *table.Error
}

type nodeCell struct {
	text   string
	line   int
	varies bool // the node has other values too
}

func newNodeAttributes(asked []string) *nodeAttributes {
	if len(asked) == 0 {
		return nil
	}
	return &nodeAttributes{asked: asked, columns: map[string]*nodeColumn{}}
}

// alike compares names as those of a table's columns are.
func alike(a, b string) bool {
	key := table.Key([]byte(a))
	return a == b || key != "" && key == table.Key([]byte(b))
}

// column returns where to keep an attribute, or nil if it is not asked for.
func (a *nodeAttributes) column(name string) *nodeColumn {
	if a == nil {
		return nil
	}
	c, met := a.columns[name]
	if met || name == "" {
		return c
	}
	// Two spellings of a name are enough to show that it is in doubt.
	if slices.ContainsFunc(a.asked, func(asked string) bool { return asked == name || alike(asked, name) && len(a.spellings(asked)) < 2 }) {
		c = &nodeColumn{name: name}
		a.kept = append(a.kept, c)
	}
	if c != nil || len(a.columns) < limit.Attributes {
		a.columns[name] = c
	}
	return c
}

func (a *nodeAttributes) spellings(name string) []*nodeColumn {
	return slices.DeleteFunc(slices.Clone(a.kept), func(c *nodeColumn) bool { return !alike(name, c.name) })
}

func (c *nodeColumn) of(node int) *nodeCell {
	for len(c.cells) <= node {
		c.cells = append(c.cells, nodeCell{})
	}
	return &c.cells[node]
}

// describe gives a node an attribute.
func (b *builder) describe(node int, name, value string) {
	c := b.nodeAttributes.column(name)
	if c == nil {
		return
	}
	if cell, value := c.of(node), strings.TrimSpace(value); cell.text == "" {
		*cell = nodeCell{text: value, line: b.line}
	} else if value != "" && value != cell.text {
		cell.varies, cell.line = true, b.line
	}
}

// describeAll gives the value of an attribute on the nodes that do not have it.
func (b *builder) describeAll(name, value string) {
	if c := b.nodeAttributes.column(name); c != nil {
		c.fallback = nodeCell{text: strings.TrimSpace(value), line: b.line}
	}
}

// NodeAttribute returns each individual's number under one of Options.NodeAttributes. check may
// refuse a number, with the end of a sentence. Errors start as Read's do.
func (f *File) NodeAttribute(name string, check func(float64) error) ([]float64, error) {
	a := f.nodeAttributes
	c, err := a.find(name)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.name, err)
	}
	if c.fault != nil {
		return nil, fmt.Errorf("%s:%d: %w", f.name, c.fault.Line, c.fault.Err)
	}
	numbers := make([]float64, f.Network.Individuals())
	for i := range numbers {
		cell := *c.of(a.first + i)
		if cell.text == "" && c.fallback.text != "" {
			cell = c.fallback
		} else if cell.line == 0 && a.first+i < len(a.lines) {
			cell.line = a.lines[a.first+i]
		}
		if numbers[i], err = cell.number(); err == nil {
			err = check(numbers[i])
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: the attribute %s of %s %w", f.name, cell.line, text.Quote(c.name), text.Quote(f.Network.Name(i)), err)
		}
	}
	return numbers, nil
}

func (a *nodeAttributes) find(name string) (*nodeColumn, error) {
	if c := a.columns[name]; c != nil {
		return c, nil
	}
	switch found := a.spellings(name); {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return nil, fmt.Errorf("its nodes have both %s and %s; spell the one that is meant", text.Quote(found[0].name), text.Quote(found[1].name))
	case len(a.columns) == 0:
		return nil, fmt.Errorf("its nodes have no attributes, so none is called %s; put it in a table of individuals, and give that as `individuals.file`", text.Quote(name))
	}
	const most = 30
	names := slices.Sorted(maps.Keys(a.columns))
	var shown []string
	for _, name := range names[:min(len(names), most)] {
		shown = append(shown, text.Quote(name))
	}
	if len(names) > most {
		shown = append(shown, "and more")
	}
	return nil, fmt.Errorf("no node has the attribute %s; they have %s", text.Quote(name), strings.Join(shown, ", "))
}

// number's error is the end of a sentence.
func (c nodeCell) number() (float64, error) {
	number, ok := text.ParseNumberOrPercent(c.text)
	switch {
	case c.varies:
		return 0, fmt.Errorf("has more than one value, of which the first is %s; keep one", text.Quote(c.text))
	case table.Missing([]byte(c.text)):
		return 0, fmt.Errorf("is %s, but every individual needs a number", cmp.Or(c.text, "missing"))
	case !ok:
		return 0, fmt.Errorf("is %s, which is not a number", text.Quote(c.text))
	}
	return number, nil
}
