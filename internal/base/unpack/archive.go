package unpack

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hustings/hustings/internal/base/text"
)

// Members bounds the files in an archive.
const Members = 100_000

// Member is a file in an archive.
type Member struct {
	Name string // a path with forward slashes, safe to show
	Size int64  // as the archive states it

	archive *File
	kind    string
	// open returns the member's bytes, as an *io.SectionReader if they lie in the archive as they are.
	open func() (io.Reader, error)
}

// Open starts to read a member. Close it afterwards, and before its archive.
func (m Member) Open() (*File, error) {
	r, err := m.open()
	if err != nil {
		return nil, err
	}
	f := &File{Name: m.Name, origin: m.archive.origin, depth: m.archive.depth + 1}
	f.Packing = append(slices.Clone(m.archive.Packing), fmt.Sprintf("%s in the %s archive", text.Quote(m.Name), m.kind))
	if f.places, _ = r.(*io.SectionReader); f.places == nil {
		r = &counted{r: r, file: f, kind: m.kind}
	}
	if err := f.start(r); err != nil {
		return nil, err
	}
	return f, nil
}

// IsArchive reports whether the file is a zip or tar archive.
func (f *File) IsArchive() bool { return isZip(f.Head()) || isTar(f.Head()) }

func isZip(head []byte) bool {
	return Starts(head, "PK\x03\x04", "PK\x05\x06", "PK\x07\x08PK", "PK00PK\x03")
}

// isTar goes by the first header's checksum, since the oldest kind has no mark.
func isTar(head []byte) bool {
	if len(head) < 512 || !slices.Contains(head[:512], 0) {
		return false
	}
	stated, err := strconv.ParseInt(strings.Trim(string(head[148:156]), " \x00"), 8, 64)
	for i, c := range head[:512] {
		if i >= 148 && i < 156 {
			c = ' '
		}
		stated -= int64(c)
	}
	return err == nil && stated == 0
}

// List returns an archive's files, without folders and links. Of two with one name, the
// later counts, as it would on unpacking.
func (f *File) List() ([]Member, error) {
	if f.listed != nil {
		return f.listed, nil
	}
	list, kind := listTar, "tar"
	if isZip(f.Head()) {
		list, kind = listZip, "zip"
	}
	at, err := f.Places()
	if err != nil {
		return nil, err
	}
	all, err := list(at)
	if err != nil {
		return nil, err
	}
	if len(all) > Members {
		return nil, fmt.Errorf("it holds more files than the limit of %s; unpack it first", text.Number(Members))
	}
	var members []Member
	place := map[string]int{}
	for _, m := range all {
		m.archive, m.kind = f, kind
		m.Name = text.Plain(strings.TrimPrefix(path.Clean(strings.ReplaceAll(m.Name, `\`, "/")), "/"))
		if i, seen := place[m.Name]; seen {
			members[i] = m
		} else {
			place[m.Name], members = len(members), append(members, m)
		}
	}
	f.listed = members
	return members, nil
}

// IsWorkbook reports whether the file is a zip archive with the parts of an Excel workbook.
// If it was itself unpacked, all its parts count against the limit.
func (f *File) IsWorkbook() (bool, error) {
	if !isZip(f.Head()) {
		return false, nil
	}
	members, err := f.List()
	if !slices.ContainsFunc(members, func(m Member) bool { return workbookPart.MatchString(m.Name) }) {
		return false, err
	}
	for i := 0; i < len(members) && err == nil && f.origin.unpacked > 0; i++ {
		err = f.Allow(members[i].Size)
	}
	return true, err
}

var workbookPart = regexp.MustCompile(`(?i)^xl/(workbook|worksheets/).*\.xml$`)

func listZip(at *io.SectionReader) (members []Member, err error) {
	archive, err := zip.NewReader(at, at.Size())
	if passed, ok := errors.AsType[fault](err); ok {
		return nil, passed
	} else if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written by these names
		return nil, errors.New("it is a zip archive or workbook that is damaged or cut short")
	}
	for method, open := range map[uint16]func(io.Reader) (io.Reader, error){12: openBzip2, 93: openZstd, 95: openXZ} {
		archive.RegisterDecompressor(method, func(r io.Reader) io.ReadCloser {
			unpacked, err := open(bufio.NewReader(r))
			if err != nil {
				unpacked = failing{err}
			}
			return io.NopCloser(unpacked)
		})
	}
	for _, file := range archive.File {
		if file.Mode().IsRegular() && !strings.HasSuffix(file.Name, `\`) {
			members = append(members, Member{Name: file.Name, Size: int64(min(file.UncompressedSize64, 1<<50)), open: func() (io.Reader, error) { return openZipped(file) }})
		}
	}
	return members, nil
}

type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }

func openZipped(file *zip.File) (io.Reader, error) {
	if file.Flags&1 != 0 {
		return nil, errors.New("it has a password; unzip it first")
	}
	r, err := file.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return nil, fmt.Errorf("it is packed by a rare method (number %d), such as Deflate64 or LZMA; unzip it first", file.Method)
	} else if err != nil {
		return nil, damaged("zip", err)
	}
	return r, nil
}

func listTar(at *io.SectionReader) (members []Member, err error) {
	whole := io.NewSectionReader(at, 0, at.Size())
	for archive := tar.NewReader(whole); len(members) <= Members; {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return nil, damaged("tar", err)
		}
		start, _ := whole.Seek(0, io.SeekCurrent) // asking cannot fail
		sparse := header.Typeflag == tar.TypeGNUSparse || header.PAXRecords["GNU.sparse.major"]+header.PAXRecords["GNU.sparse.size"] != ""
		if header.Typeflag == tar.TypeReg || sparse {
			members = append(members, Member{Name: header.Name, Size: header.Size, open: func() (io.Reader, error) {
				if sparse {
					return nil, errors.New("it is stored as a sparse file; unpack the archive first")
				}
				return io.NewSectionReader(at, start, header.Size), nil
			}})
		}
	}
	return members, nil
}
