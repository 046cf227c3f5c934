import os
import re
import sys

import grpc
import gymnasium
import numpy as np
import pytest
from conftest import ROOT, hustings, sh
from gymnasium.utils.env_checker import check_env
from pettingzoo.test import parallel_api_test, parallel_seed_test

from hustings import HustingsError
from hustings._connection import Ticket
from hustings.gym import HustingsEnv
from hustings.zoo import parallel_env

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("information", ["full", "partial", "mediated"])
def test_gymnasium_accepts_it(information):
    with gymnasium.make("hustings.gym:Hustings-v0", settings={"information": information}) as env:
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
    monkeypatch.setenv("PATH", "")
    with pytest.raises(HustingsError, match="HUSTINGS_BINARY"):
        HustingsEnv()


def test_the_host_service_needs_its_token_and_a_free_seat():
    with HustingsEnv() as env:
        host = env._host
        with pytest.raises(grpc.RpcError, match="still in another match"):
            host._call("StartMatch", scenario="paper-3")
        host._ticket = Ticket(host._ticket.address, "guess", None)
        with pytest.raises(grpc.RpcError, match="UNAUTHENTICATED"):
            host._call("AbandonMatch", match=host._open)


def test_the_example_beats_uniform():
    out = sh(sys.executable, ROOT / "agent/python/examples/train.py").stdout
    learned, uniform, wins = map(
        float, re.search(r"learned (\S+), uniform (\S+): ahead on (\d+)", out).groups()
    )
    assert learned > uniform + 0.05
    assert wins == 20
