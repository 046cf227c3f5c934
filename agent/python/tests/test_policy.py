"""Policy against the engine, and with normalisers. Nothing here needs a learning library."""

import numpy as np
import pytest
from gymnasium.wrappers import NormalizeObservation

import hustings
from hustings.gym import HustingsEnv, Policy

WEIGHTS = np.array([0.2, 0.9, 1.5, 0.7])


def pace(observation):
    return np.array([WEIGHTS @ observation])


def pacing_env(settings, **options):
    return HustingsEnv("lesson-pacing", settings={"rounds": 25, **settings}, version="pacing", **options)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"influencers.pacer.cap": 0.3},
        {"influencers.pacer.cap": 0.01},
        {"influencers.pacer.budget_per_round": 0},
        {"influencers.pacer.budget_per_round": 1e-16},
        {"influencers.pacer.budget_per_round": 500},
        {"information": "partial", "carry_over": 0.9},
        {"information": "mediated", "individuals.value": [0, 300, 7] * 10},
        {"network.generate.individuals": 400},
    ],
)
def test_a_pacing_policy_sees_and_invests_as_the_engine_does(settings):
    random = np.random.default_rng(1)
    seen = []

    def record(observation):
        seen.append(observation)
        return action

    policy = Policy(record, version="pacing")
    with pacing_env(settings) as env:
        observation, over = env.reset(seed=3)[0], False
        while not over:
            action, round = random.uniform(-1.2, 1.1, 1), env.round
            investments = policy.move(round)
            assert seen[-1] == pytest.approx(observation, abs=1e-6)
            assert 0 <= investments.min() <= investments.max() <= round.match.cap
            observation, _, over, _, info = env.step(action)
            assert investments.sum() == pytest.approx(info["spent"], rel=1e-9, abs=1e-12)
            if not over:
                opinions = (round.opinions + investments) / (1 + investments + env.round.last.others)
                assert round.reach @ opinions == pytest.approx(env.round.last.utility, rel=1e-9)


def test_a_pacing_policy_plays_a_real_match_as_it_did_its_environment():
    with pacing_env({}, analysis=True) as env:
        observation, over = env.reset(seed=3)[0], False
        while not over:
            observation, _, over, _, info = env.step(pace(observation))
    match = hustings.run("lesson-pacing", seed=3, rounds=25, agents={"pacer": Policy(pace, version="pacing")})
    pacer = match.influencers.iloc[0]
    assert info["result"] == pytest.approx({key: pacer[key] for key in info["result"]}, abs=1e-6)


def test_a_policy_sees_what_gymnasiums_normaliser_showed():
    seen = []
    with NormalizeObservation(pacing_env({})) as env:
        policy = Policy(lambda observation: seen.append(observation) or 0, version="pacing", normalize=env)
        env.reset(seed=3)
        for _ in range(20):
            observation = env.step(np.array([-0.2]))[0]
        policy.move(env.unwrapped.round)
    assert seen[0] == pytest.approx(observation, abs=1e-5)
    assert observation[0] < -1


def test_observations_are_normalised_for_a_seat_and_for_a_rival():
    policies = [
        Policy(pace, version="pacing", normalize=lambda observations: 3 * observations - 1),
        Policy(lambda observation: pace(3 * observation - 1), version="pacing"),
        Policy(pace, version="pacing"),
    ]
    moves, rewards = [], []
    for policy in policies:
        with HustingsEnv("lesson-pacing", rivals={"even": policy}, version="pacing") as env:
            env.reset(seed=3)
            rewards.append([env.step(np.zeros(1))[1] for _ in range(10)])
            moves.append(policy.move(env.round).tolist())
    assert moves[0] == moves[1] != moves[2]
    assert rewards[0] == rewards[1] != rewards[2]


def test_what_is_no_normaliser_or_no_pacing_action_is_refused():
    with pytest.raises(TypeError, match=r"normalize is a VecNormalize.* but got 'stats\.pkl'"):
        Policy(pace, version="pacing", normalize="stats.pkl")
    with pacing_env({}) as env:
        env.reset(seed=3)
        for action in np.zeros(30), np.nan:
            with pytest.raises(ValueError, match="an action is one number"):
                Policy(lambda _, action=action: action, version="pacing").move(env.round)


@pytest.mark.parametrize("duration", [0.1, 20])
def test_a_kind_of_round_looks_alike_on_a_network_with_larger_hubs(duration):
    worths = []
    for individuals in 30, 300:
        settings = {"network.generate.individuals": individuals, "durations": {"values": [duration]}}
        with pacing_env(settings) as env:
            worths.append(np.mean([env.reset(seed=seed)[0][1:3] for seed in range(10)], axis=0))
    assert worths[1] == pytest.approx(worths[0], abs=0.15)
