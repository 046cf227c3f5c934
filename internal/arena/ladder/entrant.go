package ladder

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"
	"time"

	"github.com/hustings/hustings/internal/base/input"
	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/coordinator/stream"
	"github.com/hustings/hustings/internal/experiment/roster"
	"github.com/hustings/hustings/internal/scenario"
	"github.com/hustings/hustings/internal/store"
)

type entrant struct {
	number int
	kept   entrantRecord
	agent  *coordinator.Entrant
	// The hashes of its ticket's token, and of the one for its page.
	ticket, page string

	busy    bool
	rested  time.Time // when its last match ended
	credit  float64   // the matches that it may still play without a pause
	counted time.Time // when that was worked out
	waiting time.Time // since when it has been waiting for company
}

type entrantRecord struct {
	roster.Student
	Salt    string `json:"salt"`
	Ladders []int  `json:"ladders"`
}

func newEntrant(number int, kept entrantRecord) *entrant {
	return &entrant{number: number, kept: kept, credit: mostCredit, counted: time.Now()}
}

// Tokens are those of all the entrants.
func (ls *Ladders) Tokens(token func(salt string) string) (all []string) {
	for _, e := range ls.entrants {
		all = append(all, token(e.kept.Salt))
	}
	return all
}

func (ls *Ladders) admit(ctx context.Context, e *entrant) (err error) {
	e.ticket, e.page = stream.Hash(ls.Token(e.kept.Salt)), stream.Hash(ls.pageToken(e))
	e.agent, err = ls.Coordinator.Enter(ctx, coordinator.Entry{Name: e.kept.Name, Token: ls.Token(e.kept.Salt)})
	return err
}

func (ls *Ladders) pageToken(e *entrant) string { return ls.Token("page " + e.kept.Salt) }

// Pass is what an entrant is given.
type Pass struct {
	Name   string `json:"name"`
	Email  string `json:"email,omitempty"`
	Ticket string `json:"ticket"`
	Page   string `json:"page"` // the token of its own page
}

func (ls *Ladders) pass(e *entrant) Pass {
	return Pass{e.kept.Name, e.kept.Email, e.agent.Ticket, ls.pageToken(e)}
}

// Passes lists those of a ladder's entrants or, with nil, of all.
func (ls *Ladders) Passes(l *Ladder) []Pass {
	ls.mu.Lock()
	defer ls.mu.Unlock()
	all := []Pass{}
	for _, e := range ls.entrants {
		if l == nil || slices.Contains(e.kept.Ladders, l.Number) {
			all = append(all, ls.pass(e))
		}
	}
	return all
}

// Enter puts students on a ladder, all or none. Those who are entrants already keep their tickets.
func (ls *Ladders) Enter(ctx context.Context, l *Ladder, students []roster.Student) ([]Pass, error) {
	ls.mu.Lock()
	defer ls.mu.Unlock()
	byKey, count := map[string]*entrant{}, len(ls.entrants)
	for _, e := range ls.entrants {
		byKey[roster.Key(e.kept.Name)] = e
	}
	var named []*entrant
	var records []store.Record
	next := map[*entrant]entrantRecord{}
	for _, s := range students {
		s.Name = roster.Tidy(s.Name)
		if err := scenario.CheckName(s.Name); err != nil {
			return nil, input.Errorf("an entrant's name %w", err)
		}
		e := byKey[roster.Key(s.Name)]
		if e == nil {
			count++
			e = newEntrant(count, entrantRecord{Student: s, Salt: rand.Text()})
			byKey[roster.Key(s.Name)] = e
		} else if s.ID != "" && e.kept.ID != "" && s.ID != e.kept.ID {
			return nil, input.Errorf("%s is an entrant already, but with the id %s; give the other one an initial", text.Quote(s.Name), text.Quote(e.kept.ID))
		}
		kept := e.kept
		kept.ID, kept.Email = cmp.Or(s.ID, kept.ID), cmp.Or(s.Email, kept.Email)
		if !slices.Contains(kept.Ladders, l.Number) {
			kept.Ladders = append(slices.Clip(kept.Ladders), l.Number)
		}
		named, next[e], records = append(named, e), kept, append(records, store.Record{Kind: entrantKind, Number: e.number, Value: kept})
	}
	if count > limit.Entrants {
		return nil, input.Errorf("an arena has at most %s", text.Count(limit.Entrants, "entrant"))
	}
	if err := ls.Store.Keep(ctx, records...); err != nil {
		return nil, err
	}
	passes := []Pass{}
	for _, e := range named {
		if e.kept = next[e]; e.agent == nil {
			if err := ls.admit(ctx, e); err != nil {
				return nil, err
			}
			ls.entrants = append(ls.entrants, e)
		}
		passes = append(passes, ls.pass(e))
	}
	return passes, nil
}

// ReplaceTicket gives an entrant a new ticket and a new page. The old ones stop working, and its scores stay.
func (ls *Ladders) ReplaceTicket(ctx context.Context, name string) (Pass, error) {
	ls.mu.Lock()
	defer ls.mu.Unlock()
	at := slices.IndexFunc(ls.entrants, func(e *entrant) bool { return roster.Key(e.kept.Name) == roster.Key(name) })
	if at < 0 {
		return Pass{}, input.Errorf("there is no entrant %s", text.Quote(name))
	}
	e := ls.entrants[at]
	next := e.kept
	next.Salt = rand.Text()
	if err := ls.Store.Keep(ctx, store.Record{Kind: entrantKind, Number: e.number, Value: next}); err != nil {
		return Pass{}, err
	}
	e.kept = next
	e.agent.Revoke()
	for _, p := range ls.open {
		if slices.ContainsFunc(p.seated, func(v *version) bool { return v != nil && v.Entrant == e.number }) {
			p.void(errReplaced)
		}
	}
	if err := ls.admit(ctx, e); err != nil {
		return Pass{}, err
	}
	return ls.pass(e), nil
}

// PageOf returns the token of the page of whoever has a ticket's token, or "".
func (ls *Ladders) PageOf(token string) string {
	ls.mu.Lock()
	defer ls.mu.Unlock()
	hash := stream.Hash(token)
	if at := slices.IndexFunc(ls.entrants, func(e *entrant) bool { return e.ticket == hash }); at >= 0 {
		return ls.pageToken(ls.entrants[at])
	}
	return ""
}
