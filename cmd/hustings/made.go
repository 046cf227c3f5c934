package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/experiment"
)

// commandLine writes the command that was given, for a folder to keep. It leaves out the credentials
// in addresses, and the values of the secret flags, also where --set gives them.
func commandLine(cmd *cobra.Command, secret ...string) string {
	words := append(strings.Fields(cmd.CommandPath()), cmd.Flags().Args()...)
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			switch {
			case flag.NoOptDefVal == "":
				words = append(words, "--"+flag.Name, withoutSecret(flag.Name, value, secret))
			case value == flag.NoOptDefVal:
				words = append(words, "--"+flag.Name)
			default:
				words = append(words, "--"+flag.Name+"="+value)
			}
		}
	})
	return text.Shell(words...)
}

func withoutSecret(flag, value string, secret []string) string {
	key, _, _ := strings.Cut(value, "=")
	isAddress := flag == "nats" || flag == "web-url"
	switch {
	case slices.Contains(secret, flag):
		return experiment.Hidden
	case flag == "set" && slices.Contains(secret, strings.TrimSpace(key)):
		return key + "=" + experiment.Hidden
	case isAddress && strings.Contains(value, "@"):
		return experiment.Hidden + value[strings.LastIndex(value, "@"):]
	}
	return value
}
