//go:build linux

package main

import (
	"bytes"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/hustings/hustings/internal/wire/ticket"
)

func TestSecretsStayInThePrivateFolder(t *testing.T) {
	dir := t.TempDir()
	run := start(t, dir, "hustings", "run", "--rounds", "1000000", "--listen", ":0", "--advertise", "127.0.0.1", "--log-json")
	awaitRound(t, dir, 3)
	var public bytes.Buffer
	lines, _ := filepath.Glob("/proc/[0-9]*/cmdline")
	for _, name := range lines {
		line, _ := os.ReadFile(name)
		public.Write(line)
	}
	run.kill()
	public.WriteString(run.log.String())
	for _, name := range []string{"hustings.db", "hustings.db-wal"} {
		data, _ := os.ReadFile(filepath.Join(dir, name))
		public.Write(data)
	}
	export := start(t, dir, "hustings", "export", "last")
	export.result()
	public.Write(export.stdout.Bytes())

	tickets := 0
	err := filepath.WalkDir(filepath.Join(dir, "hustings.db.private"), func(path string, entry fs.DirEntry, _ error) error {
		if info, err := entry.Info(); err != nil || info.Mode().Perm()&0o077 != 0 {
			t.Errorf("%s is open to others (%v)", path, err)
		}
		if seat, err := ticket.Find(path); err == nil {
			if tickets++; bytes.Contains(public.Bytes(), []byte(seat.Token)) {
				t.Errorf("the token of %s got out", entry.Name())
			}
		}
		return nil
	})
	if err != nil || tickets != 3 || bytes.Contains(public.Bytes(), []byte("PRIVATE KEY")) {
		t.Errorf("%d tickets, %v", tickets, err)
	}
}

func TestSomeoneElsesCommandsRunOnlyWhenToldTo(t *testing.T) {
	theirs, mine := t.TempDir(), t.TempDir()
	run := start(t, theirs, "hustings", "run", "--rounds", "1000", "--set", `influencers.red.command=[sh, -c, "touch ran; exec hustings agent"]`)
	awaitRound(t, theirs, 3)
	run.kill()
	marker := filepath.Join(theirs, "ran")
	// Even with its private folder, a copy is not the user's own.
	if err := errors.Join(os.Remove(marker), exec.Command("cp", "-a", theirs+"/.", mine).Run()); err != nil {
		t.Fatal(err)
	}
	refused := start(t, mine, "hustings", "resume", "last")
	refused.await(`red: sh -c 'touch ran; exec hustings agent'`)
	refused.await("add --run-commands")
	if _, err := os.Stat(marker); refused.exit() != 2 || err == nil {
		t.Errorf("it ran: %s", &refused.log)
	}
	identical(t, hustings(t, mine, "resume", "last", "--run-commands"), hustings(t, theirs, "resume", "last"))
}

func TestOwnCertificateAndMetrics(t *testing.T) {
	dir, source := t.TempDir(), httptest.NewTLSServer(nil)
	source.Close()
	own := source.TLS.Certificates[0]
	key, _ := x509.MarshalPKCS8PrivateKey(own.PrivateKey)
	write(t, dir, "cert.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: own.Certificate[0]})))
	write(t, dir, "key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})))
	serve := start(t, dir, "hustings", "serve", "paper-1", "--rounds", "1000000", "--tickets", ".", "--tls-cert", "cert.pem", "--tls-key", "key.pem")
	serve.await("is open at .*TLS")
	if seat, err := ticket.Find(filepath.Join(dir, "red.ticket")); err != nil || !bytes.Equal(seat.Certificate, own.Certificate[0]) {
		t.Errorf("the ticket pins another certificate (%v)", err)
	}
	start(t, dir, "hustings", "agent", "--ticket", "red.ticket")
	awaitRound(t, dir, 2)
	serve.kill()

	// The waiting agent gets back in only if the certificate is still the same.
	played := stored(t, dir).Played
	url := start(t, dir, "hustings", "resume", "last", "--metrics", "127.0.0.1:0").await(`metrics are at (\S+)`)[1]
	awaitRound(t, dir, played+3)
	response, err := http.Get(url)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	page, _ := io.ReadAll(response.Body)
	for _, want := range []string{`hustings_rounds_total\{.*\} [1-9]`, `hustings_move_seconds_count\{.*seat="red"\} [1-9]`, `hustings_misses_total\{.*seat="red"\} 0`} {
		if !regexp.MustCompile(want).Match(page) {
			t.Errorf("no %s in\n%s", want, strings.TrimSpace(string(page)))
		}
	}
}
