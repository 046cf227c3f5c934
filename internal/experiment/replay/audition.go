package replay

import (
	"context"
	"strings"

	"github.com/hustings/hustings/internal/scenario"
)

const (
	auditionRounds = 10
	auditionStarts = 3
)

// Audition is how agents played a short match that does not count. By it, folders that have
// no match in common can be compared, with no agent at hand.
type Audition struct {
	Agents string `json:"agents"`
	Course
	// Steady says that new processes played it the same way each time.
	Steady bool `json:"steady"`
}

// Audition plays the first rounds of a scenario a few times.
func (st *Stage) Audition(ctx context.Context, s *scenario.Scenario) (*Audition, error) {
	defer st.clear()
	short := *s
	short.Rounds = min(s.Rounds, auditionRounds)
	if s.Trace != nil { // its tables have a row for each round
		short.Rounds = s.Rounds
	}
	a := &Audition{Agents: strings.Join(labels(s), " or "), Steady: true}
	for i := 0; i < auditionStarts && a.Steady; i++ {
		st.clear()
		course, err := st.play(ctx, &short, "1")
		if err != nil {
			return nil, err
		}
		a.Steady = !course.MayBeLate(s.Clock.Deadline) && (i == 0 || course.equal(a.Course))
		a.Course = course
	}
	return a, nil
}

// Contradicts reports whether two steady auditions of one match differ.
func (a *Audition) Contradicts(other *Audition) bool { return !a.equal(other.Course) }
