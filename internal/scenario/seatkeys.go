package scenario

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/scenario/yaml"
)

// This file has how a setting names one seat, which may be one of several that an item with a count stands for.

// SeatKey is how the keys of a seat's settings start, as in influencers.red.
func (s *Scenario) SeatKey(seat int) string { return "influencers." + s.seatKeys[seat] }

// seatKey is the seat's name if a key can hold that, and otherwise the index of its item.
func seatKey(item *yaml.Node, index int, name string) string {
	isOneOfSeveral := item.Get("count") != nil
	fitsInAKey := item.Get("name").Is(name) && !strings.ContainsAny(name, ".=") && name != "*"
	if isOneOfSeveral || fitsInAKey {
		return name
	}
	return strconv.Itoa(index)
}

// applySettings makes an input's settings in its document.
func (in Input) applySettings(document *yaml.Document) {
	for _, setting := range in.Settings {
		if rest, isSeats := strings.CutPrefix(setting.Key, "influencers."); isSeats && document.Err() == nil {
			seat, _, _ := strings.Cut(rest, ".")
			singleOut(document.Root.Get("influencers"), seat)
		}
		document.Set(setting.Origin, setting.Key, setting.Value, exclusive)
	}
}

// singleOut turns an item with a count into one for each of its seats, if a setting names just one of them.
func singleOut(list *yaml.Node, seat string) {
	items := list.Items()
	if slices.ContainsFunc(items, func(item *yaml.Node) bool { return item.Get("name").Is(seat) }) {
		return
	}
	seats := 0
	for _, item := range items {
		count := item.Get("count")
		if !count.IsScalar() {
			seats++
			continue
		}
		several, _ := strconv.Atoi(count.Text()) // reading the scenario refuses what is no number
		var names []string
		for k := range min(several, limit.Influencers) {
			seats++
			if name := item.Get("name"); name.IsScalar() {
				names = append(names, fmt.Sprintf("%s-%d", strings.TrimSpace(name.Text()), k+1))
			} else {
				names = append(names, fmt.Sprintf("p%d", seats))
			}
		}
		if slices.Contains(names, seat) && several <= limit.Influencers {
			item.Repeat(names, "count")
			return
		}
	}
}
