// Package figure draws charts as SVG and PNG.
package figure

import (
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/hustings/hustings/internal/base/text"
)

// Chart is lines with bands around them.
type Chart struct {
	Title, Subtitle string
	X, Y            Axis
	Series          []Series
}

// Axis is one of a chart's two.
type Axis struct {
	Label    string
	Log      bool
	FromZero bool
	Names    []string  // if the values 0, 1, … stand for these
	Ticks    []float64 // on a logarithmic axis, the values to label if there is room for them all
}

// Series is one line. Colour tells series apart, and so does Style, for readers who
// cannot go by colour.
type Series struct {
	Name          string
	Colour, Style int
	Points        []Point
	Plain         bool // no markers
}

// Point is a value with its band. Low and High may be NaN.
type Point struct{ X, Y, Low, High float64 }

// Palette is Okabe and Ito's, whose colours stay apart with every common kind of
// colour blindness.
var Palette = []color.NRGBA{
	{0xd5, 0x5e, 0x00, 255}, {0x00, 0x72, 0xb2, 255}, {0x00, 0x9e, 0x73, 255}, {0xcc, 0x79, 0xa7, 255},
	{0xe6, 0x9f, 0x00, 255}, {0x56, 0xb4, 0xe9, 255}, {0x33, 0x33, 0x33, 255},
}

// Black is the neutral colour of the Palette.
const Black = 6

var (
	dashes  = [][]vg.Length{nil, {6, 3}, {1.5, 2.5}, {7, 2.5, 1.5, 2.5}, {3, 3}}
	markers = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.CrossGlyph{}, draw.RingGlyph{}, draw.PyramidGlyph{}, draw.BoxGlyph{}}
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

// Draw draws the chart: its titles, the plot, and a legend beneath it, where it can
// hide nothing.
func (c Chart) Draw(canvas draw.Canvas) error {
	p := plot.New()
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{Y: 228}, color.Gray{Y: 228}
	p.Add(grid)
	var lines []plot.Plotter
	var keys []key
	for i, s := range c.Series {
		if c.X.Names != nil {
			bars, marks, err := c.bars(s, 0.08*(float64(i)-float64(len(c.Series)-1)/2)/max(float64(len(c.Series))/6, 1))
			if err != nil {
				return err
			}
			lines, keys = append(append(lines, bars...), marks), append(keys, key{text.Plain(text.Shorten(s.Name, 70)), []plot.Thumbnailer{marks}})
			continue
		}
		band, line, marks, err := c.layers(s)
		if err != nil {
			return err
		}
		if band != nil {
			p.Add(band)
		}
		k := key{text.Plain(text.Shorten(s.Name, 70)), []plot.Thumbnailer{line}}
		if lines = append(lines, line); !s.Plain {
			lines, k.thumbnails = append(lines, marks), append(k.thumbnails, marks)
		}
		keys = append(keys, k)
	}
	p.Add(lines...)
	c.X.apply(&p.X)
	c.Y.apply(&p.Y)
	// gonum makes room for its own label as if a logarithmic axis were linear.
	field, upright := drawLegend(drawTitles(canvas, c.Title, c.Subtitle), keys), style(11, 0)
	upright.Rotation, upright.XAlign = math.Pi/2, draw.XCenter
	field.FillText(upright, vg.Point{X: field.Min.X, Y: field.Center().Y + 16}, p.Y.Label.Text)
	p.Y.Label.Text = ""
	p.Draw(draw.Crop(field, 18, 0, 0, 0))
	return nil
}

// bars shows a series whose x are names, with nothing between them to draw a line through.
func (c Chart) bars(s Series, shift float64) (bars []plot.Plotter, marks *plotter.Scatter, err error) {
	s.Points = slices.Clone(s.Points)
	for i := range s.Points {
		p := &s.Points[i]
		if p.X += shift; !(p.High > p.Low) || c.Y.Log && p.Y <= 0 {
			continue
		}
		bar, err := plotter.NewLine(plotter.XYs{{X: p.X, Y: c.low(*p)}, {X: p.X, Y: p.High}})
		if err != nil {
			return nil, nil, err
		}
		bar.LineStyle = draw.LineStyle{Color: Palette[s.Colour%len(Palette)], Width: 1.4}
		bars = append(bars, bar)
	}
	if _, _, marks, err = c.layers(s); err == nil {
		marks.Radius, marks.Shape = 3.4, markers[(s.Colour+s.Style)%len(markers)]
	}
	return bars, marks, err
}

// low is where a point's band is drawn down to.
func (c Chart) low(p Point) float64 {
	if c.Y.Log {
		return max(p.Low, p.Y/10)
	}
	return p.Low
}

