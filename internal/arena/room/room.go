// Package room keeps a class together from game to game: who is in it, the groups that they are
// dealt into, and how each did.
package room

import (
	"context"
	"crypto/rand"
	"errors"
	"slices"
	"strings"
	"sync"

	"github.com/hustings/hustings/internal/scenario"

	"github.com/rs/zerolog"

	"github.com/hustings/hustings/internal/arena/source"
	"github.com/hustings/hustings/internal/base/input"
	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/coordinator/stream"
	"github.com/hustings/hustings/internal/experiment/roster"
	"github.com/hustings/hustings/internal/store"
)

// The kinds of record, and how the ids of the rooms' matches start.
const (
	roomKind, sourceKind, memberKind, gameKind, groupKind = "room", "room source", "member", "game", "group"
	prefix                                                = "room-"
)

// Config is what rooms need in order to be played in.
type Config struct {
	Coordinator *coordinator.Coordinator
	Store       *store.Store
	Token       func(salt string) string // a secret that a record's salt stands for
	Log         zerolog.Logger
}

// Rooms are all of an arena's. They, and each room, are safe for any goroutine.
type Rooms struct {
	Config
	ctx     context.Context
	playing sync.WaitGroup

	mu     sync.Mutex // taken after a room's
	all    []*Room
	tokens map[string]*Member // by their hashes
}

// Room is one class.
type Room struct {
	Number int
	Name   string

	rooms *Rooms

	mu      sync.Mutex
	kept    roomRecord
	source  *source.Source
	members []*Member
	games   []*game
	news    chan struct{} // closed and replaced when a member's page may have something new
}

type roomRecord struct {
	Name   string           `json:"name"`
	Salt   string           `json:"salt"`
	Roster []roster.Student `json:"roster,omitempty"`
	Locked bool             `json:"locked,omitempty"` // nobody new is let in
}

// Read returns the rooms that were kept. Until Start, they can only be asked for their results.
func Read(records store.Records) (*Rooms, error) {
	rs := &Rooms{tokens: map[string]*Member{}}
	err := store.Decode(records, roomKind, func(_, number int, kept *roomRecord) bool {
		rs.all = append(rs.all, &Room{Number: number, Name: kept.Name, rooms: rs, kept: *kept, source: new(source.Source), news: make(chan struct{})})
		return number == len(rs.all)
	})
	return rs, errors.Join(err,
		store.Decode(records, sourceKind, func(owner, _ int, kept *source.Source) bool {
			r := rs.Room(owner)
			if r != nil {
				r.source = kept
			}
			return r != nil
		}),
		store.Decode(records, memberKind, func(owner, number int, kept *memberRecord) bool {
			r := rs.Room(owner)
			if r != nil {
				r.members = append(r.members, &Member{Room: r, number: number, kept: *kept})
			}
			return r != nil && number == len(r.members)
		}),
		rs.readPresence(records),
		store.Decode(records, gameKind, func(owner, number int, kept *gameRecord) bool {
			r := rs.Room(owner)
			return r != nil && number == len(r.games)+1 && r.addGame(*kept) != nil
		}),
		store.Decode(records, groupKind, func(owner, number int, kept *outcome) bool {
			g := rs.Room(owner).group(number/groupsInKey, number%groupsInKey)
			if g != nil {
				g.outcome = kept
			}
			return g != nil && (kept.Lost != "" || len(kept.Seats) == len(g.Members))
		}))
}

// Start goes on with the games, until ctx ends. The caller then calls Wait.
func (rs *Rooms) Start(ctx context.Context, config Config) error {
	rs.Config, rs.ctx = config, ctx
	known := map[string]bool{}
	for _, r := range rs.all {
		for _, m := range r.members {
			rs.index("", m)
		}
		for _, g := range r.games {
			for _, group := range g.groups {
				known[group.Match] = true
			}
		}
	}
	if err := rs.keepEfficiencies(ctx); err != nil {
		return err
	}
	// A game that was being dealt at a crash has left its matches.
	if err := rs.Store.Prune(ctx, prefix, func(id string) bool { return known[id] }); err != nil {
		return err
	}
	for _, r := range rs.all {
		if last := r.latest(); last != nil {
			for _, group := range last.groups {
				rs.playing.Go(func() { r.play(group, nil) })
			}
		}
		rs.playing.Go(r.watch)
	}
	return nil
}

