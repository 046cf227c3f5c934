// Package process starts agents as processes on this machine, and sees to it that
// none is left behind.
package process

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/wire/ticket"
)

// Agent is a process to start.
type Agent struct {
	Name    string // of its seat
	Command []string
	Dir     string
	Ticket  string // passed in the environment, since anyone can read a command line
}

// Group is a set of running agents. The zero value is empty.
type Group struct {
	Log zerolog.Logger
	// Exited is called, on another goroutine, for each agent that ends before Stop.
	Exited func(name string, exit *Exit)

	processes []*process
	mu        sync.Mutex
	stopping  bool
}

// Exit is the end of an agent.
type Exit struct {
	agent  Agent
	Status int
	How    string // its status and last output, as the end of a sentence
}

func (e *Exit) Error() string {
	return fmt.Sprintf("the agent of %s (%s) %s", e.agent.Name, text.Shorten(text.Shell(e.agent.Command...), 100), e.How)
}

type process struct {
	*exec.Cmd
	out  *output
	done chan struct{}
}

// Start starts an agent.
func (g *Group) Start(a Agent) error {
	cmd := exec.Command(a.Command[0], a.Command[1:]...)
	out := &output{name: a.Name, log: g.Log}
	cmd.Dir, cmd.Stdout, cmd.Stderr = a.Dir, out, out
	cmd.Env = append(cmd.Environ(), ticket.Variable+"="+a.Ticket, "PYTHONUNBUFFERED=1")
	if !canGuard() {
		cmd.Env = append(cmd.Env, ticket.PatienceVariable+"=5")
	}
	cmd.SysProcAttr = attributes()
	cmd.WaitDelay = time.Second // a grandchild may hold the output open
	p, started := &process{Cmd: cmd, out: out, done: make(chan struct{})}, make(chan error)
	go func() {
		defer close(p.done)
		// Linux signals the child when the thread that started it ends, not the process.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := cmd.Start()
		if started <- err; err != nil {
			return
		}
		dismiss := guard(cmd.Process)
		_ = cmd.Wait() // ProcessState has the story
		kill(cmd.Process)
		dismiss()
		last := out.close()
		g.mu.Lock()
		stopping := g.stopping
		g.mu.Unlock()
		if !stopping {
			g.Exited(a.Name, &Exit{a, cmd.ProcessState.ExitCode(), fmt.Sprintf("ended with %v%s", cmd.ProcessState, last)})
		}
	}()
	if err := <-started; err != nil {
		if fault, ok := errors.AsType[*exec.Error](err); ok {
			err = fault.Err
		} else if fault, ok := errors.AsType[*os.PathError](err); ok {
			err = fault.Err
		}
		return fmt.Errorf("cannot start %s for %s: %w", text.Quote(a.Command[0]), a.Name, err)
	}
	g.processes = append(g.processes, p)
	return nil
}

// Mute stops passing on what the agents print.
func (g *Group) Mute() {
	for _, p := range g.processes {
		p.out.muted.Store(true)
	}
}

// Expect says that agents may end from now on.
func (g *Group) Expect() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.stopping = true
}

// Stop gives the agents some grace to end by themselves. Then it asks them to, and
// a second later it kills them, with all that they started.
func (g *Group) Stop(grace time.Duration) {
	g.Expect()
	var stopping sync.WaitGroup
	for _, p := range g.processes {
		stopping.Go(func() {
			select {
			case <-p.done:
				return
			case <-time.After(grace):
				terminate(p.Process)
			}
			select {
			case <-p.done:
			case <-time.After(time.Second):
				kill(p.Process)
				<-p.done
			}
		})
	}
	stopping.Wait()
}
