package wire

import (
	"encoding/binary"
	"io"
	"slices"
	"unsafe"

	"google.golang.org/grpc/encoding"
	protocodec "google.golang.org/grpc/encoding/proto"
	"google.golang.org/grpc/mem"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	hustingsv1 "github.com/hustings/hustings/proto/hustings/v1"
)

// codec is gRPC's protobuf codec, with a shorter way for a large Round or Move. Those are nearly
// all packed doubles, whose bytes on the wire are the bytes that a little-endian machine has in
// memory. So a Round's lists are sent from where they lie, and must not change afterwards.
// A Move is copied whole, so that an agent can use its list again.
type codec struct {
	encoding.CodecV2
	// turns, if not nil, has two lists for each field, which are received into in turn.
	turns map[protoreflect.FieldDescriptor][2][]float64
}

// largeBytes is the size from which the shorter way pays.
const largeBytes = 64 << 10

var littleEndian = binary.NativeEndian.Uint16([]byte{1, 0}) == 1

func newCodec() codec { return codec{CodecV2: encoding.GetCodecV2(protocodec.Name)} }

func reusingCodec() codec {
	c := newCodec()
	c.turns = map[protoreflect.FieldDescriptor][2][]float64{}
	return c
}

// longList returns a field that has a number for each individual, or nil for any other.
func longList(m protoreflect.Message, field protoreflect.FieldDescriptor) *[]float64 {
	var lists map[protoreflect.Name]*[]float64
	switch m := m.Interface().(type) {
	case *hustingsv1.Round:
		lists = map[protoreflect.Name]*[]float64{"reach": &m.Reach, "opinions": &m.Opinions, "all_opinions": &m.AllOpinions, "totals": &m.Totals}
	case *hustingsv1.Outcome:
		lists = map[protoreflect.Name]*[]float64{"others": &m.Others}
	case *hustingsv1.Move:
		lists = map[protoreflect.Name]*[]float64{"investments": &m.Investments}
	}
	return lists[field.Name()]
}

// leadsToLists reports whether a field is a message with long lists.
func leadsToLists(field protoreflect.FieldDescriptor) bool {
	return field.Message() != nil && slices.Contains([]protoreflect.Name{"Round", "Outcome", "Move"}, field.Message().Name())
}

func bytesOf(list []float64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(list))), 8*len(list))
}

func (c codec) Marshal(v any) (mem.BufferSlice, error) {
	numbers := 0
	switch m := v.(type) {
	case *hustingsv1.PlayRequest:
		numbers = len(m.GetMove().GetInvestments())
	case *hustingsv1.PlayResponse:
		r := m.GetRound()
		numbers = len(r.GetOpinions()) + len(r.GetAllOpinions()) + len(r.GetLast().GetOthers())
	}
	if 8*numbers < largeBytes || !littleEndian {
		return c.CodecV2.Marshal(v)
	}
	all, err := pieces(v.(proto.Message).ProtoReflect())
	if _, isMove := v.(*hustingsv1.PlayRequest); isMove && err == nil {
		return mem.BufferSlice{all.MaterializeToBuffer(mem.DefaultBufferPool())}, nil
	}
	return all, err
}

// pieces encodes a message as its long lists and then all the rest, since fields may come in any order.
func pieces(m protoreflect.Message) (all mem.BufferSlice, err error) {
	rest := m.New()
	rest.SetUnknown(m.GetUnknown())
	for field, value := range m.Range {
		var body mem.BufferSlice
		switch list := longList(m, field); {
		case list != nil:
			body = mem.BufferSlice{mem.SliceBuffer(bytesOf(*list))}
		case leadsToLists(field):
			if body, err = pieces(value.Message()); err != nil {
				return nil, err
			}
		default:
			rest.Set(field, value)
			continue
		}
		head := protowire.AppendVarint(protowire.AppendTag(nil, field.Number(), protowire.BytesType), uint64(body.Len()))
		all = append(append(all, mem.SliceBuffer(head)), body...)
	}
	tail, err := proto.Marshal(rest.Interface())
	if len(tail) > 0 {
		all = append(all, mem.SliceBuffer(tail))
	}
	return all, err
}

