package room

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"
	"time"

	"github.com/hustings/hustings/internal/base/input"
	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator/stream"
	"github.com/hustings/hustings/internal/experiment/roster"
	"github.com/hustings/hustings/internal/scenario"
	"github.com/hustings/hustings/internal/store"
)

// Member is a student in a room.
type Member struct {
	Room   *Room
	number int

	// The room's lock guards these.
	kept memberRecord
	seen time.Time

	presence presence
}

type memberRecord struct {
	Name    string `json:"name"`
	Listed  string `json:"listed,omitempty"` // the name on the roster, if they picked one
	Salt    string `json:"salt"`
	Device  string `json:"device,omitempty"` // a hash, by which a join that is sent twice is known
	Removed bool   `json:"removed,omitempty"`
}

// name is what the member is called now. It needs the lock.
func (m *Member) name() string { return m.kept.Name }

// goesBy reports whether a name's roster.Key is the member's, now or on the roster.
func (m *Member) goesBy(key string) bool {
	return roster.Key(m.kept.Name) == key || m.kept.Listed != "" && roster.Key(m.kept.Listed) == key
}

// index lets a member's token in, in place of the one for an earlier salt.
func (rs *Rooms) index(before string, m *Member) {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	if delete(rs.tokens, stream.Hash(rs.Token(before))); !m.kept.Removed {
		rs.tokens[stream.Hash(rs.Token(m.kept.Salt))] = m
	}
}

// Member returns whoever has a token, or nil.
func (rs *Rooms) Member(token string) *Member {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	return rs.tokens[stream.Hash(token)]
}

// save commits a member's new record. It needs the lock.
func (m *Member) save(ctx context.Context, next memberRecord) error {
	r, before := m.Room, m.kept.Salt
	if err := r.rooms.Store.Keep(ctx, store.Record{Kind: memberKind, Owner: r.Number, Number: m.number, Value: next}); err != nil {
		return err
	}
	if m.kept = next; m.number > len(r.members) {
		r.members = append(r.members, m)
	}
	r.rooms.index(before, m)
	if r.latest().groupOf(m) != nil || before != "" {
		r.touch()
	}
	return nil
}

// Door is what someone with the room's link sees.
type Door struct {
	Name   string   `json:"name"`
	Free   []string `json:"free"` // the roster's names that nobody has taken
	Locked bool     `json:"locked"`
}

// Door returns what is needed to join.
func (r *Room) Door() Door {
	r.mu.Lock()
	defer r.mu.Unlock()
	door := Door{Name: r.Name, Free: []string{}, Locked: r.kept.Locked}
	if !door.Locked {
		for _, s := range r.unclaimed(func(m *Member) bool { return !m.kept.Removed }) {
			door.Free = append(door.Free, s.Name)
		}
	}
	return door
}

// unclaimed lists the students on the roster whose names none of the members who count have.
func (r *Room) unclaimed(counts func(*Member) bool) []roster.Student {
	taken := map[string]bool{}
	for _, m := range r.members {
		if counts(m) {
			taken[roster.Key(m.kept.Name)], taken[roster.Key(m.kept.Listed)] = true, true
		}
	}
	return slices.DeleteFunc(slices.Clone(r.kept.Roster), func(s roster.Student) bool { return taken[roster.Key(s.Name)] })
}

// listed returns the roster's line for a name, or nothing.
func (r *Room) listed(name string) roster.Student {
	key := roster.Key(name)
	if at := slices.IndexFunc(r.kept.Roster, func(s roster.Student) bool { return roster.Key(s.Name) == key }); at >= 0 {
		return r.kept.Roster[at]
	}
	return roster.Student{}
}

func checkName(typed string) (name, key string, err error) {
	if key = roster.Key(typed); key != "" { // it may have only invisible characters
		name = roster.Tidy(typed)
	}
	if err = scenario.CheckName(name); err != nil {
		err = input.Errorf("the name %w", err)
	}
	return name, key, err
}

