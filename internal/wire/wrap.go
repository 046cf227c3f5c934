package wire

import (
	"context"

	hustingsv1 "github.com/hustings/hustings/proto/hustings/v1"
)

// Stream is an agent's end of one call of Play.
type Stream = hustingsv1.MatchService_PlayClient

type wrapperKey struct{}

// WithWrapper returns a context under which the Go SDK plays through wrap(stream), for each stream
// that it opens. It lets this program's own agents do what a strategy cannot, such as send a move
// after the strategy has returned.
func WithWrapper(ctx context.Context, wrap func(Stream) Stream) context.Context {
	return context.WithValue(ctx, wrapperKey{}, wrap)
}

// Wrap applies the context's wrapper to a stream, if it has one.
func Wrap(ctx context.Context, stream Stream) Stream {
	if wrap, ok := ctx.Value(wrapperKey{}).(func(Stream) Stream); ok {
		return wrap(stream)
	}
	return stream
}
