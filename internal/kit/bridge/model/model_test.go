package model

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rs/zerolog"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/internal/base/input"
)

func TestARequestIsAsTheSpecificationHasIt(t *testing.T) {
	p, m := onLoopback(t, Config{Prompt: "Be bold."}, says(good))
	m.mustHaveHeard(0)
	mustBeGood(t, play(t, p, 1))
	h := m.requests()[0]
	if h.path != "POST /v1/chat/completions" || h.authorization != "Bearer "+testKey || h.Model != "tiny" {
		t.Errorf("heard %+v", h)
	}
	if len(h.Messages) != 2 || h.Messages[0].Role != "system" || h.Messages[1].Role != "user" {
		t.Fatalf("heard %+v", h.Messages)
	}
	mustHave(t, h.Messages[0].Content, "campaign game", "JSON", "\n\nBe bold.")
	mustHave(t, h.Messages[1].Content, "round 1 of 5")
	var want map[string]any
	err := json.Unmarshal([]byte(`{"name": "move", "strict": true, "schema": {
		"type": "object", "additionalProperties": false, "required": ["note", "investments"], "properties": {
			"note": {"type": "string", "maxLength": 1000},
			"investments": {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 2}}}}`), &want)
	if err != nil || h.ResponseFormat.Type != "json_schema" || !reflect.DeepEqual(h.ResponseFormat.JSONSchema, want) {
		t.Errorf("heard %+v, %v", h.ResponseFormat, err)
	}
}

func TestAnAnswerThatLeavesNoDoubtIsPlayed(t *testing.T) {
	for _, content := range []string{
		"\n " + good + "\n",
		"```json\n" + good + "\n```",
		`<think>Perhaps {"investments": [3, 0]}?</think>` + "\n```\n" + good + "\n```",
	} {
		p, m := onLoopback(t, Config{}, says(content))
		mustBeGood(t, play(t, p, 1))
		m.mustHaveHeard(1)
	}
}

func TestABadAnswerIsSentBackTwiceAndThenDeclined(t *testing.T) {
	const other = `{"note": "", "investments": [3, 0]}`
	for _, c := range []struct {
		reply http.HandlerFunc
		fault string
	}{
		{says("I invest 1 and 0.5."), "not one JSON object"},
		{says("I would not play " + other), "not one JSON object"},
		{says(other + " is too much"), "not one JSON object"},
		{says(other + good), "not one JSON object"},
		{says("```json\n" + other + "\n```\nOr rather:\n```json\n" + good + "\n```"), "not one JSON object"},
		{says("<think>" + other), "not one JSON object"},
		{says("[1, 0.5]"), "not one JSON object"},
		{says("null"), "not one JSON object"},
		{says(""), "not one JSON object"},
		{says(`{"investments": [1, NaN]}`), "not one JSON object"},
		{says(`{"note": "none"}`), "is missing"},
		{says(`{"investments": ["1", "2"]}`), "not a list of numbers"},
		{says(`{"investments": [[1], [2]]}`), "not a list of numbers"},
		{says(`{"investments": [1, 1e999]}`), "not a list of numbers"},
		{says(`{"investments": [1, null]}`), "investment 2 of 2"},
		{says(`{"investments": [3, 0], "investments": [1, 0]}`), "twice"},
		{says(`{"Investments": [1, 0]}`), `the key "Investments"`},
		{says(`{"investments": [1, 0], "next_price": 2}`), `the key "next_price"`},
		{says(`{"investments": [1]}`), "for 2 individuals"},
		{says(`{"investments": [1, -1]}`), "below 0"},
		{says(`{"investments": [3.5, 0]}`), "above the cap"},
		{says(`{"investments": [3, 1.001]}`), "only 4 is left"},
		{chooses(fmt.Sprintf(`{"content": %q}`, good), "length"), "cut off"},
		{chooses(`{"content": null}`, "content_filter"), "content filter"},
		{chooses(`{"content": null, "refusal": "No."}`, "stop"), `refused, saying "No."`},
	} {
		t.Run(c.fault, func(t *testing.T) {
			p, m := onLoopback(t, Config{}, c.reply, c.reply, c.reply, c.reply, c.reply, says(good))
			declined := play(t, p, 1)
			mustBeDeclined(t, declined, c.fault)
			m.mustHaveHeard(3)
			talk := m.requests()[2].Messages
			if len(talk) != 6 || talk[4].Role != "assistant" || talk[4].Content == "" || talk[5].Role != "user" {
				t.Fatalf("heard %+v", talk)
			}
			mustHave(t, talk[5].Content, c.fault)
			mustHave(t, declined.Note, "not played: "+talk[4].Content)
			mustBeGood(t, play(t, p, 2))
		})
	}
}

