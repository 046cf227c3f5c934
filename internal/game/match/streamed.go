package match

import (
	"context"

	"github.com/hustings/hustings/internal/game/equilibrium"
)

// cellBytes is about how much memory the cells of an offline game may take at once.
const cellBytes = 6 << 20

func mostCells(setup *Setup) int { return max(cellBytes/(8*(len(setup.Seats)+3)), 4096) }

// Offline is the function of that name, for a whole history and in memory that does not grow with
// its rounds. A large game has no Cells, and makes them again in each pass. So when ctx ends, or the
// History has an error, what comes of it is wrong.
func (h *History) Offline(ctx context.Context) equilibrium.Game {
	setup, most := h.setup, mostCells(h.setup)
	g, fits := gather(setup, h.Reader(), most)
	if fits {
		return g
	}
	count, reader, block := len(setup.Seats), h.Reader(), g.Cells
	var draw Draw
	var seen *sightings
	if reader.Draw(0, &draw); len(draw.Rows) > 0 {
		seen = newSightings(setup, 1<<25)
	}
	for round := 0; seen != nil && round < setup.Rounds && ctx.Err() == nil; round++ {
		reader.Draw(round, &draw)
		for i := range draw.Rows {
			seen.times[seen.place(&draw, i)]++
		}
	}
	g.Cells, g.Blocks = nil, func(yield func(*equilibrium.Cells) bool) {
		block.Reset()
		more := true
		add := func(reach float64, opinions []float64, weight float64) {
			if block.Append(reach, opinions, weight); block.Len() == most {
				more = more && yield(block) && ctx.Err() == nil
				block.Reset()
			}
		}
		if seen != nil {
			times := seen.times
			for _, reaches := range setup.Reach {
				for i := 0; i < len(reaches) && more; i, times = i+1, times[seen.rows:] {
					for row, weight := range times[:seen.rows] {
						if weight > 0 {
							add(reaches[i], setup.Profiles[row*count:][:count], float64(weight))
						}
					}
				}
				if !more {
					return
				}
			}
		}
		for round := 0; seen == nil && round < setup.Rounds && more; round++ {
			reader.Draw(round, &draw)
			for i, reach := range setup.Reach[draw.Duration] {
				add(reach, draw.Opinions[i*count:][:count], 1)
			}
		}
		if more && block.Len() > 0 {
			yield(block)
		}
	}
	return g
}
