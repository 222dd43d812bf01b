"""Excel's status bar, message boxes and dialogs, as a click uses them."""

from __future__ import annotations

import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from jcap_model.errors import refusal
from jcap_xl.books import native
from jcap_xl.excel import onedrive

TITLE = "JCAP"
SECONDS_BETWEEN_UPDATES = 0.25
STATUS_BAR_LENGTH = 250  # Excel refuses more than 255 characters.
_APPLE_EVENT_TIMED_OUT = -1712


def has_figures(progress: str) -> bool:
    return any(character.isdigit() for character in progress)


def _local(path: str) -> Path:
    if "://" not in path:
        return Path(path)
    if copy := onedrive.local_copy(path):
        return copy
    name = unquote(path.rpartition("/")[2])
    raise refusal(name, "It is online, and not synced to this computer.", "Download a copy and pick that.")


class ExcelWindow:
    def __init__(self, book: Any) -> None:
        """`book` is an xlwings Book."""
        self._app = book.app
        self._macro_prefix = "'{}'!".format(book.name.replace("'", "''"))
        self._native = native.this_platform()
        self._last_text, self._next_update = "", 0.0

    def show_progress(self, text: str) -> None:
        # Figures may come fast, and skipping some is harmless. A new stage, which has none, must show.
        if text == self._last_text or (has_figures(text) and time.monotonic() < self._next_update):
            return
        self._set_status_bar(f"{TITLE}: {text}"[:STATUS_BAR_LENGTH])
        self._last_text, self._next_update = text, time.monotonic() + SECONDS_BETWEEN_UPDATES

    def end_progress(self) -> None:
        self._set_status_bar(False)

    def tell(self, message: str, *, is_problem: bool = False) -> None:
        self.end_progress()
        try:
            self._alert(message, buttons="ok", mode="critical" if is_problem else "info")
        except Exception:
            sys.exit(message)  # The VBA or the add-in shows it instead.

    def confirm(self, question: str) -> bool:
        return self._alert(question, buttons="yes_no") == "yes"

    def ask_text(self, prompt: str, suggestion: str = "") -> str:
        """Empty on Cancel."""
        return self._ask("JcapAskText", prompt, suggestion).strip()

    def ask_file(self) -> Path | None:
        """None on Cancel."""
        return _local(path) if (path := self._ask("JcapAskFile")) else None

    def ask_files(self) -> list[Path]:
        """Empty on Cancel. A workbook from an earlier release has only the picker for one file."""
        try:
            paths = self._ask("JcapAskFiles")
        except Exception:
            paths = self._ask("JcapAskFile")
        return [_local(path) for path in paths.split("\n") if path]

    def _ask(self, macro: str, *arguments: str) -> str:
        answer = self._native.run_dialog(self._app, self._macro_prefix + macro, *arguments)
        return answer if isinstance(answer, str) else ""

    def _alert(self, message: str, **options: str) -> str | None:
        try:
            return self._app.alert(message, TITLE, **options)
        except Exception as error:
            # On Mac the call gives up after a minute, though the message stays on screen.
            if getattr(error, "errornumber", None) == _APPLE_EVENT_TIMED_OUT:
                return None
            raise

    def _set_status_bar(self, value: str | bool) -> None:
        # Excel for Mac may refuse while a cell is being edited, which must not end a solve.
        with suppress(Exception):
            self._app.status_bar = value
