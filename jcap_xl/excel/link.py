"""A click's access to its workbook, while Excel waits throughout. `hand_off.py` has the background kind."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from jcap_xl.excel.window import ExcelWindow

if TYPE_CHECKING:
    from jcap_xl.actions import Outcome

T = TypeVar("T")


class Link:
    def __init__(self, workbook: Any) -> None:
        """`workbook` is an xlwings Book."""
        self._workbook = workbook
        self.analyst_is_elsewhere = False

    def through(self, wrap: Callable[[Any], T]) -> T:
        """`wrap(workbook)`, such as a LiveBook."""
        return wrap(self._workbook)

    def window(self) -> ExcelWindow:
        return ExcelWindow(self._workbook)

    def is_stopped(self) -> bool:
        return False

    def keep(self, outcome: Outcome) -> None:
        """Called with the results before they are written to the workbook."""

    def delivered(self) -> None:
        """Called once the results have been written."""


def catch_up_formulas(workbook: Any) -> None:
    """With manual calculation, an input that is a formula may still show its old value."""
    if workbook.app.calculation == "manual":
        workbook.app.calculate()