// Wait waits for the games to stop.
func (rs *Rooms) Wait() { rs.playing.Wait() }

// All lists the rooms, oldest first.
func (rs *Rooms) All() []*Room {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	return slices.Clip(rs.all)
}

// Room returns nil for a number that no room has.
func (rs *Rooms) Room(number int) *Room {
	if all := rs.All(); number >= 1 && number <= len(all) {
		return all[number-1]
	}
	return nil
}

// Add opens a room, which by default goes by its scenario's name. If there is one of that name,
// this becomes the scenario of its next games. Calls must come one at a time.
func (rs *Rooms) Add(ctx context.Context, name string, from *source.Source) (*Room, error) {
	s, err := from.Load(ctx, "")
	if err != nil {
		return nil, err
	}
	if name = roster.Tidy(name); name == "" {
		name = s.Name
	} else if err := scenario.CheckName(name); err != nil {
		return nil, input.Errorf("a room's name %w", err)
	}
	all := rs.All()
	r := &Room{Number: len(all) + 1, Name: name, rooms: rs, kept: roomRecord{Name: name, Salt: rand.Text()}, news: make(chan struct{})}
	if at := slices.IndexFunc(all, func(r *Room) bool { return r.Name == name }); at >= 0 {
		r = all[at]
	} else if len(all) == limit.Rooms {
		return nil, input.Errorf("an arena has at most %d rooms; use another --db", limit.Rooms)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if err := rs.Store.Keep(ctx, store.Record{Kind: roomKind, Number: r.Number, Value: r.kept}, store.Record{Kind: sourceKind, Owner: r.Number, Value: from}); err != nil {
		return nil, err
	}
	for _, note := range s.Notes {
		rs.Log.Info().Msg("note: " + note)
	}
	if r.source = from; r.Number > len(all) {
		rs.mu.Lock()
		rs.all = append(rs.all, r)
		rs.mu.Unlock()
		rs.playing.Go(r.watch)
	}
	return r, nil
}

// codeLetters leave out those that are mistaken for others.
const codeLetters = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"

// Token is the secret in the room's link, and code is a short one to type.
func (r *Room) Token() (token, code string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	letters := []byte(r.rooms.Token("code " + r.kept.Salt))
	for i := range 8 {
		code += string(codeLetters[(int(letters[2*i])*37+int(letters[2*i+1]))%len(codeLetters)])
	}
	return r.rooms.Token(r.kept.Salt), code[:4] + "-" + code[4:]
}

// Find returns the room that has a token, or nil.
func (rs *Rooms) Find(token string) *Room {
	return rs.find(func(own, _ string) bool { return stream.Hash(own) == stream.Hash(token) })
}

// FindByCode returns the room that has a code, however it is typed, or nil.
func (rs *Rooms) FindByCode(code string) *Room {
	plain := strings.NewReplacer("-", "", "–", "", " ", "").Replace
	return rs.find(func(_, own string) bool {
		return stream.Hash(plain(own)) == stream.Hash(plain(strings.ToUpper(roster.Key(code))))
	})
}

func (rs *Rooms) find(fits func(token, code string) bool) *Room {
	for _, r := range rs.All() {
		if fits(r.Token()) {
			return r
		}
	}
	return nil
}

// change commits a change to the room's own record.
func (r *Room) change(ctx context.Context, do func(*roomRecord)) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	next := r.kept
	do(&next)
	err := r.rooms.Store.Keep(ctx, store.Record{Kind: roomKind, Number: r.Number, Value: next})
	if err == nil {
		r.kept = next
	}
	return err
}

// SetRoster replaces the names to pick from. Those who are in the room stay.
func (r *Room) SetRoster(ctx context.Context, students []roster.Student) error {
	return r.change(ctx, func(kept *roomRecord) { kept.Roster = students })
}

// Lock keeps newcomers out, or lets them in again.
func (r *Room) Lock(ctx context.Context, locked bool) error {
	return r.change(ctx, func(kept *roomRecord) { kept.Locked = locked })
}

// touch wakes the members' pages. It needs the lock.
func (r *Room) touch() {
	close(r.news)
	r.news = make(chan struct{})
}
