package coordinator

// Forgive forgets the matches that waited in vain for an entrant, for a caller that keeps
// its own count of them.
func (e *Entrant) Forgive() {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.strikes = 0
}
