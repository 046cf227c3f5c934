package parquet

import "encoding/binary"

// bitsAt returns number i of those that are packed in width bits each, lowest bit first.
func bitsAt(data []byte, i, width int) (value uint64, ok bool) {
	if (i+1)*width > 8*len(data) {
		return 0, false
	}
	for got := 0; got < width; {
		at := i*width + got
		value |= uint64(data[at/8]>>(at%8)) << got
		got += 8 - at%8
	}
	return value & (1<<width - 1), true
}

func cutVarint(data *[]byte) (uint64, bool) {
	value, n := binary.Uvarint(*data)
	*data = (*data)[max(n, 0):]
	return value, n > 0
}

func cutSigned(data *[]byte) (int64, bool) {
	zigzag, ok := cutVarint(data)
	return int64(zigzag>>1) ^ -int64(zigzag&1), ok
}

// runs reads numbers that come in runs, each of one repeated value or of packed ones.
type runs struct {
	data         []byte
	width        int
	run          []byte
	repeated     bool
	done, length int
}

func (r *runs) next() (uint64, bool) {
	for r.done == r.length {
		header, ok := cutVarint(&r.data)
		if !ok || header > 1<<32 || r.width > 32 {
			return 0, false
		}
		size := (r.width + 7) / 8
		if r.done, r.length, r.repeated = 0, int(header>>1), header&1 == 0; !r.repeated {
			size, r.length = r.length*r.width, r.length*8
		}
		r.run, _ = cut(&r.data, min(size, len(r.data))) // some writers leave out the last run's padding
	}
	if r.done++; r.repeated {
		return bitsAt(r.run, 0, 8*((r.width+7)/8))
	}
	return bitsAt(r.run, r.done-1, r.width)
}

// deltas reads numbers by their differences. Those come in blocks, each with its least
// difference, and each block in parts that have their own width in bits.
type deltas struct {
	data            []byte
	parts, partSize int
	left            uint64
	value, least    int64
	started         bool
	widths, part    []byte
	width, done     int
}

func newDeltas(data []byte) *deltas {
	blockSize, _ := cutVarint(&data) // if one fails, so does the last
	parts, _ := cutVarint(&data)
	count, _ := cutVarint(&data)
	first, ok := cutSigned(&data)
	if !ok || parts == 0 || blockSize > 1<<20 || parts > blockSize || blockSize%(8*parts) != 0 {
		return new(deltas)
	}
	size := int(blockSize / parts)
	return &deltas{data: data, parts: int(parts), partSize: size, done: size, left: count, value: first}
}

func (d *deltas) nextPart() (ok bool) {
	if len(d.widths) == 0 {
		if d.least, ok = cutSigned(&d.data); ok {
			d.widths, ok = cut(&d.data, d.parts)
		}
		if !ok {
			return false
		}
	}
	d.width, d.widths, d.done = int(d.widths[0]), d.widths[1:], 0
	d.part, _ = cut(&d.data, min(d.partSize*d.width/8, len(d.data)))
	return d.width <= 64
}

func (d *deltas) next() (int64, bool) {
	if d.left == 0 {
		return 0, false
	}
	if d.left--; !d.started {
		d.started = true
		return d.value, true
	}
	if d.done == d.partSize && !d.nextPart() {
		return 0, false
	}
	delta, ok := bitsAt(d.part, d.done, d.width)
	d.done++
	d.value += d.least + int64(delta)
	return d.value, ok
}

// afterDeltas returns what follows a list of numbers, or nothing if that is damaged.
func afterDeltas(data []byte) []byte {
	d := newDeltas(data)
	for left := d.left; left > 1; left -= min(left-1, uint64(d.partSize)) {
		if !d.nextPart() {
			return nil
		}
	}
	return d.data
}
