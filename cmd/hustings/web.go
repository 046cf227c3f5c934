package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/web"
	"github.com/hustings/hustings/internal/wire/ticket"
)

// webFlags ask for pages.
type webFlags struct {
	on     bool
	listen string
}

func addWebFlags(cmd *cobra.Command, shows string) *webFlags {
	f := new(webFlags)
	cmd.Flags().BoolVar(&f.on, "web", false, "print a link to "+shows+", which stays up until Ctrl-C")
	cmd.Flags().StringVar(&f.listen, "web-listen", "", "serve the pages on `ADDR`, such as :8080 for phones to reach (default: a free port on loopback)")
	return f
}

func (f *webFlags) wanted() bool { return f.on || f.listen != "" }

// announce starts a site and shows the host's link, even under --quiet.
func (a *app) announce(site *web.Site, what string) {
	site.Start()
	a.Log.Log().Str("link", site.Link()).Msgf("%s: %s", what, site.Link())
	if !site.Loopback() {
		a.Log.Info().Msg("Keep that link to yourself. The pages are plain HTTP, so use a network that you trust.")
	}
}

// stayUp leaves the pages to their readers once the results are printed.
func (a *app) stayUp(ctx context.Context, site *web.Site) {
	a.Log.Info().Msgf("\nThe pages stay up until Ctrl-C: %s", site.Link())
	<-ctx.Done()
}

// paceFlags hold a match back for its audience.
type paceFlags struct {
	pace   string
	paused bool
}

func addPaceFlags(cmd *cobra.Command) *paceFlags {
	f := new(paceFlags)
	cmd.Flags().StringVar(&f.pace, "pace", "", "as --web, and play `N` rounds a second, or max (default: the match in 20 s; max if people play)")
	cmd.Flags().BoolVar(&f.paused, "paused", false, "as --web, and wait for the dashboard's Play")
	return f
}

const webTokenFile = "web.token"

// openSite opens the match's pages, if it is to have any. With the private folder of an
// earlier run, the old links work again. The caller closes the site.
func (h *hosted) openSite(private string) error {
	f, humans := h.flags, h.scenario.HasHumans()
	if !f.web.wanted() && !humans && *f.pacing == (paceFlags{}) {
		return nil
	}
	pace, valid := text.ParseNumber(f.pacing.pace)
	switch {
	case f.pacing.pace == "max" || f.pacing.pace == "" && humans:
		pace = 0
	case f.pacing.pace == "":
		pace = max(float64(h.scenario.Rounds)/20, 1)
	case !valid || !(pace >= web.SlowestPace && pace <= web.FastestPace):
		return input(fmt.Errorf("--pace is a number of rounds a second, from %v to %v, or max, but got %s", web.SlowestPace, web.FastestPace, text.Quote(f.pacing.pace)))
	}
	var token []byte
	if private != "" {
		token, _ = os.ReadFile(filepath.Join(private, webTokenFile)) // without it, there is a new one
	}
	var err error
	if h.site, err = web.Listen(f.web.listen, f.endpoint.Advertise, strings.TrimSpace(string(token))); err != nil {
		return input(fmt.Errorf("%w (--web-listen chooses the pages' address)", err))
	}
	h.live = h.site.ShowLive(&h.Host, h.scenario, pace, f.pacing.paused)
	return nil
}

func (h *hosted) closeSite() {
	if h.site != nil {
		h.site.Close()
	}
}

func (h *hosted) keepWebToken() error {
	return ticket.WritePrivate(filepath.Join(h.lease.Dir(), webTokenFile), h.site.Token+"\n")
}

func (h *hosted) showLinks() {
	const mostListed = 5
	log := h.app.Log
	h.announce(h.site, "Dashboard")
	class, seats := h.live.Invitations()
	if len(seats) > mostListed {
		log.Log().Str("link", class.Link).Msgf("The %d players each take a seat at: %s", len(seats), class.Link)
	} else {
		for _, seat := range seats {
			log.Log().Str("seat", seat.Name).Str("link", seat.Link).Msgf("Play as %s: %s", seat.Name, seat.Link)
		}
	}
	if seats != nil && h.site.Loopback() {
		log.Info().Msg("Only this machine can open these. For phones, add --web-listen :8080 and scan the dashboard's QR code.")
	}
	if h.flags.pacing.paused {
		log.Info().Msg("The match waits for the dashboard's Play.")
	}
}
