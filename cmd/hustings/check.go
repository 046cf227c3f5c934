package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/kit/check"
	"github.com/hustings/hustings/internal/report"
	"github.com/hustings/hustings/internal/wire/ticket"
)

func (a *app) checkCommand() *cobra.Command {
	var options check.Options
	cmd := &cobra.Command{
		Use:   "check -- COMMAND…",
		Short: "Try an agent against the protocol, rule by rule",
		Long: "Start an agent and try it on each rule of the protocol. The exit status is 1 if it\n" +
			"fails one that is required. With --listen, wait for an agent on another machine.",
		Example: "  hustings check -- python3 agent.py\n  hustings check --rule large-round -- node agent.js\n  hustings check --listen :7070",
	}
	flags := cmd.Flags()
	flags.SetInterspersed(false)
	flags.StringSliceVar(&options.Rules, "rule", nil, "try only the rule `NAME`; may be repeated")
	strict := flags.Bool("strict", false, "fail on the advisable rules too")
	json := flags.Bool("json", false, "print the verdicts as JSON")
	flags.DurationVar(&options.Deadline, "deadline", 2*time.Second, "the `TIME` for a move in the rule deadline; the others allow five times that")
	flags.DurationVar(&options.Wait, "wait", 0, "the `TIME` for the agent to join (default: 1m, or 10m with --listen)")
	flags.StringVar(&options.Endpoint.Listen, "listen", "", "start nothing, and wait for an agent on `ADDR`")
	flags.StringVar(&options.Endpoint.Advertise, "advertise", "", "the `HOST` by which other machines know this one")
	dir := flags.String("tickets", "tickets", "with --listen, write the ticket to `DIR`")
	_ = cmd.RegisterFlagCompletionFunc("rule", choices(check.Rules()))
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if (len(args) == 0) == (options.Endpoint.Listen == "") {
			return errors.New("check takes either the agent's command after --, or --listen")
		}
		return nil
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		wait := 10 * time.Minute
		if len(args) > 0 {
			options.Command, wait = args, time.Minute
		}
		options.Wait = cmp.Or(options.Wait, wait)
		if err := options.Validate(); err != nil {
			return input(err)
		}
		options.Invite = func(line string) error {
			file := ticketFile(*dir, "check")
			err := ticket.WritePrivate(file, line+"\n")
			if err == nil {
				a.Log.Info().Msgf("waiting for an agent with the ticket in %s; if it exits on the way, start it again", text.Shell(file))
			}
			return input(err)
		}
		var verdicts []check.Verdict
		err := check.Run(cmd.Context(), options, func(v check.Verdict) {
			if verdicts = append(verdicts, v); !*json {
				_, _ = fmt.Fprint(a.stdout, describe(v))
			}
		})
		if err != nil {
			return err
		}
		return a.sumUp(verdicts, *strict, *json)
	}
	return cmd
}

func describe(v check.Verdict) string {
	outcome, kind := v.Outcome, "advisable"
	if v.Required {
		kind = "required"
	}
	if v.Outcome == check.Fail {
		outcome = "FAIL"
	}
	line := fmt.Sprintf("%-8s %-21s %s\n", outcome, v.Rule, kind)
	for _, more := range []string{v.Detail, v.Advice} {
		if more != "" {
			line += "           " + strings.ReplaceAll(more, "\n", "\n           ") + "\n"
		}
	}
	return line
}

func (a *app) sumUp(verdicts []check.Verdict, strict, json bool) (err error) {
	count, binding := map[string]int{}, 0
	for _, v := range verdicts {
		if count[v.Outcome]++; v.Outcome == check.Fail && (v.Required || strict) {
			binding++
		}
	}
	if json {
		err = report.JSON(a.stdout, map[string]any{"passed": binding == 0, "rules": verdicts})
	} else {
		_, err = fmt.Fprintf(a.stdout, "\n%d passed, %d failed, %d skipped\n", count[check.Pass], count[check.Fail], count[check.Skipped])
	}
	if binding > 0 {
		return fmt.Errorf("the agent fails %s that it must pass", text.Count(binding, "rule"))
	}
	return err
}
