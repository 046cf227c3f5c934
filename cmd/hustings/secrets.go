package main

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/coordinator/endpoint"
	"github.com/hustings/hustings/internal/coordinator/stream"
	"github.com/hustings/hustings/internal/scenario"
	"github.com/hustings/hustings/internal/store"
	"github.com/hustings/hustings/internal/wire/ticket"
)

const keyFile = "tls.pem"

func ticketFile(dir, seat string) string { return filepath.Join(dir, text.FileName(seat)+".ticket") }

func (h *hosted) writeTicket(dir string, seat int) error {
	err := ticket.WritePrivate(ticketFile(dir, h.scenario.Influencers[seat].Name), h.Listener.Ticket(h.Tokens[seat], false)+"\n")
	if err != nil {
		return fmt.Errorf("cannot write the tickets: %w", err)
	}
	return nil
}

// keepSecrets writes the tickets and the key to the match's private folder, and
// returns what the database may know of them.
func (h *hosted) keepSecrets() (hosting store.Hosting, err error) {
	hosting = store.Hosting{Mode: h.mode, FullSync: h.flags.fullSync}
	if slices.ContainsFunc(h.scenario.Influencers, func(i scenario.Influencer) bool { return i.Command != nil }) {
		hosting.Dir, err = filepath.Abs(h.Dir)
	}
	if h.flags.tickets != "" && err == nil {
		hosting.Tickets, err = filepath.Abs(h.flags.tickets)
	}
	if h.site != nil {
		hosting.Web, hosting.WebAdvertise, err = h.site.Address, h.flags.endpoint.Advertise, cmp.Or(err, h.keepWebToken())
	}
	if h.Listener != nil {
		hosting.Listen, hosting.Advertise = h.Listener.Listen, h.Listener.Advertise
		for j, token := range h.Tokens {
			hosting.TokenHashes = append(hosting.TokenHashes, fmt.Sprintf("%x", stream.Hash(token)))
			err = cmp.Or(err, h.writeTicket(h.lease.Dir(), j))
		}
		if h.Listener.Certificate != nil {
			err = cmp.Or(err, endpoint.WriteKey(filepath.Join(h.lease.Dir(), keyFile), h.Listener.Certificate))
		}
	}
	return hosting, cmp.Or(err, h.lease.Approve(h.scenario, hosting))
}

// recallSecrets takes the tokens and the key back from the private folder. Whatever
// is not there is made anew. It reports whether the old tickets all still work.
func (h *hosted) recallSecrets(hosting store.Hosting) (all bool, err error) {
	h.Tokens, all = coordinator.NewTokens(len(h.scenario.Influencers)), true
	for j, influencer := range h.scenario.Influencers {
		t, err := ticket.Find(ticketFile(h.lease.Dir(), influencer.Name))
		if err == nil && j < len(hosting.TokenHashes) && hosting.TokenHashes[j] == fmt.Sprintf("%x", stream.Hash(t.Token)) {
			h.Tokens[j] = t.Token
		} else {
			all = false
		}
	}
	file := filepath.Join(h.lease.Dir(), keyFile)
	switch certificate, err := tls.LoadX509KeyPair(file, file); {
	case err == nil:
		h.flags.endpoint.Certificate = cmp.Or(h.flags.endpoint.Certificate, &certificate)
	case !errors.Is(err, fs.ErrNotExist):
		return false, fmt.Errorf("%s: %w", file, err)
	}
	return all, nil
}
