package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/table"
	"github.com/hustings/hustings/internal/base/text"
)

// collector gathers opinions that come by name, in any order, into whole matrices.
type collector struct {
	*loader
	trace bool
	notes []string

	individuals, influencers *roster
	opinions                 []namedOpinion
	durations                map[int]float64 // by the file's number for the round
}

type namedOpinion struct {
	round, individual, influencer, line int32
	value                               float64
}

// everyone returns the roster of the network, even one yet to be generated.
func (l *loader) everyone() *roster {
	switch {
	case l.people != nil:
	case l.Network == nil || l.Network.Names == nil:
		l.people = &roster{exact: map[string]int{}, numbered: l.population}
	default:
		l.people = newRoster(l.population, l.Network.Name)
	}
	return l.people
}

func (l *loader) individualName(i int) string {
	if l.Network == nil {
		return strconv.Itoa(i + 1)
	}
	return l.Network.Name(i)
}

func (l *loader) newCollector(trace bool) *collector {
	return &collector{
		loader: l, trace: trace, individuals: l.everyone(), durations: map[int]float64{},
		influencers: newRoster(len(l.Influencers), func(j int) string { return l.Influencers[j].Name }),
	}
}

// roster finds names: as they are, or else in any letter case if that leaves no doubt.
type roster struct {
	exact, folded map[string]int
	numbered      int      // so many go by the numbers from 1, and are in neither map
	unknown       []string // each once, in the order met
	firstLine     int
}

func newRoster(count int, name func(int) string) *roster {
	r := &roster{exact: make(map[string]int, count), folded: make(map[string]int, count)}
	for i := range count {
		spelled := norm.NFC.String(name(i))
		r.exact[spelled] = i
		if _, twice := r.folded[strings.ToLower(spelled)]; twice {
			i = -1
		}
		r.folded[strings.ToLower(spelled)] = i
	}
	return r
}

// find returns −1 for an unknown name.
func (r *roster) find(name string) int {
	for _, spelling := range []string{name, text.FromCell(name), strings.TrimSuffix(name, ".0")} {
		if i, ok := r.exact[spelling]; ok {
			return i
		}
		if r.numbered > 0 {
			if i, err := strconv.Atoi(spelling); err == nil && i <= r.numbered && spelling[0] > '0' {
				return i - 1
			}
		}
	}
	if i, ok := r.folded[strings.ToLower(name)]; ok {
		return i
	}
	return -1
}

// need is find, but remembers an unknown name for the error.
func (r *roster) need(name string, line int) int {
	i := r.find(name)
	if _, met := r.exact[name]; i < 0 && !met {
		r.exact[name], r.unknown, r.firstLine = -1, append(r.unknown, name), cmp.Or(r.firstLine, line)
	}
	return i
}

func (r *roster) err(what string) error {
	if r.unknown == nil {
		return nil
	}
	return &table.Error{Line: r.firstLine, Err: fmt.Errorf("not among %s: %s", what, text.Few(r.unknown))}
}

func (c *collector) setDuration(round int, duration float64) error {
	if known, seen := c.durations[round]; seen && known != duration {
		return fmt.Errorf("round %d has the duration %v here, but %v above", round, duration, known)
	}
	if duration < 0 || duration > limit.Amount {
		return fmt.Errorf("the duration must be from 0 to %v, but is %v", limit.Amount, duration)
	}
	c.durations[round] = duration
	return nil
}

func (c *collector) add(round, individual, influencer, line int, value float64) error {
	if value < 0 || value > 1 {
		return fmt.Errorf("an opinion must be from 0 to 1, but this is %v; write a percentage with its %% sign", value)
	}
	if individual >= 0 && influencer >= 0 {
		c.opinions = append(c.opinions, namedOpinion{int32(round), int32(individual), int32(influencer), int32(line), value})
	}
	return nil
}

// finish adds the matrices to the scenario's table, and a trace's rounds to its Trace.
func (c *collector) finish() error {
	if err := cmp.Or(c.individuals.err("the network's individuals"), c.influencers.err("the scenario's influencers")); err != nil {
		return err
	}
	if len(c.opinions) == 0 {
		return errors.New("there are no opinions in it")
	}
	slices.SortStableFunc(c.opinions, func(a, b namedOpinion) int {
		return int(cmp.Or(a.round-b.round, a.individual-b.individual, a.influencer-b.influencer))
	})
	rest, index := c.opinions, durationIndex{}
	rounds := slices.Sorted(maps.Keys(c.durations))
	for k, round := range rounds {
		where := ""
		if c.trace {
			where = fmt.Sprint(" in round ", round)
			c.Trace = append(c.Trace, c.addDuration(index, c.durations[round]))
		}
		if round != rounds[0]+k {
			return fmt.Errorf("round %d is missing", rounds[0]+k)
		}
		end := 0
		for end < len(rest) && int(rest[end].round) == round {
			end++
		}
		if err := c.addMatrix(rest[:end], where); err != nil {
			return err
		}
		rest = rest[end:]
	}
	return nil
}

func (c *collector) addMatrix(sorted []namedOpinion, where string) error {
	var missing []string
	row := make([]float64, len(c.Influencers))
	for i := range c.population {
		name := c.individualName(i)
		if len(sorted) == 0 || int(sorted[0].individual) != i {
			missing = append(missing, name)
			continue
		}
		at := table.Row{Line: int(sorted[0].line)}
		for j := range row {
			if len(sorted) == 0 || int(sorted[0].individual) != i || int(sorted[0].influencer) != j {
				return at.Errorf("%s has no opinion of %s%s", text.Quote(name), c.Influencers[j].Name, where)
			}
			if len(sorted) > 1 && sorted[1].individual == sorted[0].individual && sorted[1].influencer == sorted[0].influencer {
				return table.Row{Line: int(sorted[1].line)}.Errorf("%s is listed a second time%s, after line %d", text.Quote(name), where, sorted[0].line)
			}
			row[j], sorted = sorted[0].value, sorted[1:]
		}
		if err := c.addRow(row); err != nil {
			return at.Errorf("the row of %s%s %w", text.Quote(name), where, err)
		}
	}
	if missing != nil {
		return fmt.Errorf("it has no opinions%s for %s", where, text.Few(missing))
	}
	return nil
}
