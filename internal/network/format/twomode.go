package format

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/network"
)

// A two-mode network has two kinds of node, such as people and events, and links only between
// the kinds. The first kind are called its rows, and the second its columns.

// twoMode reports whether the user has said that the network is one.
func (o *Options) twoMode() bool { return o.TwoMode != "" && o.TwoMode != "no" }

// twoModeChoices is the end of a question.
func (o Options) twoModeChoices() string {
	return fmt.Sprintf("%s keeps both kinds as individuals, and %s or %s links those of one kind by what they share",
		o.Spell("two_mode", "both"), o.Spell("two_mode", "rows"), o.Spell("two_mode", "columns"))
}

// sides says that the first so many individuals are the rows, and the rest the columns.
func (b *builder) sides(rows int) { b.rows = rows }

// twoModeMatrix declares the individuals of a matrix with no labels that is not square.
func (b *builder) twoModeMatrix(rows, columns int) error {
	if !b.options.twoMode() {
		return fmt.Errorf("it has %s and %s, so it is not a square matrix; if it is a two-mode table, %s",
			text.Count(rows, "row"), text.Count(columns, "column"), b.options.twoModeChoices())
	}
	if min(rows, columns) < 1 || max(rows, columns) > limit.Individuals {
		return fmt.Errorf("it claims %d rows and %d columns, but the limit is from 1 to %s", rows, columns, text.Number(limit.Individuals))
	}
	b.sides(rows)
	b.unlabelled = true
	return b.number(rows + columns)
}

// sideName is the name of an individual that has none of its own.
func (b *builder) sideName(i int) string {
	switch {
	case !b.unlabelled:
		return strconv.Itoa(i + 1)
	case b.options.TwoMode != "both":
		return strconv.Itoa(i + 1 - b.rows*min(i/b.rows, 1))
	case i < b.rows:
		return "left " + strconv.Itoa(i+1)
	}
	return "right " + strconv.Itoa(i+1-b.rows)
}

// settleSides does what Options.TwoMode asks.
func (b *builder) settleSides() error {
	mode := b.options.TwoMode
	switch {
	case mode != "" && !slices.Contains(TwoModes, mode):
		return fmt.Errorf("%s is no choice; %s", b.options.Spell("two_mode", text.Shell(mode)), text.Suggest(mode, TwoModes))
	case !b.options.twoMode():
		return nil
	case b.rows == 0 || b.rows >= b.count:
		return fmt.Errorf("it does not have two kinds of node, so %s means nothing to it", b.options.Spell("two_mode", mode))
	}
	if b.names == nil && (b.unlabelled || mode == "columns") {
		b.names = make([]string, b.count)
		for i := range b.names {
			b.names[i] = b.sideName(i)
		}
	}
	switch mode {
	case "rows":
		return b.project(0, b.rows)
	case "columns":
		return b.project(b.rows, b.count)
	}
	return nil
}

// project keeps the individuals from first up to end. Two of them are linked by the sum, over
// the others, of the product of their weights: with no weights, by how many they share.
func (b *builder) project(first, end int) error {
	var ties network.Links
	doubled := b.seen[oneWay]+b.seen[unstated] == 0
	for k, kept := range b.links.Listeners {
		other, weight := b.links.Speakers[k], 1.0
		if b.links.Weights != nil {
			weight = b.links.Weights[k]
		}
		switch flipped := int(kept) < first || int(kept) >= end; {
		case (int(kept) < b.rows) == (int(other) < b.rows):
			return errors.New("it has a link between two nodes of one kind, so it cannot be projected")
		case !flipped:
			ties.Add(int(kept), int(other), weight)
		case !doubled:
			ties.Add(int(other), int(kept), weight)
		}
	}
	ties = network.New(b.count, ties).Links() // by the other, with repeats added up
	var starts []int
	pairs := 0
	for k := range ties.Speakers {
		if k == 0 || ties.Speakers[k] != ties.Speakers[k-1] {
			starts = append(starts, k)
		}
		if pairs += 2 * (k - starts[len(starts)-1]); pairs > limit.Links {
			return fmt.Errorf("its projection would have %w", tooMany("links", limit.Links))
		}
	}
	b.links, b.seen, b.count, b.projected = network.Links{}, [len(b.seen)]int{}, end-first, true
	b.options.Directed, b.options.Weight = new(false), ""
	if b.names != nil {
		b.names = b.names[first:end]
	}
	if b.nodeAttributes != nil {
		b.nodeAttributes.first = first
	}
	starts = append(starts, len(ties.Speakers))
	for i, start := range starts[:len(starts)-1] {
		for k := start; k < starts[i+1]; k++ {
			for l := start; l < k; l++ {
				if err := b.link(int(ties.Listeners[k])-first, int(ties.Listeners[l])-first, ties.Weights[k]*ties.Weights[l], bothWays); err != nil {
					return err
				}
			}
		}
	}
	b.file.Weights = "what two individuals share"
	b.file.Details = append(b.file.Details, "projected on its "+b.options.TwoMode)
	return nil
}

// separateSides is for a list in which each individual was declared with a mark of its kind,
// as isColumn tells. It puts the rows first, and gives names that both kinds have a prefix.
func (b *builder) separateSides(isColumn func(name string) (plain string, is bool), prefixes [2]string) {
	var sides [2][]int
	names, clash := map[string]bool{}, false
	for i, name := range b.names {
		plain, is := isColumn(name)
		side := map[bool]int{true: 1}[is]
		b.names[i], sides[side], clash = plain, append(sides[side], i), clash || names[plain]
		names[plain] = true
	}
	for side := 0; side < 2 && clash && b.options.TwoMode == "both"; side++ {
		for _, i := range sides[side] {
			b.names[i] = prefixes[side] + " " + b.names[i]
		}
	}
	b.renumber(slices.Concat(sides[:]...))
	b.sides(len(sides[0]))
}

// columnMark starts the name of a column while a two-mode list is read, so that it is not taken
// for the row with the same id. No text has it.
const columnMark = "\x00"

func plainName(name string) string { return strings.TrimPrefix(name, columnMark) }

// farEnd finds the individual at the far end of a link in a table.
func (s *sheet) farEnd(name []byte) (int, error) {
	if s.b.options.twoMode() {
		name = append([]byte(columnMark), name...)
	}
	return s.b.individual(name)
}

// finishNames follows the last target. It takes out those that were no one, and puts the rows first.
func (s *sheet) finishNames(absent []int, prefixes [2]string) {
	if s.b.remove(absent); s.b.options.twoMode() {
		s.b.separateSides(func(name string) (string, bool) { return strings.CutPrefix(name, columnMark) }, prefixes)
	}
}
