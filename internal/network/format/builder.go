package format

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/network"
)

// direction is what a file says of a link.
type direction uint8

const (
	unstated direction = iota
	oneWay
	bothWays
)

// builder collects a network. A reader either numbers its individuals, or declares
// them one by one, or finds them by name.
type builder struct {
	options Options
	file    File
	line    int // where an error is; 0 for the file as a whole

	count int
	names []string // nil while individuals only have numbers
	index nameIndex
	links network.Links

	nodeAttributes *nodeAttributes

	rows                  int // of a two-mode network; otherwise 0
	unlabelled, projected bool

	seen                        [bothWays + 1]int // links of each direction
	selfLinks, negatives, zeros int
}

func tooMany(what string, most int) error {
	return fmt.Errorf("more %s than the limit of %s", what, text.Number(most))
}

// number says that the individuals are 1 to n, which become 0 to n − 1. It allocates nothing.
func (b *builder) number(n int) error {
	if n < 0 || n > limit.Individuals {
		return fmt.Errorf("it claims %w", tooMany("individuals", limit.Individuals))
	}
	b.count = n
	return nil
}

// declare adds an individual, even if another has the same label.
func (b *builder) declare(label string) (int, error) {
	if b.count == limit.Individuals {
		return 0, tooMany("individuals", limit.Individuals)
	}
	b.names = append(b.names, strings.TrimSpace(label))
	b.count++
	return b.count - 1, nil
}

// individual finds the individual with a name, adding it if it is new.
func (b *builder) individual(name []byte) (int, error) {
	if i, known := b.index.find(name, b.count); known {
		return i, nil
	}
	return b.declare(string(name))
}

// renumber keeps the named individuals that order lists, in that order. The others have no links.
// None can be found by name after that.
func (b *builder) renumber(order []int) {
	places, names := make([]uint32, b.count), make([]string, len(order))
	for place, i := range order {
		places[i], names[place] = uint32(place), b.names[i]
	}
	for k := range b.links.Speakers {
		b.links.Listeners[k], b.links.Speakers[k] = places[b.links.Listeners[k]], places[b.links.Speakers[k]]
	}
	b.names, b.count = names, len(names)
}

// weight reads the text of a weight.
func (b *builder) weight(s string) (float64, error) {
	weight, ok := text.ParseNumber(s)
	if !ok {
		return 0, fmt.Errorf("the weight %s is not a number", text.Quote(s))
	}
	return weight, nil
}

// link adds a link along which from listens to to.
func (b *builder) link(from, to int, weight float64, way direction) error {
	if b.options.Weight == "none" && weight != 0 {
		weight = 1
	}
	if b.options.Directed != nil {
		if way = bothWays; *b.options.Directed {
			way = oneWay
		}
	}
	if b.options.Reverse {
		from, to = to, from
	}
	switch {
	case weight < 0 && !b.options.DropNegative:
		return fmt.Errorf("the weight %v is negative; to leave such links out, use %s", weight, b.options.Spell("negative", "drop"))
	case weight < 0:
		b.negatives++
	case weight == 0:
		b.zeros++
	case from == to:
		b.selfLinks++
	case math.IsInf(weight*limit.Links, 0):
		return fmt.Errorf("the weight %v is too large to add up", weight)
	case len(b.links.Speakers) >= limit.Links:
		return tooMany("links", limit.Links)
	default:
		b.seen[way]++
		if b.links.Add(from, to, weight); way == bothWays {
			b.links.Add(to, from, weight)
		}
	}
	return nil
}

func (b *builder) note(format string, args ...any) {
	b.file.Notes = append(b.file.Notes, fmt.Sprintf(format, args...))
}

// checkClaim keeps a few bytes of header from claiming a great deal of memory.
func (b *builder) checkClaim(named int) error {
	if listed := len(b.links.Speakers); b.count > limit.Unlinked+100*listed+named {
		return fmt.Errorf("it claims %s but has only %s, which is past the limit", text.Count(b.count, "individual"), text.Count(listed, "link"))
	}
	return nil
}

func (b *builder) finish() error {
	if b.count == 0 {
		return errors.New("there is no network in it")
	}
	if err := b.checkClaim(len(b.names)); err != nil {
		return err
	}
	if err := b.settleSides(); err != nil {
		return err
	}
	listed := len(b.links.Speakers)
	if !b.index.used {
		b.tellNamesApart()
	}
	b.index = nameIndex{}
	g := network.New(b.count, b.links)
	g.Names, b.file.Network, b.links = b.names, g, network.Links{}
	if err := b.settleDirection(); err != nil {
		return err
	}
	for _, dropped := range []struct {
		count int
		noun  string
	}{{b.selfLinks, "self-link"}, {b.negatives, "negative link"}, {b.zeros, "zero-weight link"}} {
		if dropped.count > 0 {
			b.note("dropped %s", text.Count(dropped.count, dropped.noun))
		}
	}
	if repeats := listed - g.LinkCount(); repeats > 0 && !b.projected {
		b.note("added up %s", text.Count(repeats, "repeated link"))
	}
	if b.options.Weight == "none" {
		b.file.Weights = ""
	}
	if !b.options.Unscaled && b.file.Format != laplacian {
		g.Normalize()
	} else if g.Balanced() {
		b.note("with unscaled symmetric weights everyone's reach is 1, so the network makes no difference")
	}
	return nil
}

func (b *builder) settleDirection() error {
	switch b.file.Direction = "mixed"; {
	case b.seen[bothWays] == 0:
		b.file.Direction = "directed"
	case b.seen[oneWay]+b.seen[unstated] == 0:
		b.file.Direction = "undirected"
	}
	if b.seen[unstated] == 0 {
		return nil
	}
	undirected := b.options.Spell("directed", "false")
	if !b.file.Network.AnyReturned() {
		return fmt.Errorf("it does not say whether it is directed, and no link in it is returned, so it may list "+
			"each undirected link once; choose %s or %s", undirected, b.options.Spell("directed", "true"))
	}
	b.note("it does not say whether it is directed, so it was read as directed (%s overrides)", undirected)
	return nil
}

// tellNamesApart numbers the individuals that share a label, since tables find them by name.
func (b *builder) tellNamesApart() {
	taken, copies, renamed := make(map[string]bool, len(b.names)), map[string]int{}, 0
	for _, name := range b.names {
		taken[name] = true
	}
	if len(taken) == len(b.names) {
		return
	}
	for i, name := range b.names {
		if copies[name]++; copies[name] == 1 {
			continue
		}
		for ; taken[fmt.Sprintf("%s #%d", name, copies[name])]; copies[name]++ {
			continue
		}
		b.names[i] = fmt.Sprintf("%s #%d", name, copies[name])
		taken[b.names[i]] = true
		renamed++
	}
	b.note("numbered %s, as in \"name #2\"", text.Count(renamed, "repeated name"))
}
