"""hustings.sb3.vec_env, held to what Stable-Baselines3 makes of single environments."""

import gymnasium
import numpy as np
import pytest
from gymnasium.error import ResetNeeded
from stable_baselines3 import PPO, SAC
from stable_baselines3.common.env_checker import check_env
from stable_baselines3.common.evaluation import evaluate_policy
from stable_baselines3.common.vec_env import DummyVecEnv, VecFrameStack, VecMonitor, VecNormalize

from hustings.sb3 import vec_env

PACING = "hustings.gym:Pacing-v0"
SHORT = {"rounds": 4}


def test_its_checker_accepts_pacing():
    check_env(gymnasium.make(PACING).unwrapped)


@pytest.mark.parametrize("name", [PACING, "hustings.gym:Hustings-v1"])
@pytest.mark.parametrize("wrap", [lambda envs: envs, VecNormalize, lambda envs: VecFrameStack(envs, 2)])
def test_it_gives_what_a_dummy_vec_env_does(name, wrap):
    ours = wrap(vec_env(name, 3, settings=SHORT))
    theirs = wrap(DummyVecEnv([lambda: gymnasium.make(name, settings=SHORT)] * 3))
    assert ours.seed(5) == theirs.seed(5)
    for _ in range(2):  # the second goes on from the seed, and does not repeat it
        np.testing.assert_array_equal(ours.reset(), theirs.reset())
        for _ in range(9):
            actions = np.array([ours.action_space.sample() for _ in range(3)])
            got, want = ours.step(actions), theirs.step(actions)
            np.testing.assert_equal(got, want)
            assert [part.dtype for part in got[:3]] == [part.dtype for part in want[:3]]
            assert ours.unwrapped.reset_infos == theirs.unwrapped.reset_infos


def test_a_monitor_records_episodes_and_their_utility():
    envs = VecMonitor(vec_env(PACING, 2, seed=3, settings=SHORT), info_keywords=("utility",))
    envs.reset()
    steps = [envs.step(np.zeros((2, 1))) for _ in range(4)]
    info = steps[-1][3][1]
    assert (info["seed"], info["episode"]["l"]) == (4, 4)
    assert info["episode"]["r"] == pytest.approx(sum(step[1][1] for step in steps))
    assert info["episode"]["utility"] == info["utility"] > 0


@pytest.mark.parametrize(
    ("algorithm", "options"), [(PPO, {"n_steps": 32}), (SAC, {"learning_starts": 48, "buffer_size": 100})]
)
def test_a_seed_repeats_a_training(algorithm, options):
    def score(seed):
        envs = VecNormalize(VecMonitor(vec_env(PACING, 2, settings=SHORT)))
        model = algorithm("MlpPolicy", envs, seed=seed, **options).learn(64)
        envs.save("normaliser")
        unseen = VecNormalize.load("normaliser", VecMonitor(vec_env(PACING, 2, seed=99, settings=SHORT)))
        return evaluate_policy(model, unseen, 4)

    assert score(1) == score(1) != score(2)


def test_attributes_methods_and_mistakes():
    envs = vec_env(PACING, 4, render_mode="rgb_array")
    with pytest.raises(ResetNeeded):
        envs.step(np.zeros((4, 1)))
    envs.reset()
    assert envs.render().shape == (800, 1280, 3)
    assert envs.get_attr("action_space", [0, 2]) == [envs.action_space] * 2
    assert not envs.has_attr("action_masks")
    np.testing.assert_array_equal(envs.env_method("state", indices=2), envs.env_method("state")[2:3])
    envs.set_attr("label", "mine")
    assert envs.get_attr("label", 1) == ["mine"]
    with pytest.raises(ValueError, match="only be set for all"):
        envs.set_attr("label", "yours", 1)
    envs.set_options({"rounds": 5})
    with pytest.raises(ValueError, match="no options"):
        envs.reset()
