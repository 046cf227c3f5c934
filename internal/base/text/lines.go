package text

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/hustings/hustings/internal/base/limit"
)

// Lines reads lines that end in LF, CRLF or CR.
type Lines struct {
	*bufio.Scanner
	Number int // of the last line read, from 1
}

// NewLines starts at the first line of r.
func NewLines(r io.Reader) *Lines {
	source := &watched{Reader: r}
	l := &Lines{Scanner: bufio.NewScanner(source)}
	l.Buffer(make([]byte, 1<<16), limit.LineBytes+len("\r\n"))
	// The Scanner offers a line from its start again after every read.
	searched := 0
	l.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		end := len(data)
		for i, c := range data[searched:] {
			if c <= '\r' && (c == '\n' || c == '\r') {
				end = searched + i
				break
			}
		}
		searched = 0
		switch rest := data[end:]; {
		case end > limit.LineBytes:
			return 0, nil, bufio.ErrTooLong
		case len(rest) > 1 && rest[0] == '\r' && rest[1] == '\n':
			return end + 2, data[:end], nil
		case len(rest) > 1, len(rest) == 1 && (rest[0] == '\n' || atEOF):
			return end + 1, data[:end], nil
		case atEOF && end > 0 && !source.failed: // half a line is no line
			return end, data, nil
		}
		searched = end
		return 0, nil, nil
	})
	return l
}

// Scan moves to the next line.
func (l *Lines) Scan() bool {
	l.Number++
	return l.Scanner.Scan()
}

// Err says why Scan stopped, unless it was the end.
func (l *Lines) Err() error {
	if errors.Is(l.Scanner.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("the line is longer than the limit of %d MiB", limit.LineBytes>>20)
	}
	return l.Scanner.Err()
}

type watched struct {
	io.Reader
	failed bool
}

func (w *watched) Read(p []byte) (int, error) {
	n, err := w.Reader.Read(p)
	w.failed = err != nil && !errors.Is(err, io.EOF)
	return n, err
}
