import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence
from gymnasium.vector import AutoresetMode, SyncVectorEnv

from hustings import HustingsError
from hustings.gym import HustingsEnv, HustingsVectorEnv, Policy
from hustings.mirror import mirror as mirror
from hustings.zoo import batched_env, parallel_env

SHORT = {"rounds": 4, "network": {"generate": {"model": "scale-free", "individuals": 9, "degree": 2}}}


def same(got, want):
    """Gymnasium fills in the copies that have no info, and picks its own types."""
    if isinstance(want, dict):
        assert got.keys() == want.keys()
        for key, value in want.items():
            same(got[key], value)
    elif isinstance(want, tuple) or want.dtype == object:
        for one, other in zip(got, want, strict=True):
            assert one is other is None or same(one, other)
    else:
        np.testing.assert_array_equal(got, want)
    return True


@pytest.mark.parametrize("mode", list(AutoresetMode))
@pytest.mark.parametrize(
    "rivals", [None, {"blue": mirror, "green": Policy(lambda o: o[:9] - 0.5, version=0)}]
)
def test_it_gives_what_gymnasium_makes_of_single_environments(mode, rivals):
    def single():
        return HustingsEnv(settings=SHORT, version=1, rivals=rivals and {**rivals, "blue": mirror})

    ours = gymnasium.make_vec(
        "hustings.gym:Hustings-v1",
        3,
        "vector_entry_point",
        settings=SHORT,
        rivals=rivals,
        autoreset_mode=mode,
    )
    theirs = SyncVectorEnv([single] * 3, autoreset_mode=mode)
    assert ours.metadata["autoreset_mode"] == mode
    same(ours.reset(seed=5), theirs.reset(seed=5))
    for step in range(16):
        actions = ours.action_space.sample()
        same(got := ours.step(actions), theirs.step(actions))
        mask = np.array([False, step == 1, False]) | (got[2] if mode == AutoresetMode.DISABLED else False)
        if mode == AutoresetMode.DISABLED and got[2].any():
            with pytest.raises(HustingsError, match="call reset"):
                ours.step(actions)
        if mask.any():
            same(*(env.reset(options={"reset_mask": mask}) for env in (ours, theirs)))
    ours.close()
    theirs.close()


def test_many_copies_on_every_core_are_single_environments():
    envs = HustingsVectorEnv(300, settings={"rounds": 5})
    actions = np.random.default_rng(0).uniform(-1, 1, (5, 300, 4))
    envs.reset(seed=10)
    steps = [envs.step(action) for action in actions]
    with HustingsEnv(settings={"rounds": 5}) as env:
        for at in 0, 151, 299:
            env.reset(seed=10 + at)
            for action, step in zip(actions, steps, strict=True):
                observation, reward, _, _, info = env.step(action[at])
                assert data_equivalence((observation, reward), (step[0][at], float(step[1][at])), exact=True)
            assert info["result"]["regret"] == steps[-1][4]["result"]["regret"][at]
    envs.close()


def test_several_seats_learn_in_a_batch():
    options = {"seats": ["green", "red"], "settings": {"rounds": 3}, "version": 1}
    batch, env = batched_env(num_envs=4, **options), parallel_env(**options)
    batch.reset(seed=1)
    env.reset(seed=3)
    while env.agents:
        actions = {seat: np.random.default_rng(len(seat)).uniform(-1, 1, (4, 4)) for seat in batch.agents}
        got, want = batch.step(actions), env.step({seat: action[2] for seat, action in actions.items()})
        for part in range(4):
            for seat in "green", "red":
                np.testing.assert_array_equal(got[part][seat][2], want[part][seat])
    np.testing.assert_array_equal(batch.state()[2], env.state())
    assert got[4]["red"]["result"]["utility"][2] == want[4]["red"]["result"]["utility"]
    batch.close()
    env.close()
