import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
os.environ["PATH"] = os.pathsep.join(
    [str(ROOT / "bin"), str(Path(sys.executable).parent), os.environ["PATH"]]
)
os.environ["PIP_COMPILE"] = "0"  # most of an install's time, for modules that no test imports
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or every agent that starts would compile NumPy again


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def sh(*command, status=0, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=600, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def hustings(command, *args):
    return json.loads(sh("hustings", command, "--json", *args).stdout)


def seat(name, *command):
    return ["--set", f"influencers.{name}.command={json.dumps(list(map(str, command)))}"]


MIRROR = [sys.executable, "-m", "hustings.mirror"]
