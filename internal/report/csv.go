package report

import (
	"encoding/csv"
	"io"

	"github.com/hustings/hustings/internal/base/atomicfile"
	"github.com/hustings/hustings/internal/base/text"
)

// CSV writes a file with the rows that rows hands over. Cells may be users' text.
func CSV(name string, rows func(row func(cells ...string))) error {
	return atomicfile.Stream(name, 0o666, func(w io.Writer) error {
		out := csv.NewWriter(w)
		var safe []string
		rows(func(cells ...string) {
			safe = safe[:0]
			for _, cell := range cells {
				safe = append(safe, text.Cell(cell))
			}
			_ = out.Write(safe) // it keeps its first error
		})
		out.Flush()
		return out.Error()
	})
}
