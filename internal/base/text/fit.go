package text

import (
	"strings"
	"unicode/utf8"
)

// Fit returns s as valid UTF-8 of at most so many bytes. Each run of bytes that is not UTF-8 becomes
// U+FFFD. Text that is too long is cut between two characters, and then ends in an ellipsis.
func Fit(s string, bytes int) string {
	const ellipsis = "…"
	s = strings.ToValidUTF8(s, string(utf8.RuneError))
	if len(s) <= bytes {
		return s
	}
	end := bytes - len(ellipsis)
	for !utf8.RuneStart(s[end]) {
		end--
	}
	return s[:end] + ellipsis
}
