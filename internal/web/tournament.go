package web

import (
	"net/http"
	"sync"
	"time"

	"github.com/hustings/hustings/internal/experiment/tournament"
)

type leaderboard struct {
	*tournament.Standings
	// Agents has the name of each outside entrant's agent, or "" while it is away.
	Agents map[string]string `json:"agents"`
}

// ShowTournament shows the leaderboard of a tournament.
func (s *Site) ShowTournament(t *tournament.Tournament) {
	var mu sync.Mutex
	var standings *tournament.Standings
	var stale time.Time
	s.home("tournament", "")
	s.hostRoute("GET /api/tournament", func(*http.Request) (any, error) {
		mu.Lock()
		defer mu.Unlock()
		// However many pages ask, ranking takes a tenth of one core at most.
		if began := time.Now(); began.After(stale) {
			standings = t.Standings()
			stale = began.Add(10 * time.Since(began))
		}
		return leaderboard{standings, t.Agents()}, nil
	})
}
