package figure

import (
	"bytes"
	"errors"
	"image/color"
	"io"
	"os"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/hustings/hustings/internal/base/text"
)

// Figure is anything that can be saved.
type Figure interface {
	Draw(canvas draw.Canvas) error
}

const width, height = 7 * vg.Inch, 4.8 * vg.Inch

// Save writes a figure to base.svg and base.png.
func Save(f Figure, base string) error {
	image := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(150))
	return errors.Join(save(f, vgsvg.New(width, height), base+".svg"), save(f, vgimg.PngCanvas{Canvas: image}, base+".png"))
}

func save(f Figure, canvas vg.CanvasWriterTo, name string) error {
	var data bytes.Buffer
	if err := render(f, canvas, &data); err != nil {
		return err
	}
	return os.WriteFile(name, data.Bytes(), 0o666)
}

func render(f Figure, canvas vg.CanvasWriterTo, w io.Writer) error {
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	if err := f.Draw(draw.Crop(whole, 12, -14, 8, -10)); err != nil {
		return err
	}
	_, err := canvas.WriteTo(w)
	return err
}

func style(size vg.Length, grey uint8) draw.TextStyle {
	return draw.TextStyle{Color: color.Gray{Y: grey}, Font: sans(size), Handler: plot.DefaultTextHandler, YAlign: draw.YTop}
}

// drawTitles returns the room that is left below them.
func drawTitles(c draw.Canvas, title, subtitle string) draw.Canvas {
	c.FillText(style(13, 0), vg.Point{X: c.Min.X, Y: c.Max.Y}, text.Plain(text.Shorten(title, 80)))
	c.FillText(style(9.5, 90), vg.Point{X: c.Min.X, Y: c.Max.Y - 18}, text.Plain(text.Shorten(subtitle, 115)))
	return draw.Crop(c, 0, 0, 0, -40)
}

type key struct {
	name       string
	thumbnails []plot.Thumbnailer
}

// drawLegend sets the keys in as many columns as fit, and returns the room above them.
func drawLegend(c draw.Canvas, keys []key) draw.Canvas {
	const sample, row = 30, 14
	letters := style(10, 0)
	var widest vg.Length
	for _, k := range keys {
		widest = max(widest, sample+letters.Width(k.name)+18)
	}
	if len(keys) < 2 {
		return c
	}
	columns := min(max(int(c.Size().X/widest), 1), len(keys))
	rows := (len(keys) + columns - 1) / columns
	left := c.Center().X - widest*vg.Length((len(keys)+rows-1)/rows)/2 + 9
	for i, k := range keys {
		corner := vg.Point{X: left + widest*vg.Length(i/rows), Y: c.Min.Y + row*vg.Length(rows-1-i%rows)}
		box := draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: sample - 4, Y: row})}}
		for _, thumbnail := range k.thumbnails {
			thumbnail.Thumbnail(&box)
		}
		c.FillText(letters, corner.Add(vg.Point{X: sample, Y: row - 1}), k.name)
	}
	return draw.Crop(c, 0, 0, row*vg.Length(rows)+8, 0)
}
