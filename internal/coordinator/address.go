package coordinator

import (
	"context"
	"crypto/tls"
	"fmt"
	"net"

	"github.com/hustings/hustings/internal/base/input"
	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/coordinator/endpoint"
	"github.com/hustings/hustings/internal/coordinator/stream"
)

// Address is what tickets say of their coordinator. With its key, it is a secret.
type Address struct {
	Listen    string `json:"listen"`
	Advertise string `json:"advertise"`
	Key       string `json:"key,omitempty"` // and the certificate, in PEM
}

// ListenAgain is Listen for a coordinator that takes over from one at another time, whose tickets
// are to work still. What Config.Endpoint leaves unsaid is as it was, and was may be empty. The
// holders of the tokens are told to keep trying until they are entered.
func (c *Coordinator) ListenAgain(ctx context.Context, was Address, tokens []string) (now Address, err error) {
	listener, err := c.listen(ctx, limit.Individuals, tokens, func(at endpoint.Endpoint) (*endpoint.Listener, error) {
		if was.Key != "" && at.Certificate == nil {
			certificate, err := tls.X509KeyPair([]byte(was.Key), []byte(was.Key))
			if err != nil {
				return nil, fmt.Errorf("the key that the tickets rest on is damaged: %w", err)
			}
			at.Certificate = &certificate
		}
		if at.Listen == "" && at.Advertise == "" {
			at.Advertise = was.Advertise
		}
		at.Listen = SamePort(at.Listen, was.Listen)
		if was.Listen == "" {
			listener, err := at.Open()
			return listener, input.Bad(err)
		}
		listener, err := at.Reopen(ctx)
		if err != nil && at.Listen != c.config.Endpoint.Listen {
			err = fmt.Errorf("%w; the tickets name that address, so free it, or choose another with --listen and hand out the new tickets", err)
		}
		return listener, input.Bad(err)
	})
	if err != nil {
		return now, err
	}
	if now = (Address{Listen: listener.Listen, Advertise: listener.Advertise}); listener.Certificate != nil {
		now.Key, err = endpoint.EncodeKey(listener.Certificate)
	}
	return now, err
}

// SamePort returns the address that is asked for, with the host and port of an earlier one where it leaves those open.
func SamePort(asked, was string) string {
	host, port, err := net.SplitHostPort(asked)
	_, before, known := net.SplitHostPort(was)
	switch {
	case asked == "":
		return was
	case err == nil && known == nil && (port == "" || port == "0"):
		return net.JoinHostPort(host, before)
	}
	return asked
}

func hashes(tokens []string) (all []string) {
	for _, token := range tokens {
		all = append(all, stream.Hash(token))
	}
	return all
}
