package scenario

// Applied is what a scenario's text comes to with its settings, before any of it is checked.
type Applied struct {
	// Text is the whole on one line. Scenarios with the same Text are the same.
	Text string
	// Origins has that of each setting of which some value is left, once the later ones have been made.
	Origins map[string]bool
}

// Apply makes the input's settings. It returns false if it cannot, and Load then says why.
func (in Input) Apply() (Applied, bool) {
	p, err := in.parse()
	if err != nil {
		return Applied{}, false
	}
	in.applySettings(p.document)
	if p.document.Err() != nil {
		return Applied{}, false
	}
	return Applied{p.document.Root.Line(), p.document.Origins()}, true
}
