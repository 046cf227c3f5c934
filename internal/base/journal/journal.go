// Package journal keeps lines of JSON in a file that a killed process can go on with.
package journal

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// Journal is a file that only this process appends to.
type Journal struct {
	file *os.File
	lock *flock.Flock
}

// ErrTaken is the error for a journal that another process has open.
var ErrTaken = errors.New("another process is writing to it")

// Open opens or makes a journal and its folder. It drops a last line that a kill cut short.
func Open(ctx context.Context, name string) (_ *Journal, err error) {
	dir, base := filepath.Split(name)
	if err := os.MkdirAll(filepath.Clean(dir), 0o777); err != nil {
		return nil, err
	}
	j := &Journal{lock: flock.New(filepath.Join(dir, "."+strings.TrimSuffix(base, ".jsonl")+".lock"))}
	brief, cancel := context.WithTimeout(ctx, time.Second) // for a process that was just killed
	defer cancel()
	// Some cluster file systems have no locks. That is no reason not to play.
	if _, err := j.lock.TryLockContext(brief, 10*time.Millisecond); errors.Is(err, context.DeadlineExceeded) {
		return nil, ErrTaken
	}
	if j.file, err = os.OpenFile(name, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666); err != nil {
		return nil, errors.Join(err, j.lock.Close())
	}
	var whole int64
	err = Read(name, func(_ int, line []byte) error {
		whole += int64(len(line))
		return nil
	})
	if err == nil {
		err = os.Truncate(name, whole)
	}
	if err != nil {
		return nil, errors.Join(err, j.Close())
	}
	return j, nil
}

// Read visits each whole line of a journal, which need not be open. Lines count from 1.
func Read(name string, visit func(number int, line []byte) error) error {
	file, err := os.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	for in, number := bufio.NewReader(file), 1; ; number++ {
		line, err := in.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if err := visit(number, line); err != nil {
			return err
		}
	}
}

// Append adds a value as one line.
func (j *Journal) Append(value any) error {
	line, err := json.Marshal(value)
	if err == nil {
		_, err = j.file.Write(append(line, '\n'))
	}
	if err != nil {
		return fmt.Errorf("cannot keep a result: %w", err)
	}
	return nil
}

// Empty removes every line.
func (j *Journal) Empty() error { return os.Truncate(j.file.Name(), 0) }

// Close waits for the disk, and lets go of the file.
func (j *Journal) Close() error { return errors.Join(j.file.Sync(), j.file.Close(), j.lock.Close()) }
