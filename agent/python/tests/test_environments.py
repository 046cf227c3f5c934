import gc
import json
import os
import pickle
import re
import subprocess
import sys
from pathlib import Path

import grpc
import gymnasium
import numpy as np
import pytest
from conftest import ROOT, hustings, seat, sh
from gymnasium.utils.env_checker import check_env
from pettingzoo.test import parallel_api_test, parallel_seed_test

from hustings import HustingsError
from hustings._connection import Stream, Ticket
from hustings._wire import message
from hustings.gym import HustingsEnv, Policy
from hustings.mirror import mirror as mirror
from hustings.zoo import parallel_env

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*Hustings-v0 is out of date")


@pytest.mark.parametrize("information", ["full", "partial", "mediated"])
@pytest.mark.parametrize("version", [0, 1])
def test_gymnasium_accepts_it(information, version):
    with gymnasium.make(f"hustings.gym:Hustings-v{version}", settings={"information": information}) as env:
        check_env(env.unwrapped)


def test_it_is_told_of_carry_over_and_sees_reach_in_units_of_the_mean_value() -> None:
    seen = []
    for value in (1, 1e9):
        settings = {"carry_over": 0.5, "individuals.value": value, "reveal": "network"}
        with HustingsEnv(settings=settings) as env:
            seen.append(env.reset(seed=1)[0])
            match = env.round.match
    np.testing.assert_allclose(seen[1], seen[0], atol=1e-6)
    assert match.carry_over == 0.5
    assert match.network is not None
    assert match.network.stubbornness is None
    np.testing.assert_array_equal(match.network.values, [1e9] * 4)


def test_pettingzoo_accepts_it():
    parallel_api_test(parallel_env(settings={"rounds": 20}), num_cycles=50)
    parallel_seed_test(parallel_env)


def test_an_action_of_zero_is_uniform_on_the_same_draws():
    want = hustings(
        "run", "--in-process", "--no-store", "--seed", "9", "--set", "influencers.blue.strategy=uniform"
    )
    with HustingsEnv(seat="blue") as env:
        env.reset(seed=9)
        steps = [env.step(np.zeros(4, np.float32)) for _ in range(100)]
        assert [over for _, _, over, _, _ in steps] == [False] * 99 + [True]
        assert np.mean([step[1] for step in steps]) == pytest.approx(
            want["influencers"][1]["utility"], abs=1e-12
        )
        assert steps[-1][4]["result"]["regret"] == pytest.approx(want["influencers"][1]["regret"], abs=1e-12)
        with pytest.raises(HustingsError, match="reset"):
            env.step(np.zeros(4))
    assert os.listdir() == []


def test_any_action_is_a_legal_move():
    with HustingsEnv(max_investment=50) as env:
        env.reset()
        infos = [env.step(np.full(4, 7.0))[4] for _ in range(100)]
        assert infos[-1]["result"]["missed"] == 0
        assert infos[-1]["result"]["spent"] == pytest.approx(70)


def test_mistakes_are_explained(monkeypatch):
    with pytest.raises(ValueError, match='no seat "rd"'):
        HustingsEnv(seat="rd")
    with pytest.raises(ValueError, match="the setting rounds"):
        HustingsEnv(settings={"rounds": -1})
    with pytest.raises(ValueError, match="blue is remote"):
        HustingsEnv(settings={"influencers.blue.remote": True})
    with pytest.raises(ValueError, match="named twice"):
        HustingsEnv(seat="red", rivals={"red": lambda round: round.reach})
    with HustingsEnv(settings={"seed": 5}) as env:
        assert [env.reset()[1]["seed"] == 5 for _ in range(2)] == [True, False]
        with pytest.raises(ValueError, match="no options"):
            env.reset(options={"rounds": 5})
        for action in [0, 0, 0], [0, 0, 0, np.nan]:
            with pytest.raises(ValueError, match="numbers from -1 to 1"):
                env.step(action)
        assert env.round.number == 1
    with pytest.raises(HustingsError, match="closed"):
        env.reset()
    gc.collect()  # the tracebacks hold on to the engine
    monkeypatch.setenv("PATH", "")
    with pytest.raises(HustingsError, match="HUSTINGS_BINARY"):
        HustingsEnv()


