package yaml

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Keys lists a mapping's keys, in their order.
func (n *Node) Keys() (keys []string) {
	for _, child := range n.children {
		keys = append(keys, child.key)
	}
	return keys
}

var bareWord = regexp.MustCompile(`^-?[\pL\pN./][\pL\pN./_+-]*$`)

// Line writes a value as one line of YAML, with its keys sorted. Comments and layout
// make no difference to it, except that what may be decimal commas still look so.
func (n *Node) Line() string {
	word := func(s string, quoted bool) string {
		if quoted || !bareWord.MatchString(s) {
			return strconv.Quote(s)
		}
		return s
	}
	var parts []string
	switch n.kind {
	case null:
		return "null"
	case scalar:
		return word(n.text, n.quoted)
	case list:
		if n.doubtful {
			return n.respell(",")
		}
		for _, child := range n.children {
			parts = append(parts, child.Line())
		}
		return "[" + strings.Join(parts, ", ") + "]"
	default:
		for _, child := range n.children {
			parts = append(parts, word(child.key, false)+": "+child.Line())
		}
		slices.Sort(parts)
		return "{" + strings.Join(parts, ", ") + "}"
	}
}
