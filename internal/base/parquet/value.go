package parquet

import (
	"encoding/binary"
	"encoding/hex"
	"math"
	"math/big"
	"slices"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/hustings/hustings/internal/base/table"
)

var widths = map[format.Type]int{format.Boolean: 1, format.Int32: 4, format.Int64: 8, format.Int96: 12, format.Float: 4, format.Double: 8, format.ByteArray: 0}

func newColumn(element format.SchemaElement, leaf int) (*column, error) {
	c := &column{name: element.Name, leaf: leaf, kind: element.Type.V, optional: element.RepetitionType.V == format.Optional}
	var known bool
	if c.width, known = widths[c.kind]; c.kind == format.FixedLenByteArray {
		c.width, known = int(element.TypeLength.V), element.TypeLength.V > 0
	}
	if !known || !element.Type.Valid {
		return nil, errDamaged
	}
	c.write = writer(element, c.width)
	return c, nil
}

func signed(value []byte) int64 {
	if len(value) == 4 {
		return int64(int32(binary.LittleEndian.Uint32(value)))
	}
	return int64(binary.LittleEndian.Uint64(value))
}

// writer returns how a column's values become cells. Older files say what the values mean
// with a converted type, and newer ones with a logical type.
func writer(element format.SchemaElement, width int) func(dst, value []byte) []byte {
	converted := func(types ...deprecated.ConvertedType) bool {
		return element.ConvertedType.Valid && slices.Contains(types, element.ConvertedType.V)
	}
	kind, logical := element.Type.V, element.LogicalType.Value
	whole := kind == format.Int32 || kind == format.Int64
	integer, _ := logical.(*format.IntType)
	decimal, _ := logical.(*format.DecimalType)
	_, date := logical.(*format.DateType)
	_, moment := logical.(*format.TimestampType)
	_, half := logical.(*format.Float16Type)
	_, uuid := logical.(*format.UUIDType)
	switch {
	case kind == format.Boolean:
		return func(dst, value []byte) []byte { return append(dst, '0'+value[0]) }
	case kind == format.Float:
		return func(dst, value []byte) []byte {
			return table.AppendNumber(dst, float64(math.Float32frombits(binary.LittleEndian.Uint32(value))))
		}
	case kind == format.Double:
		return func(dst, value []byte) []byte {
			return table.AppendNumber(dst, math.Float64frombits(binary.LittleEndian.Uint64(value)))
		}
	case half && width == 2:
		return func(dst, value []byte) []byte {
			return table.AppendNumber(dst, table.HalfFloat(binary.LittleEndian.Uint16(value)))
		}
	case decimal != nil:
		return decimals(decimal.Scale, whole)
	case converted(deprecated.Decimal):
		return decimals(element.Scale.V, whole)
	case kind == format.Int96: // nanoseconds, then a Julian day
		return func(dst, value []byte) []byte {
			return time.Unix((signed(value[8:])-2440588)*86400, signed(value[:8])).UTC().AppendFormat(dst, time.RFC3339Nano)
		}
	case uuid:
		return hex.AppendEncode
	case !whole:
		return table.AppendText
	case date, converted(deprecated.Date):
		return func(dst, value []byte) []byte {
			return time.Unix(signed(value)*86400, 0).UTC().AppendFormat(dst, time.DateOnly)
		}
	case moment, converted(deprecated.TimestampMillis, deprecated.TimestampMicros):
		perSecond := int64(1e9)
		if converted(deprecated.TimestampMillis) || moment && logical.(*format.TimestampType).Unit.String() == "MILLIS" {
			perSecond = 1e3
		} else if converted(deprecated.TimestampMicros) || moment && logical.(*format.TimestampType).Unit.String() == "MICROS" {
			perSecond = 1e6
		}
		return func(dst, value []byte) []byte {
			return time.Unix(signed(value)/perSecond, signed(value)%perSecond*(1e9/perSecond)).UTC().AppendFormat(dst, time.RFC3339Nano)
		}
	case integer != nil && !integer.IsSigned, converted(deprecated.Uint32, deprecated.Uint64):
		return func(dst, value []byte) []byte {
			return strconv.AppendUint(dst, uint64(signed(value))&(1<<(8*width)-1), 10)
		}
	}
	return func(dst, value []byte) []byte { return strconv.AppendInt(dst, signed(value), 10) }
}

// decimals writes whole numbers that stand for themselves divided by 10^scale. Those that are
// not of an integer type are in two's complement, with the highest byte first.
func decimals(scale int32, whole bool) func(dst, value []byte) []byte {
	return func(dst, value []byte) []byte {
		n := new(big.Int)
		if whole {
			n.SetInt64(signed(value))
		} else if len(value) > 64 {
			return append(dst, "too large"...)
		} else if n.SetBytes(value); len(value) > 0 && value[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(value))))
		}
		if scale == 0 {
			return n.Append(dst, 10)
		}
		number, _ := strconv.ParseFloat(n.String()+"e"+strconv.Itoa(-int(scale)), 64) // out of range, it is infinite
		return table.AppendNumber(dst, number)
	}
}
