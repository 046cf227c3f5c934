package mcp

import (
	"bytes"
	"context"
	"encoding/json"
	"strings"
	"testing"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"
	"go.uber.org/goleak"

	"github.com/hustings/hustings/internal/base/console"
	"github.com/hustings/hustings/internal/kit/standalone"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// client is the official Go client, with a server of its own.
type client struct {
	*sdk.ClientSession
	t      *testing.T
	server *server
	log    bytes.Buffer // to be read once the client is closed
	stop   context.CancelFunc
	served chan struct{}
}

func connect(t *testing.T, ticket string) *client {
	t.Helper()
	return connectTo(t, &server{ticket: ticket, play: standalone.Play})
}

func connectTo(t *testing.T, s *server) *client {
	t.Helper()
	c := &client{t: t, server: s, served: make(chan struct{})}
	s.out = console.New(&c.log, false, false)
	near, far := sdk.NewInMemoryTransports()
	ctx, stop := context.WithCancel(context.Background())
	c.stop = stop
	go func() {
		defer close(c.served)
		if err := s.serve(ctx, far); err != nil {
			t.Error(err)
		}
	}()
	c.ClientSession = must(sdk.NewClient(&sdk.Implementation{Name: "tester"}, nil).Connect(t.Context(), near, nil))
	t.Cleanup(c.close)
	return c
}

func (c *client) close() {
	_ = c.Close()
	<-c.served
	c.stop()
}

// call returns a tool's answer. That of an error has the state "error".
func (c *client) call(tool string, arguments any) answer {
	result := must(c.CallTool(c.t.Context(), &sdk.CallToolParams{Name: tool, Arguments: arguments}))
	words := result.Content[0].(*sdk.TextContent).Text
	if result.IsError {
		return answer{State: "error", Text: words}
	}
	var found answer
	must(0, json.Unmarshal(must(json.Marshal(result.StructuredContent)), &found))
	if found.Text != words {
		c.t.Errorf("the content is %q, and the structured result has %q", words, found.Text)
	}
	return found
}

// expect calls a tool, and checks its answer's state and some of its words.
func (c *client) expect(tool string, arguments any, state, words string) answer {
	c.t.Helper()
	found := c.call(tool, arguments)
	if found.State != state || !strings.Contains(found.Text, words) {
		c.t.Fatalf("%s(%v) gave %s, and not %s with %q:\n%s", tool, arguments, found.State, state, words, found.Text)
	}
	return found
}

// until waits for the server's seat to come to some state.
func (c *client) until(reached func(*seat) bool) {
	for s := c.server.present(); ; {
		s.mu.Lock()
		done, changed := reached(s), s.changed
		s.mu.Unlock()
		if done {
			return
		}
		<-changed
	}
}

func move(round int, investments ...float64) map[string]any {
	return map[string]any{"round": round, "investments": investments}
}
