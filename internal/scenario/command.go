package scenario

import "strings"

// FileOf returns the file that a word of a command may name, and what stands before it. That is the
// whole word, but for a language model's --prompt=FILE.
func FileOf(word string) (flag, file string) {
	file = strings.TrimPrefix(word, "--prompt=")
	return word[:len(word)-len(file)], file
}
