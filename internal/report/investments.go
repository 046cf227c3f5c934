package report

import (
	"cmp"
	"context"
	"encoding/csv"
	"io"
	"strconv"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/scenario"
)

// InvestmentsCSV writes a row for each round, individual and influencer of the scenario that was solved.
func (e *Equilibrium) InvestmentsCSV(ctx context.Context, w io.Writer, s *scenario.Scenario) error {
	out, m := csv.NewWriter(w), len(e.Influencers)
	row := []string{"round", "individual", "influencer", "investment"}
	_ = out.Write(row) // a csv.Writer keeps its first error
	for round := 0; round < e.Rounds && ctx.Err() == nil && out.Error() == nil; round++ {
		row[0] = strconv.Itoa(round + 1)
		for at, b := range e.invested(round) {
			row[1], row[2], row[3] = text.Cell(s.Network.Name(at/m)), text.Cell(e.Influencers[at%m].Name), Float(b)
			_ = out.Write(row)
		}
	}
	out.Flush()
	return cmp.Or(ctx.Err(), out.Error())
}
