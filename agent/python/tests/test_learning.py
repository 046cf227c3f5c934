"""What libraries of reinforcement learning rely on. agent/python/interop has the libraries themselves."""

import copy
import pickle

import gymnasium
import numpy as np
import pytest
from conftest import hustings
from gymnasium.error import ResetNeeded
from gymnasium.utils.env_checker import check_env
from gymnasium.vector import AutoresetMode, SyncVectorEnv
from pettingzoo.test import parallel_api_test, parallel_seed_test
from test_vector import same

from hustings import HustingsWarning
from hustings._copies import each_info
from hustings.gym import HustingsEnv, HustingsVectorEnv, Policy
from hustings.mirror import mirror as mirror
from hustings.zoo import batched_env, parallel_env

pytestmark = pytest.mark.filterwarnings("error")

PACING = "hustings.gym:Pacing-v0"
SHORT = {"rounds": 4}
FLAT = {"seed", "spent", "utility"}


@pytest.mark.parametrize("scenario", ["paper-3", "lesson-pacing"])
def test_pacing_has_the_same_spaces_on_any_network_and_gymnasium_accepts_it(scenario):
    with gymnasium.make(PACING, scenario=scenario) as env:
        assert env.action_space == gymnasium.spaces.Box(-1, 1, (1,))
        assert env.observation_space == gymnasium.spaces.Box(-1, 1, (4,))
        check_env(env.unwrapped)


def test_pettingzoo_accepts_pacing():
    parallel_api_test(parallel_env(settings={"rounds": 20}, version="pacing", analysis=False), num_cycles=50)
    parallel_seed_test(lambda: parallel_env(version="pacing"))


def test_a_pace_of_zero_is_greedy_and_only_the_last_info_has_the_utility():
    greedy = "--set", "influencers.red.strategy=greedy"
    want = hustings("run", "--in-process", "--no-store", "--seed", "9", *greedy)["influencers"][0]
    with gymnasium.make(PACING) as env:
        infos = [env.reset(seed=9)[1]] + [env.step(0.0)[4] for _ in range(100)]
    assert all(info.keys() == FLAT for info in infos)
    assert [info["utility"] for info in infos] == pytest.approx([0] * 100 + [want["utility"]], abs=1e-9)
    assert sum(info["spent"] for info in infos) == pytest.approx(want["spent"])


def test_action_for_gives_the_pace_that_spends_as_much():
    with HustingsEnv(version="pacing") as env:
        env.reset(seed=1)
        assert env.step(env.action_for([0.1, 0.2, 0, 0.8]))[4]["spent"] == pytest.approx(1.1, rel=1e-6)


@pytest.mark.parametrize("version", [0, 1, "pacing"])
def test_analysis_changes_nothing_but_the_info(version):
    runs = []
    for analysis in True, False:
        with HustingsEnv(settings={**SHORT, "carry_over": 0.5}, version=version, analysis=analysis) as env:
            env.reset(seed=2)
            env.action_space.seed(1)
            runs.append([env.step(env.action_space.sample()) for _ in range(4)])
    for analysed, bare in zip(*runs, strict=True):
        np.testing.assert_equal(bare[:4], analysed[:4])
    assert bare[4]["utility"] == analysed[4]["result"]["utility"]


@pytest.mark.parametrize("mode", list(AutoresetMode))
def test_many_copies_of_pacing_are_what_gymnasium_makes_of_single_ones(mode):
    ours = gymnasium.make_vec(PACING, 3, settings=SHORT, autoreset_mode=mode)
    theirs = SyncVectorEnv(
        [lambda: gymnasium.make(PACING, settings=SHORT).unwrapped] * 3, autoreset_mode=mode
    )
    assert isinstance(ours, HustingsVectorEnv)
    same(ours.reset(seed=5), theirs.reset(seed=5))
    for step in range(12):
        actions = ours.action_space.sample()
        got = ours.step(actions)
        same(got, theirs.step(actions))
        assert got[4].keys() >= FLAT
        mask = np.array([False, step == 1, False]) | (got[2] & (mode == AutoresetMode.DISABLED))
        if mask.any():
            same(*(env.reset(options={"reset_mask": mask}) for env in (ours, theirs)))


