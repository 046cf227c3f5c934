// Package format reads network files. Each format has a file here, whose reader hands
// individuals and links to a builder; the builder applies the conventions that all share.
package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/hustings/hustings/internal/base/npy"
	"github.com/hustings/hustings/internal/base/parquet"
	"github.com/hustings/hustings/internal/base/table"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/base/unpack"
	"github.com/hustings/hustings/internal/network"
)

// Options are the user's decisions about a file. The zero value decides nothing.
type Options struct {
	table.Options
	Format       string // one of Names
	Directed     *bool
	Reverse      bool // a link from a to b means that b listens to a
	Unscaled     bool // keep the weights as they are
	DropNegative bool
	// Weight names the column or attribute that holds the weights, or is "none".
	Weight string
	// Source and Target name an edge list's columns. A column may go by its number.
	Source, Target string
	Header         *bool // whether a table's first row names its columns
	// TwoMode says what to do with a network of two kinds of node. It is one of TwoModes, or empty.
	TwoMode string
	// NA is "missing" or "name": what a target such as NA is.
	NA string
	// Member names the file to read in an archive, or the array in an .npz.
	Member string
	// NodeAttributes names those to keep for File.NodeAttribute.
	NodeAttributes []string
}

// File is a network with an account of how it was read.
type File struct {
	Network   *network.Network
	Format    string   // one of Names
	Details   []string // such as the encoding and the columns
	Direction string   // directed, undirected or mixed
	Weights   string   // where the weights were found; empty if there are none
	Notes     []string // what was dropped or assumed

	name           string // as errors give it
	nodeAttributes *nodeAttributes
}

// reader is one format.
type reader struct {
	name       string
	extensions []string
	// recognises looks at the start of the text, from its first character that is not
	// white space.
	recognises func(head []byte) bool
	read       func(r io.Reader, b *builder) error
}

// The formats that are tables are told apart by their cells, not by a reader's head.
const (
	edgeList      = "edge-list"
	matrix        = "matrix"
	laplacian     = "laplacian"
	adjacencyList = "adjacency-list"
)

// TwoModes are the choices for Options.TwoMode: keep both sides, project on one, or say that
// there is only one kind of node.
var TwoModes = []string{"both", "rows", "columns", "no"}

// Names lists the formats.
func Names() []string {
	names := []string{edgeList, matrix, laplacian, adjacencyList}
	for _, r := range readers {
		names = append(names, r.name)
	}
	return names
}

// Read reads the network in r. Its errors start with name, then any member of an archive and,
// if they have one, the line.
func Read(name string, r io.Reader, options Options) (*File, error) {
	b := &builder{options: options, nodeAttributes: newNodeAttributes(options.NodeAttributes)}
	d := &descent{b: b, wanted: options.Member}
	err := d.read(name, r)
	if fault, ok := errors.AsType[*table.Error](err); ok {
		b.line, err = fault.Line, fault.Err
	}
	if name = strings.Join(append([]string{name}, d.entered...), "/"); err != nil && b.line > 0 {
		return nil, fmt.Errorf("%s:%d: %w", name, b.line, err)
	}
	if err == nil {
		err = b.finish()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	b.file.name, b.file.nodeAttributes = name, b.nodeAttributes
	return new(b.file), nil
}

func (d *descent) read(name string, r io.Reader) error {
	if format := d.b.options.Format; format != "" && !slices.Contains(Names(), format) {
		return fmt.Errorf("there is no format %s; %s", text.Quote(format), text.Suggest(format, Names()))
	}
	f, err := unpack.Open(name, r)
	if err != nil {
		return err
	}
	defer f.Close()
	return d.enter(f)
}

// readFile reads a file that is no archive.
func (b *builder) readFile(f *unpack.File) error {
	head := bytes.Clone(f.Head())
	switch {
	case unpack.Starts(head, npy.Mark):
		return readArray(f, b)
	case unpack.Starts(head, parquet.Mark):
		return readParquet(f, b)
	}
	refusal := refuseBinary(head)
	if refusal != nil && b.options.Format == "" {
		return refusal
	}
	err := b.readText(f.Name, f)
	if err == nil {
		return f.Finish()
	}
	if refusal == nil && (errors.Is(err, text.ErrNotText) || bytes.Contains(head, []byte{0, 0, 0, 0}) && !f.IsArchive()) {
		refusal = refuseExtension(f.Name)
	}
	if refusal != nil {
		b.line = 0
		return refusal
	}
	return err
}

// readText reads text or a workbook.
func (b *builder) readText(name string, r io.Reader) error {
	source, err := text.Decode(r, b.options.Encoding)
	if err != nil {
		return err
	}
	if chosen := choose(name, source, b.options.Format); chosen != nil {
		b.file.Format = chosen.name
		err = chosen.read(source, b)
	} else if err = refuseText(name, source, b.options); err == nil {
		err = readTable(name, source, b)
	}
	if encoding := source.Encoding(); encoding != "UTF-8" {
		b.file.Details = append(b.file.Details, encoding)
	}
	if source.Guessed() {
		b.note("%s", b.options.GuessedEncoding())
	}
	return err
}

// choose goes by the content first and by the name second. It returns nil for a table.
func choose(name string, source *text.Source, format string) *reader {
	head, _ := source.Peek(text.HeadSize) // the reader meets any error again
	head = bytes.TrimSpace(head)
	extension := extensionOf(name)
	for _, fits := range []func(reader) bool{
		func(r reader) bool { return r.name == format },
		func(r reader) bool { return format == "" && !source.Zip && r.recognises(head) },
		func(r reader) bool { return format == "" && !source.Zip && slices.Contains(r.extensions, extension) },
	} {
		if i := slices.IndexFunc(readers, fits); i >= 0 {
			return &readers[i]
		}
	}
	return nil
}

func extensionOf(name string) string { return strings.ToLower(path.Ext(name)) }
