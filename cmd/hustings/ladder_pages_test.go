//go:build linux

package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

func TestALaddersPagesInABrowser(t *testing.T) {
	l := openLadder(t, []string{markup}, "--set", "name="+markup, "--set", "influencers.red.name="+markup)
	s, held, _ := holding(t, 4)
	s.Strategy = misplaying(t)
	l.join(markup, markup, s)
	<-held
	b := browse(t, l.host.origin+"/ladder", phone)
	enter := func(selector, text string) {
		b.eval(fmt.Sprintf("document.querySelector(%q).value = %q", selector, text))
	}
	b.sees("1 entrant · 1 online", "learner", "3 rounds missed")
	b.keepsText()
	enter("input", "nonsense")
	b.press("Open")
	b.until(`document.querySelector(".own [role=alert]").textContent.includes("ticket")`)
	enter("input", l.ticket(markup))
	b.press("Open")
	b.sees("Latest matches of mine "+markup, "1 round negative, first in round 2")
	if b.keepsText(); b.eval("location.hash") != "" {
		t.Error("the token is in sight")
	}
	b.press("Replay")
	b.sees("Round 1 of 4", "Your move came after")
	b.press("Next")
	b.sees("Round 2 of 4", "Missed (negative)", "6 of 6 individuals")

	b.do(chromedp.Navigate(l.hostPage()))
	b.sees("Add entrants")
	enter("textarea", "Doe, Jane\n\nName")
	b.press("Add")
	b.sees("2 entrants entered", "3 entrants · 1 online", "Doe, Jane")
	if strings.Contains(b.eval("document.body.innerHTML"), l.entrant("Name").token) {
		t.Error("a page's link is shown unasked")
	}
	old := l.ticket("Name")
	b.press("Show tickets")
	b.press("Replace")
	if b.sees("stop working at once"); l.ticket("Name") != old {
		t.Error("a ticket was replaced without a confirmation")
	}
	b.keepsText()
	b.press("Replace it")
	if b.sees("Name has a new ticket"); l.ticket("Name") == old {
		t.Error("the ticket is as it was")
	}
	b.until(fmt.Sprintf("document.body.innerHTML.includes(%q)", l.entrant("Name").token))
	b.press("Close the ladder")
	b.until(`document.querySelector(".chip").textContent === "closed"`)
	b.press("Reopen the ladder")
	b.until(`document.querySelector(".chip").textContent === "open"`)
}
