package tournament

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/store"
)

// adopt decides whether the folder's tournament goes on or this one replaces it, and returns the
// matches that need not be played.
func (t *Tournament) adopt() (played map[int]*outcome, err error) {
	f, dir := t.folder, text.Plain(t.Out)
	if err := f.read(); err != nil && !t.Again {
		return nil, err
	}
	if played, err = f.outcomes(); err != nil {
		return nil, err
	}
	now := terms{t.Scenario.Fingerprint(), t.Entrants, t.Seeds, t.Lineups, t.Fresh}
	why, changed, finished := now.differs(f.record.terms), f.changed(), len(played) == f.record.Matches
	if why == "" && t.Scenario.Seed != "" && t.Scenario.Seed != f.secrets.Seed {
		why = "it has another seed"
	}
	switch {
	case !f.resumed || t.Again || why != "" && len(played) == 0:
	case why != "" && !finished:
		return nil, fmt.Errorf("%s holds another tournament, with %s of %s played: %s. Give the same command to finish that, another --out, or --again to replace it",
			dir, text.Number(len(played)), text.Count(f.record.Matches, "match"), why)
	case why != "":
		t.log.Info().Msgf("this replaces the finished tournament in %s, since %s", dir, why)
	case finished && changed != nil:
		t.log.Info().Msgf("%s has changed, so the tournament in %s is played anew", text.Few(changed), dir)
	case finished:
		t.log.Warn().Msgf("all matches of the tournament in %s were played before; --again plays a new one", dir)
		return played, nil
	default:
		if t.log.Info().Msgf("going on after %s of %s", text.Number(len(played)), text.Count(f.record.Matches, "match")); changed != nil {
			t.log.Warn().Msgf("%s has changed since those were played; --again starts over", text.Few(changed))
		}
		return played, nil
	}
	if len(played) > 0 {
		if err := f.setAside(); err != nil {
			return nil, err
		}
		t.log.Info().Msgf("the results before are now in %s", filepath.Join(dir, replacedDir))
	}
	return nil, f.startOver(now, t.Scenario.PickSeed())
}

// tidy takes the matches that a stop cut short out of the store. They are played again from their start.
func (t *Tournament) tidy(ctx context.Context) error {
	if t.store == nil {
		return nil
	}
	counted := map[string]bool{}
	for _, g := range t.games {
		if g.outcome != nil {
			counted[g.Result.Match] = true
		}
	}
	for _, run := range t.folder.record.Runs {
		ids, err := t.store.StartingWith(ctx, run+"-")
		if err != nil {
			return err
		}
		for _, id := range slices.DeleteFunc(ids, func(id string) bool { return counted[id] }) {
			if _, err := t.store.Delete(ctx, id); err != nil && !errors.Is(err, store.ErrDriven) {
				return err
			}
		}
	}
	return nil
}

// Pages says where the leaderboard was shown before, if it was.
func (t *Tournament) Pages() coordinator.Pages { return t.folder.secrets.Pages }

// KeepPages notes where the leaderboard is shown, so that its link outlasts a stop.
func (t *Tournament) KeepPages(pages coordinator.Pages) error {
	t.folder.secrets.Pages = pages
	return t.folder.save()
}

// Close sends the agents away or, if the tournament can go on another time, leaves them waiting for that.
func (t *Tournament) Close() error {
	if t.closed {
		return nil
	}
	t.closed = true
	resumable := t.Out != "" && len(t.waiting()) > 0
	for _, e := range t.outside {
		if resumable && e != nil && e.Command == nil {
			e.Drop()
		}
	}
	t.coordinator.Close()
	t.folder.record.Closed = !resumable
	return errors.Join(t.folder.save(), t.folder.close())
}

// Replay is a match that an entrant played.
type Replay struct {
	Number int      `json:"number"`
	Match  string   `json:"match"` // its id, or "" if it is not stored
	Seat   string   `json:"seat"`
	Rivals []string `json:"rivals"`
	Score  *float64 `json:"score"`
	Regret float64  `json:"regret"`
	Missed int      `json:"missed"`
}

// Replays lists the matches that an entrant has played. It may be called at any time.
func (t *Tournament) Replays(name string) []Replay {
	entrant := slices.IndexFunc(t.Entrants, func(e Entrant) bool { return strings.EqualFold(e.Name, name) })
	replays := []Replay{}
	for _, g := range t.played() {
		seat := slices.Index(g.lineup, entrant)
		if entrant < 0 || seat < 0 {
			continue
		}
		own := g.Result.Influencers[seat]
		r := Replay{Number: g.number, Seat: own.Name, Rivals: []string{}, Regret: own.Regret, Missed: own.Missed}
		if g.Stored && t.store != nil {
			r.Match = g.Result.Match
		}
		if g.Result.Unsolved == "" {
			r.Score = new(g.score(seat))
		}
		for j, rival := range t.seat(g.lineup).Influencers {
			if j != seat {
				r.Rivals = append(r.Rivals, rival.Player)
			}
		}
		replays = append(replays, r)
	}
	return replays
}
