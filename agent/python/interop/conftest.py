"""Tests against libraries that are too large for `make test`. `make test-interop` runs them."""

import os
from pathlib import Path

import pytest

os.environ["PATH"] = os.pathsep.join([str(Path(__file__).parents[3] / "bin"), os.environ["PATH"]])


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
