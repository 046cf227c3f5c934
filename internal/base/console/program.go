package console

import (
	"os"
	"strings"
)

// Program returns the words with which the user can start this program again, with these arguments.
func Program(args ...string) []string {
	if strings.Contains(os.Args[0], "go-build") { // go run's file does not last
		return append([]string{"go", "run", "./cmd/hustings"}, args...)
	}
	return append([]string{os.Args[0]}, args...)
}
