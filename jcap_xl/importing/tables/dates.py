"""Dates, day numbers, weekdays and times, as schedules and bookings write them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo, available_timezones

from jcap_model.case.names import WEEKDAYS, weekday
from jcap_model.errors import refusal
from jcap_model.words import shown
from jcap_xl.books.book import DAY_ZERO
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.tables.columns import RawColumn
from jcap_xl.importing.vocabulary import is_missing
from jcap_xl.inputs.headings.carrier_files import folded
from jcap_xl.inputs.values.numbers import Unreadable

# Where the year, the month and the day stand among three numbers.
ORDERS = {"day first": (2, 1, 0), "month first": (2, 0, 1), "year first": (0, 1, 2)}
_MONTH_NAMES = (
    "january januar janvier enero janeiro gennaio januari",
    "february februar fevrier febrero fevereiro febbraio februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
)
_OFFSET = r"(?:z|utc|gmt)|(?:utc|gmt)?\s*([+-])(\d\d?)(?::?(\d\d))?"
_CLOCK = re.compile(
    r"(?i)(?:^|[\s,t_/@-]\s*)(\d\d?)(?:[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?|(?=\s*[ap]m))\s*(?:([ap])\.?m\.?)?"
    rf"\s*(?:h|hrs|lt|uhr)?\s*({_OFFSET})?\s*$"
)
# 0600 and 06.00 are times only after a day.
_BARE_CLOCK = re.compile(r"(?i)(.*?)[\s/t]+([01]\d|2[0-4])\.?([0-5]\d)(?:\d\d)?\s*(?:h|hrs|lt)?")
_DAY_NUMBER = re.compile(r"(?:day|tag|d)?\s*\+?\s*(-?\d{1,3}(?:[.,]\d+)?)")


class ScheduleTime(NamedTuple):
    """A date or time, perhaps partial. `day` is an ordinal or a day number; `time` and `offset` are days."""

    day: float | None = None
    weekday: int | None = None
    time: float | None = None
    offset: float | None = None
    is_date: bool = False
    zone: ZoneInfo | None = None


def read_schedule_time(cell: Any, order: str) -> ScheduleTime:
    """Raises Unreadable."""
    if isinstance(cell, float):
        cell = DAY_ZERO + timedelta(cell) if 20_000 < cell < 80_000 else f"{cell:.15g}"
    if isinstance(cell, datetime):
        days, seconds = divmod(round((cell.replace(tzinfo=None) - DAY_ZERO).total_seconds()), 86400)
        if cell.year < 1902:  # A time, or a day number with one.
            return ScheduleTime(days or None, time=seconds / 86400)
        day = DAY_ZERO.toordinal() + days
        return ScheduleTime(day, (day - 1) % 7, seconds / 86400 or None, is_date=True)
    text, time, offset = str(cell).strip(), None, None
    if clock := _CLOCK.search(text):
        hours, minutes, seconds = int(clock[1]), int(clock[2] or 0), int(clock[3] or 0)
        if hours > (12 if clock[4] else 24) or minutes > 59:
            raise _no_date(cell)
        hours = hours % 12 + 12 * (clock[4].lower() == "p") if clock[4] else hours
        text, time = text[: clock.start()], (hours + minutes / 60 + seconds / 3600) / 24
        offset = read_offset(clock[5]) if clock[5] else None
    found = _read_day(text, order)
    if found is None and not clock and (bare := _BARE_CLOCK.fullmatch(text)):
        found, time = _read_day(bare[1], order), (int(bare[2]) + int(bare[3]) / 60) / 24
    if found is None:
        if is_missing(cell):
            return ScheduleTime()
        raise _no_date(cell)
    return found if time is None else ScheduleTime(found.day, found.weekday, time, offset, found.is_date)


def read_time(cell: Any) -> ScheduleTime:
    """For a column of times, where 600 is six o'clock."""
    text = f"{cell:g}" if isinstance(cell, float) else str(cell).strip()
    if isinstance(cell, float) and 0 <= cell < 1:
        return ScheduleTime(time=cell)
    if bare := re.fullmatch(r"([01]?\d|2[0-4])(?:\.?([0-5]\d))?", text):
        return ScheduleTime(time=(int(bare[1]) + int(bare[2] or 0) / 60) / 24)
    raise _no_date(cell)


def read_offset(text: str) -> float:
    if not (found := re.fullmatch(_OFFSET, re.sub(r"^(?=\d)", "+", text.strip().lower()))):
        cure = "Write one such as +08:00, or a zone such as Asia/Tokyo."
        raise Unreadable(f"{shown(text)} is not an offset from UTC.", cure)
    return (-1 if found[1] == "-" else 1) * (int(found[2] or 0) + int(found[3] or 0) / 60) / 24


def read_zone(text: str) -> ScheduleTime:
    """An offset, or a zone by its place. A short name will not do, as CST is both China's and Chicago's."""
    if re.fullmatch(r"[A-Za-z]+(?:/[\w -]+)+", text):
        names = {name.casefold(): name for name in available_timezones()}
        if name := names.get(text.replace(" ", "_").casefold()):
            return ScheduleTime(zone=ZoneInfo(name))
    return ScheduleTime(offset=read_offset(text))


