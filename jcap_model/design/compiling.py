"""Import numba and cache its compiled code, also on a Windows that lacks the C++ runtime or write access."""

from __future__ import annotations

import ctypes
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from jcap_model.atomic import replace_file
from jcap_model.errors import InputError

RUNTIME = "msvcp140.dll"


def cached_njit(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`numba.njit` with these options, and with a cache wherever one can be written."""
    on_windows = sys.platform == "win32"
    if on_windows:
        _load_cpp_runtime()
    import numba

    config: Any = numba.config
    if not on_windows or config.CACHE_DIR:
        return numba.njit(cache=True, **options)
    # numba would first try beside the source. On Windows, if that is read-only, tempfile retries for hours.
    folder = _user_folder()

    def decorate(function: Callable[..., Any]) -> Any:
        config.CACHE_DIR = str(folder or "")
        try:
            return numba.njit(cache=folder is not None, **options)(function)
        finally:
            config.CACHE_DIR = ""

    return decorate


def _user_folder() -> Path | None:
    """None if it cannot be written to."""
    try:
        folder = Path.home() / ".jcap" / "compiled"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "writable").write_bytes(b"")
    except (OSError, RuntimeError):
        return None
    return folder


def _load_cpp_runtime() -> None:
    """numba needs this DLL, which not every Windows has. llvmlite ships a copy under another name."""
    with suppress(OSError):
        ctypes.CDLL(RUNTIME)
        return
    shipped = [file for file in metadata.files("llvmlite") or () if file.match("msvcp140-*.dll")]
    if shipped and (folder := _user_folder()):
        copy = folder / shipped[0].stem / RUNTIME
        if not copy.exists():
            copy.parent.mkdir(exist_ok=True)
            with suppress(InputError):  # Another process has just written and loaded it.
                replace_file(copy, shipped[0].read_binary())
        # Windows gives a loaded DLL to every module that asks for its name.
        ctypes.CDLL(str(copy))
