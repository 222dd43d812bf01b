"""Share Excel between a background worker and the analyst, with no code for it in any action.

Excel is handed back once an action has reported progress and then left Excel alone for a while. The
action's next call into Excel waits until the workbook's timer has Excel waiting again.
"""

from __future__ import annotations

import inspect
import json
import os
import signal
import sys
import threading
import time
from _thread import interrupt_main
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar, cast

from jcap_model import JcapError
from jcap_xl.actions import Outcome, recovery
from jcap_xl.books.live import LiveBook
from jcap_xl.excel.link import Link, catch_up_formulas
from jcap_xl.excel.run_folder import AWAY, BUSY, READY, RunFolder
from jcap_xl.excel.window import ExcelWindow, has_figures
from jcap_xl.results.layout import START

# The worker frees Excel after this long without using it. Getting it back costs about as long.
IDLE_SECONDS = 2.0
POLL_SECONDS = 0.2
LONGEST_WAIT_SECONDS = 3600.0
T = TypeVar("T")


class Abandoned(BaseException):
    """The workbook has closed or never answered. No Exception, as handlers of those would call Excel."""


class BackgroundLink(Link):
    """A worker's access to its workbook, which leaves Excel to the analyst during long steps."""

    def __init__(self, folder: RunFolder, find_workbook: Callable[[], Any], started: float) -> None:
        super().__init__(find_workbook())
        self._folder, self._find_workbook, self._started = folder, find_workbook, started
        self._excel, self._name = self._workbook.app.pid, self._workbook.name
        self._selection_at_click = _selection(self._workbook)
        self._state, self._state_lock = BUSY, threading.Lock()
        self._wrapped: dict[Callable[[Any], Any], Any] = {}
        self._progress, self._plans_kept = "working", 0
        self._idle_since: float | None = None
        self._may_interrupt = self._was_interrupted = False

    def through(self, wrap: Callable[[Any], T]) -> T:
        return cast(T, _HandOffProxy(wrap, self._acquire))

    def window(self) -> ExcelWindow:
        window = self.through(ExcelWindow)
        vars(window)["show_progress"] = self._report
        return window

    def is_stopped(self) -> bool:
        return self._folder.stop.exists() or self._folder.closed.exists()

    def keep(self, outcome: Outcome) -> None:
        self._may_interrupt = False  # Until the next stage, if there is one.
        with self._state_lock:
            self._idle_since = None  # If Excel is still waiting, write the results without freeing it.
        if len(outcome.plans) > self._plans_kept and (self._state != BUSY or self._folder.closed.exists()):
            with suppress(JcapError):  # A full disk must not cost the plan that is in memory.
                recovery.keep(outcome.plans, self._name, self._folder.plans)
                self._plans_kept = len(outcome.plans)

    def delivered(self) -> None:
        self._folder.plans.unlink(missing_ok=True)

    @contextmanager
    def watching(self) -> Iterator[None]:
        ended = threading.Event()
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, lambda *_: self._interrupt())
        watcher = threading.Thread(target=self._watch, args=[ended], daemon=True)
        watcher.start()
        try:
            yield
        finally:
            self._may_interrupt = False
            ended.set()
            watcher.join()

    def _report(self, text: str) -> None:
        self._progress, self._may_interrupt = text, True
        with self._state_lock:
            if self._state == BUSY:
                self._wrapper(ExcelWindow).show_progress(text)
                self._idle_since = self._idle_since or time.monotonic()
        if has_figures(text) and self.is_stopped():
            self._interrupt()

    def _interrupt(self) -> None:
        """Stop acts as one Ctrl-C, on which every search keeps its best so far."""
        if self._may_interrupt and not self._was_interrupted:
            self._was_interrupted = True
            raise KeyboardInterrupt

    def _watch(self, ended: threading.Event) -> None:
        while not ended.wait(POLL_SECONDS):
            if not _is_running(self._excel):
                self._folder.closed.touch()
            text, now = self._progress, time.monotonic()
            # A stage that reports figures is interrupted at its next report, which is a safer moment.
            if self._state == AWAY and not has_figures(text) and self.is_stopped():
                interrupt_main()
            text = text if has_figures(text) else f"{text}, {now - self._started:.0f} s"
            with self._state_lock:
                if self._state == BUSY and now > (self._idle_since or now) + IDLE_SECONDS:
                    self._state = AWAY
                if self._state != READY:
                    self._folder.write_state(self._state, f"stopping. {text}" if self.is_stopped() else text)

    def _acquire(self, wrap: Callable[[Any], Any]) -> Any:
        self._may_interrupt = False
        with self._state_lock:
            self._idle_since = None
            if self._state != BUSY:
                self._wait_for_turn()
        return self._wrapper(wrap)

    def _wrapper(self, wrap: Callable[[Any], Any]) -> Any:
        if wrap not in self._wrapped:
            self._wrapped[wrap] = wrap(self._workbook)
        return self._wrapped[wrap]

    def _wait_for_turn(self) -> None:
        folder, give_up_at = self._folder, time.monotonic() + LONGEST_WAIT_SECONDS
        folder.turn.unlink(missing_ok=True)
        self._state = READY
        folder.write_state(READY, "writing the results")
        while not folder.turn.exists():
            if folder.closed.exists() or not _is_running(self._excel) or time.monotonic() > give_up_at:
                folder.closed.touch()
                raise Abandoned
            time.sleep(0.05)
        # Meanwhile the workbook may have been saved under another name, and its sheets changed.
        sys.argv[1:] = json.loads(folder.turn.read_bytes())
        self._state, self._wrapped = BUSY, {}
        folder.write_state(BUSY, "writing the results")
        folder.turn.unlink()
        self._workbook = self._find_workbook()
        catch_up_formulas(self._workbook)
        # Keys meant for an input sheet must not land on a result sheet.
        selection = _selection(self._workbook)
        self.analyst_is_elsewhere = selection != self._selection_at_click and selection[0] != START
        self._wrapper(LiveBook).may_activate = not self.analyst_is_elsewhere


class _HandOffProxy:
    """A proxy for `wrap(workbook)`, which waits for the worker's turn before each use."""

    def __init__(self, wrap: Callable[[Any], Any], acquire: Callable[[Any], Any]) -> None:
        self._wrap, self._acquire = wrap, acquire

    def __getattr__(self, name: str) -> Any:
        # A method may be looked up long before it is called.
        if inspect.isfunction(getattr(self._wrap, name, None)):
            return lambda *given, **named: getattr(self._acquire(self._wrap), name)(*given, **named)
        return getattr(self._acquire(self._wrap), name)


def _selection(workbook: Any) -> tuple[str, str]:
    """The sheet in front, and the selected cells if there are any."""
    sheet = cells = ""
    with suppress(Exception):  # A chart has neither.
        sheet = workbook.sheets.active.name
        cells = workbook.app.selection.address
    return sheet, cells


def _is_running(process: int) -> bool:
    if sys.platform == "win32":
        import win32process

        return process in win32process.EnumProcesses()
    try:
        os.kill(process, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    return True
