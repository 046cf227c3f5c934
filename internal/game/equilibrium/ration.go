package equilibrium

// Where budgets differ by many orders of magnitude, the rounding in one influencer's spending can hide
// another's answer, and the search wanders for hundreds of thousands of passes. These bound it by a count,
// so that it gives up at the same place on every machine.
const (
	usualPasses   = 20     // are free in every solve
	reservePasses = 20_000 // are for what it needs beyond those

	// A strategy solves in every round, and has less.
	moveReserve = 5000
	moveIncome  = 100 // passes that go back to its reserve with each move
	moveWork    = 1e9 // passes times investments, in one solve
)

// ration is a Solver's account of its passes. With the zero value, each solve has a full reserve.
type ration struct {
	shared bool // solves draw on one reserve
	moving bool // they are for a strategy's moves
	drawn  int
}

// ShareReserve bounds the work of all the solves to come together, as suits the steps of one iteration.
func (s *Solver) ShareReserve() { s.ration.shared = true }

// NextMove says that a strategy begins a move. A rare hard move can then use a reserve of work, but a
// match of such moves soon uses it up.
func (s *Solver) NextMove() {
	s.ration = ration{shared: true, moving: true, drawn: max(s.ration.drawn-moveIncome, 0)}
}

// left returns the passes of the reserve that a solve may use, with so many investments in each.
func (r *ration) left(investments int) int {
	if r.moving {
		return min(moveReserve-r.drawn, max(moveWork/max(investments, 1), moveIncome))
	}
	return reservePasses - r.drawn
}

// charge takes the passes of the solve that has just ended from a shared reserve.
func (s *Solver) charge() {
	if s.ration.shared {
		s.ration.drawn += min(max(s.passes-usualPasses, 0), s.ration.left(1))
	}
}

// exhausted reports whether the solve under way has had its passes.
func (s *Solver) exhausted() bool {
	return s.passes >= usualPasses+s.ration.left(s.cells*len(s.prices))
}
