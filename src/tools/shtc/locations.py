"""The program and the library that belong to this copy of the package."""

import json
import os
import shutil
from pathlib import Path

from shtc.errors import FileError

HERE = Path(os.path.abspath(__file__)).parent  # not resolved: build/python links to the sources


def beside_package(kind: str, name: str) -> Path:
    """An installed copy lists its relative paths. Otherwise the package lies in build/python."""
    listing = HERE / "installed.json"
    if listing.exists():
        return (HERE / json.loads(listing.read_text(encoding="utf-8"))[kind] / name).resolve()
    return HERE.parents[1] / name


def program() -> str:
    own = beside_package("bin", "shtc")
    name = os.environ.get("SHTC_PROGRAM") or (str(own) if own.is_file() else "shtc")
    found = shutil.which(name)
    if not found:
        raise FileError(f"cannot find the program {name}; put it on the PATH, or name it in "
                        "SHTC_PROGRAM")
    return os.path.abspath(found)


def library() -> str:
    """Failing that, a bare name for the loader to search for."""
    name = "libshtc.so.1"
    own = beside_package("lib", name)
    return str(own) if own.exists() else name
