// Package console is standard error: the log, and a progress bar beneath it.
package console

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/rs/zerolog"
	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/hustings/hustings/internal/base/text"
)

// Console keeps log lines and the progress bar from writing over each other.
type Console struct {
	Log zerolog.Logger
	// Relayed says that another program draws the bar from the log, so progress is logged often.
	Relayed bool

	out      io.Writer
	terminal bool

	mu    sync.Mutex
	task  string
	bar   *progressbar.ProgressBar
	shown time.Time
	began time.Time
	first int // what was done by then
}

// New writes to out: lines for people, or one JSON object a line. If quiet, it
// shows only warnings and errors.
func New(out io.Writer, json, quiet bool) *Console {
	c := &Console{out: out}
	if file, ok := out.(*os.File); ok && !json && !quiet {
		c.terminal = term.IsTerminal(int(file.Fd()))
	}
	if c.Log = zerolog.New(c).With().Timestamp().Logger(); !json {
		c.Log = zerolog.New(zerolog.ConsoleWriter{
			Out: c, NoColor: true, PartsOrder: []string{zerolog.MessageFieldName},
			// A message is a whole sentence; its fields repeat it for programs.
			FormatPrepare: func(event map[string]any) error {
				prefix := map[any]string{"warn": "warning: ", "error": "hustings: "}[event[zerolog.LevelFieldName]]
				message := fmt.Sprint(prefix, event[zerolog.MessageFieldName])
				clear(event)
				event[zerolog.MessageFieldName] = message
				return nil
			},
		})
	}
	if c.Log = c.Log.Level(zerolog.InfoLevel); quiet {
		c.Log = c.Log.Level(zerolog.WarnLevel)
	}
	return c
}

// Write prints above the progress bar.
func (c *Console) Write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar != nil {
		_ = c.bar.Clear()
		defer func() { _ = c.bar.RenderBlank() }()
	}
	return c.out.Write(p)
}

// Progress shows how far a task has come: as a bar on a terminal, and elsewhere as
// a line every ten seconds.
func (c *Console) Progress(task string, done, total int) {
	left, due := c.update(task, done, total)
	if !due {
		return
	}
	line := fmt.Sprintf("%s: %s of %s", task, text.Number(done), text.Number(total))
	if left > 0 {
		line += fmt.Sprintf(", about %v left", max(left.Round(time.Second), time.Second))
	}
	c.Log.Info().Str("task", task).Int("done", done).Int("total", total).Msg(line)
}

// Task returns Progress for one task.
func (c *Console) Task(task string) func(done, total int) {
	return func(done, total int) { c.Progress(task, done, total) }
}

// Notes logs what was assumed in reading something.
func (c *Console) Notes(notes []string) {
	for _, note := range notes {
		c.Log.Info().Msg("note: " + note)
	}
}

func (c *Console) update(task string, done, total int) (left time.Duration, log bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := time.Now()
	finished := task == c.task && done >= total
	if task != c.task || done >= total {
		c.clear()
	}
	switch {
	case done >= total:
		return 0, finished && c.Relayed
	case c.task == "":
		if c.task, c.shown, c.began, c.first = task, now, now, done; c.terminal {
			c.bar = progressbar.NewOptions(total,
				progressbar.OptionSetWriter(c.out), progressbar.OptionSetDescription(task), progressbar.OptionShowCount(),
				progressbar.OptionSetWidth(24), progressbar.OptionSetPredictTime(true))
			_ = c.bar.Set(done)
		}
		return 0, c.Relayed
	case c.terminal && now.Sub(c.shown) > 50*time.Millisecond:
		c.shown = now
		_ = c.bar.Set(done)
	case !c.terminal && now.Sub(c.shown) > 10*time.Second, c.Relayed && now.Sub(c.shown) > 100*time.Millisecond:
		if c.shown = now; done > c.first {
			left = time.Duration(float64(now.Sub(c.began)) * float64(total-done) / float64(done-c.first))
		}
		return left, true
	}
	return 0, false
}

// Clear takes the progress bar away.
func (c *Console) Clear() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.clear()
}

func (c *Console) clear() {
	if c.bar != nil {
		_ = c.bar.Clear()
	}
	c.task, c.bar = "", nil
}
