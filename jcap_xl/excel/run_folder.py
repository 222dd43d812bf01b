"""The files that a background worker and its workbook use to communicate. They hold only data.

Saved workbooks rely on the folder's place, the line in `state`, and the empty files `stop` and `closed`.
"""

from __future__ import annotations

import shutil
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, suppress
from itertools import count
from pathlib import Path

from jcap_xl.books import native
from jcap_xl.excel.locks import lock_if_free

# The worker is using Excel, is working without it, is waiting to use it again, or has ended.
BUSY, AWAY, READY, DONE = "busy", "away", "ready", "done"
LINE_LENGTH = 200
TRIES = 50
KEPT_SECONDS = 24 * 3600


class RunFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        # From the workbook, as empty files: stop early, the workbook has gone.
        self.stop, self.closed = path / "stop", path / "closed"
        # From a click that has Excel waiting: the arguments that lead to the workbook.
        self.turn = path / "turn.json"
        # From the worker: plans that no workbook has yet, and what Excel would not show.
        self.plans, self.message = path / "plans.json", path / "message.txt"
        self._state, self._lines = path / "state", count()

    @classmethod
    def named(cls, number: str) -> RunFolder:
        return cls(_all_runs() / str(int(number)))

    def create(self) -> None:
        """Raises OSError, and leaves no folder, unless there is room for the state."""
        self.path.parent.mkdir(mode=0o700, exist_ok=True)
        self.path.parent.chmod(0o700)
        self.path.mkdir(mode=0o700)
        try:
            # The first line is blank, as the VBA takes any other for a sign that the worker has started.
            self._state.write_bytes(b"\r\n" + b" " * LINE_LENGTH)
        except OSError:
            shutil.rmtree(self.path, ignore_errors=True)
            raise

    def lock(self) -> AbstractContextManager[bool]:
        """The worker holds this lock until it ends."""
        return lock_if_free(self.path / "lock")

    def state(self) -> str:
        """Empty if there is none yet, or it cannot be read just now."""
        try:
            return self._state.read_text(encoding="ascii").partition("|")[0].strip()
        except OSError:
            return ""

    def write_state(self, state: str, progress: str = "") -> None:
        """Each line differs from the last, which shows the VBA that the worker is alive. It is ASCII."""
        line = " ".join(f"{state}|{next(self._lines)}|{progress}".replace("ρ", "rho").split())
        data = line[:LINE_LENGTH].ljust(LINE_LENGTH).encode("ascii", "replace") + b"\r\n"
        for _ in range(TRIES):
            # In place, as Windows will not replace a file that is being read.
            with suppress(OSError), self._state.open("r+b" if self._state.exists() else "wb") as file:
                file.write(data)
                return
            time.sleep(0.02)


def runs_with_plans() -> Iterator[RunFolder]:
    return (RunFolder(plans.parent) for plans in sorted(_all_runs().glob("*/plans.json")))


def remove_old_runs() -> None:
    for folder in map(RunFolder, _all_runs().iterdir()):
        with suppress(OSError):
            if folder.path.stat().st_mtime < time.time() - KEPT_SECONDS and not folder.plans.exists():
                with folder.lock() as has_ended:
                    pass
                if has_ended:
                    shutil.rmtree(folder.path)


def _all_runs() -> Path:
    """On Mac, VBA can reach only Excel's sandbox."""
    return (native.this_platform().open_folder() or Path.home()) / ".jcap-runs"
