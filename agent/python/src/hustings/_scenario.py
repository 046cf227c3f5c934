"""Scenarios and settings from Python, as the program takes them."""

import contextlib
import json
import os
from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

Scenario: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]


@contextlib.contextmanager
def opened(scenario: Scenario, settings: Mapping[str, Any] | None) -> Iterator[tuple[str, list[str]]]:
    """Yield the scenario's name or file, and each setting as KEY=VALUE. Files last until the block ends."""
    if isinstance(scenario, Mapping):
        raise NotImplementedError
    yield os.fspath(scenario), [f"{key}={_yaml(value)}" for key, value in (settings or {}).items()]


def _yaml(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, default=lambda array: array.tolist())
