"""Moves that are a little or a lot too large, and how a missed round is reported."""

import sys

import numpy as np
import pytest
from conftest import hustings as cli
from conftest import seat

import hustings
from hustings.gym import HustingsEnv

pytestmark = pytest.mark.filterwarnings("error::hustings.HustingsWarning")

# float32 has nothing nearer to 0.1 or to 0.3 than a number just above each.
TIGHT = {"rounds": 3, "influencers.red.cap": 0.1, "influencers.red.budget": 0.3}


def one_at_the_cap(round):
    return np.array([round.match.cap, 0, 0, 0], np.float32)


def test_float32_forfeits_nothing_in_run():
    result = hustings.run(settings=TIGHT, agents={"red": one_at_the_cap})
    assert result.influencers.missed[0] == 0
    assert result.influencers.spent[0] == pytest.approx(0.3, abs=1e-12)


def test_float32_forfeits_nothing_in_play():
    agent = "import hustings, numpy; hustings.play(lambda round: numpy.full(4, 0.3 / 12, numpy.float32))"
    changes = "--rounds", "3", "--set", "influencers.red.budget=0.3"
    red = cli("run", "--no-store", *changes, *seat("red", sys.executable, "-c", agent))["influencers"][0]
    assert 12 * float(np.float32(0.3 / 12)) > 0.3 * (1 + 1e-9)
    assert (red["missed"], red["misreported"]) == (0, 0)
    assert red["spent"] == pytest.approx(0.3, abs=1e-12)


@pytest.mark.parametrize(
    ("move", "invested"),
    [
        ([0.1 * (1 + 9e-7), 0.05, 0, 0], [0.1, 0.05, 0, 0]),
        ([0.1 * (1 + 2e-6), 0.05, 0, 0], [0, 0, 0, 0]),
        ([0.075 * (1 + 9e-7)] * 4, [0.075] * 4),
        ([0.075 * (1 + 2e-6)] * 4, [0, 0, 0, 0]),
        ([0.075 * (1 + 9e-10)] * 4, [0.075 * (1 + 9e-10)] * 4),  # which the rules allow
        ([0.1, -1e-9, 0, 0], [0, 0, 0, 0]),
    ],
)
def test_only_rounding_is_trimmed(move, invested):
    given = np.array(move)
    rivals = {"red": lambda _: given, "green": lambda _: np.zeros(4)}
    with HustingsEnv(seat="blue", settings=TIGHT, rivals=rivals) as env:
        env.reset(seed=1)
        env.step(-np.ones(4))
        np.testing.assert_allclose(env.round.last.others, invested, rtol=1e-14)
    assert given.tolist() == move


@pytest.mark.parametrize("live", [True, False])
def test_a_missed_round_is_reported_once(live, caplog, capsys):
    command = [sys.executable, "-c", "import hustings; hustings.play(lambda r: [9 * (r.number == 2)] * 4)"]
    agents = {"red": lambda round: [9 * (round.number == 2)] * 4} if live else None
    with pytest.warns(hustings.HustingsWarning) as caught:
        hustings.run(rounds=5, agents=agents, settings=None if live else {"influencers.red.command": command})
    assert [str(warning.message) for warning in caught] == [
        "red missed 1 of 5 rounds, and invested nothing in those; "
        "round 2: investments[0] is 9, above the cap of 1"
    ]
    assert "missed" not in caplog.text + capsys.readouterr().err
