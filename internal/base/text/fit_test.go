package text_test

import (
	"testing"

	"github.com/hustings/hustings/internal/base/text"
)

func TestFit(t *testing.T) {
	for given, want := range map[string]string{
		"":            "",
		"12345678":    "12345678",
		"123456789":   "12345…",
		"1234é6789":   "1234…",
		"12😀3456":     "12…",
		"a\xff\xfeb":  "a\ufffdb",
		"1234567\xff": "12345…", // it is too long once it is mended
	} {
		if got := text.Fit(given, 8); got != want {
			t.Errorf("%q became %q, not %q", given, got, want)
		}
	}
}
