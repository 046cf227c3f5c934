package student

import (
	"fmt"
	"testing"

	"github.com/hustings/hustings/internal/experiment/roster"
)

// A member of format 2 picked "Li Wei" from a roster, which then gained a second.
func TestOnlyATicketTellsWhichNamesakeWasThereFirst(t *testing.T) {
	later := []roster.Student{{Name: "Li Wei (2077)", ID: "2077"}, {Name: "Li Wei (1042)", ID: "1042"}}
	for name, test := range map[string]struct {
		entrants     []roster.Student
		id, unplaced string
	}{
		"a ticket from before": {append([]roster.Student{{Name: "Li Wei", ID: "1042"}}, later...), "1042", "[]"},
		"tickets from after":   {later, "", "[Li Wei (C)]"},
		"no ladder":            {nil, "", "[Li Wei (C)]"},
	} {
		students := new(Registry)
		students.now.Store(new(List))
		students.Upgrade(func(e *Edit) {
			for _, entrant := range test.entrants {
				e.AdoptEntrant(entrant)
			}
			e.AdoptRoster(later)
			number := e.AdoptMember("Li Wei", "Li Wei", nil)
			id, unplaced := e.Get(number).ID, fmt.Sprint(Labels(e.Unplaced()))
			if id != test.id || unplaced != test.unplaced {
				t.Errorf("with %s the member has the id %q, and %s are unplaced", name, id, unplaced)
			}
		})
	}
}
