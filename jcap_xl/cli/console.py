"""What the commands print: results on standard output, and everything else on standard error."""

from __future__ import annotations

import codecs
import errno
import io
import os
import shutil
import sys
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

_SPELT_OUT = {"ρ": "rho", "σ": "sigma", "→": "->", "±": "+/-"}
_LOOK_ALIKES = {"−": "-", "–": "-", "×": "x", "’": "'", "“": '"', "”": '"'}
_output_errors: list[OSError] = []


def survive_any_code_page() -> None:
    """Redirected output on Windows uses a code page that has neither ρ nor →."""
    codecs.register_error("jcap", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="jcap")


def say(text: str = "") -> None:
    _write(sys.stdout, f"{text}\n")


def warn(text: str) -> None:
    _write(sys.stderr, f"{text}\n")


@contextmanager
def checking_output() -> Iterator[None]:
    """Raise at the end, once the files are saved, if the printed results did not fit where they were sent."""
    _output_errors.clear()
    yield
    for error in _output_errors:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise OSError(error.errno, error.strerror, "The printed output")


@contextmanager
def progress_line() -> Iterator[Callable[[str], None] | None]:
    """One line that rewrites itself on a terminal, and is gone afterwards. None anywhere else."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return

    def show(text: str) -> None:
        width = shutil.get_terminal_size().columns - 1
        _write(sys.stderr, f"\r{text[:1].upper() + text[1:]:<{width}.{width}}\r")

    try:
        yield show
    finally:
        show("")


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        # The reader has gone, as `head` does, or the disk is full. The files must still be saved.
        if stream is sys.stdout:
            _output_errors.append(error)
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(letter: str) -> str:
    plain = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore")
    escaped = letter.encode("ascii", "backslashreplace")
    return _SPELT_OUT.get(letter) or _LOOK_ALIKES.get(letter) or (plain or escaped).decode()
