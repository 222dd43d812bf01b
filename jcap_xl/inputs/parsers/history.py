"""Make each row of Spot history one observed week of its lane."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from contextlib import suppress
from datetime import datetime
from itertools import groupby

from jcap_model.case.lane_key import LaneKey
from jcap_model.words import shown
from jcap_xl.books.book import Cell
from jcap_xl.inputs.headings.finder import MENTIONS_TOTAL, SheetCells, label_key
from jcap_xl.inputs.parsers.records import Record
from jcap_xl.inputs.report import Report
from jcap_xl.inputs.values.spellings import as_text

_VOLUMES = [*(f"spot_history.{day}" for day in range(7)), "past_weeks"]
_STATISTIC = re.compile(
    r"\b(mean|median|min|max|minimum|maximum|sd|std|stdev|stddev|deviation|variance|count|ytd|all|overall|p\d\d)\b"
)
_WEEK = re.compile(r"(\d{2,4})?(w|wk|week|cw|kw)?\d{1,2}(20\d\d)?|20\d{6}|\d{2,4}20\d\d")
_LABEL_IT = "Label it Total to leave it out, or with its week to keep it."


def is_summary(label: Cell) -> bool:
    return isinstance(label, str) and bool(
        MENTIONS_TOTAL.search(label.lower()) or _STATISTIC.search(label.lower())
    )


def one_row_a_week(records: list[Record], sheet: SheetCells, report: Report) -> list[Record]:
    years = [ref.column for ref, text in sheet.texts(range(1, records[0].row)) if label_key(text) == "year"]
    lanes: dict[LaneKey, list[Record]] = defaultdict(list)
    for record in records:
        lanes[record.lane].append(record)
    weeks = {r.row: _week(r.values["week"], sheet.at(r.row, years[0]) if years else None) for r in records}
    has_weeks = len(set(weeks.values()) - {""}) > 1
    added: list[Record] = []
    for rows in lanes.values():
        _check_for_totals(rows, weeks, report)
        added += _add_up(rows, weeks, has_weeks, report)
    if added:
        cause = f"Rows of the same lane and week were added up: {len(added):,} of them, the first here."
        report.warn(added[0].near("week"), cause, "If they are different weeks, label them so.")
    gone = {record.row for record in added}
    return [record for record in records if record.row not in gone]


def _week(label: Cell, year: Cell) -> str:
    if isinstance(label, str) and re.match(r"\d{4}-\d\d-\d\d", label):
        with suppress(ValueError):
            label = datetime.fromisoformat(label[:10])
    if isinstance(label, datetime):
        return "{}w{}".format(*label.isocalendar()[:2])
    key = label_key(as_text(label))
    return as_text(year) + key if key else ""


def _add_up(rows: list[Record], weeks: dict[int, str], has_weeks: bool, report: Report) -> list[Record]:
    """Returns the rows that were added to an earlier one."""
    first: dict[str, Record] = {}
    added: list[Record] = []
    for week, run in groupby(rows, lambda record: weeks[record.row]):
        is_back = week in first
        for record in run if week else ():
            if (earlier := first.setdefault(week, record)) is record:
                continue
            name = shown(as_text(record.values["week"]) or week)
            label = f"This lane's week {name} is also in row {earlier.row}."
            if not (has_weeks and _WEEK.fullmatch(week)):
                cure = "Each row was taken for a week. If they are parts of one, add them up."
                report.warn(record.near("week"), label, cure)
            elif is_back and not re.search(r"20\d\d", week):
                cure = "Add the year to each week's label. Rows of one week are then added up."
                report.fault(
                    record.near("week"), f"{label} It could be the same week, or another year's.", cure
                )
                return added
            else:
                for day in _VOLUMES:
                    if record.values[day] is not None:
                        earlier.values[day] = (earlier.values[day] or 0) + record.values[day]
                added.append(record)
    return added


def _check_for_totals(rows: list[Record], weeks: dict[int, str], report: Report) -> None:
    """Report a row that is not labelled as a week, and may be the total of its neighbours."""
    runs = [(is_week, list(run)) for is_week, run in groupby(rows, lambda r: _is_week(weeks[r.row]))]
    observed = [record for is_week, run in runs if is_week for record in run]
    if len(observed) < 2 or 2 * len(observed) < len(rows):
        if not weeks[rows[-1].row] and _kind_of_summary(rows[-1], rows[:-1]) == "sums":
            cause = "This row holds the sums of its lane's other rows. It was read as a week."
            report.warn(rows[-1].near("week"), cause, _LABEL_IT)
        return
    for at, (is_week, run) in enumerate(runs[:100]):  # More would take quadratic time, and say nothing new.
        beside = [others for _, others in (*runs[max(0, at - 1) : at], *runs[at + 1 : at + 2])]
        for record in () if is_week else run[:20]:
            if what := next(
                filter(None, (_kind_of_summary(record, part) for part in (*beside, observed))), ""
            ):
                cause = f"This row names no week, and holds the {what} of other rows of its lane."
                report.fault(record.near("week"), cause, _LABEL_IT)
            elif weeks[record.row]:
                cause = "This label is unlike the lane's other weeks, but the row was read as one."
                report.warn(record.near("week"), cause, _LABEL_IT)


def _is_week(label: str) -> bool:
    return bool(_WEEK.fullmatch(label))


def _kind_of_summary(record: Record, others: list[Record]) -> str:
    days = [day for day in _VOLUMES if record.values[day]]
    seen = {day: [r.values[day] for r in others if r.values[day] is not None] for day in days}
    if not (seen and all(len(parts) > 1 for parts in seen.values())):
        return ""
    if all(math.isclose(record.values[day], sum(parts)) for day, parts in seen.items()):
        return "sums"
    is_mean = all(abs(record.values[day] - sum(parts) / len(parts)) <= 0.5 for day, parts in seen.items())
    return "averages" if is_mean else ""
