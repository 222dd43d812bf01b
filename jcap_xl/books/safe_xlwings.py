"""xlwings, without the exit hook that force-closes Excel. JCAP imports xlwings only from here.

On Windows the hook runs `taskkill /F` on every Excel with no ordinary workbook window, such as one in
Protected View. `App.quit`, `App.kill` and `with App()` do the same, so JCAP uses none of them.
"""

from __future__ import annotations

import atexit
import sys

import xlwings

__all__ = ["forget_mac_exit_hook", "xlwings"]


def forget_mac_exit_hook() -> None:
    """For a process that no click started. The hook waits on Excel to show a click's errors and end it."""
    _forget_exit_hook("xlwings._xlmac")


def _forget_exit_hook(back_end: str) -> None:
    if module := sys.modules.get(back_end):
        atexit.unregister(module.cleanup)


_forget_exit_hook("xlwings._xlwindows")
