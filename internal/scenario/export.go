package scenario

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/hustings/hustings/internal/base/table"
)

// What `hustings export` writes is a trace. Where opinions carried over, it has both the opinions
// that were played and the draws that they were mixed from, and the trace is the draws.

// takeDraws refuses draws in a scenario that may only have forgotten its carry_over. share is the
// export's, or 0 if it does not say.
func (c *collector) takeDraws(share float64) error {
	add := "its `carry_over`"
	if share > 0 {
		add = fmt.Sprintf("`carry_over: %v`", share)
	}
	if !c.carryOverStated {
		return fmt.Errorf("it is from a match whose opinions carried over; add %s to play that match, or `carry_over: 0` to play its draws afresh each round", add)
	}
	if share > 0 && share != c.CarryOver {
		c.notes = append(c.notes, fmt.Sprintf("it was played with %s, and its draws are now played with %v", add, c.CarryOver))
	}
	return nil
}

// findDraws returns a trace's column of draws, or else its column of opinions. Without carry_over, a
// column called draw may be anything, unless the table looks like an export, whose first round is its draw.
func (c *collector) findDraws(header table.Row, rows []table.Row, opinion int) (int, error) {
	draw, err := header.Find("draw")
	if err != nil && c.carryOverStated {
		return opinion, err
	}
	investment, _ := header.Find("investment") // only a sign
	exported := investment >= 0 || len(rows) > 0 && bytes.Equal(rows[0].Cell(draw), rows[0].Cell(opinion))
	if draw < 0 || !exported && !c.carryOverStated {
		return opinion, nil
	}
	if err := c.takeDraws(0); err != nil {
		return opinion, &table.Error{Line: header.Line, Err: err}
	}
	return draw, nil
}

// readExport reads the JSON that `hustings export` writes.
func (c *collector) readExport(r io.Reader) error {
	var export struct {
		CarryOver   float64 `json:"carry_over"`
		Individuals []string
		Influencers []struct{ Name string }
		History     []struct {
			Duration        *float64
			Opinions, Draws [][]float64
		}
	}
	if err := json.NewDecoder(r).Decode(&export); err != nil {
		return fmt.Errorf("it is not JSON as `hustings export` writes it: %w", err)
	}
	drawn, what := export.CarryOver > 0, "opinions"
	for _, round := range export.History {
		drawn = drawn || round.Draws != nil
	}
	if drawn {
		if err := c.takeDraws(export.CarryOver); err != nil {
			return err
		}
	}
	for k, round := range export.History {
		if drawn {
			round.Opinions, what = round.Draws, "draws"
		}
		if round.Duration == nil || len(round.Opinions) != len(export.Individuals) ||
			slices.ContainsFunc(round.Opinions, func(row []float64) bool { return len(row) != len(export.Influencers) }) {
			return fmt.Errorf("history[%d] needs a duration, and %s for each of the file's individuals and influencers", k, what)
		}
		err := c.setDuration(k+1, *round.Duration)
		for i, row := range round.Opinions {
			individual := c.individuals.need(export.Individuals[i], 1)
			for j, value := range row {
				err = cmp.Or(err, c.add(k+1, individual, c.influencers.need(export.Influencers[j].Name, 1), 1, value))
			}
		}
		if err != nil {
			return fmt.Errorf("history[%d]: %w", k, err)
		}
	}
	return nil
}
