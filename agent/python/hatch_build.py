"""Adds the hustings program to a wheel that is built in a clone, if Go can build it."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import platform_tags


class Program(BuildHookInterface):
    scratch: str | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        package = Path(self.root).resolve()
        clone = package.parent.parent
        in_clone = package == clone / "agent/python" and (clone / "cmd/hustings").is_dir()
        if version == "editable" or not in_clone or os.environ.get("HUSTINGS_PURE_WHEEL"):
            return
        self.scratch = tempfile.mkdtemp()
        program = Path(self.scratch, "hustings.exe" if os.name == "nt" else "hustings")
        command = ["go", "build", "-trimpath", "-ldflags=-s -w", "-o", str(program), "./cmd/hustings"]
        for_this_machine = os.environ | {"CGO_ENABLED": "0", "GOOS": "", "GOARCH": ""}
        try:
            subprocess.run(command, cwd=clone, env=for_this_machine, check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            self.app.display_warning(f"The package comes without the hustings program: {error}")
            return
        build_data["shared_scripts"][str(program)] = program.name
        build_data.update(pure_python=False, tag=f"py3-none-{next(iter(platform_tags()))}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self.scratch:
            shutil.rmtree(self.scratch)
