"""What a column's contents show it to be, whatever its heading."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from jcap_xl.importing import vocabulary
from jcap_xl.importing.ports import code_in
from jcap_xl.importing.tables.dates import ORDERS, ScheduleTime, read_schedule_time
from jcap_xl.importing.tables.raw_table import ANSWERED, BY_CONTENTS, IGNORE, RawTable
from jcap_xl.inputs.headings.carrier_files import words_of
from jcap_xl.inputs.values.numbers import Unreadable, decimal_marks, is_number, read_number
from jcap_xl.inputs.values.spellings import as_text
from jcap_xl.inputs.values.units import currency_named, split_amount

# So many of a column's values are looked at, and so many of those must fit.
LOOKED_AT, MOST = 200, 0.9
FEW_VALUES = 20
_CONTAINER_NUMBER = re.compile(r"(?i)[a-z]{3}[ujz][ -]?\d{6}[ -]?\d")
_CHARGE_CODE = re.compile(r"(?i)of[rt]?|bas|frt|ocean freight|baf|caf|[od]?thc|lss|ebs|pss|isps|doc")
_NAMES_A_WEEK = re.compile(
    r"(?i)(?:(?:teu|ffe)\W)?(?:(?:20)?\d\d\W?)?(?:w|wk|week|cw|kw)[\W_]?\d\d?(?:\W(?:20)?\d\d)?(?:\W+(?:teu|ffe)\W?)?"
)


def mostly(values: Sequence[Any], test: Callable[[str], object]) -> bool:
    texts = [as_text(cell) for cell in values[:LOOKED_AT]]
    return bool(texts) and sum(bool(test(text)) for text in texts) >= MOST * len(texts)


def moment_in(cell: Any) -> ScheduleTime | None:
    """In any order of day and month. None if it is no date, weekday, day number or time."""
    for order in ORDERS:
        with suppress(Unreadable):
            return read_schedule_time(cell, order)
    return None


def is_date(cell: Any) -> bool:
    """A bare number is none, though Excel may store a date as one."""
    is_bare = isinstance(cell, float) or re.fullmatch(r"\d{1,7}([.,]\d*)?", as_text(cell))
    return not is_bare and bool((moment := moment_in(cell)) and moment.is_date)


def holds_dates(table: RawTable, at: int) -> bool:
    values = [cell for cell in table.values(at)[:LOOKED_AT] if not vocabulary.is_no_date(cell)]
    return bool(values) and sum(map(is_date, values)) >= MOST * len(values)


def fewest_weekdays(dates: Sequence[Any]) -> set[int | None]:
    """Their weekdays, in the order of day and month that reads them all and gives the fewest."""
    found = []
    for order in ORDERS:
        with suppress(Unreadable):
            found.append({read_schedule_time(cell, order).weekday for cell in filter(is_date, dates)})
    return min(found, key=len, default=set(range(7)))


def holds_ports(table: RawTable, at: int) -> bool:
    values = table.values(at)[:LOOKED_AT]
    return 2 * sum(bool(code_in(as_text(cell))) for cell in values) > len(values)


def names_a_week(cell: Any) -> bool:
    return bool(_NAMES_A_WEEK.fullmatch(as_text(cell)))


def numbers_in(table: RawTable, at: int) -> np.ndarray | None:
    """Each sampled row's number, or NaN. None unless the column holds numbers."""
    values = table.values(at)
    marks = decimal_marks("\n".join(cell for cell in values if isinstance(cell, str))) or ["."]

    def number(cell: Any) -> float:
        with suppress(Unreadable):
            return read_number(_digits(as_text(cell)), decimal_mark=lambda: marks[0]).value
        return np.nan

    if not mostly(values, lambda text: not np.isnan(number(text))):
        return None
    read = {cell: number(cell) for cell in values}
    return np.array([read.get(cell, np.nan) for cell in table.cells(at)])


def read_contents(table: RawTable) -> None:
    """Give a meaning to each unread column whose values leave no doubt."""
    # DOC may be a fee or a document, and Leg a number or a direction.
    for at in table.holding("charge", "leg", *["sequence"] * ("origin" in table.has)):
        texts = [_digits(as_text(cell)) for cell in table.values(at)]
        if table.rank(at) != ANSWERED and texts and not any(map(is_number, texts)):
            table.meanings[at] = None
    # A cell that lists a booking's containers does not make its row one box.
    for at in table.holding("container"):
        if any(len(_CONTAINER_NUMBER.findall(as_text(cell))) > 1 for cell in table.values(at)):
            table.meanings[at] = IGNORE, BY_CONTENTS
    for at in table.unread():
        if meaning := _meaning(table, at):
            table.meanings[at] = meaning, BY_CONTENTS
    for at in table.unread():
        end = (table.meanings[at - 1] or ("",))[0] if at else ""
        if end in ("origin", "destination") and "country" in words_of(table.headings[at]):
            table.meanings[at] = f"{end}_country", BY_CONTENTS
    # Beside JCAP's few headings for a type of box, the trade has many.
    for at, heading in enumerate(table.headings):
        name = box_in_heading(heading)
        if not table.meanings[at] and not name.isdigit() and _is_box(name):
            table.meanings[at] = "boxes", BY_CONTENTS


def box_in_heading(heading: str) -> str:
    """The type of box that a column would count."""
    return " ".join(word for word in words_of(heading) if word not in ("no", "quantity", "count"))


def _meaning(table: RawTable, at: int) -> str | None:
    values = table.values(at)
    texts = [as_text(cell) for cell in values]
    if mostly(values, _CONTAINER_NUMBER.fullmatch):
        return "container"
    if mostly(values, currency_named) and texts != ["EUR"]:  # That is also a trade.
        return "currency"
    if mostly(values, _is_box) and (not all(map(str.isdigit, texts)) or {"20", "40"} <= set(texts)):
        return "equipment"
    if len(texts) >= FEW_VALUES:
        return None
    if {*map(str.upper, texts)} == {"F", "E"} or any(
        text.lower() in ("empty", "mty", "leer") for text in texts
    ):
        return "laden"
    if words_of(table.headings[at]) == ["mt"] and None not in map(vocabulary.is_yes, texts):
        return "empty"
    # CAN is also a port and a country.
    cancelled = [text for text in texts if vocabulary.is_cancelled(text)]
    if any(len(text) > 3 for text in cancelled) or (
        cancelled and False in map(vocabulary.is_cancelled, texts)
    ):
        return "status"
    if any(text.lower() == "spot" for text in texts):
        return "contract_type"
    return "charge_code" if sum(bool(_CHARGE_CODE.fullmatch(text)) for text in texts) > 1 else None


def _is_box(text: str) -> bool:
    boxes = [vocabulary.box_named(name) for _, name in vocabulary.counted_boxes(text) or [(1, text)]]
    is_number = text.isdigit() and text not in ("20", "40", "45")
    return not is_number and all(box and box.name and box.is_known for box in boxes)


def _digits(text: str) -> str:
    """Without its unit. Only a currency stands before a number, or K12 would be twelve thousand."""
    digits, unit = split_amount(text)
    return text if text[:1].isalpha() and not currency_named(unit) else digits
