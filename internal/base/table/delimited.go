package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/text"
)

// blank as a delimiter stands for any run of spaces and tabs.
const blank = ' '

var delimiterNames = map[byte]string{'\t': "tabs", ';': "semicolons", ',': "commas", '|': "bars", blank: "spaces"}

func (r *Reader) openText(source *text.Source) error {
	head, _ := source.Peek(text.HeadSize) // the lines meet any error again
	switch declared := regexp.MustCompile(`^"?sep=(.)"?[\r\n]`).FindSubmatch(head); {
	case r.Delimiter == "tab", r.Delimiter == `\t`:
		r.delimiter = '\t'
	case r.Delimiter == "space":
		r.delimiter = blank
	case len(r.Delimiter) == 1:
		r.delimiter = r.Delimiter[0]
	case r.Delimiter != "":
		return fmt.Errorf("a delimiter is one character, or tab or space, not %s", text.Quote(r.Delimiter))
	case declared != nil: // Excel's way to say it
		r.delimiter = declared[1][0]
		_, _ = source.Discard(len(declared[0]) - 1)
	default:
		r.delimiter = findDelimiter(head)
	}
	r.Detail = "separated by " + cmp.Or(delimiterNames[r.delimiter], text.Quote(string(r.delimiter)))

	lines := text.NewLines(source)
	var cells [][]byte
	width, comments := 0, 0
	r.next = func() (Row, bool) {
		for lines.Scan() {
			line, row := lines.Bytes(), Row{Line: lines.Number}
			var closed bool
			if cells, closed = splitPlain(cells[:0], line, r.delimiter); !closed {
				cells, row.quotes, closed = splitQuoted(cells[:0], line, r.delimiter)
			}
			if comment, is := r.comment(line, cells, width); is && width == 0 {
				r.Comments = append(r.Comments[:min(len(r.Comments), 100)], comment)
				continue
			} else if is {
				comments++
				continue
			}
			if !closed {
				if cells, r.err = splitOverLines(lines, r.delimiter); r.err != nil {
					r.err = &Error{row.Line, r.err}
					return row, false
				}
			}
			if row.Cells = cells; len(cells) > 0 {
				width = len(cells)
			}
			return row, true
		}
		if lines.Err() != nil {
			r.err = &Error{lines.Number, lines.Err()}
		} else if comments > 0 {
			r.Notes, comments = append(r.Notes, "skipped "+text.Count(comments, "comment")+" among the rows"), 0
		}
		return Row{}, false
	}
	return nil
}

// Spaced reports whether cells are apart by white space, so that none can be empty.
func (r *Reader) Spaced() bool { return r.delimiter == blank }

// Split cuts a comment into cells, in case it names the columns.
func (r *Reader) Split(comment string) [][]byte {
	cells, _ := split([]byte(comment), r.delimiter)
	if len(cells) < 2 {
		cells = bytes.FieldsFunc([]byte(comment), func(c rune) bool { return c == ' ' || c == '\t' || c == ',' })
	}
	return cells
}

// comment reports whether a line is one. In a CSV file, a line such as "#vote,#poll"
// that is shaped like the rows is taken as a row, since names can start with #.
func (r *Reader) comment(line []byte, cells [][]byte, width int) (string, bool) {
	if len(cells) == 1 && bytes.HasPrefix(line, []byte("```")) { // around a table that was copied from a chat or a README
		return "", true
	}
	if len(cells) == 0 || len(cells[0]) == 0 || cells[0][0] != '#' && cells[0][0] != '%' || line[0] == '"' {
		return "", false
	}
	first := cells[0]
	if r.delimiter != blank && len(cells) > 1 && (width == 0 || len(cells) == width) &&
		first[0] == '#' && len(first) > 1 && first[1] >= 'A' && !bytes.ContainsAny(first, " :") {
		return "", false
	}
	return strings.Trim(string(line), "#% \t"), true
}

// split returns a line's cells. closed is false if it ends inside quotes.
func split(line []byte, delimiter byte) (cells [][]byte, closed bool) {
	cells, _, closed = splitQuoted(nil, line, delimiter)
	return cells, closed
}

// splitPlain is a quicker splitQuoted, which gives up unless every cell is printing ASCII with no quotes or padding.
func splitPlain(dst [][]byte, line []byte, delimiter byte) (cells [][]byte, ok bool) {
	start := 0
	for at, c := range line {
		if c == delimiter && at > start {
			dst, start = append(dst, line[start:at]), at+1
		} else if c-'#' >= 0x80-'#' || c == delimiter {
			return dst, false
		}
	}
	return append(dst, line[start:]), start < len(line)
}

