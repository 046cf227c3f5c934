// Package input marks the errors that are the user's to mend. The program exits with 2 for those.
package input

import (
	"context"
	"errors"
	"fmt"
)

type bad struct{ error }

func (e bad) Unwrap() error { return e.error }

// Bad marks err, unless it is nil or an interruption.
func Bad(err error) error {
	if err == nil || errors.Is(err, context.Canceled) {
		return err
	}
	return bad{err}
}

// Errorf makes a marked error.
func Errorf(format string, args ...any) error { return Bad(fmt.Errorf(format, args...)) }

// IsBad reports whether err is marked.
func IsBad(err error) bool {
	_, marked := errors.AsType[bad](err)
	return marked
}
