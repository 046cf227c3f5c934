package coordinator

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/hustings/hustings/internal/coordinator/endpoint"
	"github.com/hustings/hustings/internal/coordinator/stream"
	"github.com/hustings/hustings/internal/store"
	"github.com/hustings/hustings/internal/wire/ticket"
)

// The files in a stored match's private folder, beside its tickets.
const (
	keyFile        = "tls.pem"
	pagesTokenFile = "web.token"
)

// Pages says where a match is shown, so that its links work again when it is resumed.
type Pages struct {
	Listen    string `json:"listen"`
	Advertise string `json:"advertise,omitempty"`
	Token     string `json:"token"`
}

// Pages are as they were last kept, or empty.
func (m *Match) Pages() Pages { return m.hosted.pages }

// KeepPages notes where a hosted match is shown.
func (m *Match) KeepPages(ctx context.Context, pages Pages) error {
	if m.hosted.pages = pages; m.lease == nil {
		return nil
	}
	return m.rehost(ctx)
}

func (m *Match) rehost(ctx context.Context) error {
	if err := m.keepSecrets(); err != nil {
		return err
	}
	return m.lease.Rehost(ctx, m.stored())
}

// keepSecrets writes the tickets and the key to the match's private folder.
func (m *Match) keepSecrets() (err error) {
	h, dir := m.hosted, m.lease.Dir()
	for j, seat := range m.Setup().Seats {
		if h.tokens[j] != "" && err == nil {
			_, err = ticket.Write(dir, seat.Name, m.Ticket(j))
		}
	}
	if h.pages.Token != "" {
		err = cmp.Or(err, ticket.WritePrivate(filepath.Join(dir, pagesTokenFile), h.pages.Token+"\n"))
	}
	if h.listener != nil && h.listener.Certificate != nil {
		err = cmp.Or(err, endpoint.WriteKey(filepath.Join(dir, keyFile), h.listener.Certificate))
	}
	return cmp.Or(err, m.lease.Approve(m.Scenario, m.stored()))
}

// recallSecrets takes back what keepSecrets wrote. Whatever is not there stays new. It returns
// the tickets as they were, and the certificate if there was one.
func (m *Match) recallSecrets(was store.Hosting) (tickets []string, _ *tls.Certificate, _ error) {
	h, dir := m.hosted, m.lease.Dir()
	token, _ := os.ReadFile(filepath.Join(dir, pagesTokenFile))
	h.pages = Pages{was.Web, was.WebAdvertise, strings.TrimSpace(string(token))}
	tickets = make([]string, len(h.tokens))
	for j, seat := range m.Setup().Seats {
		t, err := ticket.Find(ticket.File(dir, seat.Name))
		if err == nil && h.tokens[j] != "" && j < len(was.TokenHashes) && was.TokenHashes[j] == stream.Hash(t.Token) {
			h.tokens[j], tickets[j] = t.Token, t.Text()
		}
	}
	file := filepath.Join(dir, keyFile)
	switch certificate, err := tls.LoadX509KeyPair(file, file); {
	case err == nil:
		return tickets, &certificate, nil
	case !errors.Is(err, fs.ErrNotExist):
		return nil, nil, fmt.Errorf("%s: %w", file, err)
	}
	return tickets, nil, nil
}