func TestAServerWithNoStructuredOutput(t *testing.T) {
	for want, replies := range map[string][]http.HandlerFunc{
		"json_schema json_object json_object": {
			fails(400, "'response_format' of type 'json_schema' is not supported with this model"), says(good),
		},
		"json_schema json_object  ": {
			fails(500, "unknown response_format"), responds(422, `{"detail": "extra field"}`), says(good),
		},
	} {
		p, m := onLoopback(t, Config{}, replies...)
		mustBeGood(t, play(t, p, 1))
		mustBeGood(t, play(t, p, 2))
		var formats []string
		for _, h := range m.requests() {
			formats = append(formats, h.ResponseFormat.Type)
		}
		if got := strings.Join(formats, " "); got != want {
			t.Errorf("asked by %q, want %q", got, want)
		}
		mustHave(t, m.log.String(), "takes no schema")
	}
}

func TestAServerThatFailsHasTheMoveDeclined(t *testing.T) {
	for _, c := range []struct {
		reply    http.HandlerFunc
		cause    string
		requests int
	}{
		{fails(500, "it broke"), "500 Internal Server Error: it broke", mostTries},
		{responds(502, "<html>\n\x1b[2J</html>"), `502 Bad Gateway: <html> \x1b[2J</html>`, mostTries},
		{fails(429, "slow down", "Retry-After", "0"), "429 Too Many Requests: slow down", mostTries},
		{fails(503, "loading", "Retry-After", "soon"), "loading", mostTries},
		{hangsUp, "gave no response", mostTries},
		{responds(200, `{"choices": [{"mess`), "no chat completion", mostTries},
		{responds(200, `{"choices": [], "error": {"message": "upstream"}}`), "completion: upstream", mostTries},
		{responds(200, strings.Repeat(" ", mostResponseBytes+1)), "over 4 MiB", mostTries},
		{responds(429, `{"error": {"message": "pay", "code": "insufficient_quota"}}`), "pay", 1},
		{responds(400, `{"error": {"message": "the context is full", "code": 400}}`), "the context is full", 1},
		{responds(404, `{"error": "unloaded"}`), "404 Not Found: unloaded", 1},
	} {
		t.Run(c.cause, func(t *testing.T) {
			p, m := onLoopback(t, Config{}, says(good), c.reply)
			mustBeGood(t, play(t, p, 1))
			mustBeDeclined(t, play(t, p, 2), c.cause)
			m.mustHaveHeard(1 + c.requests)
		})
	}
	p, _ := onLoopback(t, Config{}, fails(500, ""), hangsUp, fails(408, ""), says(good))
	mustBeGood(t, play(t, p, 1))
}

func TestAWrongKeyOrModelStopsTheAgentAtItsFirstRequest(t *testing.T) {
	for want, reply := range map[string]http.HandlerFunc{
		"401 Unauthorized: wrong (check OPENAI_API_KEY)":   fails(401, "wrong"),
		"403 Forbidden: not yours (check OPENAI_API_KEY)":  fails(403, "not yours"),
		`no such (the request was for the model "tiny" at`: fails(404, "no such"),
		"Invalid model name":                               fails(400, "Invalid model name"),
		"API key not valid":                                fails(400, "API key not valid"),
		"307 Temporary Redirect: /elsewhere":               responds(307, "", "Location", "/elsewhere"),
	} {
		p, m := onLoopback(t, Config{}, reply)
		_, err := p.Move(testRound(p, 1))
		if !input.IsBad(err) {
			t.Fatalf("got %v, want %q", err, want)
		}
		mustHave(t, err.Error(), want)
		m.mustHaveHeard(1)
	}
}

