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
		if !seat.Human || entries[j].Move != nil {
			continue
		}
		if bots[j] == nil {
			welcome := m.Setup().Welcome(j)
			welcome.Strategy, welcome.Params = StandIn, nil
			if bots[j], err = Sit(welcome); err != nil {
				return err
			}
		}
		if err = bots[j].catchUp(ctx, m); err == nil {
			entries[j].Move, err = bots[j].Move(m)
		}
		if entries[j].Timing.StandIn = true; err != nil {
			return err
		}
	}
	return nil
}
