package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/hustings/hustings/internal/base/text"
)

// konect reads the files of the KONECT project and the Network Repository: a line
// "% FORMAT WEIGHTS", perhaps "% LINKS N N", then "from to [weight [time]]".
type konect struct {
	*builder
	shape, weights string
	way            direction
	stated, rows   int // links
	numbered       bool
	weighted       bool
}

func readKONECT(r io.Reader, b *builder) error {
	k := &konect{builder: b}
	if err := b.thirdColumn(); err != nil {
		return err
	}
	if err := b.eachLine(r, k.add); err != nil {
		return err
	}
	if k.rows < k.stated {
		b.note("it says that it has %s, but lists %s; it may be cut short", text.Count(k.stated, "link"), text.Number(k.rows))
	}
	if strings.HasSuffix(k.weights, "signed") && b.negatives == 0 && b.options.Weight != "none" {
		b.note("it says that it is signed, but no weight is negative; if the weights are codes, use %s", b.options.Spell("weight", "none"))
	}
	if k.shape == "bip" && b.options.twoMode() {
		b.separateSides(func(name string) (string, bool) {
			side, id, _ := strings.Cut(name, " ")
			return id, side == "right"
		}, [2]string{"left", "right"})
	} else if k.shape == "bip" {
		b.note("it has two kinds of node, which became the individuals \"left 1\", \"right 1\" and so on")
	}
	return nil
}

func (k *konect) header(words [][]byte) error {
	sizes := counts(words)
	switch {
	case len(words) == 0 || k.rows > 0:
	case k.shape == "":
		if k.shape = strings.ToLower(string(words[0])); len(words) > 1 {
			k.weights = strings.ToLower(string(words[1]))
		}
		k.way = map[string]direction{"asym": oneWay, "sym": bothWays, "bip": bothWays}[k.shape]
		if k.weights == "dynamic" {
			return errors.New("it is a log of links that come and go, not one network; keep the links of one moment")
		}
	case len(sizes) == 3 && !k.numbered:
		if k.stated = sizes[0]; k.shape != "bip" {
			k.numbered = true
			return k.number(max(sizes[1], sizes[2]))
		}
	}
	return nil
}

func (k *konect) add(words [][]byte) (err error) {
	if words[0][0] == '%' {
		return k.header(bytes.Fields(bytes.TrimLeft(bytes.Join(words, []byte(" ")), "%")))
	}
	if len(words) == 1 {
		words = bytes.Split(words[0], []byte(","))
	}
	from, to, err := k.ends(words)
	if err != nil {
		return err
	}
	if k.rows++; k.rows == 1 {
		k.weighted = len(words) > 2
	}
	weight := 1.0
	switch {
	case k.options.Weight == "none":
	case k.weighted != (len(words) > 2) && k.weights != "positive" && k.weights != "unweighted":
		return fmt.Errorf("only some links have a weight; to do without them, use %s", k.options.Spell("weight", "none"))
	case len(words) > 2:
		if weight, err = k.weight(string(words[2])); err != nil {
			return err
		}
		// Where links have no weight, the third column counts repeats, or is a time.
		if weight > 1e8 && k.weights == "unweighted" {
			weight = 1
		} else {
			k.file.Weights = "column 3"
		}
	}
	return k.link(from, to, weight, k.way)
}

func (k *konect) ends(words [][]byte) (from, to int, err error) {
	if k.numbered || len(words) < 2 {
		if from, to, err = ends(words, 1, k.count); err != nil && len(words) > 1 {
			err = fmt.Errorf("%w; to ignore the header, use %s", err, k.options.Spell("format", edgeList))
		}
		return from, to, err
	}
	left, right := words[0], words[1]
	if k.shape == "bip" {
		left, right = append([]byte("left "), left...), append([]byte("right "), right...)
	}
	if from, err = k.individual(left); err == nil {
		to, err = k.individual(right)
	}
	return from, to, err
}