func (c Chart) layers(s Series) (band *plotter.Polygon, line *plotter.Line, marks *plotter.Scatter, err error) {
	var middle, upper, lower plotter.XYs
	for _, point := range s.Points {
		if math.IsNaN(point.Y) || c.Y.Log && point.Y <= 0 || c.X.Log && point.X <= 0 {
			continue
		}
		middle = append(middle, plotter.XY{X: point.X, Y: point.Y})
		if low := c.low(point); point.High > point.Low {
			upper, lower = append(upper, plotter.XY{X: point.X, Y: point.High}), append(lower, plotter.XY{X: point.X, Y: low})
		}
	}
	colour := Palette[s.Colour%len(Palette)]
	if line, marks, err = plotter.NewLinePoints(middle); err != nil {
		return nil, nil, nil, err
	}
	line.LineStyle = draw.LineStyle{Color: colour, Width: 1.4, Dashes: dashes[s.Style%len(dashes)]}
	marks.GlyphStyle = draw.GlyphStyle{Color: colour, Radius: 2.6, Shape: markers[(s.Colour+s.Style/len(dashes))%len(markers)]}
	if len(upper) == 0 {
		return nil, line, marks, nil
	}
	slices.Reverse(lower)
	if band, err = plotter.NewPolygon(append(upper, lower...)); err != nil {
		return nil, nil, nil, err
	}
	colour.A = 40
	band.Color, band.Width = colour, 0
	if len(upper) == 1 { // a band of no width
		band.LineStyle = line.LineStyle
	}
	return band, line, marks, nil
}

func (a Axis) apply(axis *plot.Axis) {
	axis.Label.Text, axis.Label.Padding = text.Plain(a.Label), 4
	axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(11), sans(10)
	axis.Tick.Marker = plot.TickerFunc(roundTicks)
	if axis.Min > axis.Max { // nothing was drawn
		axis.Min, axis.Max = 1, 10
	}
	switch {
	case a.Names != nil:
		var ticks plot.ConstantTicks
		for i, name := range a.Names {
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: text.Plain(text.Shorten(name, 90/len(a.Names)))})
		}
		axis.Tick.Marker, axis.Min, axis.Max = ticks, -0.5, float64(len(a.Names))-0.5
	case a.Log:
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
		if ticks := givenTicks(a.Ticks); ticks != nil {
			axis.Tick.Marker, axis.Min, axis.Max = ticks, ticks[0].Value, ticks[len(ticks)-1].Value
		}
		axis.Min, axis.Max = axis.Min/1.05, axis.Max*1.05
	case a.FromZero:
		axis.Min, axis.Max = min(axis.Min, 0), axis.Max*1.03
	default:
		margin := (axis.Max - axis.Min) * 0.02
		axis.Min, axis.Max = axis.Min-margin, axis.Max+margin
	}
}

// roundTicks labels 4 to 9 multiples of 1, 2 or 5 times a power of ten.
func roundTicks(low, high float64) (ticks []plot.Tick) {
	if !(high-low > 1e-9*math.Abs(high)) {
		return []plot.Tick{{Value: low, Label: label(low)}}
	}
	step := math.Pow(10, math.Floor(math.Log10((high-low)/9)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 9 {
			step *= factor
		}
	}
	for k := math.Ceil(low / step); k*step <= high; k++ {
		ticks = append(ticks, plot.Tick{Value: k * step, Label: label(k * step)})
	}
	return ticks
}

// givenTicks labels values on a logarithmic axis, or is nil if their labels would touch.
func givenTicks(values []float64) (ticks plot.ConstantTicks) {
	const room = 70 // letters along an axis
	values = slices.Sorted(slices.Values(values))
	for i, v := range values {
		ticks = append(ticks, plot.Tick{Value: v, Label: label(v)})
		if i == 0 {
			continue
		}
		gap := room * math.Log(v/values[i-1]) / math.Log(values[len(values)-1]/values[0])
		if !(gap >= float64(len(ticks[i-1].Label)+len(ticks[i].Label))/2+1) {
			return nil
		}
	}
	return ticks
}

func logTicks(low, high float64) (ticks []plot.Tick) {
	if high/low < 5 {
		return roundTicks(low, high)
	}
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		for digit := 1; digit < 10; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			if digit == 1 || high/low < 200 && (digit == 2 || digit == 5) {
				tick.Label = label(tick.Value)
			}
			if tick.Value >= low && tick.Value <= high {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

func label(v float64) string {
	if v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 10, 64), 64); v == 0 {
		return "0"
	}
	if size := math.Abs(v); size < 1e-6 || size >= 1e9 {
		return strconv.FormatFloat(v, 'g', -1, 64)
	}
	if v >= 1000 && v == math.Trunc(v) {
		return text.Number(int(v))
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}
