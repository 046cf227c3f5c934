"""SuperSuit and TorchRL, which take the parallel environment."""

import numpy as np
import pytest
import supersuit
import torch
from stable_baselines3 import PPO
from torchrl.envs import PettingZooWrapper
from torchrl.envs.utils import check_env_specs

from hustings import HustingsWarning
from hustings.zoo import parallel_env

SHORT = {"rounds": 5}


def concatenated(env, **options):
    return supersuit.concat_vec_envs_v1(supersuit.pettingzoo_env_to_vec_env_v1(env), 4, **options)


@pytest.mark.parametrize("processes", [0, 2])
@pytest.mark.parametrize("used", [False, True])
def test_supersuits_copies_play_different_draws(used, processes):
    env = parallel_env(settings=SHORT, version=1)
    if used:
        env.reset()
    envs = concatenated(env, num_cpus=processes)
    envs.reset()
    infos = []
    for _ in range(10):
        infos += envs.step(np.zeros((12, 4), np.float32))[4]
    envs.close()
    assert len({info["seed"] for info in infos}) == 4 * 3  # copies, and episodes begun


def test_copies_of_a_seeded_environment_are_warned_of():
    env = parallel_env(settings=SHORT)
    env.reset(seed=1)
    with pytest.warns(HustingsWarning, match="same draws"):
        concatenated(env).reset()


@pytest.mark.filterwarnings("error::hustings.HustingsWarning")
def test_supersuit_seeds_each_copy():
    envs = concatenated(parallel_env(settings=SHORT))
    assert [info["seed"] for info in envs.reset(seed=7)[1][::3]] == [7, 8, 9, 10]


def test_ppo_shares_a_policy_among_the_seats():
    env = parallel_env(settings=SHORT, version="pacing", analysis=False)
    model = PPO("MlpPolicy", concatenated(env, base_class="stable_baselines3"), n_steps=16, n_epochs=1)
    assert model.learn(1).num_timesteps == 16 * 12
    assert model.rollout_buffer.episode_starts.sum() == 4 * 12


@pytest.mark.parametrize("version", [0, 1, "pacing"])
@pytest.mark.parametrize("return_state", [False, True])
def test_torchrl_checks_it_and_rolls_it_out(version, return_state):
    game = parallel_env(settings=SHORT, version=version, analysis=False)
    env = PettingZooWrapper(game, return_state=return_state)
    check_env_specs(env)
    rollout = env.rollout(12, break_when_any_done=False)
    ends = [step % 5 == 4 for step in range(12)]
    assert rollout["next", "done"].flatten().tolist() == ends
    assert (rollout["next", "red", "info", "utility"] > 0).flatten().tolist() == ends
    assert torch.isfinite(rollout["next", "red", "reward"]).all()
