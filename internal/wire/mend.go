package wire

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"google.golang.org/protobuf/encoding/protowire"
)

// The numbers of PlayRequest.move, Move.note and Move.declined.
const (
	moveField     = 2
	noteField     = 6
	declinedField = 7
)

// mendWords returns a PlayRequest's bytes with its note and its cause made valid UTF-8. Protobuf
// refuses a whole message for one bad string, and some languages' libraries send those.
func mendWords(request []byte) []byte {
	mendText := func(words []byte) []byte { return bytes.ToValidUTF8(words, []byte(string(utf8.RuneError))) }
	mendMove := func(move []byte) []byte { return rewrite(move, mendText, noteField, declinedField) }
	return rewrite(request, mendMove, moveField)
}

// rewrite copies a message, and changes the bodies of some fields. What it cannot read stays as it is.
func rewrite(message []byte, change func(body []byte) []byte, fields ...protowire.Number) (changed []byte) {
	for len(message) > 0 {
		number, kind, size := protowire.ConsumeField(message)
		if size < 0 {
			break
		}
		field := message[:size]
		message = message[size:]
		if kind != protowire.BytesType || !slices.Contains(fields, number) {
			changed = append(changed, field...)
			continue
		}
		_, _, tagSize := protowire.ConsumeTag(field)
		body, _ := protowire.ConsumeBytes(field[tagSize:])
		changed = append(changed, field[:tagSize]...)
		changed = protowire.AppendBytes(changed, change(body))
	}
	return append(changed, message...)
}
