package parquet

import (
	"encoding/binary"
	"hash/crc32"
	"io"
	"math"

	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// Kind is what a column that is written holds.
type Kind int

// The kinds of column.
const (
	Whole       Kind = iota // int64
	Number                  // double
	MaybeNumber             // double, with null for NaN
	Text                    // UTF-8
)

// Field describes a column to be written.
type Field struct {
	Name string
	Kind Kind
}

// groupBytes is how much a Writer holds before it writes a group of rows.
const groupBytes = 16 << 20

// Writer streams a flat table. Each group of rows has one page for each column, of plain values
// compressed with zstd. A row's values are given in the order and with the kinds of the fields.
type Writer struct {
	out     io.Writer
	err     error // the first
	written int64
	meta    format.FileMetaData
	zstd    *zstd.Encoder

	pages          []page
	at, rows       int // the next column, and the rows in this group
	joined, packed []byte
}

type page struct {
	Field
	values      []byte
	present     []byte // a bit for each row, if the column may have nulls
	nulls       int64
	least, most int64 // of whole numbers
}

// NewWriter starts a table. Its errors come from EndRow and Close.
func NewWriter(out io.Writer, fields []Field) *Writer {
	w := &Writer{out: out, meta: format.FileMetaData{Version: 1, CreatedBy: "hustings", RowGroups: []format.RowGroup{}}}
	w.zstd, w.err = zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderCRC(false))
	w.meta.Schema = append(w.meta.Schema, format.SchemaElement{Name: "schema", NumChildren: thrift.New(int32(len(fields)))})
	for _, field := range fields {
		element := format.SchemaElement{Name: field.Name, Type: thrift.New(format.Double), RepetitionType: thrift.New(format.Required)}
		switch field.Kind {
		case Whole:
			element.Type.V = format.Int64
		case Number:
		case MaybeNumber:
			element.RepetitionType.V = format.Optional
		case Text:
			element.Type.V, element.ConvertedType, element.LogicalType.Value = format.ByteArray, thrift.New(deprecated.UTF8), &format.StringType{}
		}
		w.meta.Schema, w.pages = append(w.meta.Schema, element), append(w.pages, page{Field: field})
		w.meta.ColumnOrders = append(w.meta.ColumnOrders, format.ColumnOrder{Value: &format.TypeDefinedOrder{}})
	}
	w.write([]byte("PAR1"))
	return w
}

func (w *Writer) next() *page {
	w.at++
	return &w.pages[w.at-1]
}

// Whole adds a whole number to the row.
func (w *Writer) Whole(value int64) {
	p := w.next()
	if w.rows == 0 {
		p.least, p.most = value, value
	}
	p.least, p.most = min(p.least, value), max(p.most, value)
	p.values = binary.LittleEndian.AppendUint64(p.values, uint64(value))
}

// Number adds a number to the row.
func (w *Writer) Number(value float64) {
	p := w.next()
	if p.Kind == MaybeNumber {
		if w.rows%8 == 0 {
			p.present = append(p.present, 0)
		}
		if math.IsNaN(value) {
			p.nulls++
			return
		}
		p.present[w.rows/8] |= 1 << (w.rows % 8)
	}
	p.values = binary.LittleEndian.AppendUint64(p.values, math.Float64bits(value))
}

// Text adds text to the row.
func (w *Writer) Text(value string) {
	p := w.next()
	p.values = append(binary.LittleEndian.AppendUint32(p.values, uint32(len(value))), value...)
}

// EndRow ends a row.
func (w *Writer) EndRow() error {
	w.at, w.rows = 0, w.rows+1
	held := 0
	for i := range w.pages {
		held += len(w.pages[i].values)
	}
	if held >= groupBytes {
		w.writeGroup()
	}
	return w.err
}

// Close writes the last rows and the footer, without which the file cannot be read.
func (w *Writer) Close() error {
	w.writeGroup()
	footer := w.encode(&w.meta)
	w.write(append(binary.LittleEndian.AppendUint32(footer, uint32(len(footer))), "PAR1"...))
	return w.err
}

func (w *Writer) writeGroup() {
	group := format.RowGroup{NumRows: int64(w.rows), FileOffset: w.written, Ordinal: int16(min(len(w.meta.RowGroups), math.MaxInt16))}
	if w.rows == 0 || w.err != nil {
		return
	}
	for i := range w.pages {
		chunk := w.writePage(&w.pages[i])
		chunk.Type = w.meta.Schema[i+1].Type.V
		group.Columns = append(group.Columns, format.ColumnChunk{MetaData: chunk})
		group.TotalByteSize += chunk.TotalUncompressedSize
	}
	group.TotalCompressedSize = w.written - group.FileOffset
	w.meta.RowGroups, w.meta.NumRows, w.rows = append(w.meta.RowGroups, group), w.meta.NumRows+group.NumRows, 0
}

func (w *Writer) writePage(p *page) format.ColumnMetaData {
	data, statistics := p.values, format.Statistics{NullCount: p.nulls}
	if p.Kind == MaybeNumber { // first comes the size of one run of packed bits, and that run
		run := binary.AppendUvarint(nil, uint64(len(p.present))<<1|1)
		w.joined = binary.LittleEndian.AppendUint32(w.joined[:0], uint32(len(run)+len(p.present)))
		w.joined = append(append(append(w.joined, run...), p.present...), p.values...)
		data = w.joined
	}
	if p.Kind == Whole { // by these, a query skips the groups that it has no use for
		statistics.MinValue = binary.LittleEndian.AppendUint64(nil, uint64(p.least))
		statistics.MaxValue = binary.LittleEndian.AppendUint64(nil, uint64(p.most))
	}
	w.packed = w.zstd.EncodeAll(data, w.packed[:0])
	header := w.encode(&format.PageHeader{
		Type: format.DataPage, UncompressedPageSize: int32(len(data)), CompressedPageSize: int32(len(w.packed)), CRC: int32(crc32.ChecksumIEEE(w.packed)),
		DataPageHeader: thrift.New(format.DataPageHeader{
			NumValues: int32(w.rows), Encoding: format.Plain, DefinitionLevelEncoding: format.RLE, RepetitionLevelEncoding: format.RLE, Statistics: statistics,
		}),
	})
	chunk := format.ColumnMetaData{
		Encoding: []format.Encoding{format.Plain, format.RLE}, PathInSchema: []string{p.Name}, Codec: format.Zstd, NumValues: int64(w.rows),
		TotalUncompressedSize: int64(len(header) + len(data)), TotalCompressedSize: int64(len(header) + len(w.packed)),
		DataPageOffset: w.written, Statistics: statistics,
	}
	w.write(header)
	w.write(w.packed)
	p.values, p.present, p.nulls = p.values[:0], p.present[:0], 0
	return chunk
}

func (w *Writer) encode(header any) (data []byte) {
	if w.err == nil {
		data, w.err = thrift.Marshal(&compact, header)
	}
	return data
}

func (w *Writer) write(data []byte) {
	if w.err == nil {
		_, w.err = w.out.Write(data)
		w.written += int64(len(data))
	}
}
