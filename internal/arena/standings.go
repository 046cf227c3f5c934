package arena

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hustings/hustings/internal/arena/ladder"
	"github.com/hustings/hustings/internal/arena/room"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/report"
	"github.com/hustings/hustings/internal/store"
)

// Standings are all of an arena's results.
type Standings struct {
	Ladders []*ladder.Standings `json:"ladders"`
	Rooms   []RoomResults       `json:"rooms"`
}

// RoomResults are those of one room's finished games.
type RoomResults struct {
	Name    string        `json:"name"`
	Results []room.Result `json:"results"`

	grades []room.Grade
}

// ReadStandings reads them from a database, whether or not its arena is running.
func ReadStandings(ctx context.Context, db *store.Store) (*Standings, error) {
	a := &Arena{Store: db}
	if err := a.read(ctx); err != nil {
		return nil, err
	}
	return a.Standings(), nil
}

// Standings returns the results so far.
func (a *Arena) Standings() *Standings {
	s := &Standings{Ladders: []*ladder.Standings{}, Rooms: []RoomResults{}}
	for _, l := range a.Ladders.All() {
		s.Ladders = append(s.Ladders, a.Ladders.Standings(l))
	}
	for _, r := range a.Rooms.All() {
		s.Rooms = append(s.Rooms, RoomResults{r.Name, r.Results(), r.Grades()})
	}
	return s
}

func (s *Standings) String() string {
	small := func(v *float64) string {
		if v == nil {
			return "–"
		}
		return report.Small(*v)
	}
	var parts []string
	for _, l := range s.Ladders {
		t := report.Table{Words: 3}
		t.Add("", "entrant", "agent", "score", "95% from", "to", "regret", "matches", "missed", "")
		notes := "A score is utility − utility at Nash, per round. ≈ is too close to the one above to call.\n"
		if slices.ContainsFunc(l.Ranking, showsProvisional) {
			notes += fmt.Sprintf("A provisional score ranks below the others "+
				"until it has %d matches against the house.\n",
				ladder.SettlingMatches)
		}
		for i, r := range l.Ranking {
			place := fmt.Sprint(i + 1)
			if r.Score == nil {
				place = ""
			} else if l.TooClose(i) {
				place = "≈" + place
			}
			if r.House {
				r.Agent = "(the house)"
			}
			remark := ""
			if showsProvisional(r) {
				remark = "provisional"
			}
			t.Add(place, r.Name, r.Agent, small(r.Score), small(r.Low), small(r.High), small(r.Regret),
				text.Number(r.Matches), text.Number(r.Missed), remark)
		}
		parts = append(parts, fmt.Sprintf("Ladder %s\n\n%s\n%s", text.Quote(l.Name), &t, notes))
	}
	for _, r := range s.Rooms {
		parts = append(parts, fmt.Sprintf("Room %s\n\n%s", text.Quote(r.Name), roomTable(r.Results)))
	}
	if parts == nil {
		return "This database has no room or ladder; `hustings arena` opens them.\n"
	}
	return strings.Join(parts, "\n")
}

func showsProvisional(r ladder.Rank) bool { return r.Provisional && r.Score != nil }
