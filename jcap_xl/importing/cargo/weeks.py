"""Which weeks the bookings cover."""

from __future__ import annotations

from datetime import date

import numpy as np

from jcap_model.errors import refusal
from jcap_model.words import counted
from jcap_xl.importing.cargo.marks import COUNT, LEAVE_OUT
from jcap_xl.importing.staging import StagedImport

EMPTY_WEEKS = "empty weeks"
# So many weeks in a row with no booking more likely mean missing data than no demand.
LONG_GAP, MOST_WEEKS = 3, 530


def whole_weeks(days: np.ndarray, place: str, staged: StagedImport) -> np.ndarray:
    """The weeks that the bookings cover in full, numbered from the calendar's first Monday."""
    if not len(days):
        raise refusal(place, "No booking has a date.", "Check the file.")
    week, weekday = np.divmod(days - 1, 7)
    runs = [days]
    if len(gaps := np.flatnonzero(np.diff(week) > LONG_GAP)):
        text = (
            f"There is no booking between {as_date(days[gaps[0]])} and {as_date(days[gaps[0] + 1])}. "
            "Do such empty weeks count, as weeks with no cargo?"
        )
        if staged.answers.ask(EMPTY_WEEKS, place, text, LEAVE_OUT, COUNT) == LEAVE_OUT:
            runs = np.split(days, gaps + 1)
        elif week[-1] - week[0] > MOST_WEEKS:
            cause = f"Its dates run from {as_date(days[0])} to {as_date(days[-1])}, which is over ten years."
            raise refusal(
                place, cause, "Correct the date that is out of place, or leave out the empty weeks."
            )
    # An office that never books at the weekend has covered its week by Friday.
    usual = {*weekday.tolist(), *(range(5) if days[-1] - days[0] < 14 else ())}
    ranges = [
        np.arange(-((min(usual) + 1 - run[0]) // 7), (run[-1] - 1 - max(usual)) // 7 + 1) for run in runs
    ]
    weeks = np.concatenate(ranges)
    if not len(weeks):
        cause = (
            f"Its dates, from {as_date(days[0])} to {as_date(days[-1])}, cover no whole week from "
            "Monday to Sunday."
        )
        raise refusal(place, cause, "Export a longer period.")
    first, last = as_date(7 * weeks[0] + 1), as_date(7 * weeks[-1] + 7)
    staged.assume(
        f"Demand is that of {counted(len(weeks), 'whole week')}, from Monday {first} to Sunday {last}."
    )
    if empty := len(np.setdiff1d(weeks, week)):
        staged.doubt(
            f"The files have no booking at all in {counted(empty, 'week')}, counted as having no cargo."
        )
    if len(weeks) < 4:
        staged.doubt("Fewer than four weeks say little of how spot demand varies.")
    return weeks


def as_date(ordinal: int) -> str:
    return date.fromordinal(ordinal).isoformat()