// splitQuoted appends them to dst, and also returns a bit for each cell that was in quotes.
func splitQuoted(dst [][]byte, line []byte, delimiter byte) (cells [][]byte, quotes uint64, closed bool) {
	pads := func(c byte) bool { return c == ' ' || c == '\t' && delimiter != '\t' }
	for at := 0; ; at++ {
		for at < len(line) && pads(line[at]) {
			at++
		}
		if at >= len(line) && (delimiter == blank || len(dst) == 0) {
			return dst, quotes, true
		}
		var quoted []byte
		if at < len(line) && line[at] == '"' {
			if quoted, at = unquote(line, at+1); at < 0 {
				return dst, quotes, false
			}
		}
		start, plain := at, true
		for ; at < len(line) && line[at] != delimiter && (delimiter != blank || line[at] != '\t'); at++ {
			plain = plain && line[at]-'!' < 0x80-'!'
		}
		switch cell := line[start:at]; {
		case quoted != nil:
			quotes |= 1 << len(dst)
			dst = append(dst, tidy(append(quoted, cell...)))
		case plain:
			dst = append(dst, cell)
		default:
			dst = append(dst, tidy(cell))
		}
		if at >= len(line) {
			return dst, quotes, true
		}
	}
}

// unquote reads from just after an opening quote to just after the closing one, or
// returns −1 if there is none.
func unquote(line []byte, at int) (content []byte, end int) {
	content = []byte{}
	for {
		quote := bytes.IndexByte(line[at:], '"')
		if quote < 0 {
			return nil, -1
		}
		content, at = append(content, line[at:at+quote]...), at+quote+1
		if at == len(line) || line[at] != '"' {
			return content, at
		}
		content, at = append(content, '"'), at+1
	}
}

// splitOverLines reads a row with line breaks in a quoted cell. So that a stray quote
// cannot swallow a file, it may have only so many.
func splitOverLines(lines *text.Lines, delimiter byte) ([][]byte, error) {
	whole := bytes.Clone(lines.Bytes())
	for more := 0; more < 50 && len(whole) < limit.LineBytes && lines.Scan(); more++ {
		whole = append(append(whole, '\n'), lines.Bytes()...)
		if cells, closed := split(whole, delimiter); closed {
			return cells, nil
		}
	}
	return nil, cmp.Or(lines.Err(), errors.New("a quote opens here and is not closed"))
}

var (
	withAttributes = regexp.MustCompile(`^\S+ \S+ \{.*\}$`) // as networkx writes a link
	// What is in quotes separates nothing, whichever delimiter the quotes follow.
	inQuotes   = regexp.MustCompile(`(^|[ \t;|,])"(?:[^"]|"")*"`)
	twoNumbers = regexp.MustCompile(`^\d+ +\d+$`)
)

// findDelimiter takes the rarest character that splits most of the first lines.
func findDelimiter(head []byte) byte {
	var sample [][]byte
	for lines := text.NewLines(bytes.NewReader(head)); len(sample) < Lookahead && lines.Scan(); {
		if line := bytes.TrimSpace(lines.Bytes()); len(line) > 0 && line[0] != '%' && !bytes.HasPrefix(line, []byte("# ")) {
			sample = append(sample, inQuotes.ReplaceAll(lines.Bytes(), []byte(`$1""`)))
		}
	}
	if len(sample) > 4 {
		sample = sample[min(len(sample)/3, 10):] // past any title
	}
	widths := func(delimiter byte) (split2 int, even bool) {
		counts := make([]int, len(sample))
		for i, line := range sample {
			cells, _ := split(line, delimiter)
			if counts[i] = len(cells); len(cells) > 1 {
				split2++
			}
		}
		return split2, len(slices.Compact(counts)) == 1
	}
	_, blanksEven := widths(blank)
	for _, delimiter := range []byte("\t;|,") {
		lines, even := widths(delimiter)
		if 2*lines < len(sample) || lines == 0 {
			continue
		}
		last := sample[len(sample)-1]
		cells, _ := split(last, delimiter)
		if withAttributes.Match(last) || len(cells) > 0 && twoNumbers.Match(cells[0]) ||
			delimiter == '\t' && !even && blanksEven || delimiter == ',' && onlyDecimalCommas(sample) {
			break
		}
		return delimiter
	}
	return blank
}

// onlyDecimalCommas reports whether lines are words apart, with commas only inside numbers.
func onlyDecimalCommas(lines [][]byte) bool {
	return !slices.ContainsFunc(lines, func(line []byte) bool {
		words, _ := split(line, blank)
		return len(words) < 3 || slices.ContainsFunc(words, func(word []byte) bool {
			return bytes.IndexByte(word, ',') >= 0 && !decimalComma.Match(word)
		})
	})
}
