"""An hour of the day, which may be typed as 18.5, 18:30 or 6:30 pm."""

from __future__ import annotations

import re
from datetime import datetime, timedelta

from jcap_model.case.fields import Field
from jcap_model.words import shown
from jcap_xl.books.book import DAY_ZERO, DAY_ZERO_1904, Cell
from jcap_xl.inputs.values.numbers import Unreadable, plain
from jcap_xl.inputs.values.spellings import read_value
from jcap_xl.inputs.values.units import read_format

_CLOCK = re.compile(r"(\d\d?)(?:[:h]([0-5]\d)(?::([0-5]\d))?)? ?(?:([ap])\.?m\.?|h|hrs)?")
_MINUTES_OR_DECIMALS = re.compile(r"\d\d?[.,](?!00)[0-5]\d")
_CURE = "Type a time such as 18:30."


def is_time_of_day(field: Field) -> bool:
    return field.key.endswith("_hour")


def read_hour(cell: Cell, field: Field, number_format: str) -> float:
    """Raises Unreadable."""
    if isinstance(cell, datetime) and cell.year < 1906:
        return (cell - (DAY_ZERO_1904 if cell >= DAY_ZERO_1904 else DAY_ZERO)) / timedelta(hours=1)
    if isinstance(cell, float) and read_format(number_format).is_duration:
        return round(cell * 86400) / 3600
    if isinstance(cell, float) and 0 < cell < 1:
        raise Unreadable(f"{cell:g} could be hours, or a time that has lost its format.", _CURE)
    text = plain(cell) if isinstance(cell, str) else ""
    if _MINUTES_OR_DECIMALS.fullmatch(text):
        raise Unreadable(f"{shown(cell)} could end in minutes or in decimals.", _CURE)
    if clock := _CLOCK.fullmatch(text):
        hours, minutes, seconds = (int(part or 0) for part in clock.groups()[:3])
        if clock[4] and hours <= 12:
            hours = hours % 12 + 12 * (clock[4] == "p")
        return (hours * 3600 + minutes * 60 + seconds) / 3600
    return read_value(cell, field)


def hour_as_text(hour: float) -> str | None:
    """None where only the number is exact."""
    minutes = round(hour * 60)
    if minutes / 60 == hour:
        return f"{minutes // 60:02}:{minutes % 60:02}"
    return f"{hour:.16e}" if hour < 1 else None
