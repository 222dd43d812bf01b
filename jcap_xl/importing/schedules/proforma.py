"""From a row for each call to Services and Calls."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from jcap_model.case.names import WEEKDAYS, Names, name_key
from jcap_model.case.records import CANALS
from jcap_model.errors import InputError, refusal
from jcap_model.network.timetable import day_of
from jcap_xl.importing.ports import Ports
from jcap_xl.importing.schedules.rotations import Stop, add_service, days_until, to_the_second, usual_rotation
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.tables.amounts import Amounts
from jcap_xl.importing.tables.columns import Body, RawColumn, choose, is_missing
from jcap_xl.importing.tables.dates import (
    ScheduleTime,
    date_order,
    read_offset,
    read_schedule_time,
    read_time,
)
from jcap_xl.importing.tables.files import RawTable
from jcap_xl.inputs.values.numbers import Unreadable
from jcap_xl.inputs.values.spellings import as_text
from jcap_xl.inputs.values.units import LENGTH

EVENTS = ("arrival", "departure")
_PARTS = [event + part for event in EVENTS for part in ("", "_day", "_weekday", "_time")]
_OTHERS = ("service", "vessel", "sequence", "offset", "miles", "sea_days", "ships", "vessel_class")
_CANAL = re.compile(r"(?i)(suez|panama) ?(?:canal|kanal)\b.*|(EGSUC|EGSCN|PAPCN)")
METRES_A_MILE = 1852


def import_proforma(table: RawTable, ports: Ports, ship_types: Names, staged: StagedImport) -> None:
    body = Body(table, choose(table, ([key] for key in ("port", *_PARTS, *_OTHERS)), staged), staged)
    columns = body.columns
    # A service's name may stand on a row of its own, or only beside its first call.
    services = _filled_down(columns["service"]) if "service" in columns else [table.label] * len(body.kept)
    vessels = _filled_down(columns["vessel"]) if "vessel" in columns else services
    # A voyage's number may change direction half way round, from 12E to 12W.
    vessels = [re.sub(r"(?<=\d)[NSEW]$", "", vessel) for vessel in vessels]
    is_timed = np.any(
        [columns[key].where(lambda cell: not is_missing(cell)) for key in _PARTS if key in columns], 0
    )
    body.leave_out(
        ~is_timed & columns["port"].where(is_missing), "No port and no times: a heading or a total"
    )
    if len(lost := body.row_numbers[body.kept & columns["port"].where(lambda cell: not as_text(cell))]):
        raise refusal(f"{columns['port'].place}, row {lost[0]}", "The port is blank.", "Fill it in.")
    body.leave_out_non_data("port", "port")
    sheet = _Proforma(body, ports, staged)
    rows: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    spelling = Names(services)
    for at in sheet.in_order(services, vessels):
        if not services[at]:
            raise refusal(sheet.place(at), "The call has no service.", "Name it on this row.")
        rows[spelling.find(services[at]) or ""][vessels[at]].append(at)
    if not rows:
        raise refusal(table.name, "It has no calls.", "Check the file.")
    runs = [run for by_vessel in rows.values() for run in by_vessel.values()]
    dated = [columns[key] for key in _PARTS if key in columns]
    order = date_order(dated, staged, fits=lambda order: sheet.runs_forward(runs, order))
    moments = sheet.moments(order)
    for service, by_vessel in rows.items():
        voyages = [sheet.stops(run, moments) for run in by_vessel.values()]
        if "service" not in columns:
            _check_one_service(voyages, table.name, staged)
        is_one = len(voyages) == 1 and not _comes_round_again(voyages[0])
        stops = voyages[0] if is_one else usual_rotation(service, voyages, table.name, staged) or voyages[0]
        own = [at for run in by_vessel.values() for at in run]
        row = add_service(service, stops, ports, staged, next((n for n in sheet.ships[own] if n > 0), None))
        types = columns["vessel_class"].texts() if "vessel_class" in columns else [""] * len(services)
        if known := next(filter(None, (ship_types.find(types[at]) for at in own)), None):
            row["current_ship_type"] = known
        used = {stop.place for stop in stops}
        spare = [at for at in own if not is_one and sheet.place(at) not in used]
        body.leave_out(np.isin(np.arange(len(services)), spare), "Not the voyage that stands for its service")
    staged.tallies.append(body.tally())


def _filled_down(column: RawColumn) -> list[str]:
    texts = column.texts()
    for at in range(1, len(texts)):
        texts[at] = texts[at] if texts[at] not in ("", column.heading) else texts[at - 1]
    return texts


def _check_one_service(voyages: list[list[Stop]], name: str, staged: StagedImport) -> None:
    taken = "has no Service column, so its rows were taken for one service"
    staged.assume(f"{name} {taken}.")
    for last, stop in (pair for stops in voyages for pair in pairwise(stops)):
        if last.departs is not None and stop.arrives is not None and stop.arrives < last.departs:
            cure = "If another service begins here, add a column headed Service. Otherwise correct the times."
            raise refusal(stop.place, f"The table {taken}, but its times go back at {stop.port}.", cure)


def _comes_round_again(stops: Sequence[Stop]) -> bool:
    """Whether the rows run on into a second voyage."""
    ports = [stop.port for stop in stops]
    return any(ports[at:] == ports[: len(ports) - at] for at in range(2, len(ports) - 2))


class _Proforma:
    def __init__(self, body: Body, ports: Ports, staged: StagedImport) -> None:
        self._body, self._ports, self._staged = body, ports, staged
        self._names = body.columns["port"].texts()
        amounts = Amounts(body, staged)
        self._miles, self._sequence, self.ships = (
            amounts.read(body.columns[key], body.kept)
            if key in body.columns
            else np.full(len(body.kept), np.nan)
            for key in ("miles", "sequence", "ships")
        )
        self._sea_days = body.columns["sea_days"].texts() if "sea_days" in body.columns else None
        if miles := body.columns.get("miles"):
            self._miles = self._miles * amounts.unit(miles, LENGTH).get(LENGTH, METRES_A_MILE) / METRES_A_MILE

    def place(self, at: int) -> str:
        return f"{self._body.table.name}, row {self._body.row_numbers[at]}"

    def in_order(self, *groups: list[str]) -> list[int]:
        """By the calls' numbers, where those tell all of a voyage's rows apart."""
        runs = defaultdict(list)
        for at in np.flatnonzero(self._body.kept).tolist():
            runs[tuple(name_key(group[at]) for group in groups)].append(at)
        for run in runs.values():
            if len({number for number in self._sequence[run] if not math.isnan(number)}) == len(run):
                run.sort(key=self._sequence.__getitem__)
        return [at for run in runs.values() for at in run]

    def moments(self, order: str) -> dict[int, list[ScheduleTime]]:
        """Each row's arrival and departure, put together from however many columns they take."""
        columns, kept = self._body.columns, self._body.kept
        parts = {
            key: columns[key].read(partial(_read_part, key, order), kept, object)
            for key in (*_PARTS, "offset")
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
            raise refusal(self.place(at), "The weekday is not that of the date.", "Correct one of them.")
        if len({part.day for part in parts if not part.is_date} - {None}) > 1:
            raise refusal(self.place(at), "It has two day numbers for one time.", "Write a time as 06:00.")
        parts = sorted(parts, key=lambda part: not part.is_date)
        values = (
            next((value for value in each if value is not None), None) for each in zip(*parts, strict=True)
        )
        return ScheduleTime(*values)  # type: ignore[arg-type]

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
        clock = _Timeline([moment for at in run for moment in moments[at]], self.place(run[0]), self._staged)
        stops: list[Stop] = []
        for at, miles in zip(run, self._miles_onwards(run), strict=True):
            if stops and (canal := _CANAL.fullmatch(self._names[at])):
                name = canal[1].title() if canal[1] else CANALS[canal[2].upper() == "PAPCN"]
                stops[-1].canals += (name,) * (name not in stops[-1].canals)
                stops[-1].miles = stops[-1].miles + miles if stops[-1].miles and miles else None
                stops[-1].sea_days = ()
                self._staged.assume(
                    f"{self._names[at]} is a passage, not a call: its time counts as sailing."
                )
                continue
            arrival, departure = moments[at]
            stop = Stop(
                self._ports.name(self._names[at], self.place(at)), self.place(at), clock.at(arrival), None
            )
            stop.departs, stop.weekday = clock.at(departure), clock.weekday(departure)
            stop.miles, stop.is_open = miles, clock.is_open
            # With no unit, a time at sea may be in days or in hours. Only one of the two will fit.
            if self._sea_days and (said := re.fullmatch(r"(\d+(?:[.,]\d+)?) ?\w*", self._sea_days[at])):
                stop.sea_days = [float(said[1].replace(",", ".")) / each for each in self._sea_units()]
            stops.append(stop)
        return stops

    def _sea_units(self) -> tuple[int, ...]:
        heading = self._body.columns["sea_days"].heading.lower()
        return (1,) if "day" in heading else (24,) if re.search(r"\b(h|hrs?|hours?)\b", heading) else (1, 24)

    def _miles_onwards(self, run: list[int]) -> list[float | None]:
        miles = [each if each > 0 else None for each in self._miles[run].tolist()]
        column = self._body.columns.get("miles")
        heading = column.heading.lower() if column else ""
        if "prev" in heading or ("next" not in heading and miles[0] is None and miles[-1]):
            self._staged.assume(f"{self._body.table.name}: miles are from the call before.")
            return [*miles[1:], miles[0]]
        return miles


def _read_part(key: str, order: str, cell: Any) -> ScheduleTime:
    if is_missing(cell):
        return ScheduleTime()
    if key == "offset":
        return ScheduleTime(offset=read_offset(as_text(cell)))
    if key.endswith("_time") or (isinstance(cell, str) and re.fullmatch(r"0\d{3}|[12]\d[0-5]\d", cell)):
        try:
            return read_time(cell)
        except Unreadable:
            pass
    return read_schedule_time(cell, order)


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
        self._start = _day(numbered[0].day or 0) if numbered else 0
        if given and given[0].offset is None:
            staged.assume("Times with no offset from UTC are taken as written.")
        if not any(moment.time or (moment.day or 0) % 1 for moment in given):
            staged.doubt(
                "Where a schedule has no times of day, a call that ends on the day it began takes no time."
            )

    def at(self, moment: ScheduleTime) -> float | None:
        day = moment.weekday if self.is_open else moment.day
        if day is None:
            return None
        time = day - self._start + (moment.time or 0) - (moment.offset or 0)
        if self.is_open and self._now > -math.inf:
            time = self._now + days_until(self._now, time)
        self._now = time
        return time

    def weekday(self, moment: ScheduleTime) -> int | None:
        if moment.day is not None and self._day_0 is not None:
            return _day(self._day_0 + moment.day + (moment.time or 0)) % len(WEEKDAYS)
        return None if moment.weekday is None else _day(moment.weekday + (moment.time or 0)) % len(WEEKDAYS)
