package model

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/hustings/hustings/internal/base/text"
)

// mostPromptBytes catches a wrong file before it is paid for in every round.
const mostPromptBytes = 1 << 20

// ReadPrompt reads the user's instructions, in whatever encoding their editor saved.
func ReadPrompt(name string) (string, error) {
	file, err := os.Open(name)
	if err != nil {
		return "", err
	}
	defer file.Close()
	source, err := text.Decode(file, "")
	if err != nil {
		return "", fmt.Errorf("%s: %w", text.Plain(name), err)
	}
	prompt, err := io.ReadAll(io.LimitReader(source, mostPromptBytes+1))
	if err != nil {
		return "", fmt.Errorf("%s: %w", text.Plain(name), err)
	}
	if len(prompt) > mostPromptBytes {
		return "", fmt.Errorf("%s is over %d MiB", text.Plain(name), mostPromptBytes>>20)
	}
	return strings.TrimSpace(strings.ReplaceAll(string(prompt), "\r\n", "\n")), nil
}
