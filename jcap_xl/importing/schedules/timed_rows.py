"""A proforma's rows as timed stops, however it writes its times."""

from __future__ import annotations

import math
import re
from datetime import datetime, timedelta
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from jcap_model.case.names import WEEKDAYS
from jcap_model.errors import InputError, refusal
from jcap_model.network.timetable import day_of
from jcap_xl.importing.ports import Ports
from jcap_xl.importing.schedules.date_line import days_ahead
from jcap_xl.importing.schedules.stops import (
    SECONDS_A_DAY,
    Stop,
    calls_among,
    days_until,
    is_waypoint,
    to_the_second,
)
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.tables.amounts import Amounts
from jcap_xl.importing.tables.columns import Body
from jcap_xl.importing.tables.dates import ScheduleTime, read_schedule_time, read_time, read_zone
from jcap_xl.importing.vocabulary import is_missing, is_no_date
from jcap_xl.inputs.values.numbers import Unreadable
from jcap_xl.inputs.values.spellings import as_text
from jcap_xl.inputs.values.units import LENGTH

EVENTS = ("arrival", "departure")
PARTS = [event + part for event in EVENTS for part in ("", "_day", "_weekday", "_time")]
METRES_A_MILE = 1852
_FIRST_DAY = datetime(2026, 1, 1).toordinal()


class TimedRows:
    def __init__(self, body: Body, ports: Ports, staged: StagedImport) -> None:
        self._body, self._ports, self._staged = body, ports, staged
        self._names = body.columns["port"].texts()
        amounts = Amounts(body, staged)
        self._miles = np.full(len(body.kept), np.nan)
        self._sea_days = body.columns["sea_days"].texts() if "sea_days" in body.columns else None
        if miles := body.columns.get("miles"):
            self._miles = amounts.read(miles, body.kept)
            self._miles *= amounts.unit(miles, LENGTH).get(LENGTH, METRES_A_MILE) / METRES_A_MILE

    def moments(self, order: str) -> dict[int, list[ScheduleTime]]:
        """Each row's arrival and departure, put together from however many columns they take."""
        columns, kept = self._body.columns, self._body.kept
        parts = {
            key: columns[key].read(partial(_read_part, key, order), kept, object)
            for key in (*PARTS, "offset")
            if key in columns
        }
        return {
            at: [
                self._joined(
                    [cells[at] for key, cells in parts.items() if key.startswith((event, "offset"))], at
                )
                for event in EVENTS
            ]
            for at in np.flatnonzero(kept).tolist()
        }

    def _joined(self, parts: list[ScheduleTime], at: int) -> ScheduleTime:
        if len({part.weekday for part in parts} - {None}) > 1:
            raise refusal(
                self._body.place(at), "The weekday is not that of the date.", "Correct one of them."
            )
        if len({part.day for part in parts if not part.is_date} - {None}) > 1:
            raise refusal(
                self._body.place(at), "It has two day numbers for one time.", "Write a time as 06:00."
            )
        parts = sorted(parts, key=lambda part: not part.is_date)
        values = (
            next((value for value in each if value is not None), None) for each in zip(*parts, strict=True)
        )
        moment = ScheduleTime(*values)  # type: ignore[arg-type]
        if moment.zone is None or moment.offset is not None:
            return moment
        # Without a date, the offset is that of winter in the north.
        day = (
            datetime.fromordinal(int(moment.day)) if moment.is_date and moment.day else datetime(2026, 1, 15)
        )
        offset = moment.zone.utcoffset(day + timedelta(moment.time or 0)) or timedelta()
        return moment._replace(offset=offset / timedelta(days=1))

    def runs_forward(self, runs: list[list[int]], order: str) -> bool:
        try:
            moments = self.moments(order)
        except InputError:
            return False
        days = (
            [moment.day for at in run for moment in moments[at] if moment.day is not None] for run in runs
        )
        return all(0 <= later - earlier < 75 for each in days for earlier, later in pairwise(each))

    def stops(self, run: list[int], moments: dict[int, list[ScheduleTime]]) -> list[Stop]:
        body, staged = self._body, self._staged
        own = _with_hours([moment for at in run for moment in moments[at]])
        clock = _Timeline(own, body.place(run[0]), staged)
        is_call = [not is_waypoint(self._names[at]) or self._ports.is_listed(self._names[at]) for at in run]
        names = [
            self._ports.name(self._names[at], body.place(at)) if call else self._names[at]
            for at, call in zip(run, is_call, strict=True)
        ]
        called = [name for name, call in zip(names, is_call, strict=True) if call]
        is_local = called and all(moment.offset is None for moment in own)
        ahead = dict(zip(called, days_ahead(called, self._ports, staged), strict=True)) if is_local else {}
        stops = []
        for number, (at, miles) in enumerate(zip(run, self._miles_onwards(run), strict=True)):
            stop = Stop(names[number], body.place(at), None, None, miles=miles, is_call=is_call[number])
            stops.append(stop)
            if not stop.is_call:
                continue
            arrival, departure = own[2 * number : 2 * number + 2]
            stop.arrives, stop.departs = (
                clock.at(each, ahead.get(stop.port, 0)) for each in (arrival, departure)
            )
            stop.weekday, stop.is_open = clock.weekday(departure), clock.is_open
            stop.is_dated = departure.is_date
            stop.hour = (
                round(((departure.day or 0) + (departure.time or 0)) * SECONDS_A_DAY) % SECONDS_A_DAY / 3600
            )
            # With no unit, a time at sea may be in days or in hours. Only one of the two will fit.
            if self._sea_days and (said := re.fullmatch(r"(\d+(?:[.,]\d+)?) ?\w*", self._sea_days[at])):
                stop.sea_days = [float(said[1].replace(",", ".")) / each for each in self._sea_units()]
        return calls_among(stops, staged)

    def _sea_units(self) -> tuple[int, ...]:
        heading = self._body.columns["sea_days"].heading.lower()
        return (1,) if "day" in heading else (24,) if re.search(r"\b(h|hrs?|hours?)\b", heading) else (1, 24)

    def _miles_onwards(self, run: list[int]) -> list[float | None]:
        miles = [each if each > 0 else None for each in self._miles[run].tolist()]
        column = self._body.columns.get("miles")
        heading = column.heading.lower() if column else ""
        if "prev" in heading or ("next" not in heading and miles[0] is None and miles[-1]):
            self._staged.assume("Miles are from the call before, in {}.", self._body.table.name)
            return [*miles[1:], miles[0]]
        return miles


