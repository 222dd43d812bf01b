"""The cells behind the charts.

A chart reads a fixed range, because LibreOffice cannot follow a named one. So each has a fixed number of
slots, and its points are spread evenly over them: a small case fills the chart as a large one does.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from jcap_xl.books.book import Block, Value
from jcap_xl.results.layout import CHART_DATA
from jcap_xl.results.page import cell_value

HEADER_ROW = 2


@dataclass(frozen=True)
class ChartRange:
    """A column of labels, then a column for each series."""

    column: int
    series: tuple[str, ...]
    slots: int

    def block(self, points: Sequence[Sequence[Any]] = ()) -> Block:
        """Every point if they fit, or else evenly spaced ones."""
        points = points[:: max(1, -(-(len(points) - 1) // (self.slots - 1)))]
        rows: list[list[Value]] = [[None] * (len(self.series) + 1) for _ in range(self.slots)]
        stride = (self.slots - 1) // max(1, len(points) - 1)
        first = (self.slots - 1 - stride * (len(points) - 1)) // 2
        for index, point in enumerate(points):
            rows[first + index * stride] = [cell_value(value) for value in point]
        return Block(CHART_DATA, HEADER_ROW, self.column, [["Label", *self.series], *rows])


# A bar that crosses zero is drawn in two parts, since a stack grows both ways from the axis.
WATERFALL = ChartRange(1, ("Base", "Revenue", "Cost", "Cost below zero", "Profit"), 9)
LEG_LOADS = ChartRange(8, ("Contract", "Spot", "Empty", "Free slots"), 36)
SWEEP_CURVES = ChartRange(14, ("Spot TEU carried", "Spot TEU rejected", "Profit (right axis)"), 19)
HISTOGRAM = ChartRange(19, ("Weeks",), 20)
RISK_CURVES = ChartRange(23, ("Planned", "Mean", "5th percentile", "Hopeful mean"), 19)
SETUP_POINTS = ChartRange(29, ("Worst tenth", "Mean"), 7)
FRONTIER = ChartRange(33, SETUP_POINTS.series, SETUP_POINTS.slots)
_STEPS = (f"{step}{part}" for step in ("Up", "Down", "No gain") for part in ("", " below zero"))
BRIDGE = ChartRange(37, ("Base", "Profit", *_STEPS), WATERFALL.slots)
RANGES = (WATERFALL, LEG_LOADS, SWEEP_CURVES, HISTOGRAM, RISK_CURVES, SETUP_POINTS, FRONTIER, BRIDGE)


def floating_bar(level: float, amount: float) -> tuple[float, float, float]:
    """The unseen base of a bar that starts at `level`, and its parts above and below zero."""
    low, high = sorted((level, level + amount))
    return max(low, 0) + min(high, 0), max(high, 0) - max(low, 0), min(low, 0) - min(high, 0)


def short_money(amount: float, scale: float) -> str:
    """Such as 20.15M. Amounts that share a `scale` share a unit."""
    unit, suffix = (1e6, "M") if scale >= 1e6 else (1e3, "k") if scale >= 1e4 else (1, "")
    return f"{amount / unit:,.{2 if suffix == 'M' else 1 if suffix else 0}f}{suffix}".replace("-", "−")
