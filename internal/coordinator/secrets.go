package coordinator

import (
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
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
	pagesFrontFile = "web.json"
)

// Pages says where a match is shown, so that its links work again when it is resumed.
type Pages struct {
	Listen    string `json:"listen"`
	Advertise string `json:"advertise,omitempty"`
	Token     string `json:"token"`
	Front
}

// Front is how pages are reached, if not by plain HTTP at their own address.
type Front struct {
	URL string `json:"url,omitempty"` // of a reverse proxy
	// Cert and Key are the files for HTTPS.
	Cert string `json:"cert,omitempty"`
	Key  string `json:"key,omitempty"`
}

// Or fills in what these leave unsaid, from the pages of an earlier time. A URL or a
// certificate of "none" gives up the earlier one.
func (p Pages) Or(before Pages) Pages {
	p.Listen, p.Advertise, p.Token = SamePort(p.Listen, before.Listen), cmp.Or(p.Advertise, before.Advertise), cmp.Or(p.Token, before.Token)
	if p.URL = cmp.Or(p.URL, before.URL); p.Cert == "" {
		p.Cert, p.Key = before.Cert, before.Key
	}
	if p.URL == "none" {
		p.URL = ""
	}
	if p.Cert == "none" {
		p.Cert, p.Key = "", ""
	}
	return p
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
	h := m.hosted
	tickets := map[string]string{}
	for j, seat := range m.Setup().Seats {
		if h.tokens[j] != "" {
			tickets[seat.Name] = m.Ticket(j)
		}
	}
	secrets := ticket.Files(tickets)
	if h.pages.Token != "" {
		front, _ := json.Marshal(h.pages.Front) // it is strings
		secrets[pagesTokenFile] = h.pages.Token + "\n"
		secrets[pagesFrontFile] = string(front)
	}
	if h.listener != nil && h.listener.Certificate != nil {
		if secrets[keyFile], err = endpoint.EncodeKey(h.listener.Certificate); err != nil {
			return err
		}
	}
	if len(secrets) == 0 { // it has no address and runs no command, so anyone may resume it
		return nil
	}
	return m.lease.Approve(m.Scenario, m.stored(), secrets)
}

// recallSecrets takes back what keepSecrets wrote. Whatever is not there stays new. It returns
// the tickets as they were, and the certificate if there was one.
func (m *Match) recallSecrets(was store.Hosting) (tickets []string, _ *tls.Certificate, _ error) {
	h, dir := m.hosted, m.lease.Dir()
	token, _ := os.ReadFile(filepath.Join(dir, pagesTokenFile))
	h.pages = Pages{Listen: was.Web, Advertise: was.WebAdvertise, Token: strings.TrimSpace(string(token))}
	front, _ := os.ReadFile(filepath.Join(dir, pagesFrontFile))
	_ = json.Unmarshal(front, &h.pages.Front) // without it, the pages are plain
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
