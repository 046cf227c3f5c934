package format

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/table"
	"github.com/hustings/hustings/internal/base/text"
)

// graph holds the nodes and edges of a format in which both have ids and attributes,
// and come in any order. Only at the end is it known which attribute is the weight.
type graph struct {
	*builder
	ids     map[string]int // to places in nodes
	nodes   []node
	edges   []edge
	weights map[string]*attribute
	numeric map[string]bool // the attributes that have held a number
}

type node struct {
	id         string
	individual int // −1 until it is declared
	line       int // of its first mention
}

type edge struct {
	from, to, line int32
	way            direction
}

// attribute could be the weight.
type attribute struct {
	name     string
	values   []float64 // by edge; NaN where it has none
	fallback float64
	fault    error
}

func newGraph(b *builder) *graph {
	return &graph{builder: b, ids: map[string]int{}, weights: map[string]*attribute{}, numeric: map[string]bool{}}
}

func (g *graph) mention(id string) int {
	i, known := g.ids[id]
	if !known {
		i = len(g.nodes)
		g.ids[id], g.nodes = i, append(g.nodes, node{id, -1, g.line})
	}
	return i
}

// addNode declares an individual, who goes by the id unless it is given a label.
func (g *graph) addNode(id string) (individual int, err error) {
	if id = strings.TrimSpace(id); id == "" {
		return 0, errors.New("a node has no id")
	}
	n := g.mention(id)
	if g.nodes[n].individual >= 0 {
		return 0, fmt.Errorf("two nodes have the id %s", text.Quote(id))
	}
	g.nodes[n].individual, err = g.declare(id)
	return g.nodes[n].individual, err
}

func (g *graph) label(individual int, label string) {
	g.names[individual] = cmp.Or(strings.TrimSpace(label), g.names[individual])
}

func (g *graph) addEdge(source, target string, way direction) error {
	if source, target = strings.TrimSpace(source), strings.TrimSpace(target); source == "" || target == "" {
		return errors.New("an edge has no source or no target")
	}
	if len(g.edges) == limit.Links || len(g.nodes) > limit.Individuals {
		return fmt.Errorf("%w, or %w", tooMany("links", limit.Links), tooMany("individuals", limit.Individuals))
	}
	g.edges = append(g.edges, edge{int32(g.mention(source)), int32(g.mention(target)), int32(g.line), way})
	return nil
}

// candidates lists the names that the weight may go by, the likeliest first.
func (g *graph) candidates() []string {
	if g.options.Weight == "" {
		return weightNames
	}
	return []string{table.Key([]byte(g.options.Weight))}
}

// parse reads an attribute's value, and returns nil if that cannot be the weight.
func (g *graph) parse(name, value string) (*attribute, float64) {
	key := table.Key([]byte(name))
	number, err := g.weight(value)
	if err == nil && !neverWeight.MatchString(key) && len(g.numeric) < 100 {
		g.numeric[name] = true
	}
	if !slices.Contains(g.candidates(), key) || strings.TrimSpace(value) == "" {
		return nil, 0
	}
	if g.weights[key] == nil {
		g.weights[key] = &attribute{name: name, fallback: math.NaN()}
	}
	if a := g.weights[key]; err != nil && a.fault == nil {
		a.fault = &table.Error{Line: g.line, Err: fmt.Errorf("%w; if there are no weights, use %s", err, g.options.Spell("weight", "none"))}
	}
	return g.weights[key], number
}

// setDefault gives the value of an attribute on the edges that do not have it.
func (g *graph) setDefault(name, value string) {
	if a, number := g.parse(name, value); a != nil {
		a.fallback = number
	}
}

// set gives the last edge an attribute. Several values, as over time, add up.
func (g *graph) set(name, value string) {
	a, number := g.parse(name, value)
	if a == nil {
		return
	}
	for len(a.values) < len(g.edges)-1 {
		a.values = append(a.values, math.NaN())
	}
	if len(a.values) < len(g.edges) {
		a.values = append(a.values, 0)
	}
	a.values[len(g.edges)-1] += number
}

func (g *graph) chooseWeight() (*attribute, error) {
	if g.options.Weight == "none" {
		return nil, nil
	}
	for _, key := range g.candidates() {
		if a := g.weights[key]; a != nil {
			g.file.Weights = "the attribute " + text.Plain(a.name)
			return a, a.fault
		}
	}
	others := slices.Sorted(maps.Keys(g.numeric))
	switch {
	case g.options.Weight != "":
		return nil, fmt.Errorf("no edge has the attribute %s; those with numbers are: %s", text.Quote(g.options.Weight), cmp.Or(text.Few(others), "none"))
	case len(others) > 0:
		g.note("the links have no weight, but they have %s; to take one as the weight, use %s", text.Few(others), g.options.Spell("weight", "NAME"))
	}
	return nil, nil
}

// close hands the links to the builder. An edge that states no direction has usual.
func (g *graph) close(usual direction) error {
	g.line = 0
	weights, err := g.chooseWeight()
	if err != nil {
		return err
	}
	for _, n := range g.nodes {
		if n.individual < 0 {
			g.line = n.line
			return fmt.Errorf("an edge names the node %s, which is not declared", text.Quote(n.id))
		}
	}
	unweighted := 0
	for k, e := range g.edges {
		weight := 1.0
		switch {
		case weights == nil:
		case k < len(weights.values) && !math.IsNaN(weights.values[k]):
			weight = weights.values[k]
		case !math.IsNaN(weights.fallback):
			weight = weights.fallback
		default:
			unweighted++
		}
		g.line = int(e.line)
		if err := g.link(g.nodes[e.from].individual, g.nodes[e.to].individual, weight, cmp.Or(e.way, usual)); err != nil {
			return err
		}
	}
	if g.line = 0; unweighted > 0 {
		g.note("gave a weight of 1 to %s with none", text.Count(unweighted, "link"))
	}
	return nil
}

// stated reads a word that says whether links are directed.
func stated(what, word string, otherwise direction) (direction, error) {
	switch strings.ToLower(strings.TrimSpace(word)) {
	case "":
		return otherwise, nil
	case "directed", "true", "1":
		return oneWay, nil
	case "undirected", "mutual", "false", "0":
		return bothWays, nil
	case "mixed":
		return unstated, nil
	}
	return unstated, fmt.Errorf("%s is %s, which is neither directed nor undirected", what, text.Quote(word))
}

var errTooDeep = fmt.Errorf("it is nested deeper than the limit of %d", limit.FileDepth)
