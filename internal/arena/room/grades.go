package room

import (
	"cmp"
	"slices"

	"github.com/hustings/hustings/internal/experiment/roster"
)

// students has each member's line of the roster, or nothing.
func (r *Room) students() (all []roster.Student) {
	byKey := map[string]roster.Student{}
	for _, s := range r.kept.Roster {
		byKey[roster.Key(s.Name)] = s
	}
	for _, m := range r.members {
		all = append(all, cmp.Or(byKey[roster.Key(m.kept.Listed)], byKey[roster.Key(m.kept.Name)]))
	}
	return all
}

// Grade is a row of the gradebook.
type Grade struct {
	roster.Student
	About
	Game   int
	State  string  // played, absent or unfinished
	Result *Result // nil unless it was played
}

// Grades has a row for each student and game, those on the roster who never came included.
func (r *Room) Grades() (all []Grade) {
	r.mu.Lock()
	defer r.mu.Unlock()
	students, never := r.students(), r.unclaimed(func(*Member) bool { return true })
	for _, g := range r.games {
		var rows []Grade
		results := r.results(g)
		for i, m := range r.members {
			row := Grade{students[i], g.About, g.number, "absent", nil}
			if at := slices.IndexFunc(results, func(r Result) bool { return r.member == m.number }); at >= 0 {
				row.State, row.Result = results[at].State, &results[at]
				if row.State == Absent {
					row.Result = nil
				}
			} else if g.groupOf(m) != nil {
				row.State = "unfinished"
			} else if m.kept.Removed && row.Name == "" {
				continue
			}
			row.Name = m.kept.Name
			rows = append(rows, row)
		}
		for _, s := range never {
			rows = append(rows, Grade{s, g.About, g.number, "absent", nil})
		}
		slices.SortStableFunc(rows, func(a, b Grade) int { return cmp.Compare(roster.Key(a.Name), roster.Key(b.Name)) })
		all = append(all, rows...)
	}
	return all
}
