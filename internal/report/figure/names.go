package figure

import (
	"image/color"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/hustings/hustings/internal/network"
)

const (
	allNamed  = 40 // in a network up to this size, everyone is named
	mostNamed = 10 // in a larger one
	nameSize  = 8.5
)

// nameBox is where a disc's name goes.
type nameBox struct {
	disc         int
	centre, half complex128
}

// nearest is the box's closest point to z.
func (b nameBox) nearest(z complex128) complex128 {
	z -= b.centre
	return b.centre + complex(min(max(real(z), -real(b.half)), real(b.half)), min(max(imag(z), -imag(b.half)), imag(b.half)))
}

func (b nameBox) overlaps(other nameBox) bool {
	gap, room := b.centre-other.centre, b.half+other.half
	return math.Abs(real(gap)) < real(room)+1 && math.Abs(imag(gap)) < imag(room)+1
}

// crossed reports whether a straight line passes through the box.
func (b nameBox) crossed(from, to complex128) bool {
	span := nameBox{centre: (from + to) / 2, half: complex(math.Abs(real(to-from)), math.Abs(imag(to-from))) / 2}
	aside := math.Abs(imag((b.centre - from) * cmplx.Conj(span.centre-from)))
	return b.overlaps(span) && aside < real(b.half)*imag(span.half)+imag(b.half)*real(span.half)
}

// hidden counts the links that pass through the box.
func (b nameBox) hidden(discs []disc, links network.Links) (count int) {
	for k, a := range links.Listeners {
		if b.crossed(discs[a].at, discs[links.Speakers[k]].at) {
			count++
		}
	}
	return count
}

func (b nameBox) rectangle() vg.Rectangle {
	return vg.Rectangle{Min: point(b.centre - b.half), Max: point(b.centre + b.half)}
}

// placeNames gives the first discs the first choice. A name goes where it is close
// and hides least, never on another name, and is left out if there is no such place.
func placeNames(discs []disc, links network.Links, field vg.Rectangle) (boxes []nameBox) {
	named := len(discs)
	if named > allNamed {
		named, links = mostNamed, network.Links{} // among so many, no one link is followed
	}
	for i, d := range discs[:named] {
		half := complex(float64(style(nameSize, 0).Width(d.name))/2+1, nameSize/2+0.5)
		best, least := nameBox{}, math.Inf(1)
		for _, box := range placesFor(i, d, half) {
			r := box.rectangle()
			if r.Min.X < field.Min.X || r.Min.Y < field.Min.Y || r.Max.X > field.Max.X || r.Max.Y > field.Max.Y || slices.ContainsFunc(boxes, box.overlaps) {
				continue
			}
			cost := max(cmplx.Abs(box.nearest(d.at)-d.at)-d.radius, 0) + min(2*float64(box.hidden(discs, links)), 12)
			for j, other := range discs {
				if depth := other.radius + 1 - cmplx.Abs(box.nearest(other.at)-other.at); j != i && depth > 0 {
					if cost += depth; j < named {
						cost += 20 + 5*depth
					}
				}
			}
			for _, other := range boxes { // a tie that runs under another name seems to be that one's
				if at := discs[other.disc].at; other.crossed(d.at, box.nearest(d.at)) || box.crossed(at, other.nearest(at)) {
					cost += 80
				}
			}
			if cost < least-0.5 {
				best, least = box, cost
			}
		}
		if !math.IsInf(least, 1) {
			boxes = append(boxes, best)
		}
	}
	return boxes
}

// placesFor lists the places for a name: inside its disc if it fits, and all round it.
func placesFor(i int, d disc, half complex128) (places []nameBox) {
	if cmplx.Abs(half) <= d.radius+1 {
		return []nameBox{{i, d.at, half}}
	}
	for _, gap := range []float64{2, 9, 18, 30, 45, 60} {
		for turn := range 16 {
			way := cmplx.Rect(1, math.Pi/2+float64(turn)*math.Pi/8)
			shift := complex(real(half)*min(max(2*real(way), -1), 1), imag(half)*min(max(2*imag(way), -1), 1))
			places = append(places, nameBox{i, d.at + times(way, d.radius+gap) + shift, half})
		}
	}
	return places
}

// drawNames backs each name with white, and ties it to its disc if they are apart.
func drawNames(c draw.Canvas, boxes []nameBox, discs []disc) {
	for _, box := range boxes {
		d := discs[box.disc]
		if gap := box.nearest(d.at) - d.at; cmplx.Abs(gap) > d.radius+4 || len(discs) > allNamed && box.centre != d.at {
			c.StrokeLines(draw.LineStyle{Color: color.Black, Width: 0.7},
				[]vg.Point{point(d.at + times(direction(gap), d.radius)), point(d.at + gap)})
		}
	}
	letters := style(nameSize, 0)
	letters.XAlign, letters.YAlign = draw.XCenter, draw.YCenter
	for _, box := range boxes {
		if box.centre != discs[box.disc].at {
			c.SetColor(color.NRGBA{255, 255, 255, 205})
			c.Fill(box.rectangle().Path())
		}
		c.FillText(letters, point(box.centre+0.7i), discs[box.disc].name)
	}
}
