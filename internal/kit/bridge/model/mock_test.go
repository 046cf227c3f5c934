package model

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/hustings/hustings/agent"
)

const (
	testKey = "sk-test/0123456789+abcdefghijklmnopqrstuvwxyz"
	good    = `{"note": "why", "investments": [1, 0.5]}`
)

// heard is a request as the specification of chat completions names its parts.
type heard struct {
	Model    string `json:"model"`
	Messages []struct {
		Role    string `json:"role"`
		Content string `json:"content"`
	} `json:"messages"`
	ResponseFormat struct {
		Type       string         `json:"type"`
		JSONSchema map[string]any `json:"json_schema"`
	} `json:"response_format"`

	path, authorization string
	at                  time.Time
}

// mock is a server that gives its replies in turn, and the last one for ever.
type mock struct {
	t       *testing.T
	replies []http.HandlerFunc
	log     bytes.Buffer // the player's

	mu    sync.Mutex
	heard []heard
}

func (m *mock) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	h := heard{path: r.Method + " " + r.URL.RequestURI(), authorization: r.Header.Get("Authorization"), at: time.Now()}
	decoder := json.NewDecoder(r.Body)
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&h); err != nil {
		m.t.Error(err)
	}
	m.mu.Lock()
	m.heard = append(m.heard, h)
	reply := m.replies[min(len(m.heard), len(m.replies))-1]
	m.mu.Unlock()
	reply(w, r)
}

// RoundTrip serves with no socket, which would keep synctest's clock from moving.
func (m *mock) RoundTrip(r *http.Request) (*http.Response, error) {
	recorder := httptest.NewRecorder()
	m.ServeHTTP(recorder, r)
	if err := r.Context().Err(); err != nil {
		return nil, err
	}
	return recorder.Result(), nil
}

func (m *mock) requests() []heard {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.heard
}

func (m *mock) seat(config Config, deadline time.Duration) *Player {
	m.t.Helper()
	config.Model, config.Key = "tiny", testKey
	p, err := New(m.t.Context(), config, zerolog.New(&m.log))
	if err != nil {
		m.t.Fatal(err)
	}
	p.server.firstPause = time.Microsecond
	if err := p.Start(testMatch(deadline)); err != nil {
		m.t.Fatal(err)
	}
	return p
}

// onLoopback seats a player whose server is real, and whose pauses are next to nothing.
func onLoopback(t *testing.T, config Config, replies ...http.HandlerFunc) (*Player, *mock) {
	t.Helper()
	m := &mock{t: t, replies: replies}
	listening := httptest.NewServer(m)
	t.Cleanup(listening.Close)
	config.URL = listening.URL + "/v1"
	return m.seat(config, 0), m
}

// inBubble seats a player for synctest, with its true pauses.
func inBubble(t *testing.T, deadline time.Duration, replies ...http.HandlerFunc) (*Player, *mock) {
	t.Helper()
	m := &mock{t: t, replies: replies}
	p := m.seat(Config{URL: "http://127.0.0.1/v1"}, deadline)
	p.server.client.Transport, p.server.firstPause = m, firstPause
	return p, m
}

func testMatch(deadline time.Duration) *agent.Match {
	return &agent.Match{Name: "red", Individuals: 2, Influencers: 2, Rounds: 5, Budget: 4, Cap: 3, Deadline: deadline}
}

func testRound(p *Player, number int) *agent.Round {
	round := &agent.Round{
		Number: number, Reach: []float64{1.5, 0.5}, Opinions: []float64{0.2, 0.7}, Remaining: 4,
		TimeLeft: p.match.Deadline, BankLeft: 30 * time.Second,
	}
	if number > 1 {
		round.Last = &agent.Outcome{Round: number - 1, Status: agent.Accepted, Utility: 1, Others: []float64{1, 0}}
	}
	return round
}

func play(t *testing.T, p *Player, number int) agent.Move {
	t.Helper()
	move, err := p.Move(testRound(p, number))
	if err != nil {
		t.Fatal(err)
	}
	return move
}

func responds(status int, body string, header ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		if header != nil {
			w.Header().Set(header[0], header[1])
		}
		w.WriteHeader(status)
		_, _ = w.Write([]byte(body))
	}
}

func fails(status int, message string, header ...string) http.HandlerFunc {
	return responds(status, fmt.Sprintf(`{"error": {"message": %q, "param": null, "code": null}}`, message), header...)
}

func chooses(message, finish string) http.HandlerFunc {
	return responds(http.StatusOK, `{"object": "chat.completion",
		"choices": [{"index": 0, "message": `+message+`, "finish_reason": "`+finish+`"}],
		"usage": {"prompt_tokens": 100, "completion_tokens": 20, "total_tokens": 120}}`)
}

func says(content string) http.HandlerFunc {
	return chooses(fmt.Sprintf(`{"role": "assistant", "content": %q, "refusal": null}`, content), "stop")
}

func hangs(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }

func hangsUp(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }

func mustHave(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%q is missing from: %s", part, got)
		}
	}
}

func mustBeDeclined(t *testing.T, move agent.Move, cause string) {
	t.Helper()
	if move.Investments != nil || !strings.Contains(move.Declined, cause) {
		t.Errorf("got %+v, want a move declined for %q", move, cause)
	}
}

func mustBeGood(t *testing.T, move agent.Move) {
	t.Helper()
	if fmt.Sprint(move.Investments) != "[1 0.5]" || move.Note != "why" || move.Declined != "" {
		t.Errorf("got %+v, want the move %s", move, good)
	}
}

func (m *mock) mustHaveHeard(requests int) {
	m.t.Helper()
	if got := len(m.requests()); got != requests {
		m.t.Fatalf("there were %d requests, want %d", got, requests)
	}
}
