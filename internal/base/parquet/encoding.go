package parquet

import (
	"encoding/binary"
	"fmt"

	"github.com/parquet-go/parquet-go/format"
)

// values returns a page's next value, as the plain encoding has it, or false if there is
// none. A boolean is one byte.
type values func() ([]byte, bool)

var truths = []byte{0, 1}

// decode starts on the values of a page. The encodings are those of Parquet's Encodings.md.
func (c *column) decode(encoding format.Encoding, page []byte, count int32) error {
	if c.left = count; count < 0 {
		return errDamaged
	}
	switch whole := c.kind == format.Int32 || c.kind == format.Int64; {
	case encoding == format.Plain:
		c.values = c.plain(page)
	case encoding == format.PlainDictionary, encoding == format.RLEDictionary: //nolint:staticcheck // older files have the first
		indexes := new(runs)
		if len(page) > 0 {
			indexes.width, indexes.data = int(page[0]), page[1:]
		}
		c.values = func() ([]byte, bool) {
			if i, ok := indexes.next(); ok && i < uint64(len(c.dictionary)) {
				return c.dictionary[i], true
			}
			return nil, false
		}
	case encoding == format.RLE && c.kind == format.Boolean:
		data, _ := cutSized(&page) // with no data, the first value fails
		bits := &runs{data: data, width: 1}
		c.values = func() ([]byte, bool) {
			bit, ok := bits.next()
			return truths[bit&1:][:1], ok
		}
	case encoding == format.DeltaBinaryPacked && whole:
		numbers, value := newDeltas(page), make([]byte, 8)
		c.values = func() ([]byte, bool) {
			n, ok := numbers.next()
			binary.LittleEndian.PutUint64(value, uint64(n))
			return value[:c.width], ok
		}
	case encoding == format.DeltaLengthByteArray && c.kind == format.ByteArray:
		c.values = lengthsFirst(page)
	case encoding == format.DeltaByteArray && (c.kind == format.ByteArray || c.kind == format.FixedLenByteArray):
		c.values = c.sharedPrefixes(page)
	case encoding == format.ByteStreamSplit && c.width > 0:
		c.values = c.splitStreams(page)
	default:
		return fmt.Errorf("it has the encoding %v, which is not read; save it with pyarrow's defaults", encoding)
	}
	return nil
}

// cut takes n bytes off the start of data.
func cut(data *[]byte, n int) (taken []byte, ok bool) {
	if n < 0 || n > len(*data) {
		return nil, false
	}
	taken, *data = (*data)[:n], (*data)[n:]
	return taken, true
}

// cutSized takes off a length of four bytes, and as many bytes as that says.
func cutSized(data *[]byte) ([]byte, bool) {
	size, ok := cut(data, 4)
	if !ok {
		return nil, false
	}
	return cut(data, int(binary.LittleEndian.Uint32(size)))
}

func (c *column) plain(page []byte) values {
	switch c.kind {
	case format.Boolean:
		i := -1
		return func() ([]byte, bool) {
			i++
			bit, ok := bitsAt(page, i, 1)
			return truths[bit:][:1], ok
		}
	case format.ByteArray:
		return func() ([]byte, bool) { return cutSized(&page) }
	default:
		return func() ([]byte, bool) { return cut(&page, c.width) }
	}
}

// lengthsFirst reads strings that follow a list of their lengths.
func lengthsFirst(page []byte) values {
	lengths, rest := newDeltas(page), afterDeltas(page)
	return func() ([]byte, bool) {
		if n, ok := lengths.next(); ok {
			return cut(&rest, int(int32(n)))
		}
		return nil, false
	}
}

// sharedPrefixes reads strings that each start with some of the one before.
func (c *column) sharedPrefixes(page []byte) values {
	prefixes, suffixes := newDeltas(page), lengthsFirst(afterDeltas(page))
	var value []byte
	return func() ([]byte, bool) {
		shared, known := prefixes.next()
		suffix, ok := suffixes()
		if !known || !ok || shared < 0 || shared > int64(len(value)) {
			return nil, false
		}
		value = append(value[:shared], suffix...)
		return value, c.width == 0 || len(value) == c.width
	}
}

// splitStreams reads values whose first bytes all come first, then their second, and so on.
func (c *column) splitStreams(page []byte) values {
	i, count := -1, len(page)/c.width
	var value []byte
	return func() ([]byte, bool) {
		if i++; i >= count {
			return nil, false
		}
		value = value[:0]
		for k := range c.width {
			value = append(value, page[k*count+i])
		}
		return value, true
	}
}
