"""From what a cell holds to the value of its field."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from datetime import datetime
from typing import Any

from jcap_model.case import WEEKDAYS
from jcap_model.case.fields import LISTS, NUMERIC, Field, Kind
from jcap_model.case.names import Names, name_key, tidy, weekday
from jcap_model.words import shown
from jcap_xl.books.book import DAY_ZERO, DAY_ZERO_1904, Cell, CellError, Uncalculated
from jcap_xl.inputs.values.numbers import Unreadable, ambiguous, is_dash, plain, read_number

YES = ("yes", "y", "true", "1", "on", "ja", "oui", "sí", "si", "wahr", "vrai")
NO = ("no", "n", "false", "0", "off", "nein", "non", "falsch", "faux")
NO_LIMIT = ("no limit", "unlimited", "any", "all", "any day", "any type")

# Nothing in these units runs to thousands, so 1,500 may well be one and a half.
_SMALL_UNITS = ("days", "$/TEU/day", "knots", "metres", "degrees")
_LIST_ITEM = re.compile(r'\s*(?:"((?:[^"]|"")*)"\s*|([^,;\n]*))(?:[,;\n]|$)')


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not name_key(cell))


def is_blank_or_zero(cell: Cell) -> bool:
    """A link to an empty cell gives 0, which a date format makes day zero."""
    return is_blank(cell) or (cell is not False and cell in (0, DAY_ZERO, DAY_ZERO_1904))


def as_text(cell: Cell) -> str:
    """A name as it was meant: the number 101 is "101". Empty for what cannot be a name."""
    if isinstance(cell, str):
        return tidy(cell)
    if isinstance(cell, bool):
        return str(cell).upper()
    return f"{cell:.15g}" if isinstance(cell, int | float) else ""


def split_names(text: str, known: Names) -> list[str]:
    """A name with a comma in it may stand in quotation marks, and needs none if that leaves no doubt."""
    if known.find(text):
        return [text]
    items = [match for match in _LIST_ITEM.finditer(text) if match[0].strip(",; \n")]
    names, index = [], 0
    while index < len(items):
        first = items[index]
        if first[1] is not None:
            names.append(first[1].replace('""', '"'))
            index += 1
            continue
        runs = {
            end: text[first.start() : items[end].end()].strip(",; \n")
            for end in range(index, min(index + 5, len(items)))
        }
        ends = [end for end, run in runs.items() if known.find(run)] or [index]
        if len(ends) > 1:
            raise Unreadable(f"{shown(text)} can be split in two ways.", "Put each name in quotation marks.")
        names.append(runs[ends[0]])
        index = ends[0] + 1
    return names


def read_value(cell: Cell, field: Field) -> Any:
    """Raises Unreadable. Names come back as typed, to be looked up by the caller."""
    if is_blank(cell) or _means_blank(cell, field):
        if not field.blank:
            cure = "Fill it in: a blank is never taken as 0." if field.kind in NUMERIC else "Fill it in."
            raise Unreadable(f"{field.label} is blank.", cure)
        return field.default
    if isinstance(cell, datetime) and field.kind is Kind.TEXT:
        return f"{cell:%Y-%m-%d}"
    _check_is_value(cell, field)
    if field.shape in LISTS:
        return _list(cell, field)
    if field.kind in NUMERIC:
        return _number(cell, field)
    return _percentage(cell, field.key) if field.kind is Kind.PERCENT else _word(as_text(cell), field)


def _number(cell: Cell, field: Field) -> float:
    if isinstance(cell, str):
        if is_dash(cell):
            otherwise = f", or leave it blank for {field.blank}" if field.blank else ""
            raise Unreadable("A dash could mean 0 or no value.", f"Type a number{otherwise}.")
        written = read_number(cell, field.unit)
        if written.is_percent:
            raise Unreadable(f"{shown(cell)} is a percentage.", "Type the number itself.")
        if written.one_comma and field.unit in _SMALL_UNITS:
            raise ambiguous(cell, written.value)
        number = written.value
    elif isinstance(cell, int | float) and not isinstance(cell, bool):
        number = float(cell)
    else:
        raise Unreadable(f"{as_text(cell)} is not a number.", "Type a number.")
    if not math.isfinite(number):
        raise Unreadable(f"{shown(cell)} is not a usable number.", "Type a number.")
    # A formula such as =1.1*100 is off its whole number by a rounding error.
    if abs(number) < 2**53 and (
        number.is_integer() or (field.kind is Kind.WHOLE and abs(number - round(number)) < 1e-9)
    ):
        return round(number)
    return number


def _means_blank(cell: Cell, field: Field) -> bool:
    if not isinstance(cell, str) or field.kind is Kind.NAME or (field.kind is Kind.TEXT and not field.added):
        return False
    if not is_dash(cell):
        return field.blank in NO_LIMIT and name_key(cell) in NO_LIMIT
    # A dash could mean zero or "not stated", so it is taken only where there is no such doubt.
    has_no_zero = field.kind in (Kind.WEEKDAY, Kind.TEXT) or field.shape in LISTS or field.limits.above
    is_rate = field.key in ("spot_rate", "contract_rate")
    return is_rate or field.default == 0 or (has_no_zero and field.optional and not field.default)


def _check_is_value(cell: Cell, field: Field) -> None:
    if cell == CellError("#VALUE!") and field.kind is Kind.NAME:
        cause = "The cell is a linked data type, such as Geography, or shows the error #VALUE!."
        raise Unreadable(cause, "Convert it to text (right-click, Data Type), or mend its formula.")
    if isinstance(cell, CellError):
        raise Unreadable(f"The cell shows the error {cell.code}.", "Mend its formula, or type the value.")
    if isinstance(cell, Uncalculated):
        cure = "Open the workbook in Excel and save it, or type the value."
        raise Unreadable("The formula was never calculated, so it has no stored value.", cure)
    if isinstance(cell, datetime):
        style = "General" if field.kind in (*NUMERIC, Kind.PERCENT) and field.shape not in LISTS else "Text"
        cause = f"Excel has turned it into the date {cell:%Y-%m-%d}."
        raise Unreadable(cause, f"Format the cell as {style}, and type the value again.")


def _percentage(cell: Cell, key: str) -> float:
    """0.95, 95% and 95 are one level. A bare 1.2 is refused: it is how Excel stores 120%."""
    if isinstance(cell, str):
        number, is_percent, _ = read_number(cell)
    elif isinstance(cell, int | float) and not isinstance(cell, bool):
        number, is_percent = cell, False
    else:
        raise Unreadable(f"{as_text(cell)} is not a percentage.", "Type one such as 95%.")
    is_doubtful = number >= 1 if key == "gap" else key != "sweep_step" and 1 < number < 10
    if is_doubtful and not is_percent:
        cause = f"{number:g} could mean {number:g}% or {number:.0%}."
        raise Unreadable(cause, "Type a percentage below 100, with its % sign.")
    if is_percent or number > 1 or (number == 1 and key == "sweep_step"):
        return round(number / 100, 14)
    return number


def _word(text: str, field: Field) -> Any:
    if field.kind is Kind.YES_NO:
        if name_key(text) not in YES + NO:
            raise Unreadable(f"{shown(text)} is neither yes nor no.", "Type Yes or No.")
        return name_key(text) in YES
    if field.kind is Kind.WEEKDAY:
        if day := weekday(text):
            return day
        raise Unreadable(f"{shown(text)} is not a weekday.", "Type one such as Mon or Monday.")
    if field.kind is Kind.CHOICE:
        for choice in field.choices:
            if re.sub(r"[\s-]", "", plain(text)) == re.sub(r"[\s-]", "", plain(choice)):
                return choice
        raise Unreadable(f"{shown(text)} is not a choice here.", f"Type {' or '.join(field.choices)}.")
    return text


def _list(cell: Cell, field: Field) -> Any:
    text = as_text(cell)
    if field.kind is Kind.NAME:
        return cell.strip() if isinstance(cell, str) else text
    items = re.split(r"[\s,;/&+]+", re.sub(r" ?- ?| to ", "-", plain(text)))
    items = [item for item in items if item not in ("", "and", "or")] or [text]
    return tuple(value for item in items for value in _list_item(item, field, text))


def _list_item(item: str, field: Field, text: str) -> Iterable[Any]:
    """One value of a list, or a run of them such as Mon-Fri or 3-5."""
    if field.kind is Kind.WEEKDAY:
        first, _, last = item.partition("-")
        start, end = (WEEKDAYS.index(_word(day or item, field)) for day in (first, last))
        return [WEEKDAYS[(start + step) % 7] for step in range((end - start) % 7 + 1)]
    if field.kind is not Kind.WHOLE:
        return [_word(item, field)]
    # Where the comma is the decimal mark, Excel turns 3,4 into 3.4. And 1,000 is no list of 1 and 0.
    ends = re.fullmatch(r"(0|[1-9][0-9]{0,2})(?:-([1-9][0-9]{0,2}))?", item)
    if ends and (run := range(int(ends[1]), int(ends[2] or ends[1]) + 1)):
        return run
    cure = "Format the cell as Text, and type such as 3, 4, 5 or 3-5."
    raise Unreadable(f"{shown(text)} is not a list of whole numbers below 1,000.", cure)