def _read_part(key: str, order: str, cell: Any) -> ScheduleTime:
    if is_missing(cell) or (re.match(r"\d+[./-]\d+[./-]\d+", as_text(cell)) and is_no_date(cell)):
        return ScheduleTime()
    if key == "offset":
        return read_zone(as_text(cell))
    if key.endswith("_time") or (isinstance(cell, str) and re.fullmatch(r"0\d{3}|[12]\d[0-5]\d", cell)):
        try:
            return read_time(cell)
        except Unreadable:
            pass
    return read_schedule_time(cell, order)


def _with_hours(moments: list[ScheduleTime]) -> list[ScheduleTime]:
    """A number after a weekday, as in "Sat 16", is an hour if those of the voyage cannot be days."""
    numbered = [moment for moment in moments if moment.day is not None]
    if not all(
        m.weekday is not None and m.time is None and not m.is_date and 0 <= (m.day or 0) <= 24
        for m in numbered
    ):
        return moments
    days = [moment.day or 0 for moment in numbered]
    if len(
        {((moment.weekday or 0) - _day(moment.day or 0)) % 7 for moment in numbered}
    ) < 2 and days == sorted(days):
        return moments
    return [
        moment if moment.day is None else moment._replace(day=None, time=moment.day / 24)
        for moment in moments
    ]


def _day(time: float) -> int:
    return day_of(to_the_second(time))


class _Timeline:
    """Puts one voyage's times in days on one axis. A bare weekday is the first after the previous time."""

    def __init__(self, moments: list[ScheduleTime], place: str, staged: StagedImport) -> None:
        given = [moment for moment in moments if moment.day is not None or moment.weekday is not None]
        numbered = [moment for moment in given if moment.day is not None]
        self.is_open, self._now = not numbered, -math.inf
        if len({(moment.day is None, moment.is_date) for moment in given}) > 1:
            cause = "This service mixes dates, day numbers and bare weekdays."
            raise refusal(place, cause, "Write all its times in one way.")
        if len({moment.offset is None for moment in given}) > 1:
            raise refusal(
                place, "Only some of this service's times have an offset from UTC.", "Give all, or none."
            )
        starts = {(m.weekday - _day(m.day or 0)) % 7 for m in numbered if m.weekday is not None}
        if len(starts) > 1:
            raise refusal(
                place, "This service's weekdays and day numbers disagree.", "Correct one or the other."
            )
        self._day_0 = starts.pop() if starts else None
        # Dated voyages share one axis, so that the gaps between them show.
        self._start = _FIRST_DAY if numbered and numbered[0].is_date else 0
        if given and given[0].offset is None:
            staged.assume("Times with no offset from UTC are taken as written.")
        if not any(moment.time or (moment.day or 0) % 1 for moment in given):
            staged.doubt(
                "Where a schedule has no times of day, a call that ends on the day it began takes no time."
            )

    def at(self, moment: ScheduleTime, ahead: int) -> float | None:
        day = moment.weekday if self.is_open else moment.day
        if day is None:
            return None
        time = day + ahead - self._start + (moment.time or 0) - (moment.offset or 0)
        if self.is_open and self._now > -math.inf:
            time = self._now + days_until(self._now, time)
        self._now = time
        return time

    def weekday(self, moment: ScheduleTime) -> int | None:
        if moment.day is not None and self._day_0 is not None:
            return _day(self._day_0 + moment.day + (moment.time or 0)) % len(WEEKDAYS)
        return None if moment.weekday is None else _day(moment.weekday + (moment.time or 0)) % len(WEEKDAYS)
