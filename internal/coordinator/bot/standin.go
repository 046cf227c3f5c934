package bot

import (
	"context"

	"github.com/hustings/hustings/internal/game/match"
)

// StandIn is the strategy that takes a person's place. It works in every mode, trusts no rival's
// price, and goes by the budget that is really left.
const StandIn = "budgeter"

// StandIns are the bots of one match's people, by seat. Each sits down when it is first needed.
type StandIns map[int]*Seat

// Move fills in the entries of the people who have handed in no move.
func (bots StandIns) Move(ctx context.Context, m *match.Match, entries []match.Entry) (err error) {
	for j, seat := range m.Setup().Seats {
		if !seat.Human {
			continue
		}
		if entries[j].Move != nil {
			if bots[j] != nil && bots[j].welcome.Strategy != StandIn {
				delete(bots, j)
			}
			continue
		}
		if bots[j] == nil {
			if bots[j], err = sitIn(m, j); err != nil {
				return err
			}
		}
		if err = bots[j].catchUp(ctx, m); err != nil {
			return err
		}
		if entries[j].Move, err = bots[j].Move(m); err != nil {
			return err
		}
		entries[j].Timing.StandIn = true
	}
	return nil
}

// sitIn starts the bot for a person's seat. A seat that began empty names a strategy of its own,
// which plays it until a person first moves there.
func sitIn(m *match.Match, j int) (*Seat, error) {
	welcome := m.Setup().Welcome(j)
	if welcome.Strategy == "" || personMoved(m, j) {
		welcome.Strategy, welcome.Params = StandIn, nil
	}
	return Sit(welcome)
}

func personMoved(m *match.Match, j int) bool {
	for record := range m.History().All() {
		if !record.Turns[j].Timing.StandIn {
			return true
		}
	}
	return false
}
