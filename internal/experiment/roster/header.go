package roster

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hustings/hustings/internal/base/table"
	"github.com/hustings/hustings/internal/base/text"
)

// The headings that platforms use, as table.Key gives them, with the best first.
var (
	wholeNames = strings.Fields("studentname fullname student name names displayname participant nombrecompleto vollständigername")
	firstNames = strings.Fields("firstname givenname first forename vorname prénom prenom nombre nome voornaam")
	lastNames  = strings.Fields("lastname surname familyname last nachname nomdefamille nom apellidos apellido cognome sobrenome achternaam name")
	ids        = strings.Fields("sisuserid studentid idnumber studentnumber orgdefinedid matrikelnummer idnummer id userid username sisloginid")
	emails     = strings.Fields("email emailaddress mail emailadresse adressedecourriel courriel direccióndecorreo")
	roles      = strings.Fields("role roles rolle rôle")
)

// Canvas adds the first of these to its exports, and the others are roles.
var (
	madeUp = []string{"pointspossible", "studenttest", "teststudent"}
	staff  = []string{"teacher", "instructor", "noneditingteacher", "ta", "teachingassistant", "designer", "observer", "manager"}
)

// header says where a table has what. A column that it lacks is -1.
type header struct {
	name            []int
	id, email, role int
	width           int
}

// findHeader returns the header, which may stand under a title, and the rows below it.
func findHeader(rows []row, list bool, columns []string) (header, []row, error) {
	for i, r := range rows[:min(len(rows), 10)] {
		if h := readHeader(r.cells, columns); h.name != nil && (!list || i == 0) {
			return h, rows[i+1:], nil
		}
	}
	switch {
	case len(rows) == 0:
		return header{}, nil, errors.New("it is empty")
	case columns != nil:
		return header{}, nil, fmt.Errorf("no row has the heading %s; the first has %s", text.Few(columns), text.Few(rows[0].cells))
	case list:
		return header{name: []int{0}, id: -1, email: -1, role: -1}, rows, nil
	}
	return header{}, nil, fmt.Errorf("which of the columns %s has the names? Say so with --roster-column HEADING, or head it \"name\"", text.Few(rows[0].cells))
}

func readHeader(cells, columns []string) header {
	find := func(keys ...string) int {
		for _, key := range keys {
			if at := slices.IndexFunc(cells, func(cell string) bool { return table.Key([]byte(cell)) == key }); at >= 0 {
				return at
			}
		}
		return -1
	}
	h := header{id: find(ids...), email: find(emails...), role: find(roles...), width: len(cells)}
	for _, column := range columns {
		h.name = append(h.name, find(table.Key([]byte(column))))
	}
	if columns == nil {
		if h.name = []int{find(firstNames...), find(lastNames...)}; slices.Contains(h.name, -1) {
			h.name = []int{find(wholeNames...)}
		}
	}
	if slices.Contains(h.name, -1) {
		h.name = nil
	}
	return h
}

// student reads a row, and reports whether it is a student's.
func (h header) student(cells []string) (Student, bool) {
	cell := func(at int) string {
		if at < 0 || at >= len(cells) {
			return ""
		}
		return strings.TrimSpace(cells[at])
	}
	s := Student{ID: strings.TrimPrefix(cell(h.id), "#"), Email: cell(h.email)}
	for _, at := range h.name {
		s.Name = strings.TrimSpace(s.Name + " " + cell(at))
	}
	if h.width <= 1 {
		return s, true
	}
	s.Name = Tidy(s.Name)
	return s, s != Student{} && !slices.Contains(madeUp, table.Key([]byte(s.Name))) && !slices.Contains(staff, table.Key([]byte(cell(h.role))))
}
