package journal

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestATornLineOfAnyLengthIsDroppedUnlessTheStepRefuses(t *testing.T) {
	refusal := errors.New("no")
	for _, whole := range []string{"", "1\n", strings.Repeat("1\n", 5000)} {
		for _, torn := range []int{0, 1, 4095, 4096, 9000} {
			name, before := filepath.Join(t.TempDir(), "j.jsonl"), whole+strings.Repeat("2", torn)
			if err := os.WriteFile(name, []byte(before), 0o600); err != nil {
				t.Fatal(err)
			}
			_, err := OpenAfter(t.Context(), name, func() error { return refusal })
			if data, _ := os.ReadFile(name); !errors.Is(err, refusal) || string(data) != before {
				t.Fatalf("a refusal gave %v, and left %d bytes of %d", err, len(data), len(before))
			}
			j, err := Open(t.Context(), name)
			if err != nil {
				t.Fatal(err)
			}
			err = errors.Join(j.Append(3), j.Close())
			if data, _ := os.ReadFile(name); err != nil || string(data) != whole+"3\n" {
				t.Errorf("%d bytes and %d torn became %d: %v", len(whole), torn, len(data), err)
			}
		}
	}
}
