package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	_ "github.com/hustings/hustings" // embeds the SDKs
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/kit/starter"
)

func (a *app) initCommand() *cobra.Command {
	var names []string
	for _, language := range starter.Languages {
		names = append(names, language.Name)
	}
	cmd := &cobra.Command{
		Use:   "init [DIR]",
		Short: "Write a commented scenario, or a starter agent",
		Long: "Write " + starter.ScenarioFile + " to DIR, or here. With --agent, also write an agent that takes\n" +
			"its first seat, with all that it needs from hustings. Nothing is overwritten.",
		Example: "  hustings init\n  hustings init --agent python my-agent",
		Args:    atMost(1),
	}
	name := cmd.Flags().String("agent", "", "write an agent in `LANGUAGE`: "+text.Or(names))
	_ = cmd.RegisterFlagCompletionFunc("agent", choices(names))
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		dir, wrote := append(args, ".")[0], starter.ScenarioFile
		var language *starter.Language
		var steps []string
		self := program()
		if dir != "." {
			steps = append(steps, text.Shell("cd", dir))
			if whole, err := filepath.Abs(self[0]); err == nil && filepath.Base(self[0]) != self[0] {
				self[0] = whole
			}
		}
		if i := slices.Index(names, strings.ToLower(*name)); i >= 0 {
			language = &starter.Languages[i]
			if wrote += " and an agent, whose strategy is in " + language.Edit; language.Install != nil {
				steps = append(steps, text.Shell(language.Install...))
			}
		} else if cmd.Flags().Changed("agent") {
			return input(fmt.Errorf("there is no starter in %s; %s", text.Quote(*name), text.Suggest(*name, names)))
		}
		if err := starter.Write(dir, language); err != nil {
			return input(err)
		}
		if steps = append(steps, text.Shell(append(self, "run", starter.ScenarioFile)...)); language != nil {
			steps = append(steps, text.Shell(slices.Concat(self, []string{"check", "--"}, language.Command)...))
		}
		_, err := fmt.Fprintf(a.stdout, "Wrote %s. Next:\n\n  %s\n", wrote, strings.Join(steps, "\n  "))
		return err
	}
	return cmd
}
