package room

import (
	"context"
	"errors"

	"github.com/hustings/hustings/internal/game/match"
	"github.com/hustings/hustings/internal/store"
)

// FindEfficiencies works them out for the groups whose outcomes were kept without, from their stored
// matches. It only reads, and comes before Start. A match that is deleted or damaged gives none.
func (rs *Rooms) FindEfficiencies(ctx context.Context, db *store.Store) error {
	for _, r := range rs.all {
		for _, g := range r.games {
			for _, group := range g.groups {
				if group.scored() && !group.outcome.Measured {
					group.findEfficiencies(ctx, db)
				}
			}
		}
	}
	return ctx.Err()
}

func (g *group) findEfficiencies(ctx context.Context, db *store.Store) {
	result, err := analyseAgain(ctx, db, g.Match)
	if err != nil || len(result.Influencers) != len(g.outcome.Seats) {
		return
	}
	for j, own := range result.Influencers {
		g.outcome.Seats[j].Efficiency = own.Efficiency
	}
	g.outcome.Measured, g.outcome.unkept = true, true
}

func analyseAgain(ctx context.Context, db *store.Store, id string) (*match.Result, error) {
	stored, err := db.Load(ctx, id)
	if err != nil {
		return nil, err
	}
	if stored.Result == nil {
		return nil, errors.New("it is not finished")
	}
	return stored.Result, stored.Complete(ctx, func(int, int) {})
}

// keepEfficiencies commits what FindEfficiencies found, so that it outlasts the matches.
func (rs *Rooms) keepEfficiencies(ctx context.Context) error {
	var records []store.Record
	for _, r := range rs.all {
		for _, g := range r.games {
			for _, group := range g.groups {
				if group.scored() && group.outcome.unkept {
					records = append(records, r.outcomeRecord(group, group.outcome))
				}
			}
		}
	}
	if records == nil {
		return nil
	}
	return rs.Store.Keep(ctx, records...)
}
