"""Finding the hustings program."""

import os
import shutil

from ._game import HustingsError


def find() -> str:
    """Return the program's path."""
    chosen = os.environ.get("HUSTINGS_BINARY")
    if found := shutil.which(chosen or "hustings"):
        return found
    if chosen:
        raise HustingsError(f"HUSTINGS_BINARY is {chosen!r}, which is not a program")
    raise HustingsError(
        "this needs the hustings program, which is not on PATH; install it with "
        "`go install ./cmd/hustings` in its repository, or set HUSTINGS_BINARY to where it is"
    )
