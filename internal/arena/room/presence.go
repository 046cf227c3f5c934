package room

import (
	"slices"
	"time"

	"github.com/hustings/hustings/internal/coordinator/person"
)

// An open page asks every few seconds, but a phone that is locked does not.
const (
	presentFor     = 90 * time.Second // for being dealt into a game
	abandonedAfter = 45 * time.Second // for a bot to take over, when others are waiting
)

func (r *Room) present() (numbers []int) {
	for _, m := range r.members {
		if m.present() {
			numbers = append(numbers, m.number)
		}
	}
	return numbers
}

func (m *Member) present() bool { return !m.kept.Removed && time.Since(m.seen) < presentFor }

// Place is where a member is.
type Place struct {
	Name    string `json:"name"`
	Room    string `json:"room"`
	Game    int    `json:"game"`    // the latest, or 0
	Playing bool   `json:"playing"` // that game is not over
	Group   int    `json:"group"`   // 0 if they are not in it
	Hints   bool   `json:"-"`

	Player  *person.Player  `json:"-"` // nil if they have no seat just now
	Players []string        `json:"-"` // who has each seat
	Changed <-chan struct{} `json:"-"` // closed when any of this may have
}

// Visit counts the member as present.
func (m *Member) Visit() {
	r := m.Room
	r.mu.Lock()
	defer r.mu.Unlock()
	m.seen = time.Now()
	if g := r.latest().groupOf(m); g != nil && g.match != nil && !g.game.Ended && !m.kept.Removed {
		g.match.Seat(slices.Index(g.Members, m.number)).Visit()
		g.release()
	}
}

// Place returns where the member is now.
func (m *Member) Place() Place {
	r := m.Room
	r.mu.Lock()
	defer r.mu.Unlock()
	p, last := Place{Name: m.name(), Room: r.Name, Game: len(r.games), Changed: r.news}, r.latest()
	if p.Playing = last.unfinished(); last != nil {
		p.Hints = last.Hints
	}
	if g := last.groupOf(m); g != nil {
		if p.Group, p.Players = g.number, r.players(g); g.match != nil {
			p.Player = g.people[slices.Index(g.Members, m.number)]
		}
	}
	return p
}