func (c codec) Unmarshal(data mem.BufferSlice, v any) error {
	switch v.(type) {
	case *hustingsv1.PlayRequest, *hustingsv1.PlayResponse:
		if data.Len() >= largeBytes && littleEndian && c.readAll(data, v.(proto.Message)) {
			return nil
		}
	}
	err := c.CodecV2.Unmarshal(data, v)
	if request, isRequest := v.(*hustingsv1.PlayRequest); isRequest && err != nil {
		return proto.Unmarshal(mendWords(data.Materialize()), request)
	}
	return err
}

// readAll gives up on a message that is damaged or oddly put together, and leaves protobuf to judge it.
func (c codec) readAll(data mem.BufferSlice, m proto.Message) bool {
	r := &fieldReader{Reader: data.Reader(), allowed: 64}
	defer func() { _ = r.Close() }() // it only lets go of the buffers
	proto.Reset(m)
	return c.read(r, r.Remaining(), m.ProtoReflect())
}

// read merges the next size bytes into a message.
func (c codec) read(r *fieldReader, size int, m protoreflect.Message) bool {
	for end := r.Remaining() - size; r.Remaining() > end; {
		number, kind, head, body, ok := r.peek(r.Remaining() - end)
		if !ok {
			return false
		}
		field := m.Descriptor().Fields().ByNumber(number)
		known := field != nil && kind == protowire.BytesType
		switch {
		case known && leadsToLists(field):
			ok = r.skip(head) && c.read(r, body, m.Mutable(field).Message())
		case known && longList(m, field) != nil:
			list := longList(m, field)
			if len(*list) > 0 || body%8 != 0 {
				return false
			}
			*list = c.room(field, body/8)
			ok = r.skip(head) && r.fill(bytesOf(*list))
		default:
			whole := make([]byte, head+body)
			ok = r.fill(whole) && proto.UnmarshalOptions{Merge: true}.Unmarshal(whole, m.Interface()) == nil
		}
		if !ok {
			return false
		}
	}
	return true
}

// room returns a list to receive a field into. Reach is sent once and kept, so it always gets a new one.
func (c codec) room(field protoreflect.FieldDescriptor, length int) []float64 {
	if c.turns == nil || field.Name() == "reach" {
		return make([]float64, length)
	}
	turns := c.turns[field]
	list := slices.Grow(turns[0][:0], length)[:length]
	c.turns[field] = [2][]float64{turns[1], list}
	return slices.Clip(list)
}

// fieldReader goes through the fields of a message that lies in many buffers.
type fieldReader struct {
	*mem.Reader
	allowed int // how many more fields; a list that is not packed has one for each number
}

// peek describes the next field, which must end within limit bytes. Its head is its tag, and its length if it has one.
func (r *fieldReader) peek(limit int) (number protowire.Number, kind protowire.Type, head, body int, ok bool) {
	parts, err := r.Peek(min(limit, 2*binary.MaxVarintLen64), nil)
	start := slices.Concat(parts...)
	number, kind, head = protowire.ConsumeTag(start)
	if r.allowed--; err != nil || head < 0 || r.allowed < 0 {
		return 0, 0, 0, 0, false
	}
	if kind != protowire.BytesType {
		body = protowire.ConsumeFieldValue(number, kind, start[head:])
		return number, kind, head, body, body >= 0
	}
	length, size := protowire.ConsumeVarint(start[head:])
	return number, kind, head + size, int(length), size > 0 && length <= uint64(limit-head-size)
}

func (r *fieldReader) skip(size int) bool {
	_, err := r.Discard(size)
	return err == nil
}

func (r *fieldReader) fill(dst []byte) bool {
	_, err := io.ReadFull(r, dst)
	return err == nil
}