def _no_date(cell: Any) -> Unreadable:
    return Unreadable(
        f"{shown(cell)} is not a date or a time that JCAP can read.", "Write it as 2026-03-15 06:00."
    )


@lru_cache(maxsize=16384)
def _read_day(text: str, order: str) -> ScheduleTime | None:
    text = folded(text)
    named = {day for word in re.findall("[a-z]+", text) if (day := weekday(word))}
    rest = re.sub("[a-z]+", lambda word: "" if weekday(word[0]) else word[0], text).strip(" ,./()")
    day_of_week = WEEKDAYS.index(named.pop()) if named else None
    if named:
        return None
    if not rest:
        return ScheduleTime(weekday=day_of_week)
    if day_of_week is not None and (hour := re.fullmatch(r"([01]?\d|2[0-4]) ?h(?:rs?)?", rest)):
        return ScheduleTime(weekday=day_of_week, time=int(hour[1]) / 24)
    if number := _DAY_NUMBER.fullmatch(rest):
        return ScheduleTime(float(number[1].replace(",", ".")), day_of_week)
    if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", rest):
        return read_schedule_time(float(rest.replace(",", ".")), order)
    with suppress(ValueError):
        if (found := _date(rest, order)) and day_of_week in (None, found.weekday()):
            return ScheduleTime(found.toordinal(), found.weekday(), is_date=True)
    return None


def _date(text: str, order: str) -> date | None:
    if compact := re.fullmatch(r"(20\d\d)(\d\d)(\d\d)(?:\d{4}|\d{6})?", text):
        return date(*map(int, compact.groups()))
    parts = re.findall(r"\d+|[a-z]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b|\b(de|of)\b", " ", text))
    words = [part for part in parts if part.isalpha()]
    if len(parts) != 3 or len(words) > 1:
        return None
    places = ORDERS["year first" if parts[0].isdigit() and len(parts[0]) == 4 else order]
    if words:
        months = [n for n, names in enumerate(_MONTH_NAMES, 1) if f" {words[0]}" in f" {names}"]
        if len(words[0]) < 3 or len(months) != 1:
            return None
        if parts[0] == words[0]:
            places = ORDERS["month first"]
        elif places != ORDERS["year first"] or len(parts[2]) == 4:
            places = ORDERS["day first"]
        parts[parts.index(words[0])] = str(months[0])
    elif len(parts[2]) == 4 and order == "year first":
        return None
    year, month, day = (parts[at] for at in places)
    return date(int(year) + 2000 * (len(year) == 2), int(month), int(day)) if len(year) in (2, 4) else None


def date_order(
    columns: Sequence[RawColumn],
    staged: StagedImport,
    others: Iterable[Any] = (),
    fits: Callable[[str], bool] = lambda _: True,
) -> str:
    """The order in which most cells are dates. The file's `others`, or `fits`, may then settle it."""
    cells = [cell for column in columns for cell in column.values]
    texts = {cell.partition(":")[0] + ":00" * (":" in cell) for cell in cells if isinstance(cell, str)}
    days = {order: _days(texts, order) for order in ORDERS}
    orders = _most(list(ORDERS), lambda order: len(days[order]))
    if all(days[order] == days[orders[0]] for order in orders):
        if len(orders) == 1:
            _check_none_were_swapped(columns[0], cells, days[orders[0]])
            staged.assume(f"Dates are written {orders[0]} in {{}}.", columns[0].table)
        return orders[0]
    # With years of two digits, the wrong end for the year spreads a month over decades.
    spans = {order: max(days[order].values()) - min(days[order].values()) for order in orders}
    orders = [order for order in orders if spans[order] < min(spans.values()) + 3 * 365]
    more = {cell for cell in others if isinstance(cell, str)}
    orders = _most(_most(orders, lambda order: len(_days(more, order))), fits)
    if any(days[order] != days[orders[0]] for order in orders):
        example = min(
            text for text in days[orders[0]] if len({days[order].get(text) for order in orders}) > 1
        )
        text = f"A date such as {shown(example.split()[0])} can be read in two ways. Which comes first?"
        orders = [staged.answers.ask("dates", columns[0].place, text, *orders, scope=columns[0].heading)]
    staged.assume(f"Dates are written {orders[0]} in {{}}.", columns[0].table)
    return orders[0]


def _most(orders: list[str], score: Callable[[str], int]) -> list[str]:
    scores = {order: score(order) for order in orders}
    return [order for order in orders if scores[order] == max(scores.values())]


def _days(texts: Iterable[str], order: str) -> dict[str, float]:
    days = {}
    for text in texts:
        with suppress(Unreadable):
            if (moment := read_schedule_time(text, order)).is_date and moment.day:
                days[text] = moment.day
    return days


def _check_none_were_swapped(column: RawColumn, cells: list[Any], texts: dict[str, float]) -> None:
    """Check for swapped days and months: Excel converts the foreign dates it can misread, and no others."""
    made = [cell for cell in cells if isinstance(cell, datetime)]
    left = [date.fromordinal(int(day)) for day in texts.values()]
    if made and left and max(cell.day for cell in made) <= 12 < min(day.day for day in left):
        cause = "Only its days up to the 12th are dates, and the rest text. Excel has swapped day and month."
        raise refusal(column.place, cause, "Import the CSV file that it was made from.")
