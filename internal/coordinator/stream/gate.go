package stream

import (
	"errors"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// What a connection may use before it has shown a token.
const (
	helloTime    = 10 * time.Second
	strangerTime = helloTime + 5*time.Second
	strangerData = 128 << 10
	strangers    = 256 // at once; a new one pushes out an old one
)

// gate is a listener that keeps strangers from using up the server.
type gate struct {
	net.Listener

	mu        sync.Mutex
	all       map[string]*guest // by remote address
	strangers []*guest          // oldest first
	shut      bool
}

type guest struct {
	net.Conn
	gate     *gate
	host     string
	admitted atomic.Bool
	read     int
	timer    *time.Timer
}

func newGate(listener net.Listener) *gate { return &gate{Listener: listener, all: map[string]*guest{}} }

func (g *gate) Accept() (net.Conn, error) {
	conn, err := g.Listener.Accept()
	if err != nil {
		return nil, err
	}
	c := &guest{Conn: conn, gate: g}
	c.host, _, _ = net.SplitHostPort(conn.RemoteAddr().String())
	g.mu.Lock()
	defer g.mu.Unlock()
	c.timer = time.AfterFunc(strangerTime, func() { _ = conn.Close() })
	g.all[conn.RemoteAddr().String()] = c
	if g.strangers = append(g.strangers, c); g.shut {
		g.drop(c)
	} else if len(g.strangers) > strangers {
		g.drop(g.oldestOfBusiestHost())
	}
	return c, nil
}

func (g *gate) oldestOfBusiestHost() *guest {
	count := map[string]int{}
	for _, c := range g.strangers {
		count[c.host]++
	}
	return slices.MaxFunc(g.strangers, func(a, b *guest) int { return count[a.host] - count[b.host] })
}

// admit lifts the limits from the connection with this remote address.
func (g *gate) admit(remote net.Addr) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if c := g.all[remote.String()]; c != nil {
		c.admitted.Store(true)
		g.forgetStranger(c)
	}
}

func (g *gate) forgetStranger(c *guest) {
	c.timer.Stop()
	g.strangers = slices.DeleteFunc(g.strangers, func(other *guest) bool { return other == c })
}

func (g *gate) drop(c *guest) {
	_ = c.Conn.Close()
	g.forgetStranger(c)
	if address := c.RemoteAddr().String(); g.all[address] == c {
		delete(g.all, address)
	}
}

// dismissStrangers closes the connections that have shown no token, now and from
// now on.
func (g *gate) dismissStrangers() {
	g.mu.Lock()
	defer g.mu.Unlock()
	for g.shut = true; len(g.strangers) > 0; {
		g.drop(g.strangers[0])
	}
}

// hangUp closes every connection.
func (g *gate) hangUp() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.shut = true
	for _, c := range g.all {
		g.drop(c)
	}
}

func (c *guest) Read(p []byte) (int, error) {
	if !c.admitted.Load() && c.read > strangerData {
		return 0, errors.New("too much data before a token")
	}
	n, err := c.Conn.Read(p)
	c.read += n
	return n, err
}

func (c *guest) Close() error {
	c.gate.mu.Lock()
	defer c.gate.mu.Unlock()
	c.gate.drop(c)
	return nil
}
