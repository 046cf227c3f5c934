package student

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/hustings/hustings/internal/base/input"
	"github.com/hustings/hustings/internal/experiment/roster"
)

// Phones curl apostrophes and lengthen hyphens as they are typed.
var straighten = strings.NewReplacer("’", "'", "‘", "'", "ʼ", "'", "`", "'", "´", "'", "‐", "-", "‑", "-", "–", "-").Replace

// nameKey is the same for all ways to type one name.
func nameKey(name string) string { return roster.Key(straighten(name)) }

// TidyName returns a name that someone typed in its usual form, or says what is wrong with it.
func TidyName(typed string) (string, error) {
	name := roster.Tidy(typed)
	if err := roster.CheckName(name); err != nil {
		return "", input.Errorf("the name %w", err)
	}
	return name, nil
}

// typedName is a name that is to be looked up.
type typedName struct {
	key string
	// A name such as "Li Wei (1042)" has these two parts.
	baseKey, mark string
}

func readName(name string) typedName {
	typed := typedName{key: nameKey(name)}
	inside, closed := strings.CutSuffix(typed.key, ")")
	if at := strings.LastIndex(inside, "("); closed && at > 0 {
		typed.baseKey, typed.mark = strings.TrimSpace(inside[:at]), strings.TrimSpace(inside[at+1:])
	}
	return typed
}

// singlesOut reports whether a name has a letter, an id or an email that only this student's has.
func (t typedName) singlesOut(s Student) bool {
	if t.mark == "" {
		return false
	}
	if t.key == s.labelKey && s.labelKey != s.nameKey {
		return true
	}
	if t.mark != nameKey(s.ID) && t.mark != nameKey(s.Email) {
		return false
	}
	wasCalled := slices.ContainsFunc(s.FormerNames, func(name string) bool { return nameKey(name) == t.baseKey })
	return wasCalled || t.baseKey == s.nameKey || t.baseKey == s.listedKey
}

// fits reports whether a name is the student's, as the host or the roster has it.
func (t typedName) fits(s Student) bool { return t.key == s.nameKey || t.key == s.listedKey }

// Called returns those of some students whom a name may mean.
func Called(name string, among []Student) []Student {
	typed := readName(name)
	if found := filter(among, typed.singlesOut); found != nil {
		return found
	}
	return filter(among, typed.fits)
}

// ShowsID reports whether a name is that of one of some students, followed by what may be an id or an email.
// As a new student's name, it would put that on the screen.
func ShowsID(name string, among []Student) bool {
	typed := readName(name)
	hasBase := func(s Student) bool { return !s.Guest() && s.nameKey == typed.baseKey }
	return strings.ContainsAny(typed.mark, "0123456789@") && slices.ContainsFunc(among, hasBase)
}

// Lookup returns everyone who has a text as their id, email or name.
func (l List) Lookup(given string) []Student {
	typed := readName(given)
	if typed.key == "" {
		return nil
	}
	return filter(l.All(), func(s Student) bool {
		return sameID(s.ID, strings.TrimSpace(given)) || nameKey(s.Email) == typed.key || typed.singlesOut(s) || typed.fits(s)
	})
}

func sameID(a, b string) bool { return strings.EqualFold(a, b) }

// Similar returns those of some students whose names have the same words as a typed one, in any order
// and with or without accents. One of the two may also have further names in the middle.
func Similar(name string, among []Student) []Student {
	typed := words(name)
	return filter(among, func(s Student) bool {
		shorter, longer := typed, words(s.Name)
		if len(shorter) > len(longer) {
			shorter, longer = longer, shorter
		}
		lacksAWord := slices.ContainsFunc(shorter, func(word string) bool { return !slices.Contains(longer, word) })
		saysEnough := len(shorter) >= 2 || len(shorter) == 1 && len(longer) == 1
		return saysEnough && !lacksAWord
	})
}

func words(name string) []string {
	bare := strings.Map(func(r rune) rune {
		if r == '\'' || unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(nameKey(name)))
	return strings.FieldsFunc(bare, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsPunct(r) })
}

// Namesakes lists the names that several of some students have.
func Namesakes(among []Student) []string {
	names, bearers := []string{}, map[string]int{}
	for _, s := range among {
		if s.ID == "" && s.Email == "" {
			continue // they have nothing but their letter to go by
		}
		bearers[s.nameKey]++
		if bearers[s.nameKey] == 2 {
			names = append(names, s.Name)
		}
	}
	return names
}

// Includes reports whether one of some students has a number.
func Includes(students []Student, number int) bool {
	return slices.ContainsFunc(students, func(s Student) bool { return s.Number == number })
}

func filter(students []Student, wanted func(Student) bool) (found []Student) {
	for _, s := range students {
		if wanted(s) {
			found = append(found, s)
		}
	}
	return found
}
