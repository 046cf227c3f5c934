// Package queue spreads a sweep over machines, through NATS JetStream.
//
// The sweep puts its plan and files in an object store, and feeds batches of matches
// to a work queue. A worker asks what is on offer, fetches what it lacks, and takes
// jobs. It acknowledges a job only once the sweep has confirmed its results, which the
// sweep does once they are in its journal. The journal is the truth: everything in NATS
// can be lost, and is then made again.
package queue

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/experiment/sweep"
	"github.com/hustings/hustings/internal/wire/ticket"
)

const (
	// mostDeliveries is how often a job is handed out before its matches count as failed.
	mostDeliveries = 3
	// pulse is how often each side looks whether the other is still what it was.
	pulse = time.Second
	// answerTime is how long a request waits.
	answerTime = 5 * time.Second
)

// Name tells apart the sweeps that share a NATS cluster.
type Name string

// DefaultName is the queue of an embedded server.
const DefaultName Name = "default"

// Check says whether the name can be part of a subject.
func (n Name) Check() error {
	if !regexp.MustCompile(`^[A-Za-z0-9_-]{1,60}$`).MatchString(string(n)) {
		return fmt.Errorf("--queue takes up to 60 letters, digits, - and _, but got %s", text.Quote(string(n)))
	}
	return nil
}

func (n Name) subject(what string) string { return "hustings." + string(n) + "." + what }

// store names both the stream and the object store.
func (n Name) store() string { return "hustings-" + string(n) }

// hello is how a worker introduces itself. It and offer.Version must keep their form in
// every version, so that a mismatch can be told.
type hello struct {
	ID       string `json:"id"`
	Name     string `json:"name"`
	Version  string `json:"version"`
	Platform string `json:"platform"`
	Jobs     int    `json:"jobs"`
}

// offer is the sweep's answer.
type offer struct {
	Version string `json:"version"`
	Plan    string `json:"plan"` // its SHA-256, which is its name in the object store
	// Consumer is new whenever the queue is made anew, so that a late acknowledgement
	// cannot be taken for that of another job.
	Consumer string        `json:"consumer"`
	Lease    time.Duration `json:"lease_ns"`
}

type job struct {
	Plan    string        `json:"plan"`
	Matches []sweep.Match `json:"matches"`
}

type delivery struct {
	Plan     string          `json:"plan"`
	Outcomes []sweep.Outcome `json:"outcomes"`
}

// Address is a NATS server, and how to be let in.
type Address struct {
	shown   string // with no secret in it
	url     string
	options []nats.Option
}

// Cluster is the address of NATS servers that are already running. creds, if not empty,
// is a credentials file, and ca a PEM file with the authority that signed their certificates.
func Cluster(urls, creds, ca string) (Address, error) {
	a := Address{url: urls}
	var shown []string
	for _, one := range strings.Split(urls, ",") {
		if one = strings.TrimSpace(one); !strings.Contains(one, "://") {
			one = "nats://" + one
		}
		parsed, err := url.Parse(one)
		if err != nil || parsed.Hostname() == "" || parsed.Scheme == "hustings" {
			return a, errors.New("--nats takes a URL such as nats://HOST:4222, or several with commas between them")
		}
		shown = append(shown, parsed.Scheme+"://"+parsed.Host)
	}
	if a.shown = strings.Join(shown, ","); creds != "" {
		a.options = append(a.options, nats.UserCredentials(creds))
	}
	if ca != "" {
		a.options = append(a.options, nats.RootCAs(ca))
	}
	return a, nil
}

// Ticketed is the address of a sweep's own server.
func Ticketed(t ticket.Ticket) (Address, error) {
	if !t.ForWorker() {
		return Address{}, errors.New("this ticket is for a seat, which `hustings agent` plays; a worker's comes from `hustings sweep --listen`")
	}
	a := Address{shown: t.Address, url: "nats://" + t.Address, options: []nats.Option{nats.Token(t.Token)}}
	if t.Certificate != nil {
		a.options = append(a.options, nats.Secure(t.TLS()), nats.TLSHandshakeFirst())
	}
	return a, nil
}

// String is the address without its secrets.
func (a Address) String() string { return a.shown }

// connect makes a connection that comes back by itself for as long as it is open.
func (a Address) connect() (*nats.Conn, error) {
	conn, err := nats.Connect(a.url, append([]nats.Option{
		nats.Name("hustings"), nats.MaxReconnects(-1), nats.ReconnectWait(250 * time.Millisecond),
		nats.PingInterval(10 * time.Second), nats.Timeout(answerTime),
		// The default prints to stderr. Whatever matters also fails a call.
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}),
	}, a.options...)...)
	if err != nil {
		return nil, fmt.Errorf("cannot reach %s: %w", a, err)
	}
	return conn, nil
}

// hopeless reports whether trying again cannot mend an error of connect.
func hopeless(err error) bool {
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	return untrusted || errors.Is(err, nats.ErrAuthorization) || errors.Is(err, ticket.ErrImpostor)
}
