package sweep

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hustings/hustings/internal/base/atomicfile"
	"github.com/hustings/hustings/internal/base/text"
)

const planFile = "sweep.json"

// ReadPlan reads the plan in a sweep's folder.
func ReadPlan(dir string) (*Plan, error) {
	name := filepath.Join(dir, planFile)
	data, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	plan := new(Plan)
	if err = json.Unmarshal(data, plan); err == nil || plan.Format > planFormat {
		err = plan.Check()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", text.Plain(name), err)
	}
	return plan, nil
}

// adopt makes the plan the folder's.
func (l *Ledger) adopt() error {
	stored := *l.Plan
	switch before, err := ReadPlan(l.Dir); {
	case errors.Is(err, fs.ErrNotExist):
		// A shard that is starting beside this one writes its plan before its journal.
		if _, err := os.Stat(filepath.Join(l.Dir, "matches.jsonl")); err == nil {
			return fmt.Errorf("%s has results but no %s, so nothing says what they are of; choose another folder", text.Plain(l.Dir), planFile)
		}
	case err != nil:
		return err
	case l.Plan.differs(before) != "":
		if hasResults(l.Dir) {
			return fmt.Errorf("%s holds results that must not be mixed with these: %s. Choose another folder with --out, or remove that one",
				text.Plain(l.Dir), l.Plan.differs(before))
		}
	default: // results that the plan leaves out still rest on their files
		stored.Named = l.Plan.namesWith(before)
		stored.Files = map[string]File{}
		maps.Copy(stored.Files, before.Files)
		maps.Copy(stored.Files, l.Plan.Files)
	}
	stored.Points = nil
	return atomicfile.Save(filepath.Join(l.Dir, planFile), func(w io.Writer) error {
		return streamJSON(w, &stored, listOf("points", slices.Values(l.Plan.Points)))
	})
}

func journals(dir string) (names []string) {
	entries, _ := os.ReadDir(dir) // the plan was just read from it
	for _, e := range entries {
		if strings.HasPrefix(e.Name(), "matches") && strings.HasSuffix(e.Name(), ".jsonl") {
			names = append(names, filepath.Join(dir, e.Name()))
		}
	}
	return names
}

// hasResults is false for a folder with nothing but failures, so that what caused them
// can be mended.
func hasResults(dir string) (found bool) {
	errFound := errors.New("found")
	for _, name := range journals(dir) {
		found = found || readEntries(name, func(_ int, e *entry) error {
			if e == nil || e.Result != nil {
				return errFound
			}
			return nil
		}) != nil
	}
	return found
}
