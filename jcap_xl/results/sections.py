"""Tables that stand one below another on a sheet, and that commands print too."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from jcap_xl.results.layout_types import ResultSheet, RowMark
from jcap_xl.results.page import Page
from jcap_xl.results.voyages import NO_FIGURE

ESTIMATE, UNTRIED = "Estimate.", "Not worked out. Solve again."


class Section(NamedTuple):
    """One table. `totals` are the headers of the columns that add up."""

    heading: str
    headers: tuple[str, ...]
    rows: list[tuple[Any, ...]]
    totals: tuple[str, ...]
    sentences: tuple[str, ...] = ()

    def total_row(self) -> list[Any]:
        sums = (
            sum(row[at] for row in self.rows) if header in self.totals else None
            for at, header in enumerate(self.headers[1:], 1)
        )
        return ["In all", *sums]


def stacked_page(sheet: ResultSheet, sections: Iterable[Section]) -> Page:
    """With no sections, the sheet is cleared and hidden."""
    page, sections = Page(sheet), list(sections)
    page.is_wanted = bool(sections)
    for section in sections:
        page.append_heading(section.heading)
        if section.headers:
            page.append(RowMark.HEADER, *section.headers)
        for row in section.rows:
            page.append(RowMark.PLAIN, *row)
        if section.totals:
            page.append(RowMark.TOTAL, *section.total_row())
        for sentence in section.sentences:
            page.append_sentence(sentence)
    return page


def figure(amount: float | None) -> float | str:
    return NO_FIGURE if amount is None or math.isnan(amount) else amount


def as_sentence(words: str) -> str:
    return words and f"{words[0].upper()}{words[1:]}."
