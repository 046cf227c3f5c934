package main

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hustings/hustings/internal/base/text"
)

// takes says what a flag of each type is to be given.
var takes = map[string]string{
	"bool":     "no value, or true or false",
	"int":      "a whole number",
	"uint":     "a whole number from 0 up",
	"float64":  "a number",
	"duration": "a time with its unit, such as 30s or 5m",
}

// explainFlag says what a flag takes, where pflag names the Go function that failed.
func explainFlag(_ *cobra.Command, err error) error {
	invalid, ok := errors.AsType[*pflag.InvalidValueError](err)
	if !ok {
		return err
	}
	flag, value := invalid.GetFlag(), text.Quote(invalid.GetValue())
	if errors.Is(err, strconv.ErrRange) {
		return fmt.Errorf("--%s cannot take a number as large as %s", flag.Name, value)
	}
	if what, known := takes[flag.Value.Type()]; known {
		return fmt.Errorf("--%s takes %s, but got %s", flag.Name, what, value)
	}
	return err
}

// decimal is a whole number that may be padded with zeros, which pflag alone takes for octal.
type decimal struct{ pflag.Value }

var padding = regexp.MustCompile(`^([+-]?)0+(\d)`)

func (d decimal) Set(value string) error {
	return d.Value.Set(padding.ReplaceAllString(value, "$1$2"))
}

func readAsDecimal(flag *pflag.Flag) {
	if kind := flag.Value.Type(); kind == "int" || kind == "uint" {
		flag.Value = decimal{flag.Value}
	}
}