// Join lets someone in under a name, and returns their token. device is a secret of their page's,
// with which they can ask again. Whoever takes the name of someone who was removed has their results.
func (r *Room) Join(ctx context.Context, typed, device string) (token string, err error) {
	name, key, err := checkName(typed)
	if err != nil {
		return "", err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	m := &Member{Room: r, number: len(r.members) + 1}
	for _, other := range r.members {
		if other.goesBy(key) && (m.kept.Salt == "" || m.kept.Removed) {
			m = other
		}
	}
	switch taken := m.kept.Salt != "" && !m.kept.Removed; {
	case taken && len(device) >= 16 && m.kept.Device == stream.Hash(device):
	case taken:
		return "", input.Errorf("someone here is already called %s. If that is you, ask your teacher to move your place to this device; otherwise add an initial", text.Quote(name))
	case r.kept.Locked || m.number > limit.Members:
		return "", input.Errorf("this room lets nobody new in; ask your teacher")
	default:
		listed := r.listed(name).Name
		err = m.save(ctx, memberRecord{Name: cmp.Or(listed, name), Listed: listed, Salt: rand.Text(), Device: stream.Hash(device)})
	}
	m.seen = time.Now()
	return r.rooms.Token(m.kept.Salt), err
}

// amend commits the host's change to a member.
func (r *Room) amend(ctx context.Context, number int, do func(*Member, *memberRecord) error) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if number < 1 || number > len(r.members) || r.members[number-1].kept.Removed {
		return input.Errorf("that student is not in the room")
	}
	m := r.members[number-1]
	next := m.kept
	if err := do(m, &next); err != nil {
		return err
	}
	return m.save(ctx, next)
}

// Rename gives a member another name. One from the roster makes them that student.
func (r *Room) Rename(ctx context.Context, number int, typed string) error {
	return r.amend(ctx, number, func(m *Member, next *memberRecord) error {
		name, key, err := checkName(typed)
		if slices.ContainsFunc(r.members, func(other *Member) bool { return other != m && !other.kept.Removed && other.goesBy(key) }) {
			return input.Errorf("someone here is already called %s", text.Quote(name))
		}
		listed := r.listed(name).Name
		next.Name, next.Listed = cmp.Or(listed, name), cmp.Or(listed, next.Listed)
		return err
	})
}

// Remove takes a member out. Their results stay, and a bot plays on for them.
func (r *Room) Remove(ctx context.Context, number int) error {
	return r.amend(ctx, number, func(_ *Member, next *memberRecord) error {
		next.Removed = true
		return nil
	})
}

// Move returns a new token for a member, to be opened on another device. The old one stops working.
func (r *Room) Move(ctx context.Context, number int) (token string, err error) {
	salt := rand.Text()
	return r.rooms.Token(salt), r.amend(ctx, number, func(_ *Member, next *memberRecord) error {
		next.Salt, next.Device = salt, ""
		return nil
	})
}

// MemberState is a line of the list of members.
type MemberState struct {
	Number  int    `json:"number"`
	Name    string `json:"name"`
	Present bool   `json:"present"`
	Guest   bool   `json:"guest"` // there is a roster, and they are not on it
	Group   int    `json:"group"`
}

// memberStates lists those who are in the room, and those on the roster who are not. groupOf has the
// latest game's groups, by member. It needs the lock.
func (r *Room) memberStates(groupOf map[int]int) (members []MemberState, missing []string) {
	members, missing = []MemberState{}, []string{}
	students := r.students()
	for _, m := range r.members {
		if !m.kept.Removed {
			members = append(members, MemberState{m.number, m.kept.Name, m.present(), r.kept.Roster != nil && students[m.number-1].Name == "", groupOf[m.number]})
		}
	}
	for _, student := range r.unclaimed(func(m *Member) bool { return !m.kept.Removed }) {
		missing = append(missing, student.Name)
	}
	return members, missing
}
