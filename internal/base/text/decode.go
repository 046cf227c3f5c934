// Package text is where users' text enters and leaves: it decodes the files that
// they save, and makes their words safe to show.
package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// HeadSize is how much of a Source can be peeked at.
const HeadSize = 1 << 18

// Source is a user's file as UTF-8 with no byte-order mark, whatever it was saved as.
// Every reader of text goes through it.
type Source struct {
	*bufio.Reader
	// Zip is true for a zip archive, such as a workbook, whose bytes are left alone.
	Zip bool

	encoding string
	guess    *fallback
}

// ErrNotText is what Decode says of a binary file.
var ErrNotText = errors.New("this is not text, nor an .xlsx workbook")

var xmlEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)["']`)

// Decode undoes gzip and the text's encoding. A byte-order mark decides that, or else
// the name given, or else an XML declaration. Without any of these the text is UTF-8,
// and bytes that cannot be are taken as Windows-1252.
func Decode(r io.Reader, encodingName string) (*Source, error) {
	s := &Source{encoding: "UTF-8"}
	raw, err := unzip(r)
	if err != nil {
		return nil, err
	}
	head, err := raw.Peek(256)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	s.Reader = raw
	if s.Zip = bytes.HasPrefix(head, []byte("PK\x03\x04")); s.Zip {
		return s, nil
	}
	if bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")) {
		return nil, errors.New("this is an old .xls workbook, or one with a password; save it as .xlsx or CSV")
	}
	name, decoder := marked(head)
	if found := xmlEncoding.FindSubmatch(head); encodingName == "" && found != nil && !bytes.HasPrefix(bytes.ToLower(found[1]), []byte("utf")) {
		encodingName = string(found[1])
	}
	if decoder == nil && encodingName != "" {
		if decoder, err = htmlindex.Get(encodingName); err != nil {
			return nil, fmt.Errorf("the encoding %s is not known; try one such as utf-8, windows-1251 or shift_jis", Quote(encodingName))
		}
		name, _ = htmlindex.Name(decoder) // it has just been found there
	}
	if decoder != nil {
		s.encoding, s.Reader = name, bufio.NewReaderSize(transform.NewReader(raw, decoder.NewDecoder()), HeadSize)
	} else {
		s.guess = new(fallback)
		s.Reader = bufio.NewReaderSize(transform.NewReader(raw, s.guess), HeadSize)
	}
	// A file that was saved twice can have two marks.
	for head, _ = s.Peek(3); string(head) == "\ufeff"; head, _ = s.Peek(3) {
		_, _ = s.Discard(3)
	}
	if head, _ = s.Peek(4096); bytes.IndexByte(head, 0) >= 0 {
		return nil, ErrNotText
	}
	return s, nil
}

// marked knows UTF-16 and UTF-32 by their mark, or UTF-16 by the zeros among its
// first characters.
func marked(head []byte) (string, encoding.Encoding) {
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }; {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return "UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), zeros[1] > len(head)/8 && zeros[0] <= zeros[1]/8:
		return "UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zeros[0] > len(head)/8 && zeros[1] <= zeros[0]/8:
		return "UTF-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case starts("\ufeff"):
		return "UTF-8", unicode.UTF8
	}
	return "", nil
}

// Guessed reports whether any of the text read so far was taken as Windows-1252.
func (s *Source) Guessed() bool { return s.guess != nil && s.guess.used }

// Encoding names the encoding of the text read so far.
func (s *Source) Encoding() string {
	if s.Guessed() {
		return "windows-1252"
	}
	return s.encoding
}

// fallback passes UTF-8 on, and turns each other byte into its character in
// Windows-1252. Names that differed still differ, even if that is the wrong code page.
type fallback struct {
	transform.NopResetter
	used bool
}

func (f *fallback) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	if size := min(len(src), len(dst)); size > 0 && utf8.Valid(src[:size]) {
		written = copy(dst, src[:size])
		read = written
	}
	for read < len(src) {
		if !atEOF && !utf8.FullRune(src[read:]) {
			return written, read, transform.ErrShortSrc
		}
		r, size := utf8.DecodeRune(src[read:])
		if r == utf8.RuneError && size == 1 {
			if r, f.used = charmap.Windows1252.DecodeByte(src[read]), true; r == utf8.RuneError {
				r = rune(src[read])
			}
		}
		if len(dst)-written < utf8.RuneLen(r) {
			return written, read, transform.ErrShortDst
		}
		written, read = written+utf8.EncodeRune(dst[written:], r), read+size
	}
	return written, read, nil
}
