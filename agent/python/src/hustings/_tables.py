"""The program's tables as DataFrames, with names as text and numbers to the bit."""

import csv
import re
from collections.abc import Iterable
from typing import IO, TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame

_TEXT = ("match", "individual", "influencer", "name", "outcome", "platform", "seed")
_WHOLE = ("round", "missed", "misreported")
# The apostrophe that keeps a spreadsheet from taking a name for a formula.
_GUARD = re.compile(r"^'(?=[' ]*[-=+@\t\r\n])")


def pandas() -> Any:
    """Import pandas, or say how to get it."""
    try:
        import pandas
    except ImportError as error:
        raise ImportError("this needs pandas; install it with `pip install 'hustings[lab]'`") from error
    return pandas


def read_csv(file: IO[bytes], text: Iterable[str] = ()) -> "DataFrame":
    """Read a table. The columns in text are not numbers, and neither are those that hold names."""
    pd = pandas()
    header = next(csv.reader([file.readline().decode()]))
    words = {*_TEXT, *text}.intersection(header)
    rounds_by_default = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
    table: DataFrame = pd.read_csv(
        file,
        names=header,
        dtype={
            column: str if column in words else "int64" if column in _WHOLE else float for column in header
        },
        keep_default_na=False,
        na_values={column: [""] for column in header if column not in words},
        **({"float_precision": "round_trip"} if rounds_by_default else {}),
    )
    for column in words:
        names = {name: _GUARD.sub("", name) for name in table[column].unique()}
        if any(name != plain for name, plain in names.items()):
            table[column] = table[column].map(names)
    return table


def influencers(rows: list[dict[str, Any]]) -> "DataFrame":
    """Make a table of the influencers in the program's JSON."""
    table: DataFrame = pandas().DataFrame(rows)
    table = table[["name", *table.columns.drop("name")]]
    numbers = [c for c in table.columns.drop("name") if c not in _WHOLE or table[c].isna().any()]
    return table.astype(dict.fromkeys(numbers, float))
