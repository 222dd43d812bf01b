"""Suggest a market correlation from the spot history."""

from __future__ import annotations

from collections import Counter

from jcap_model import Case
from jcap_xl.books.book import Book
from jcap_xl.inputs.contents import Contents
from jcap_xl.inputs.headings.finder import label_key
from jcap_xl.inputs.report import Report
from jcap_xl.inputs.values.spellings import as_text


def history_sentences(case: Case, book: Book | None) -> list[str]:
    """With the `book` that the case was read from, lanes are matched by their weeks' labels."""
    if not any(lane.spot_history or lane.past_weeks for lane in case.lanes):
        return []
    import pandas as pd

    from jcap_model.analysis.risk.correlation import FEWEST_WEEKS, correlation_in, suggest_correlation

    if book is None:
        found = suggest_correlation(case)
    else:
        volumes, rows = dict[tuple, dict[str, float]](), Counter[tuple]()
        for record in Contents(book, Report()).tables.get("history", ()):
            values = record.values
            lane, label = tuple(part or "" for part in record.lane), label_key(as_text(values["week"]))
            # Blank and repeated labels go by their order.
            rows[lane, label] += 1
            for key in ("past_weeks", *(f"spot_history.{day}" for day in range(7))):
                volumes.setdefault((*lane, key), {})[f"{label} {rows[lane, label]}"] = values[key]
        found = correlation_in(pd.DataFrame(volumes, dtype=float))
    too_little = (
        f"To suggest a market correlation, the spot history needs {FEWEST_WEEKS} weeks that its lanes share."
    )
    return [found.sentence(case.settings.market_correlation) if found else too_little]
