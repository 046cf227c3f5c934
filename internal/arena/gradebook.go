package arena

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/hustings/hustings/internal/base/input"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/report"
)

// sheet is a table whose cells are strings, ints, float64s or nil.
type sheet struct {
	name    string
	columns []string
	rows    [][]any
}

func number(v *float64) any {
	if v == nil {
		return nil
	}
	return *v
}

// sheets are the gradebook: one for all the rooms and one for all the ladders, if there are any.
func (s *Standings) sheets() (all []sheet) {
	games := sheet{name: "games", columns: strings.Fields("room game started scenario name id email state group match seat place utility nash_utility regret rounds missed bot_played")}
	for _, r := range s.Rooms {
		for _, g := range r.grades {
			row := []any{r.Name, g.Game, g.Started.Format(time.RFC3339), g.Scenario, g.Name, g.ID, g.Email, g.State}
			if x := g.Result; x != nil {
				row = append(row, x.Group, x.Match, x.Seat, x.Place, x.Utility, number(x.NashUtility), x.Regret, g.Rounds, x.Missed, spans(x.BotRounds))
			}
			games.rows = append(games.rows, row)
		}
	}
	ladders := sheet{name: "ladders", columns: strings.Fields("ladder name id email agent place score low high ahead_of_next regret matches counted missed left")}
	for _, l := range s.Ladders {
		for i, r := range l.Entrants() {
			row := []any{l.Name, r.Name, r.Student.ID, r.Student.Email, r.Agent, nil, number(r.Score), number(r.Low), number(r.High), nil, number(r.Regret), r.Matches, r.Counted, r.Missed, r.Left}
			if r.Score != nil {
				row[5] = i + 1
			}
			if r.AheadOfNext != nil {
				row[9] = *r.AheadOfNext
			}
			ladders.rows = append(ladders.rows, row)
		}
	}
	if len(s.Rooms) > 0 || len(s.Ladders) == 0 {
		all = append(all, games)
	}
	if len(s.Ladders) > 0 {
		all = append(all, ladders)
	}
	return all
}

// Gradebook returns what writes the gradebook, in the format of an extension.
func Gradebook(extension string) (func(*Standings, io.Writer) error, error) {
	switch strings.ToLower(extension) {
	case ".csv":
		return (*Standings).writeCSV, nil
	case ".xlsx":
		return (*Standings).writeWorkbook, nil
	}
	return nil, input.Errorf("the gradebook's name must end in .csv or .xlsx")
}

// writeCSV puts the sheets in one table, which has the columns of both.
func (s *Standings) writeCSV(w io.Writer) error {
	sheets, rows := s.sheets(), [][]string{nil}
	for _, sheet := range sheets {
		for _, column := range sheet.columns {
			if !slices.Contains(rows[0], column) {
				rows[0] = append(rows[0], column)
			}
		}
	}
	for _, sheet := range sheets {
		for _, cells := range sheet.rows {
			row := make([]string, len(rows[0]))
			for i, cell := range cells {
				switch at := slices.Index(rows[0], sheet.columns[i]); value := cell.(type) {
				case string:
					row[at] = text.Cell(value)
				case float64:
					row[at] = report.Float(value)
				case int, bool:
					row[at] = fmt.Sprint(value)
				}
			}
			rows = append(rows, row)
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func (s *Standings) writeWorkbook(w io.Writer) error {
	book := excelize.NewFile()
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	for _, sheet := range s.sheets() {
		_, failed := book.NewSheet(sheet.name)
		last, _ := excelize.ColumnNumberToName(len(sheet.columns)) // it has few
		err = cmp.Or(err, failed, book.SetSheetRow(sheet.name, "A1", &sheet.columns), book.SetRowStyle(sheet.name, 1, 1, bold),
			book.SetColWidth(sheet.name, "A", last, 16), book.SetPanes(sheet.name, &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
		for i, row := range sheet.rows {
			err = cmp.Or(err, book.SetSheetRow(sheet.name, fmt.Sprint("A", i+2), &row))
		}
	}
	if err = cmp.Or(err, book.DeleteSheet("Sheet1")); err == nil {
		err = book.Write(w)
	}
	return errors.Join(err, book.Close())
}