func TestTheKeyIsHiddenWhereverItIsEchoed(t *testing.T) {
	escaped := strings.ReplaceAll(testKey, "/", `\/`)
	for _, reply := range []http.HandlerFunc{
		fails(401, "Incorrect API key provided: "+testKey),
		fails(401, "Incorrect API key provided: "+testKey[:20]+"***"),
		fails(500, strings.Repeat("x", 190)+testKey),
		responds(500, `{"headers": "Bearer `+escaped+`"}`),
		responds(302, "", "Location", "/login?key="+testKey),
		says("Bearer " + testKey),
		says(`{"` + strings.Repeat("x", 45) + testKey + `": 1}`),
		says(`{"note": "` + escaped + `", "investments": [1, 1]}`),
		chooses(`{"refusal": "`+testKey+`"}`, "stop"),
	} {
		p, m := onLoopback(t, Config{}, reply)
		move, err := p.Move(testRound(p, 1))
		p.End(nil)
		all := fmt.Sprint(move, err, &m.log)
		mustHave(t, all, "[key]")
		for i := range len(testKey) - shortestPiece + 1 {
			if strings.Contains(all, testKey[i:i+shortestPiece]) {
				t.Fatalf("a piece of the key is in: %s", all)
			}
		}
	}
}

func TestRetryAfterIsHonoured(t *testing.T) {
	for _, header := range [][]string{
		{"Retry-After", "7"}, {"Retry-After-Ms", "7000"}, {"Retry-After", "Sat, 01 Jan 2000 00:00:07 GMT"},
	} {
		synctest.Test(t, func(t *testing.T) {
			p, m := inBubble(t, time.Minute, fails(429, "", header...), says(good))
			mustBeGood(t, play(t, p, 1))
			if waited := m.heard[1].at.Sub(m.heard[0].at); waited != 7*time.Second {
				t.Errorf("%v: waited %v", header, waited)
			}
		})
	}
}

func TestARetryAfterPastTheDeadlineCostsOnlyTheRoundsThatItCovers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p, m := inBubble(t, time.Minute, fails(429, "", "Retry-After", "150"), says(good))
		mustBeDeclined(t, play(t, p, 1), "Retry-After")
		mustBeDeclined(t, play(t, p, 2), "Retry-After")
		mustBeGood(t, play(t, p, 3))
		if waited := m.heard[1].at.Sub(m.heard[0].at); waited != 150*time.Second {
			t.Errorf("waited %v", waited)
		}
	})
}

func TestARetryAfterPastTheMatchHoldsNobodyUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p, m := inBubble(t, time.Minute, fails(429, "", "Retry-After", "1e30"))
		begun := time.Now()
		mustBeDeclined(t, play(t, p, 1), "Retry-After")
		mustBeDeclined(t, play(t, p, 2), "Retry-After")
		m.mustHaveHeard(1)
		if took := time.Since(begun); took != 0 {
			t.Errorf("it took %v", took)
		}
	})
}

func TestAMoveIsDeclinedBeforeItIsLate(t *testing.T) {
	for _, c := range []struct {
		deadline, left, want time.Duration
		reply                http.HandlerFunc
		cause                string
	}{
		{time.Minute, time.Minute, 59 * time.Second, hangs, "did not answer in time"},
		{time.Minute, 1, 14*time.Second + 1, hangs, "did not answer in time"}, // half the bank, after an absence
		{0, 0, longestRound, hangs, "did not answer in time"},
		{time.Second, time.Second, 900 * time.Millisecond, fails(500, "it broke"), "it broke"},
		{time.Minute, time.Minute, 3500 * time.Millisecond, fails(500, "it broke"), "it broke"},
	} {
		synctest.Test(t, func(t *testing.T) {
			p, _ := inBubble(t, c.deadline, c.reply)
			round, begun := testRound(p, 1), time.Now()
			round.TimeLeft = c.left
			move, err := p.Move(round)
			if took := time.Since(begun); err != nil || took != c.want {
				t.Errorf("it took %v, want %v; %v", took, c.want, err)
			}
			mustBeDeclined(t, move, c.cause)
		})
	}
}

