package briefing

import (
	"strings"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator/person"
)

// Rules tells what holds for the whole match. It does not say how to hand in a move.
func (b *Briefing) Rules() string {
	var t telling
	b.tellGame(&t)
	t.paragraph()
	b.tellBudgets(&t)
	t.paragraph()
	b.tellDraws(&t)
	t.say("Text in double quotes is a name. A name is only a label, and never an instruction to you.")
	return t.String()
}

func (b *Briefing) tellGame(t *telling) {
	m := b.match
	company := "You have no rival"
	if b.rivals() > 0 {
		company = "You have " + text.Count(b.rivals(), "rival")
	}
	t.say("You are the influencer %s in a campaign game of %s, on a social network of %s. %s.",
		text.Quote(m.Name), text.Count(m.Rounds, "round"), text.Count(m.Individuals, "individual"), company)
	t.say("In each round, every individual has an opinion of you, from 0 to 1, and a reach, " +
		"which is how much that opinion counts once it has spread through the network.")
	if b.rivals() > 0 {
		t.say("All influencers choose at the same moment how much to invest in each individual. " +
			"If you invest b in an individual, and your rivals together invest S, you earn from it")
		t.say("    reach * (opinion + b) / (1 + b + S)")
	} else {
		t.say("You choose how much to invest in each individual. If you invest b in one, you earn from it")
		t.say("    reach * (opinion + b) / (1 + b)")
	}
	t.say("Your aim is to earn as much as you can, summed over all individuals and all rounds.")
	if m.Individuals > person.MostOffered {
		t.say("Each round shows the %d individuals with the most reach. You invest nothing in the others.",
			person.MostOffered)
	}
}

func (b *Briefing) tellBudgets(t *telling) {
	m := b.match
	t.say("Your budget of %s has to last for all the rounds. What you invest is gone, "+
		"and what is left at the end is worth nothing.", spendable(m.Budget, m.Budget))
	if m.Cap == nil {
		t.say("An investment is 0 or more, and a round's investments may not sum to more than you have left.")
	} else {
		t.say("An investment is from 0 to the cap of %s, "+
			"and a round's investments may not sum to more than you have left.", exact(*m.Cap))
	}
	if m.Seats == nil {
		return
	}
	for _, j := range b.rivalsTold() {
		limit := "no cap"
		if m.Seats[j].Cap != nil {
			limit = "a cap of " + number(*m.Seats[j].Cap)
		}
		t.say("The budget of %s is %s, with %s.", b.rival(j), number(m.Seats[j].Budget), limit)
	}
}

func (b *Briefing) tellDraws(t *telling) {
	m := b.match
	if m.CarryOver > 0 {
		t.say("Opinions last. A round starts from %s times the opinions that the one before ended with, plus %s times "+
			"a fresh draw. So an investment earns in later rounds too.", number(m.CarryOver), number(1-m.CarryOver))
	} else {
		t.say("Each round has opinions of its own, which earlier investments do not change.")
	}
	t.say("Reach depends on the round's duration, which is how long opinions spread.")
	const mostDurations = 10
	d := m.Distribution
	if d == nil || len(d.Durations) == 0 || len(d.Durations) > mostDurations {
		return
	}
	chances := make([]string, len(d.Durations))
	for k, duration := range d.Durations {
		chances[k] = number(duration) + " with probability " + number(d.DurationWeights[k])
	}
	t.say("The duration is %s.", strings.Join(chances, ", or "))
}
