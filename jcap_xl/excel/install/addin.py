"""The xlwings add-in: the copy that came with this Python, and the version of any other."""

from __future__ import annotations

import re
from importlib import metadata
from pathlib import Path

# The oldest add-in whose source was checked to start Python as the workbook expects.
OLDEST_VERSION = (0, 30)


def own_version() -> str:
    return metadata.version("xlwings")


def own_file(name: str) -> Path | None:
    """A file that the xlwings package installed, wherever the installer put it."""
    found = (Path(str(file.locate())) for file in metadata.files("xlwings") or () if file.name == name)
    return next((path for path in found if path.is_file()), None)


def version_of(addin: Path) -> str | None:
    """None if the file is damaged or is something else."""
    from pyopenvba import ExcelFile

    try:
        with ExcelFile(addin) as file:
            source = file.get_module("Main")
    except Exception:
        return None
    found = re.search(r'XLWINGS_VERSION As String = "(\d+\.\d+[\w.]*)"', source)
    return found[1] if found else None


def is_too_old(version: str) -> bool:
    return tuple(map(int, re.findall(r"\d+", version)[:2])) < OLDEST_VERSION


def dll_names() -> list[str]:
    """The add-in's 32-bit and 64-bit DLLs, since Python cannot tell which Excel is installed."""
    return [f"xlwings{bits}-{own_version()}.dll" for bits in (32, 64)]
