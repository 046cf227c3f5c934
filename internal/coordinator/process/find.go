package process

import (
	"os"
	"os/exec"
)

// Program returns what to start for a command's first word. That is the word itself, except that
// hustings means the running program if there is none on PATH.
func Program(word string) string {
	if word != "hustings" {
		return word
	}
	if _, err := exec.LookPath(word); err == nil {
		return word
	}
	self, err := os.Executable()
	if err != nil {
		return word
	}
	return self
}
