package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hustings/hustings/internal/base/atomicfile"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/report"
	"github.com/hustings/hustings/internal/report/figure"
	"github.com/hustings/hustings/internal/report/timeline"
	"github.com/hustings/hustings/internal/store"
	"github.com/hustings/hustings/internal/web"
)

func (a *app) reportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "report MATCH", Short: "Write a stored match as one HTML file, and its figures", Args: needs(aMatch),
		Long: "Write report.html, which replays the match and needs no other file or network,\n" +
			"and its figures as SVG and PNG. It shows everything, the seed too." + matchHelp,
		Example: "  hustings report last\n  hustings report last --out race.html",
	}
	file := addDatabaseFlag(cmd)
	out := cmd.Flags().String("out", "", "write to `DIR`, or to a file that ends in .html with the figures beside it (default: report-MATCH)")
	json := cmd.Flags().Bool("json", false, "print the files' names as JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx := cmd.Context()
		return withLoaded(ctx, *file, args[0], func(m *store.Match) error {
			told, err := timeline.Stored(ctx, m, func(done, total int) { a.Progress("reading rounds", done, total) })
			if a.Clear(); err != nil {
				return err
			}
			whole, err := told.Whole(ctx)
			if err != nil {
				return err
			}
			var summary strings.Builder
			if m.Result == nil {
				fmt.Fprintf(&summary, "match %s is unfinished; these are its %s so far", m.ID, text.Count(whole.Progress.Played, "round"))
				a.Log.Warn().Msg(summary.String())
			} else if err := report.Match(&summary, m.Scenario.Name, new(m.Setup()), m.Result); err != nil {
				return err
			}
			files, err := writeReport(cmp.Or(*out, "report-"+text.FileName(m.ID)), whole, summary.String())
			switch {
			case err != nil:
				return input(fmt.Errorf("cannot write the report: %w", err))
			case *json:
				return report.JSON(a.stdout, map[string]any{"match": m.ID, "report": files[0], "figures": files[1:]})
			}
			_, err = fmt.Fprintln(a.stdout, strings.Join(files, "\n"))
			return err
		})
	}
	return cmd
}

// writeReport returns the files that it wrote, the page first.
func writeReport(out string, whole *timeline.Whole, summary string) ([]string, error) {
	page, prefix := filepath.Join(out, "report.html"), filepath.Clean(out)+string(filepath.Separator)
	if extension := filepath.Ext(out); strings.EqualFold(extension, ".html") {
		page, prefix = out, strings.TrimSuffix(out, extension)+"-"
	}
	if err := os.MkdirAll(filepath.Dir(page), 0o777); err != nil {
		return nil, err
	}
	if err := atomicfile.Stream(page, 0o666, func(w io.Writer) error { return web.Report(w, whole, summary) }); err != nil {
		return nil, err
	}
	files, figures := []string{page}, whole.Figures()
	for _, name := range slices.Sorted(maps.Keys(figures)) {
		if err := figure.Save(figures[name], prefix+name); err != nil {
			return nil, err
		}
		files = append(files, prefix+name+".svg", prefix+name+".png")
	}
	return files, nil
}
