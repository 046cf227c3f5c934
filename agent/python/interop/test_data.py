"""The lines that errors give for polars and igraph, run as they are written."""

import re

import igraph
import networkx
import pandas
import polars
import pytest

import hustings

LINKS = {"source": ["a", "a", "b", "c"], "target": ["b", "c", "a", "b"], "weight": [1.0, 3.0, 1.0, 2.0]}
ROWS = list(zip(*LINKS.values(), strict=True))
GRAPH = networkx.DiGraph([(a, b, {"weight": weight}) for a, b, weight in ROWS])
GAME = {
    "network": GRAPH,
    "seed": 1,
    "rounds": 2,
    "durations": [1],
    "opinions": {"dirichlet": 1},
    "influencers": [{"count": 2, "budget": 1}],
}

pytestmark = pytest.mark.filterwarnings("ignore::hustings.HustingsWarning")


def assert_converts(key, want, **names):
    (value,) = names.values()
    with pytest.raises(hustings.InputError, match="convert it with") as raised:
        hustings.solve(GAME, settings={key: value})
    converted = eval(re.search("`(.*?)`", str(raised.value))[1], {"pandas": pandas, **names})
    tables = [hustings.solve(GAME, settings={key: each}).investments for each in (converted, want)]
    pandas.testing.assert_frame_equal(*tables)


def test_polars():
    assert_converts("network", GRAPH, frame=polars.DataFrame(LINKS))
    assert_converts("network", GRAPH, frame=polars.LazyFrame(LINKS))
    values = polars.DataFrame({"individual": ["c", "a", "b"], "value": [3, 1, 2]})
    assert_converts("individuals", {"value": [1, 2, 3]}, frame=values)
    assert_converts("individuals.value", [3, 1, 2], series=values["value"])
    with pytest.raises(TypeError, match="must be a list of values"):
        hustings.sweep(GAME, vary={"network": polars.DataFrame(LINKS)})


def test_igraph_keeps_its_names_weights_and_direction():
    assert_converts("network", GRAPH, graph=igraph.Graph.TupleList(ROWS, directed=True, weights=True))
    assert_converts("network", networkx.star_graph(3), graph=igraph.Graph.Star(4))