def test_several_seats_pace_in_a_batch():
    options = {"settings": SHORT, "version": "pacing", "analysis": False}
    batch, env = batched_env(num_envs=3, **options), parallel_env(**options)
    batch.reset(seed=1)
    env.reset(seed=3)
    paces = {"red": -0.2, "blue": 0.0, "green": 0.3}
    while env.agents:
        got, want = batch.step({seat: np.full(3, pace) for seat, pace in paces.items()}), env.step(paces)
        for seat in paces:
            np.testing.assert_array_equal(got[0][seat][2], want[0][seat])
            assert got[1][seat][2] == want[1][seat]
            assert each_info(got[4][seat], 3)[2] == want[4][seat]


def test_a_pacer_has_rivals_of_other_kinds():
    rivals = {"blue": mirror, "green": Policy(lambda observation: 0 * observation[19:], version=1)}
    last_steps = []
    for options in {"rivals": rivals}, {"settings": {"influencers.green.strategy": "uniform"}}:
        with gymnasium.make(PACING, **options) as env:
            env.reset(seed=2)
            last_steps.append([env.step([-0.1]) for _ in range(100)][-1])
    np.testing.assert_allclose(last_steps[0][0], last_steps[1][0], atol=1e-6)
    assert last_steps[0][4] == pytest.approx(last_steps[1][4], abs=1e-9)


def test_mistakes_in_pacing_are_explained():
    with pytest.raises(ValueError, match="max_investment is for v0 and v1"):
        gymnasium.make(PACING, max_investment=2)
    with pytest.raises(ValueError, match="0, 1 or 'pacing'"):
        parallel_env(version="Pacing-v0")
    with gymnasium.make(PACING) as env:
        env.reset()
        with pytest.raises(ValueError, match="an action is one number"):
            env.step(np.zeros(4))


def test_each_copy_of_a_batch_can_be_given_its_own_info():
    envs = HustingsVectorEnv(2, settings={"rounds": 1})
    envs.reset(seed=4)
    with HustingsEnv(settings={"rounds": 1}) as env:
        env.reset(seed=5)
        assert each_info(envs.step(np.zeros((2, 4)))[4], 2)[1] == env.step(np.zeros(4))[4]


KINDS = {
    "single": (lambda: HustingsEnv(settings=SHORT), np.zeros(4)),
    "vector": (lambda: HustingsVectorEnv(2, settings=SHORT), np.zeros((2, 4))),
    "parallel": (lambda: parallel_env(seats=["red"], settings=SHORT), {"red": np.zeros(4)}),
    "batched": (lambda: batched_env(num_envs=2, seats=["red"], settings=SHORT), {"red": np.zeros((2, 4))}),
}
each_kind = pytest.mark.parametrize(("make", "action"), KINDS.values(), ids=KINDS)


@each_kind
def test_a_step_needs_a_reset(make, action):
    env = make()
    for given in action, {}:  # which is what PettingZoo's agents give before a reset
        with pytest.raises(ResetNeeded):
            env.step(given)
    env.reset()
    env.step(action)


def test_a_copy_that_no_mask_has_reset_cannot_step():
    envs = HustingsVectorEnv(2)
    envs.reset(options={"reset_mask": np.array([True, False])})
    with pytest.raises(ResetNeeded, match="environment 1"):
        envs.step(np.zeros((2, 4)))


@each_kind
def test_unseeded_copies_finish_the_same_episode_and_then_draw_their_own(make, action):
    def seeds_of_copies(env):
        copies = [pickle.loads(pickle.dumps(env)), copy.deepcopy(env), env]
        return {repr(each.reset()[1]) for each in copies}

    env = make()
    assert len(seeds_of_copies(env)) == 3
    env.step(action)
    twin = copy.deepcopy(env)
    for _ in range(3):
        np.testing.assert_equal(twin.step(action), env.step(action))
    assert len(seeds_of_copies(env)) == 3
    env.reset(seed=1)
    env.step(action)
    assert len(seeds_of_copies(env)) == 1


def test_new_copies_that_would_all_play_the_same_draws_are_warned_of():
    env = parallel_env(settings=SHORT)
    env.reset(seed=1)
    first, second, seeded = (pickle.loads(pickle.dumps(env)) for _ in range(3))
    assert first.reset()[1] == env.reset()[1]
    seeded.reset(seed=2)
    with pytest.warns(HustingsWarning, match="same draws"):
        second.reset()
