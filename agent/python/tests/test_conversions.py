"""Each error's line is run as it is written. agent/python/interop does so for polars and igraph."""

import re

import networkx
import pandas
import pytest

import hustings

GRAPH = networkx.DiGraph([("a", "b"), ("a", "c"), ("b", "a"), ("c", "b")])
GAME = {
    "network": GRAPH,
    "seed": 1,
    "rounds": 2,
    "durations": [1],
    "opinions": {"dirichlet": 1},
    "influencers": [{"count": 2, "budget": 1}],
}

pytestmark = pytest.mark.filterwarnings("ignore::hustings.HustingsWarning")


def converted(changes, **names):
    with pytest.raises(hustings.InputError, match="convert it with") as raised:
        hustings.solve({**GAME, **changes})
    line = re.search("`(.*?)`", str(raised.value))[1]
    return eval(line, {"networkx": networkx, "pandas": pandas, **names})


def assert_same_game(got, want):
    pandas.testing.assert_frame_equal(*(hustings.solve({**GAME, **each}).investments for each in (got, want)))


@pytest.mark.parametrize(
    "links",
    [
        networkx.to_dict_of_lists(GRAPH),
        networkx.to_dict_of_dicts(GRAPH),
        {"source": ["a", "a", "b", "c"], "target": ["b", "c", "a", "b"]},
    ],
)
def test_a_dict_of_lists(links):
    assert_same_game({"network": converted({"network": links}, links=links)}, {})
    assert_same_game({"network": {"file": converted({"network": {"file": links}}, links=links)}}, {})


def test_a_degree_view():
    want = {"individuals": {"value": [3, 3, 2]}}
    value = converted({"individuals": {"value": GRAPH.degree}}, degrees=GRAPH.degree)
    assert_same_game({"individuals": {"value": value}}, want)
    assert_same_game({"individuals": converted({"individuals": GRAPH.degree}, degrees=GRAPH.degree)}, want)


@pytest.mark.parametrize("network", [{"laplacien": [[1, -1], [-1, 1]]}, {"generat": {"model": "ring"}}])
def test_a_misspelt_key_is_not_taken_for_a_node(network):
    with pytest.raises(hustings.InputError, match="unknown key"):
        hustings.solve({**GAME, "network": network})
