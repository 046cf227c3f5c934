version: "2"
run:
  timeout: 10m
  relative-path-mode: gomod
linters:
  default: standard
  disable: [govet] # make lint runs go vet itself
  enable: [bodyclose, depguard, errorlint, exhaustive, gocritic, misspell, nilerr, revive, unconvert, unparam, usetesting]
  settings:
    exhaustive:
      default-signifies-exhaustive: true
    errcheck:
      # Closing what was only read loses nothing. Writers' errors are checked in place.
      exclude-functions: [(*os.File).Close, (net.Listener).Close, (net.Conn).Close, (*database/sql.Rows).Close, (*google.golang.org/grpc.ClientConn).Close]
    depguard:
      rules:
        core:
          files: ["**/internal/game/*.go", "**/internal/game/equilibrium/*.go", "**/internal/game/match/*.go", "!$test"]
          deny:
            - {pkg: os, desc: the core does no I/O}
            - {pkg: io$, desc: the core does no I/O}
            - {pkg: net, desc: the core does no I/O}
            - {pkg: database/sql, desc: the core does no I/O}
            - {pkg: google.golang.org, desc: the core knows no wire types}
            - {pkg: github.com/hustings/hustings/proto, desc: the core knows no wire types}
        agents:
          files: ["**/agent/*.go", "**/agent/strategy/*.go", "!$test"]
          deny:
            - {pkg: github.com/hustings/hustings/coordinator, desc: an agent sees only what it is sent}
            - {pkg: github.com/hustings/hustings/internal/game/match, desc: an agent sees only what it is sent}
            - {pkg: github.com/hustings/hustings/internal/scenario, desc: an agent sees only what it is sent}
            - {pkg: github.com/hustings/hustings/internal/coordinator/stream, desc: an agent sees only what it is sent}
        strategies:
          files: ["**/agent/*.go", "**/internal/scenario/*.go", "**/internal/game/match/*.go", "!$test"]
          deny:
            - {pkg: github.com/hustings/hustings/agent/strategy, desc: the built-in strategies are handed in}
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/hustings/hustings]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
