package arena

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/hustings/hustings/internal/coordinator"
)

func TestAnAddressDatesFromItsLastChange(t *testing.T) {
	day := func(n int) time.Time { return time.Date(2026, 9, n, 0, 0, 0, 0, time.UTC) }
	origins := []string{"http://a", "http://a", "http://b", "http://b"}
	for kept, want := range map[string][]time.Time{
		`{"key": "new"}`: {day(1), day(1), day(3), day(3)},
		`{"key": "of a release", "pages": {"listen": "[::]:8080"}}`: {{}, {}, day(3), day(3)},
	} {
		file := []byte(kept)
		for i, origin := range origins { // each is a start of the arena
			a := new(Arena)
			if err := json.Unmarshal(file, &a.secrets); err != nil {
				t.Fatal(err)
			}
			a.secrets.notePages(coordinator.Pages{Listen: "[::]:8080"}, origin, day(i+1))
			if got := a.addressSince(); !got.Equal(want[i]) {
				t.Errorf("from %s, start %d: %v, want %v", kept, i+1, got, want[i])
			}
			file, _ = json.Marshal(a.secrets)
		}
	}
}
