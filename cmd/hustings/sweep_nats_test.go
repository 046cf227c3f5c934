//go:build linux

package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

func startNATS(t *testing.T, flags ...string) (server *process, address string) {
	t.Helper()
	dir := t.TempDir()
	server = start(t, dir, append([]string{"nats-server", "-js", "-sd", dir}, flags...)...)
	address = server.await(`client connections on (\S+)`)[1]
	server.await("Server is ready")
	return server, address
}

func jetStream(t *testing.T, addresses string) jetstream.JetStream {
	t.Helper()
	conn, err := nats.Connect(addresses)
	must(t, err)
	t.Cleanup(conn.Close)
	js, err := jetstream.New(conn)
	must(t, err)
	return js
}

func TestASweepOutlivesItsCluster(t *testing.T) {
	t.Parallel()
	dir := sweepFolder(t, "exec slow-agent 10ms")
	server, address := startNATS(t, "-a", "127.0.0.1", "-p", "-1")
	sweep := start(t, dir, "hustings", "sweep", "race.yaml", "--seeds", "30", "--out", "out", "--json", "--nats", address, "--jobs", "2")
	sweep.await("the queue is open")
	awaitResults(t, filepath.Join(dir, "out"), 1)
	server.signal(syscall.SIGKILL)
	server.exit()
	sweep.await("the connection to .* is lost")
	startNATS(t, "-a", "127.0.0.1", "-p", strings.TrimPrefix(address, "127.0.0.1:"))
	contains(t, "the summary", sweep.result(), document{"played": 30.0, "failed": []any{}}, 0)
}

func TestASweepGoesOnWhenItsClusterLosesItsLeader(t *testing.T) {
	t.Parallel()
	// Servers must know each other's ports beforehand, so each has a loopback address of its own.
	host := func(n int) string { return fmt.Sprintf("127.%d.%d.%d", 1+os.Getpid()>>8%250, os.Getpid()%256, 1+n) }
	servers, addresses := map[string]*process{}, []string{}
	for n := range 3 {
		server, address := startNATS(t, "-n", fmt.Sprint(n), "-a", host(n), "-p", "-1", "--cluster_name", "three", "--cluster", "nats://"+host(n)+":16222",
			"--routes", fmt.Sprintf("nats://%s:16222,nats://%s:16222", host((n+1)%3), host((n+2)%3)))
		servers[fmt.Sprint(n)], addresses = server, append(addresses, address)
	}
	js := jetStream(t, strings.Join(addresses, ","))
	eventually(t, "a cluster of three", func() bool {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		_, err := js.CreateStream(ctx, jetstream.StreamConfig{Name: "ready", Replicas: 3})
		return err == nil
	})
	dir := sweepFolder(t, gated+"exec slow-agent 0s")
	sweep := start(t, dir, "hustings", "sweep", "race.yaml", "--seeds", "40", "--out", "out", "--json", "--nats", strings.Join(addresses, ","))
	worker := joinSweep(t, "env GATE="+filepath.Join(dir, "gate")+" "+sweep.await(`  (hustings worker .*)`)[1], "--jobs", "1")
	worker.await(`red \| waiting`)
	stream, err := js.Stream(t.Context(), "hustings-default")
	must(t, err)
	leader := servers[stream.CachedInfo().Cluster.Leader]
	leader.signal(syscall.SIGKILL)
	leader.exit()
	write(t, dir, "gate", "")
	contains(t, "the summary", sweep.result(), document{"played": 40.0, "failed": []any{}}, 0)
	if worker.exit() != 0 || awaitResults(t, filepath.Join(dir, "out"), 0) != 40 {
		t.Error(&worker.log, &sweep.log)
	}
}

func TestWhatAStoppedSweepLeavesInItsCluster(t *testing.T) {
	t.Parallel()
	dir := sweepFolder(t, "")
	_, address := startNATS(t, "-a", "127.0.0.1", "-p", "-1")
	js := jetStream(t, address)
	left := func(after string, want int) {
		t.Helper()
		if account, err := js.AccountInfo(t.Context()); err != nil || account.Streams != want {
			t.Fatalf("after %s, there are %+v, %v; want %d streams", after, account, err, want)
		}
	}
	command := []string{"hustings", "sweep", "race.yaml", "--out", "out", "--nats", address, "--queue", "mine"}
	sweep := start(t, dir, command...)
	sweep.await("the queue is open")
	sweep.signal(syscall.SIGINT)
	sweep.fails("interrupted")
	left("Ctrl-C", 0)

	sweep = start(t, dir, command...)
	unqueue := strings.Fields(sweep.await(`is killed.*: (hustings unqueue .*)`)[1])
	start(t, dir, unqueue...).fails("a sweep is using the queue mine")

	// A sweep that is suspended cannot answer, so another takes its place.
	suspended := sweep
	suspended.signal(syscall.SIGSTOP)
	sweep = start(t, dir, append(command, "--out", "other")...)
	sweep.await("the queue is open")
	suspended.signal(syscall.SIGCONT)
	suspended.fails("another sweep is using the queue mine")
	sweep.signal(syscall.SIGKILL)
	sweep.exit()
	left("a kill", 2)
	for _, want := range []string{"is removed", "There is no queue mine"} {
		if p := start(t, dir, unqueue...); p.exit() != 0 || !strings.Contains(p.stdout.String(), want) {
			t.Error(&p.stdout, &p.log)
		}
		left("unqueue", 0)
	}
}
