package ticket

import (
	"os"
	"path/filepath"

	"github.com/hustings/hustings/internal/base/atomicfile"
)

// WritePrivate writes a secret to a file that only its owner can read.
func WritePrivate(name, content string) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o700); err != nil {
		return err
	}
	return atomicfile.Write(name, []byte(content), 0o600)
}
