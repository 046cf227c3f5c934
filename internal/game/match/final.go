package match

// finalShare is a seat's share of the opinions, by value, in a match that is over. Reach is what carries
// them through the last round's spreading, so this is that round's utility over Σv.
func (m *Match) finalShare(j int) *float64 {
	return new(m.last.Turns[j].Utility / m.setup.TotalValue())
}
