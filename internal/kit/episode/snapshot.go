package episode

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"maps"
	"os"

	"github.com/hustings/hustings/internal/base/input"
	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/coordinator/bot"
	"github.com/hustings/hustings/internal/scenario"
)

// snapshot is all that a scenario is read from. The caller keeps it, to go on in another process.
type snapshot struct {
	Name     string
	Text     []byte
	Settings []string
	Files    map[string][]byte
}

func (snap *snapshot) load(ctx context.Context, files scenario.Copies) (*scenario.Scenario, error) {
	in := scenario.Input{Name: snap.Name, Data: snap.Text, Files: files}
	if err := in.Set("the setting", snap.Settings...); err != nil {
		return nil, input.Bad(err)
	}
	s, err := scenario.Load(ctx, in, bot.Options())
	if err != nil {
		return nil, input.Bad(err)
	}
	s.WithoutHumans()
	s.Clock.Deadline = 0 // a learner may stop to think, or to train, for as long as it likes
	return s, s.Fits()
}

func key(snapshot []byte) string { return fmt.Sprintf("%x", sha256.Sum256(snapshot)) }

// keep also forgets the scenarios that no batch has.
func (s *server) keep(snapshot []byte, loaded *scenario.Scenario) {
	used := map[string]bool{}
	for _, b := range s.batches {
		used[b.Scenario] = true
	}
	maps.DeleteFunc(s.scenarios, func(key string, _ *scenario.Scenario) bool { return !used[key] })
	s.scenarios[key(snapshot)] = loaded
}

func (s *server) read(ctx context.Context, request, dst []byte) ([]byte, error) {
	var wish struct {
		Scenario, Dir string
		Settings      []string
	}
	if json.Unmarshal(request, &wish) != nil {
		return nil, errMalformed
	}
	if err := os.Chdir(wish.Dir); err != nil { // the caller may have moved since it started this process
		return nil, err
	}
	in, _, err := scenario.Open(wish.Scenario)
	if err != nil {
		return nil, input.Bad(err)
	}
	snap := snapshot{in.Name, in.Data, wish.Settings, map[string][]byte{}}
	loaded, err := snap.load(ctx, scenario.Copies{Kept: snap.Files, From: in.Files, Most: limit.EnvironmentFileBytes})
	if err != nil {
		return nil, err
	}
	var encoded bytes.Buffer
	err = gob.NewEncoder(&encoded).Encode(snap)
	s.keep(encoded.Bytes(), loaded)
	return append(dst, encoded.Bytes()...), err
}

func (s *server) load(ctx context.Context, request, dst []byte) (_ []byte, err error) {
	loaded := s.scenarios[key(request)]
	if loaded == nil {
		var snap snapshot
		if gob.NewDecoder(bytes.NewReader(request)).Decode(&snap) != nil {
			return nil, errMalformed
		}
		if loaded, err = snap.load(ctx, scenario.Copies{Kept: snap.Files}); err != nil {
			return nil, err
		}
		s.keep(request, loaded)
	}
	data, err := json.Marshal(map[string]any{
		"key": key(request), "seats": loaded.SeatNames(), "individuals": loaded.Network.Individuals(), "rounds": loaded.Rounds, "seed": loaded.Seed,
	})
	return append(dst, data...), err
}
