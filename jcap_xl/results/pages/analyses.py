"""The Risk and Compare sheets."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import jcap_model
from jcap_model.words import percent
from jcap_xl.results import layout
from jcap_xl.results.freshness.banners import signed
from jcap_xl.results.layout_types import LEFT, RowMark
from jcap_xl.results.page import Page
from jcap_xl.results.pages.chart_data import HISTOGRAM, RISK_CURVES, short_money

LONGEST_VALUE = 36


def risk_page(risks: Sequence[jcap_model.Risk], confidence: float, remarks: Sequence[str] = ()) -> Page:
    """The histogram is of the level nearest to `confidence`."""
    risks = sorted(risks, key=lambda risk: risk.confidence)
    rows = ({name: getattr(risk, name) for name in layout.RISKS.sources} for risk in risks)
    page = Page(layout.RISK).fill(layout.RISKS, rows)
    shown = min(risks, key=lambda risk: abs(risk.confidence - confidence))
    page.put(5, LEFT, f"Weekly profit at ρ = {percent(shown.confidence)}, over {shown.weeks:,} weeks")
    if len(risks) == 1:
        page.put(5, layout.RISK_TREND_COLUMN, "Profit against ρ: run Sweep, then Risk, to see every level")
    page.notes += remarks

    bins = list(shown.histogram(HISTOGRAM.slots).itertuples())
    # The unit must be fine enough to tell one bar's label from the next.
    scale = min(max(abs(shown.p5), abs(shown.p95)), 100 * (bins[0].high - bins[0].low))
    bars = [(short_money((each.low + each.high) / 2, scale), each.weeks) for each in bins]
    curves = [
        (percent(risk.confidence), risk.planned, risk.mean, risk.p5, risk.hopeful_mean) for risk in risks
    ]
    page.hidden += [HISTOGRAM.block(bars), RISK_CURVES.block(curves)]
    return page


def comparison_page(comparison: jcap_model.Comparison, name_a: str, name_b: str) -> Page:
    page = Page(layout.COMPARE, f"{signed('Compared')}. Later edits and solves do not change this sheet.")
    page.append_heading("Profit")
    page.append(RowMark.HEADER, "$ a week", None, name_a, name_b, "Change")
    for row in comparison.profit.itertuples():
        mark = RowMark.TOTAL if row.line == "Profit" else RowMark.PLAIN
        page.append(mark, row.line, None, row.a, row.b, row.change)

    decisions = [
        (row.service, _capitalised(row.decision), row.a, row.b) for row in comparison.decisions.itertuples()
    ]
    kinds = set(comparison.decisions["decision"]) - {"departure day", "ship type", "ships"}
    subject = "Name" if kinds - {"spot rate"} else "Service or lane" if kinds else "Service"
    _append_differences(page, "Decisions", (subject, "Decision", name_a, name_b), decisions)
    inputs = [
        (": ".join(filter(None, (table, record))), _capitalised(field), _as_entered(a), _as_entered(b))
        for table, record, field, a, b in comparison.inputs[["table", "record", "field", "a", "b"]].to_numpy()
    ]
    _append_differences(page, "Inputs", ("Where", "Input", name_a, name_b), inputs)
    return page


def _append_differences(page: Page, what: str, headers: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    page.append_heading(f"{what} that differ")
    if not rows:
        page.append_sentence("None.")
        return
    page.append(RowMark.HEADER, *headers)
    for row in rows:
        # A long value, such as a rotation, runs on over further rows.
        cells = (textwrap.wrap(value, LONGEST_VALUE) if isinstance(value, str) else [value] for value in row)
        for line in zip_longest(*cells):
            page.append(RowMark.PLAIN, *line)


def _capitalised(words: str) -> str:
    return words[:1].upper() + words[1:]


def _as_entered(value: Any) -> Any:
    """An input as the analyst knows it."""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return "blank" if value is None else value
