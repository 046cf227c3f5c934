package strategy

import (
	"fmt"
	"maps"
	"slices"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/internal/base/text"
)

// onlyParams refuses any param but these.
func onlyParams(match *agent.Match, strategy string, known ...string) error {
	for _, key := range slices.Sorted(maps.Keys(match.Params)) {
		if len(known) == 0 {
			return fmt.Errorf("%s takes no params, but is given %s", strategy, text.Quote(key))
		}
		if !slices.Contains(known, key) {
			return fmt.Errorf("%s has no param %s; %s", strategy, text.Quote(key), text.Suggest(key, known))
		}
	}
	return nil
}

// choice returns the value of a param that is one of some words, the first by default.
func choice(match *agent.Match, key string, words ...string) (string, error) {
	value, given := match.Params[key]
	if !given {
		return words[0], nil
	}
	word := fmt.Sprint(value)
	if !slices.Contains(words, word) {
		return "", fmt.Errorf("params.%s cannot be %s; %s", key, text.Quote(word), text.Suggest(word, words))
	}
	return word, nil
}
