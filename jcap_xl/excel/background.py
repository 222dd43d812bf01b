"""Start a click's background worker, and keep Excel waiting while the worker reads or writes cells.

On Windows Excel is blocked until the click's process ends, so the work is done in a second process.
"""

from __future__ import annotations

import json
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from jcap_xl.books.safe_xlwings import xlwings
from jcap_xl.excel.run_folder import AWAY, DONE, READY, RunFolder, remove_old_runs
from jcap_xl.excel.window import ExcelWindow

# -P: nothing is imported from the folder that it starts in.
WORKER = [sys.executable, "-P", "-m", "jcap_xl.excel.worker"]
RUN_ARGUMENT = "--jcap-run="


def folder_of_this_click() -> RunFolder | None:
    numbers = [each.removeprefix(RUN_ARGUMENT) for each in sys.argv if each.startswith(RUN_ARGUMENT)]
    return RunFolder.named(numbers[-1]) if numbers and numbers[-1] else None


def start(folder: RunFolder, action: str, started: float, log: Path) -> bool:
    """Returns False if there can be no worker, and the click must do the work itself."""
    if folder.path.exists():
        # A second click on Mac, before the first had begun.
        ExcelWindow(xlwings.Book.caller()).tell("JCAP is still working on the last click in this workbook.")
        return True
    try:
        folder.create()
    except OSError:
        return False
    remove_old_runs()
    try:
        is_alive = _start_worker([str(folder.path), action, repr(started), str(log), *sys.argv[1:]], folder)
    except OSError:
        folder.write_state(DONE)
        return False
    _wait(folder, is_alive, log)
    return True


def attend(folder: RunFolder, log: Path) -> None:
    """Let a waiting worker use Excel, or report one that has died. The workbook's timer calls this."""

    def is_alive() -> bool:
        with folder.lock() as has_ended:
            return not has_ended

    if folder.state() == READY:
        temporary = folder.turn.with_suffix(".draft")
        temporary.write_text(json.dumps(sys.argv[1:]), encoding="ascii")
        temporary.replace(folder.turn)
    _wait(folder, is_alive, log)


def _start_worker(arguments: list[str], folder: RunFolder) -> Callable[[], bool]:
    # A hidden console, and not none, or each of the worker's own processes would open a window.
    flags = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    nowhere = subprocess.DEVNULL
    worker = subprocess.Popen(
        [*WORKER, *arguments],
        cwd=folder.path.parent,
        stdin=nowhere,
        stdout=nowhere,
        stderr=sys.stderr,
        creationflags=flags,
        start_new_session=True,
    )
    return lambda: worker.poll() is None


def _wait(folder: RunFolder, is_alive: Callable[[], bool], log: Path) -> None:
    while is_alive():
        # In this order, as the worker says that it is busy before it takes up the turn.
        has_turn, state = folder.turn.exists(), folder.state()
        if state == DONE:
            break
        if state in (AWAY, READY) and not has_turn:
            return
        time.sleep(0.02)
    if folder.state() != DONE:
        folder.write_state(DONE)
        _report_dead_worker(log)
    elif folder.message.exists():
        sys.exit(folder.message.read_text(encoding="utf-8"))  # The VBA or the add-in shows it.


def _report_dead_worker(log: Path) -> None:
    from jcap_xl.excel.clicks import tell_of_lost_runs

    window = ExcelWindow(xlwings.Book.caller())
    window.tell(
        "Python stopped before JCAP had finished. The inputs are unchanged. "
        f"If it happens again, run Install JCAP again. Details are in {log}",
        is_problem=True,
    )
    tell_of_lost_runs(window)
