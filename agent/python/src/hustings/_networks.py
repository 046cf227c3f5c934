"""Graphs, matrices and tables from Python, as files that the program reads.

In all of them a link from a to b means that a listens to b, as in any network file.
"""

import csv
import json
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

# Attributes that the reader would take for a node's name, or for a link's ends or direction.
_WRAPPERS = {"data", "attributes", "metadata", "properties"}
_OF_NODES = {"id", "key", "_id", "node_id", "nodeid", "name", "label", *_WRAPPERS}
_OF_LINKS = {"source", "target", "directed", "undirected", *_WRAPPERS}


def is_a(value: Any, module: str, *names: str) -> bool:
    """Tell whether a value has one of a library's types, without importing the library."""
    return any(isinstance(value, getattr(sys.modules.get(module), name, ())) for name in names)


def is_sparse(value: Any) -> bool:
    """Tell whether a value is one of SciPy's sparse matrices or arrays."""
    return is_a(value, "scipy.sparse", "spmatrix", "sparray")


def is_network(value: Any) -> bool:
    """Tell whether write_network takes a value."""
    graph_or_table = is_a(value, "networkx", "Graph") or is_a(value, "pandas", "DataFrame")
    return graph_or_table or is_sparse(value) or isinstance(value, np.ndarray)


def write_network(network: Any, options: dict[str, Any], file: Path) -> None:
    """Write a network, and change its options to those that the file needs."""
    if is_a(network, "networkx", "Graph"):
        _write_graph(file, network.nodes(data=True), network.edges(data=True), network.is_directed())
    elif not is_a(network, "pandas", "DataFrame"):
        _write_matrix(network, options, file)
    elif len(network.index) == len(network.columns) and set(network.index) == set(network.columns):
        _write_labelled_matrix(network, file)
    else:
        _write_links(network, options, file)


def write_table(table: Any, file: Path) -> None:
    """Write a DataFrame. Its index is a column too, unless it only numbers the rows."""
    if any(table.index.names):
        table = table.reset_index(drop=all(name in table.columns for name in table.index.names))
    elif table.index.dtype.kind not in "iu" and "individual" not in table.columns:
        table = table.assign(individual=[name_of(node) for node in table.index])
    table.to_csv(file, index=False, quoting=csv.QUOTE_NONNUMERIC)


def name_of(node: Any) -> str:
    """Return the name that a node has in the results."""
    return str(_plain(node)).strip()


def _plain(node: Any) -> Any:
    if isinstance(node, tuple):
        return tuple(map(_plain, node))
    node = node.item() if isinstance(node, np.number | np.str_) else node
    # To Python 1.0 is the node 1, and pandas turns whole numbers into such floats.
    return int(node) if isinstance(node, float) and node.is_integer() else node


def _attributes(given: Mapping[Any, Any], reserved: set[str]) -> dict[str, Any]:
    kept: dict[str, Any] = {}
    for key, value in given.items():
        if str(key).lower() not in reserved:
            try:
                kept[str(key)] = value if isinstance(value, str | None) else float(value)
            except (TypeError, ValueError):  # the reader refuses it, if it is needed
                kept[str(key)] = f"a {type(value).__name__}"
    return kept


def _write_graph(file: Path, nodes: Iterable[Any], links: Iterable[Any], directed: bool | None) -> None:
    names: dict[Any, str] = {}
    owners: dict[str, Any] = {}
    listed = []
    for node, attributes in nodes:
        name = names[node] = name_of(node)
        if not name:
            raise ValueError(f"the node {node!r} has no name")
        if name in owners:
            raise ValueError(f"the nodes {owners[name]!r} and {node!r} would both be called {name!r}")
        owners[name] = node
        listed.append({"nodeId": name, **_attributes(attributes, _OF_NODES)})
    graph: dict[str, Any] = {} if directed is None else {"directed": directed}
    graph["nodes"] = listed
    graph["links"] = [
        {"source": names[a], "target": names[b], **_attributes(attributes, _OF_LINKS)}
        for a, b, attributes in links
    ]
    file.write_text(json.dumps(graph), encoding="ascii")


def _write_matrix(matrix: Any, options: dict[str, Any], file: Path) -> None:
    shape = matrix.shape
    if (len(shape) != 2 or shape[0] != shape[1]) and not {"format", "two_mode"} & set(options):
        raise ValueError(
            f"a matrix must be square, but this has the shape {shape}; "
            "give a list of links as a DataFrame with the columns source and target"
        )
    with file.open("wb") as out:
        if is_sparse(matrix):
            matrix = matrix.tocsr()
            sys.modules["scipy.sparse"].save_npz(out, matrix, compressed=False)
            cells = matrix.data
        else:
            cells = np.asarray(np.ma.filled(matrix, 0))
            cells = cells.astype(float) if cells.dtype == object else cells
            np.save(out, cells)
    # With a negative cell it may be a Laplacian, which the reader knows by its sums.
    if "two_mode" not in options and cells.dtype.kind in "biuf" and not (cells < 0).any():
        options.setdefault("format", "matrix")
    if options.get("format") == "matrix":
        options.setdefault("directed", True)


def _write_labelled_matrix(table: Any, file: Path) -> None:
    nodes = list(table.index)
    if len(nodes) <= 3 and is_a(table.columns, "pandas", "RangeIndex"):
        raise ValueError(
            "this DataFrame could be a matrix or a list of links; "
            "call its columns source and target, or pass its to_numpy()"
        )
    cells = table.iloc[:, [table.columns.get_loc(node) for node in nodes]].astype(float).fillna(0).to_numpy()
    links = ((nodes[i], nodes[j], {"weight": cells[i, j]}) for i, j in np.argwhere(cells))
    _write_graph(file, ((node, {}) for node in nodes), links, True)


def _write_links(table: Any, options: dict[str, Any], file: Path) -> None:
    if len({str(column).lower() for column in table.columns}) < len(table.columns):
        raise ValueError(f"two of the DataFrame's columns have the same name: {list(table.columns)}")
    source, target = _end(table, options, "source", "from"), _end(table, options, "target", "to")
    if source == target:
        raise ValueError(f"the column {source!r} cannot be both the source and the target")
    others = {column: table[column].tolist() for column in table.columns if column not in (source, target)}
    if table[source].isna().any():
        raise ValueError(f"the row {table.index[table[source].isna()][0]} has no {source}")
    nodes: dict[Any, dict[str, Any]] = {}
    links = []
    for row, (a, b, alone) in enumerate(zip(table[source], table[target], table[target].isna(), strict=True)):
        nodes[a] = {}
        if not alone:
            nodes[b] = {}
            links.append((a, b, {column: cells[row] for column, cells in others.items()}))
    if "directed" not in options and {"type", "directed"} & {str(column).lower() for column in others}:
        raise ValueError(
            "a column may give each link's direction, but is not read; set directed for them all"
        )
    _write_graph(file, nodes.items(), links, None)


def _end(table: Any, options: dict[str, Any], end: str, other_word: str) -> Any:
    chosen = options.pop(end, None)
    if chosen is not None and chosen in table.columns:
        return chosen
    for column in table.columns:
        if chosen is None and str(column).strip().lower() in (end, other_word):
            return column
    raise ValueError(
        f"the DataFrame has no column called {chosen or end!r}, only {list(table.columns)[:10]}; "
        'rename its columns, or write {"file": links, "source": "NAME", "target": "NAME"}'
    )
