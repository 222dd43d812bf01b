"""Compile Python's libraries to bytecode at set-up. The add-in runs Python with -B, which saves none."""

from __future__ import annotations

import compileall
import os
import re
import warnings
from importlib.util import cache_from_source, find_spec
from pathlib import Path

# A package from each place that a click imports from: JCAP, its dependencies and the standard library.
SAMPLE_PACKAGES = ("jcap_model", "jcap_xl", "xlwings", "json")
NEVER_IMPORTED = "tests?|idlelib|lib2to3|site-packages"


def compile_libraries() -> list[Path]:
    """Returns the folders that are still not compiled, because this user may not write there."""
    samples = [spec.origin for name in SAMPLE_PACKAGES if (spec := find_spec(name)) and spec.origin]
    folders = {_library_of(Path(sample)): sample for sample in samples}
    for folder in folders:
        if os.access(folder, os.W_OK):
            skipped = re.compile(rf"{re.escape(str(folder))}.*[/\\]({NEVER_IMPORTED})[/\\]")
            # A library may ship a file that does not compile, or not cleanly, and is none the worse.
            with warnings.catch_warnings(action="ignore"):
                compileall.compile_dir(folder, rx=skipped, quiet=2)
    return [folder for folder, sample in folders.items() if not Path(cache_from_source(sample)).is_file()]


def _library_of(sample: Path) -> Path:
    # In a clone, the folder above JCAP's packages is no library.
    return sample.parent if sample.parent.name.startswith("jcap_") else sample.parents[1]
