package parquet

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"sync"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

// column reads the pages of one column, in one group of rows at a time.
type column struct {
	name     string
	leaf     int
	kind     format.Type
	width    int // of a value in bytes; 0 if each has its own
	optional bool
	write    func(dst, value []byte) []byte

	table      *Reader
	pages      *bufio.Reader
	chunkBytes int64
	codec      format.CompressionCodec
	dictionary [][]byte
	left       int32 // values in this page, with the nulls
	present    *runs // nil if there are no nulls
	values     values
}

func (c *column) start(table *Reader, group format.RowGroup) error {
	chunk := group.Columns[c.leaf]
	meta := chunk.MetaData
	if chunk.FilePath != "" {
		return errors.New("its values are in another file")
	}
	start := meta.DataPageOffset
	if at := meta.DictionaryPageOffset; at > 0 && (at < start || start == 0) {
		start = at
	}
	if meta.Type != c.kind || meta.NumValues != group.NumRows || c.left != 0 ||
		start < 0 || meta.TotalCompressedSize < 0 || meta.TotalCompressedSize > table.file.Size()-start {
		return errDamaged
	}
	c.table, c.codec, c.chunkBytes, c.dictionary = table, meta.Codec, meta.TotalCompressedSize, nil
	c.pages = bufio.NewReaderSize(io.NewSectionReader(table.file, start, c.chunkBytes), int(min(c.chunkBytes, 1024)))
	return nil
}

// next appends the next value as text.
func (c *column) next(dst []byte) ([]byte, error) {
	for c.left == 0 {
		if err := c.readPage(); err != nil {
			return nil, err
		}
	}
	if c.left--; c.present != nil {
		if level, ok := c.present.next(); !ok || level > 1 {
			return nil, errDamaged
		} else if level == 0 {
			return dst, nil
		}
	}
	value, ok := c.values()
	if !ok {
		return nil, errDamaged
	}
	return c.write(dst, value), nil
}

func (c *column) readPage() error {
	var header format.PageHeader
	if err := decodeHeader(compact.NewReader(c.pages), &header); err != nil {
		return err
	}
	size := int(header.UncompressedPageSize)
	if header.CompressedPageSize < 0 || int64(header.CompressedPageSize) > c.chunkBytes || size < 0 {
		return errDamaged
	} else if size > pageBytes {
		return fmt.Errorf("it has a page larger than the limit of %d GiB", pageBytes>>30)
	}
	page := make([]byte, header.CompressedPageSize)
	_, err := io.ReadFull(c.pages, page)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || err == nil && header.CRC != 0 && uint32(header.CRC) != crc32.ChecksumIEEE(page) {
		return errDamaged
	} else if err != nil {
		return err
	}
	if err := c.table.allow(int64(max(size, len(page)))); err != nil {
		return err
	}
	switch {
	case header.Type == format.DictionaryPage && header.DictionaryPageHeader.Valid:
		return c.readDictionary(header.DictionaryPageHeader.V, page, size)
	case header.Type == format.DataPage && header.DataPageHeader.Valid:
		return c.readData(header.DataPageHeader.V, page, size)
	case header.Type == format.DataPageV2 && header.DataPageHeaderV2.Valid:
		return c.readDataV2(header.DataPageHeaderV2.V, page, size)
	}
	return errDamaged
}

func (c *column) readDictionary(header format.DictionaryPageHeader, page []byte, size int) (err error) {
	if page, err = c.unpack(page, size); err != nil {
		return err
	}
	if err := c.table.allow(24 * int64(header.NumValues)); err != nil { // the size of a slice
		return err
	}
	c.dictionary = nil
	for next := c.plain(page); len(c.dictionary) < int(header.NumValues); {
		value, ok := next()
		if !ok {
			return errDamaged
		}
		c.dictionary = append(c.dictionary, value)
	}
	return nil
}

func (c *column) readData(header format.DataPageHeader, page []byte, size int) (err error) {
	if page, err = c.unpack(page, size); err != nil {
		return err
	}
	if c.optional {
		levels, ok := cutSized(&page)
		if !ok || header.DefinitionLevelEncoding != format.RLE {
			return errDamaged
		}
		c.present = &runs{data: levels, width: 1}
	}
	return c.decode(header.Encoding, page, header.NumValues)
}

// readDataV2 reads the newer kind of page, in which the marks of nulls are not compressed.
func (c *column) readDataV2(header format.DataPageHeaderV2, page []byte, size int) (err error) {
	_, skipped := cut(&page, int(header.RepetitionLevelsByteLength))
	levels, ok := cut(&page, int(header.DefinitionLevelsByteLength))
	if size -= int(header.RepetitionLevelsByteLength) + len(levels); !skipped || !ok || size < 0 {
		return errDamaged
	}
	if c.optional {
		c.present = &runs{data: levels, width: 1}
	}
	if !header.IsCompressed.Valid || header.IsCompressed.V {
		if page, err = c.unpack(page, size); err != nil {
			return err
		}
	}
	return c.decode(header.Encoding, page, header.NumValues)
}

// zstdDecoder writes no more than its destination has room for.
var zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true), zstd.WithDecoderMaxMemory(pageBytes))
})

// unpack returns exactly size bytes, and never takes room for more.
func (c *column) unpack(packed []byte, size int) (page []byte, err error) {
	if c.codec == format.Uncompressed || size == 0 {
		return packed[:min(size, len(packed))], nil
	}
	page = make([]byte, size)
	n := 0
	switch c.codec {
	case format.Snappy:
		if n, err = snappy.DecodedLen(packed); n == size {
			page, err = snappy.Decode(page, packed)
		}
	case format.Zstd:
		var decoder *zstd.Decoder
		if decoder, err = zstdDecoder(); err == nil {
			page, err = decoder.DecodeAll(packed, page[:0])
			n = len(page)
		}
	case format.Gzip:
		var r io.Reader
		if r, err = gzip.NewReader(bytes.NewReader(packed)); err == nil {
			n, err = fill(page, r)
		}
	case format.Brotli:
		n, err = fill(page, brotli.NewReader(bytes.NewReader(packed)))
	case format.Lz4Raw:
		n, err = lz4.UncompressBlock(packed, page)
	default:
		return nil, fmt.Errorf("it is compressed with %v, which is not read; save it with snappy, zstd or gzip", c.codec)
	}
	if err != nil || n != size {
		return nil, errDamaged
	}
	return page, nil
}

// fill reads all of r into page, and on to its checksum.
func fill(page []byte, r io.Reader) (int, error) {
	n, err := io.ReadFull(r, page)
	if err == nil {
		if _, err := io.ReadFull(r, make([]byte, 1)); !errors.Is(err, io.EOF) {
			return 0, errDamaged
		}
	}
	return n, err
}
