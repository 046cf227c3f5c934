"""Policy with real models, normalisers and modules."""

import copy
import pickle
import warnings

import cloudpickle
import numpy as np
import pytest
import torch
from stable_baselines3 import PPO, SAC
from stable_baselines3.common.vec_env import VecNormalize

from hustings.gym import HustingsEnv, Policy
from hustings.sb3 import vec_env


@pytest.fixture
def env():
    with HustingsEnv("lesson-pacing", version="pacing") as env:
        env.reset(seed=3)
        yield env


def copies():
    return vec_env("hustings.gym:Pacing-v0", num_envs=2, scenario="lesson-pacing", settings={"rounds": 8})


def trained(algorithm, envs):
    options = {"n_steps": 16, "batch_size": 32, "n_epochs": 1} if algorithm is PPO else {"buffer_size": 64}
    return algorithm("MlpPolicy", envs, seed=1, device="cpu", **options).learn(32)


def spending(policy, env):
    return policy.move(env.round).sum()


@pytest.mark.parametrize("algorithm", [PPO, SAC])
def test_a_model_plays_under_its_normaliser_or_not_at_all(algorithm, env):
    normaliser = VecNormalize(copies())
    model = trained(algorithm, normaliser)
    observation = env.reset(seed=3)[0]
    action = model.predict(normaliser.normalize_obs(observation), deterministic=True)[0]
    expected = (float(action[0]) + 1) ** 3
    raw = Policy(model, version="pacing", normalize=lambda observations: observations)
    assert spending(raw, env) != pytest.approx(expected, abs=1e-5)
    assert spending(Policy(model, version="pacing"), env) == pytest.approx(expected, abs=1e-6)

    model.save("model")
    normaliser.save("normaliser.pkl")
    loaded = algorithm.load("model", device="cpu")
    with pytest.raises(ValueError, match=r"trained on normalised observations.*normalize="):
        Policy(loaded, version="pacing")
    policy = Policy(loaded, version="pacing", normalize=VecNormalize.load("normaliser.pkl", copies()))
    for twin in policy, copy.deepcopy(policy), pickle.loads(cloudpickle.dumps(policy)):
        assert spending(copy.deepcopy(twin), env) == pytest.approx(expected, abs=1e-6)


def test_a_saved_model_that_may_have_had_a_normaliser_is_warned_of():
    trained(PPO, VecNormalize(copies(), norm_obs=False)).save("model")
    with pytest.warns(UserWarning, match="trained under VecNormalize"):
        Policy(PPO.load("model", device="cpu"), version="pacing")


@pytest.mark.parametrize("algorithm", [PPO, SAC])
def test_a_saved_model_that_had_no_normaliser_plays_as_it_did(algorithm, env):
    model = trained(algorithm, copies())
    model.save("model")
    loaded = algorithm.load("model", device="cpu")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        policy = Policy(loaded, version="pacing")
    assert spending(policy, env) == spending(Policy(model, version="pacing"), env)


def test_a_module_that_takes_a_numpy_observation_is_still_given_one(env):
    class OnArrays(torch.nn.Module):
        def forward(self, observation):
            return torch.from_numpy(observation)[:1].tanh().numpy()

    module = Policy(OnArrays(), version="pacing")
    function = Policy(lambda observation: np.tanh(observation[:1]), version="pacing")
    assert spending(module, env) == pytest.approx(spending(function, env), abs=1e-5)


@pytest.mark.parametrize("dtype", [torch.float32, torch.float64])
def test_a_torch_module_plays_without_dropout_and_is_left_as_it_was(dtype, env):
    torch.manual_seed(1)
    layer = torch.nn.Linear(4, 1, dtype=dtype)
    module = torch.nn.Sequential(torch.nn.Dropout(0.9), layer, torch.nn.Tanh().eval())
    weights, bias = layer.weight.detach().numpy(), layer.bias.detach().numpy()
    policies = [
        Policy(module, version="pacing"),
        Policy(lambda observation: np.tanh(weights @ observation + bias), version="pacing"),
    ]
    assert spending(policies[0], env) == pytest.approx(spending(policies[1], env), abs=1e-5)
    assert [part.training for part in module] == [True, True, False]

    rewards = []
    for policy in policies:
        envs = vec_env("hustings.gym:Pacing-v0", 3, seed=1, scenario="lesson-pacing", rivals={"even": policy})
        envs.reset()
        rewards.append(np.array([envs.step(np.zeros((3, 1)))[1] for _ in range(5)]))
    assert rewards[0] == pytest.approx(rewards[1], abs=1e-5)