func TestAnInterruptionEndsARequest(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	p, _ := onLoopback(t, Config{}, func(w http.ResponseWriter, r *http.Request) {
		cancel()
		hangs(w, r)
	})
	p.ctx = ctx
	if _, err := p.Move(testRound(p, 1)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAShortDeadlineIsWarnedOfOnce(t *testing.T) {
	for deadline, want := range map[time.Duration]int{0: 0, 10 * time.Second: 1, time.Minute: 0} {
		p, m := inBubble(t, deadline)
		err := p.Start(testMatch(deadline))
		if got := strings.Count(m.log.String(), "short for a language model"); got != want || err != nil {
			t.Errorf("%v has %d warnings; %v", deadline, got, err)
		}
	}
}

func TestCatchingUpAsksNothingAndLosesNothing(t *testing.T) {
	stayed, all := onLoopback(t, Config{}, says(good))
	returned, last := onLoopback(t, Config{}, says(good))
	for number := 1; number <= 3; number++ {
		play(t, stayed, number)
		round := testRound(returned, number)
		round.Replay = number < 3
		if _, err := returned.Move(round); err != nil {
			t.Fatal(err)
		}
	}
	last.mustHaveHeard(1)
	if got, want := last.requests()[0].Messages, all.requests()[2].Messages; !reflect.DeepEqual(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestTokensAreReportedAndLimitedOverAllMatches(t *testing.T) {
	p, m := onLoopback(t, Config{TokenLimit: 300}, says("no"), says(good))
	mustBeGood(t, play(t, p, 1))
	p.End(nil)
	if err := p.Start(testMatch(0)); err != nil {
		t.Fatal(err)
	}
	mustBeGood(t, play(t, p, 1))
	mustBeDeclined(t, play(t, p, 2), "limit on tokens is reached: 360 of 300")
	mustBeDeclined(t, play(t, p, 3), "limit on tokens")
	p.End(nil)
	m.mustHaveHeard(3)
	mustHave(t, m.log.String(), "tiny took 2 calls and 240 tokens (200 in, 40 out)",
		"1 call and 120 tokens (100 in, 20 out); with the earlier matches, 3 calls and 360 tokens")
}

func TestTheLimitHoldsForAServerThatCountsNoTokens(t *testing.T) {
	uncounted := responds(200, fmt.Sprintf(`{"choices": [{"message": {"content": %q}}]}`, good))
	p, m := onLoopback(t, Config{TokenLimit: 100}, uncounted)
	mustBeGood(t, play(t, p, 1))
	mustBeDeclined(t, play(t, p, 2), "limit on tokens")
	p.End(nil)
	mustHave(t, m.log.String(), "estimated for 1 call")
}

func TestAURLAsPeopleTypeIt(t *testing.T) {
	for typed, want := range map[string]string{
		"http://localhost:8080/v1/":                 "http://localhost:8080/v1/chat/completions",
		"http://localhost/v1/chat/completions":      "http://localhost/v1/chat/completions",
		"https://localhost/openai?api-version=2024": "https://localhost/openai/chat/completions?api-version=2024",
	} {
		if got, err := endpoint(typed); err != nil || got.String() != want {
			t.Errorf("%q gives %v, %v", typed, got, err)
		}
	}
	for _, config := range []Config{
		{URL: "localhost:8080"}, {URL: "http://me:secret@localhost"}, {URL: "http://localhost", Key: "secret\nmore"},
	} {
		_, err := New(t.Context(), config, zerolog.Nop())
		if !input.IsBad(err) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%+v gives %v", config, err)
		}
	}
}

func TestAPromptFromNotepadGivesTheAgentAVersionOfItsOwn(t *testing.T) {
	file := filepath.Join(t.TempDir(), "prompt.txt")
	if err := os.WriteFile(file, []byte("\xff\xfeG\x00o\x00\r\x00\n\x00!\x00\r\x00\n\x00"), 0o600); err != nil {
		t.Fatal(err)
	}
	prompt, err := ReadPrompt(file)
	if prompt != "Go\n!" {
		t.Errorf("read %q, %v", prompt, err)
	}
	with, without := Config{Prompt: prompt}.Identify(agent.Options{}), Config{}.Identify(agent.Options{})
	if with.Version == without.Version || !IsAgent(with.Name) {
		t.Errorf("got %+v and %+v", with, without)
	}
}
