package main

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hustings/hustings/examples"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/store"
)

// complete has shells offer what a command's help says that it takes. A flag that has
// been given choices of its own keeps them.
func complete(cmd *cobra.Command) {
	words := append(strings.Fields(cmd.Use), "")
	switch strings.Trim(words[1], "[]…") {
	case "SCENARIO":
		cmd.ValidArgsFunction = first(completeScenario)
	case "MATCH":
		cmd.ValidArgsFunction = first(completeMatch)
	case "DIR":
		cmd.ValidArgsFunction = folders
	case "", "--ticket", "--out":
		cmd.ValidArgsFunction = cobra.NoFileCompletions
	}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		offer := cobra.NoFileCompletions
		switch takes, _ := pflag.UnquoteUsage(flag); {
		case takes == "" || takes == "FILE" || takes == "PATH" || flag.Name == "vary":
			return
		case takes == "DIR":
			offer = folders
		case strings.Contains(takes, "|"):
			offer = choices(strings.Split(takes, "|"))
		}
		_ = cmd.RegisterFlagCompletionFunc(flag.Name, offer) // fails if it has its own
	})
}

var folders = cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)

func choices(words []string) cobra.CompletionFunc {
	return cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)
}

func first(offer cobra.CompletionFunc) cobra.CompletionFunc {
	return func(cmd *cobra.Command, args []string, begun string) ([]cobra.Completion, cobra.ShellCompDirective) {
		if len(args) > 0 {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		return offer(cmd, args, begun)
	}
}

// completeScenario lists the scenarios in this folder too, since a shell offers files
// only if it is given nothing else.
func completeScenario(_ *cobra.Command, _ []string, begun string) ([]cobra.Completion, cobra.ShellCompDirective) {
	yaml, _ := filepath.Glob("*.y*ml") // fails only on a bad pattern
	return slices.DeleteFunc(append(yaml, examples.Names()...), func(name string) bool {
		return !strings.HasPrefix(name, begun) || text.Shell(name) != name
	}), cobra.ShellCompDirectiveDefault
}

func completeMatch(cmd *cobra.Command, _ []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
	offered := []cobra.Completion{"last"}
	if db, err := store.Open(cmd.Context(), cmd.Flag("db").Value.String(), store.Options{}); err == nil {
		matches, _ := db.List(cmd.Context())
		_ = db.Close()
		for _, m := range slices.Backward(matches) {
			// Some shells expand what they are offered, and a database may be a stranger's.
			if text.Shell(m.Match) == m.Match {
				offered = append(offered, cobra.CompletionWithDesc(m.Match, m.State+", "+text.Count(m.Rounds, "round")))
			}
		}
	}
	return offered, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveKeepOrder
}
