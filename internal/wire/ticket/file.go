package ticket

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/hustings/hustings/internal/base/atomicfile"
	"github.com/hustings/hustings/internal/base/text"
)

// WritePrivate writes a secret to a file that only its owner can read.
func WritePrivate(name, content string) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o700); err != nil {
		return err
	}
	return atomicfile.Write(name, []byte(content), 0o600)
}

// File is the name in dir of someone's ticket.
func File(dir, holder string) string { return filepath.Join(dir, text.FileName(holder)+".ticket") }

// Write writes someone's ticket to its File, and returns that.
func Write(dir, holder, line string) (string, error) {
	file := File(dir, holder)
	if err := WritePrivate(file, line+"\n"); err != nil {
		return file, fmt.Errorf("cannot write the tickets: %w", err)
	}
	return file, nil
}
