package scenario

import (
	"cmp"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/network"
	"github.com/hustings/hustings/internal/network/format"
	"github.com/hustings/hustings/internal/scenario/yaml"
)

var networkKinds = []string{"laplacian", "file", "generate"}

func (l *loader) readNetwork(root *yaml.Node) {
	n := root.Need("network", "{file: friends.txt}")
	n.Only(slices.Concat([]string{
		"file", "laplacian", "names", "generate", "format", "directed", "reverse", "normalize", "negative", "weight", "source", "target", "header",
		"member", "two_mode", "na",
	}, tableKeys)...)
	switch kind, value := n.OneOf(networkKinds...); kind {
	case "laplacian":
		n.Only("laplacian", "names")
		if l.readLaplacian(value); n.Get("names") != nil && !n.Failed() {
			l.readNames(n.Get("names"))
		}
	case "file":
		if names := n.Get("names"); names != nil {
			names.Fail("go with a laplacian; a file names its own individuals")
		}
		l.readNetworkFile(n, value, l.nodeAttributes(root))
	case "generate":
		l.readGenerator(n, value)
	}
	if l.Network != nil {
		l.population = l.Network.Individuals()
	}
}

func (l *loader) readLaplacian(n *yaml.Node) {
	var rows [][]float64
	for _, row := range n.List() {
		row.Expect(len(n.List()))
		rows = append(rows, numbers(row.List(), -math.MaxFloat64, math.MaxFloat64))
	}
	if n.Failed() {
		return
	}
	var err error
	l.Network, err = network.FromLaplacian(rows)
	if fault, ok := errors.AsType[*network.RowError](err); ok {
		n.List()[fault.Row].Fail("%s", fault.Reason)
	}
}

func (l *loader) readNames(list *yaml.Node) {
	list.Expect(l.Network.Individuals())
	if got, want := len(list.List()), l.Network.Individuals(); got != want {
		list.Fail("has %s, but the network has %s", text.Count(got, "name"), text.Count(want, "individual"))
		return
	}
	taken := map[string]bool{}
	for _, item := range list.List() {
		name := readName(item, "")
		if taken[name] {
			item.Fail("is %s, as an earlier name is", text.Quote(name))
		}
		l.Network.Names, taken[name] = append(l.Network.Names, name), true
	}
}

func (l *loader) readNetworkFile(n, name *yaml.Node, nodeAttributes []string) {
	options := format.Options{
		Options: tableOptions(n), Directed: optionalBool(n, "directed"), Header: optionalBool(n, "header"),
		Reverse: *cmp.Or(optionalBool(n, "reverse"), new(false)), Unscaled: !*cmp.Or(optionalBool(n, "normalize"), new(true)),
		DropNegative: yaml.Choice(n.Get("negative"), "error", "drop") == "drop",
		Weight:       optionalText(n, "weight"), Source: optionalText(n, "source"), Target: optionalText(n, "target"),
		Member: optionalText(n, "member"), NodeAttributes: nodeAttributes,
	}
	if n.Get("format") != nil {
		options.Format = yaml.Choice(n.Get("format"), format.Names()...)
	}
	if n.Get("two_mode") != nil {
		options.TwoMode = yaml.Choice(n.Get("two_mode"), format.TwoModes...)
	}
	if n.Get("na") != nil {
		options.NA = yaml.Choice(n.Get("na"), "missing", "name")
	}
	l.open(name, func(shown string, r io.Reader) error {
		file, err := format.Read(shown, r, options)
		if err != nil {
			return err
		}
		l.Network, l.networkFile = file.Network, file
		for _, note := range file.Notes {
			l.Notes = append(l.Notes, shown+": "+note)
		}
		return nil
	})
}

func (l *loader) computeReach(root *yaml.Node) {
	var err error
	l.Reach, err = l.Network.Reach(l.ctx, l.Durations, l.progress("reach"))
	cmp.Or(root.Get("durations"), root.Get("trace")).Blame(err)
}

func numbers(items []*yaml.Node, low, high float64) []float64 {
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = item.Between(low, high)
	}
	return values
}