def test_the_host_service_needs_its_token_and_a_free_seat():
    with subprocess.Popen(
        ["hustings", "host", "--attached"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as host:
        ticket = Ticket.find(host.stdout.readline())
        with ticket.channel() as channel:

            def call(method, token=ticket.token, **fields):
                request, response = message(f"{method}Request"), message(f"{method}Response")
                rpc = channel.unary_unary(
                    f"/hustings.v1.HostService/{method}", request.SerializeToString, response.FromString
                )
                return rpc(request(**fields), metadata=[("authorization", f"Bearer {token}")])

            started = call("StartMatch", scenario="paper-3")
            with pytest.raises(grpc.RpcError, match="still in another match"):
                call("StartMatch", scenario="paper-3")
            with pytest.raises(grpc.RpcError, match="UNAUTHENTICATED"):
                call("AbandonMatch", "guess", match=started.match)
            call("AbandonMatch", match=started.match)
            stream = Stream(
                channel, Ticket.find(call("StartMatch", scenario="paper-3", seats=["red"]).tickets[0])
            )
            assert any(response.round.round == 1 for response in stream.responses)
            stream.close()


@pytest.mark.parametrize("version", [0, 1])
@pytest.mark.parametrize(
    "settings", [{}, {"information": "mediated", "carry_over": 0.5, "individuals.value": [3, 1, 0, 9]}]
)
def test_a_policy_plays_a_real_match_as_it_did_its_environment(version, settings):
    weights = np.random.default_rng(1).normal(0, 0.2, (4, 23 - 4 * bool(settings)))
    with HustingsEnv(seat="blue", settings=settings, version=version) as env:
        observation, over = env.reset(seed=3)[0], False
        while not over:
            observation, _, over, _, info = env.step(np.tanh(weights @ observation - 0.2))
    np.save("weights", weights)
    agent = (
        "import numpy, hustings, hustings.gym; w = numpy.load('weights.npy'); "
        f"hustings.play(hustings.gym.Policy(lambda o: numpy.tanh(w @ o - 0.2), version={version}))"
    )
    changes = [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]
    blue = hustings("run", "--no-store", "--seed", "3", *changes, *seat("blue", sys.executable, "-c", agent))[
        "influencers"
    ][1]
    assert info["result"] == pytest.approx({key: blue[key] for key in info["result"]}, abs=1e-6)


@pytest.mark.parametrize("carry_over", [0, 0.9])
def test_v1_can_play_as_mirror_on_a_large_network_and_is_paid_its_gain(carry_over):
    network = {"generate": {"model": "scale-free", "individuals": 1000}}
    settings = {"network": network, "rounds": 20, "carry_over": carry_over, "prices": "authority"}
    moves = []
    with HustingsEnv(settings=settings, version=1) as env:
        env.reset(seed=1)
        gain, rivals = 0, []
        for _ in range(20):
            moves.append(mirror(env.round).investments.copy())
            _, reward, _, _, info = env.step(env.action_for(moves[-1]))
            assert info["spent"] == pytest.approx(moves[-1].sum(), rel=1e-4)
            gain += reward / 20
            rivals.append(env._episodes.batch.view(0, 0)[1].last if "result" in info else env.round.last)
    assert np.max(moves) > 0.2
    # One rival invests what both did, and the seat nothing.
    same = {"blue": lambda round: rivals[round.number - 1].others, "green": lambda round: 0 * round.reach}
    rich = {**settings, "influencers.blue.budget": 1e3, "influencers.blue.cap": "none"}
    with HustingsEnv(settings=rich, rivals=same, version=1) as env:
        env.reset(seed=1)
        steps = [env.step(-np.ones(1000)) for _ in range(20)]
    assert [step[1] for step in steps] == pytest.approx([0] * 20, abs=1e-9)
    assert gain == pytest.approx(info["result"]["utility"] - steps[-1][4]["result"]["utility"], abs=1e-9)


def test_python_rivals_and_frozen_policies_play_as_the_built_in_strategies_do():
    settings = {"influencers.green.strategy": "uniform"}
    rivals = {"blue": mirror, "green": Policy(lambda observation: np.zeros(4), version=1)}
    outcomes = []
    for env in (
        parallel_env(seats=["red"], settings=settings),
        parallel_env(rivals=rivals, render_mode="ansi"),
    ):
        env.reset(seed=2)
        while env.agents:
            info = env.step({"red": np.full(4, 0.1)})[4]
        assert env.state_space.contains(env.state())
        outcomes.append((info["red"]["result"], env.state()[:-3]))
    assert outcomes[1][0] == pytest.approx(outcomes[0][0], abs=1e-9)
    assert re.match(r"100 of 100 rounds played\nred +#+ +\d+% of opinion, +0% of", env.render())


def test_the_scenario_is_read_once():
    Path("links.csv").write_text("source,target\na,b\nb,c\n")
    scenario = {
        "rounds": 3,
        "network": {"file": "links.csv", "directed": True},
        "durations": [1],
        "opinions": {"dirichlet": 1},
    }
    scenario["influencers"] = [{"count": 2, "budget": 1}]
    Path("s.yaml").write_text(json.dumps(scenario))
    with HustingsEnv("s.yaml") as env, HustingsEnv(scenario) as same:
        first, kept = env.reset(seed=1)[0], pickle.dumps(env)
        Path("links.csv").write_text("source,target\na,b\n")
        Path("s.yaml").unlink()
        np.testing.assert_array_equal([env.reset(seed=1)[0], same.reset(seed=1)[0]], [first, first])
    with pickle.loads(kept) as env:
        np.testing.assert_array_equal(env.reset(seed=1)[0], first)


def test_the_example_beats_uniform():
    out = sh(sys.executable, ROOT / "agent/python/examples/train.py").stdout
    learned, uniform, wins = map(
        float, re.search(r"learned (\S+), uniform (\S+): ahead on (\d+)", out).groups()
    )
    assert learned > uniform + 0.05
    assert wins == 20
