"""What the workbook's VBA calls. Saved workbooks rely on `run` and its action names for ever."""

from __future__ import annotations

import hashlib
import os
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, suppress
from pathlib import Path
from typing import Any, TextIO

LONGEST_START_SECONDS = 3.0
# Sent by the timer, and by no button.
ATTEND = "attend"


def run(action: str) -> None:
    """Do `action` on the calling workbook, and tell the analyst whatever goes wrong.

    VBA that can watch a run in the background gives it a number in sys.argv, which an older JCAP ignores.
    """
    # Starting Python counts against the time limit too, and is nearly all processor time.
    started = time.monotonic() - min(time.process_time(), LONGEST_START_SECONDS)
    log = Path.home() / ".jcap" / "last-click.log"
    with _stderr_to(log, is_new=action != ATTEND):
        try:
            # First: the add-in may have imported xlwings already, and any later import may fail.
            from jcap_xl.books.safe_xlwings import xlwings  # isort: skip
            from jcap_xl.excel import background

            folder = background.folder_of_this_click()
            if folder and action == ATTEND:
                background.attend(folder, log)
            elif not (folder and background.start(folder, action, started, log)):
                _run_here(xlwings.Book.caller(), action, started, log)
            return
        except Exception as error:
            traceback.print_exc()
            cause = f"{type(error).__name__}: {error}"
    # Without a working link to Excel, only the VBA's or add-in's box for stderr reaches the analyst.
    sys.exit(f"JCAP could not work with Excel ({cause}).\nRun Install JCAP again. Details are in {log}")


def _run_here(book: Any, action: str, started: float, log: Path) -> None:
    from jcap_model.processes import collect_seldom
    from jcap_xl.excel.clicks import Click
    from jcap_xl.excel.link import Link

    collect_seldom()
    with _sole_click(log.parent, book.name) as is_alone:
        click = Click(Link(book), started=started, log=log)
        if is_alone:
            click.handle(action)
        else:
            click.window.tell("JCAP is still working on the last click in this workbook.")


@contextmanager
def _stderr_to(log: Path, is_new: bool) -> Iterator[None]:
    """On Mac the add-in shows anything on stderr as an error, even a library's warning."""
    with ExitStack() as undo:
        with suppress(OSError):  # A click works without its log.
            log.parent.mkdir(exist_ok=True)
            if is_new:
                log.write_bytes(b"")
            file = log.open("a", encoding="utf-8")
            undo.callback(_close, file)
            original = os.dup(2)
            undo.callback(os.close, original)
            undo.callback(os.dup2, original, 2)
            os.dup2(file.fileno(), 2)
            undo.enter_context(redirect_stderr(file))
        yield


def _close(log: TextIO) -> None:
    with suppress(OSError):  # Closing writes what is buffered, which a full disk refuses.
        log.close()


@contextmanager
def _sole_click(folder: Path, book_name: str) -> Iterator[bool]:
    """On Mac the VBA does not wait for Python, so a second click could write over the first."""
    if os.name == "nt" or not os.access(folder, os.W_OK):
        yield True
        return
    from jcap_xl.excel.locks import lock_if_free

    with lock_if_free(folder / f"{hashlib.sha256(book_name.encode()).hexdigest()[:12]}.lock") as is_alone:
        yield is_alone
