package format

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/hustings/hustings/internal/base/table"
	"github.com/hustings/hustings/internal/base/text"
)

// A project's vectors and partitions have a number for each vertex, and are its node attributes.

var pajekVector = regexp.MustCompile(`(?i)^\*\s*(?:vector|partition)\s+"?(.*?)(?:\.vec|\.clu)?"?$`)

// followVector notes, at the start of a section, which vector the lines below belong to, if any.
func (p *pajek) followVector(words [][]byte) {
	if p.nodeAttributes == nil {
		return
	}
	line := string(bytes.Join(words, []byte(" ")))
	if found := pajekVector.FindStringSubmatch(line); found != nil {
		if p.vector = p.nodeAttributes.column(found[1]); p.vector != nil && p.vectorLines[p.vector] > 0 {
			p.vector.fault = &table.Error{Line: p.line, Err: fmt.Errorf("a second vector is called %s; rename one", text.Quote(found[1]))}
		}
		p.vectorLines[p.vector] = p.line
	} else if !p.aside || !strings.HasPrefix(strings.ToLower(strings.TrimLeft(line, "* ")), "vertices") {
		p.vector = nil
	}
}

func (p *pajek) addToVector(words [][]byte) {
	for i := 0; p.vector != nil && i < len(words); i++ {
		p.vector.cells = append(p.vector.cells, nodeCell{text: string(words[i]), line: p.line})
	}
}

func (p *pajek) closeVectors() {
	for c, line := range p.vectorLines {
		if c != nil && c.fault == nil && len(c.cells) != p.count {
			c.fault = &table.Error{Line: line, Err: fmt.Errorf("the vector %s has %s, but needs one for each of the %d vertices",
				text.Quote(c.name), text.Count(len(c.cells), "number"), p.count)}
		}
	}
}
