package scenario

import (
	"slices"

	"github.com/hustings/hustings/internal/scenario/yaml"
)

// parsed is an Input's text before any setting.
type parsed struct {
	source   string
	notes    []string
	document *yaml.Document
}

// Parsed returns an Input for many loads with different settings, which spares each the parsing.
// Its Name and Data must not change. A long text is left as it is, since its tree is costly to keep.
func (in Input) Parsed() Input {
	if len(in.Data) <= 1<<16 {
		in.parsed, _ = in.parse() // each load then finds the fault
	}
	return in
}

// parse returns what is the caller's to change.
func (in Input) parse() (*parsed, error) {
	if p := in.parsed; p != nil {
		return &parsed{p.source, slices.Clone(p.notes), p.document.Copy()}, nil
	}
	source, notes, err := decode(in)
	if err != nil {
		return nil, err
	}
	return &parsed{source, notes, yaml.Parse(in.Name, source)}, nil
}
