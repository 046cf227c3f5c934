package yaml

import (
	"fmt"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/hustings/hustings/internal/base/text"
)

var (
	wholePart    = regexp.MustCompile(`^[-+−]?\d+$`)
	fractionPart = regexp.MustCompile(`^\d+([eE][-+]?\d+)? ?%?$`)
	leadingZero  = regexp.MustCompile(`^0\d`)
	// commaOrGap matches 2,5, and what is left in the middle of [2,5; 4,5] or [2,5 4,5].
	commaOrGap = regexp.MustCompile(`^[-+−]?[\d.]+%?[,; ]+[-+−]?\d`)
)

// markCommas doubts a list of numbers in which every comma without a space could be a
// decimal comma, if something tells those from the others: a space, or a 0 as in 2,05.
func (n *Node) markCommas(items []*yaml.Node) {
	joined, telling := false, false
	for i := 1; i < len(items); i++ {
		before, item := items[i-1], items[i]
		if item.Line != before.Line || item.Column != before.Column+len([]rune(before.Value))+1 {
			telling = true
			continue
		}
		if n.children[i-1].joined || !wholePart.MatchString(before.Value) || !fractionPart.MatchString(item.Value) {
			return
		}
		n.children[i].joined, joined = true, true
		telling = telling || leadingZero.MatchString(item.Value)
	}
	if !joined || !telling {
		return
	}
	for _, child := range n.children {
		if _, isNumber := text.ParseNumberOrPercent(child.text); !isNumber || child.quoted {
			return
		}
	}
	n.doubtful = true
}

// Expect says how many items a list must have. If it has that many, its commas cannot be
// decimal commas, and List does not ask.
func (n *Node) Expect(count int) { n.settled = len(n.children) == count }

// respell writes a doubtful list with mark in place of each doubtful comma.
func (n *Node) respell(mark string) string {
	var items strings.Builder
	for i, child := range n.children {
		if child.joined {
			items.WriteString(mark)
		} else if i > 0 {
			items.WriteString(", ")
		}
		items.WriteString(child.text)
	}
	return "[" + items.String() + "]"
}

func (n *Node) commaQuestion() string {
	spell := func(mark string) string { return text.Plain(text.Shorten(n.respell(mark), 60)) }
	return fmt.Sprintf("is %s, which seems to have decimal commas; write %s, or %s for %d numbers", spell(","), spell("."), spell(", "), len(n.children))
}
