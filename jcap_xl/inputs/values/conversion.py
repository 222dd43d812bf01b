"""Bring each figure into its field's unit, from whatever its heading, row, format and text state."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from jcap_model.case.fields import NUMERIC, Field, Shape
from jcap_model.words import listed, shown
from jcap_xl.books.book import DAY_ZERO, DAY_ZERO_1904, Cell
from jcap_xl.books.number_formats import Shown
from jcap_xl.inputs.report import CellRef, Report
from jcap_xl.inputs.schema import is_share
from jcap_xl.inputs.values import units
from jcap_xl.inputs.values.numbers import Unreadable, plain
from jcap_xl.inputs.values.units import CURRENCY, SCALE, SHARE, TIME, Unit

_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?|(\d+) ?d(?:ays?)?,? ?(\d+) ?h(?:ours?|rs?)?")


class StatedUnit(NamedTuple):
    """The unit that one cell states for a field. One that `is_own`, JCAP's own label, may be stale."""

    text: str
    ref: CellRef
    unit: Unit
    is_own: bool = False


def has_unit(field: Field) -> bool:
    return field.kind in NUMERIC and field.shape is Shape.ONE and not is_share(field)


class Converter:
    """Converts the figures of one workbook, which must be in one currency. `finish` reports what it did."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._columns: dict[tuple[str, str], list[StatedUnit]] = defaultdict(list)
        self._rows: dict[tuple[str, str, int], list[StatedUnit]] = defaultdict(list)
        self._currencies: dict[str, CellRef] = {}
        self._converted: dict[tuple[str, str, str, Fraction | None], dict[str, CellRef]] = defaultdict(dict)

    def state(self, text: str, ref: CellRef, field: Field, row: int = 0, title: str = "") -> None:
        """Take note of a unit for a field's whole column, or for one row. It may be part of a `title`."""
        try:
            unit = units.fitted(text, field, is_whole=not title)
            stated = StatedUnit(title or text, ref, unit, text == field.unit and not row)
            if not row:
                for other in self._columns[ref.sheet, field.key]:
                    _check_agree(stated, other, may_override=False)
        except Unreadable as problem:
            self._report.fault(ref, problem.cause, problem.cure)
            return
        (self._rows[ref.sheet, field.key, row] if row else self._columns[ref.sheet, field.key]).append(stated)

    def state_heading(self, text: str, ref: CellRef, field: Field) -> None:
        """As `state`, for a heading's or a label's brackets, which may hold a remark."""
        unit, remark = units.without_remark(text, field)
        if remark:
            figures = f"in {unit or field.unit}" if unit or field.unit else "as plain numbers"
            cause = f"{shown(remark)} was taken for a remark, and {field.label} was read {figures}."
            self._report.warn(
                ref, cause, "If it is a unit, convert the figures. Otherwise move it to a note."
            )
        if unit:
            self.state(unit, ref, field)

    def is_as_declared(self, sheet: str, field: Field) -> bool:
        return not any(units.needs_converting(each.unit, field) for each in self._columns[sheet, field.key])

    def check_siblings(self, refs: Mapping[Field, CellRef]) -> None:
        """Check for a unit over one column that may also have been meant for similar columns with none."""
        stated = {field: self._columns[ref.sheet, field.key] for field, ref in refs.items()}
        for field, ref in refs.items():
            if stated[field] or field.unit.lower() in field.label.lower():
                continue
            for other in (each for like in stated if like.unit == field.unit for each in stated[like]):
                if SHARE not in other.unit and units.needs_converting(other.unit, field):
                    cause = f"{field.label} has no unit, where {other.ref.cell} says {shown(other.text)}."
                    self._report.fault(ref, cause, "State its unit too.")

    def is_stated(self, text: str, field: Field, ref: CellRef) -> bool:
        """Whether the text names no unit but those already stated for the field, in this row."""
        stated = {
            (part.lstrip("/"), size) for each in self._stated(field, ref) for part, size in each.unit.items()
        }
        named = [units.read_unit(word) for word in units.tokens(text)]
        return all(not vague and stated.issuperset(unit.items()) for unit, _, vague in named)

    def _stated(self, field: Field, ref: CellRef) -> list[StatedUnit]:
        return [*self._columns[ref.sheet, field.key], *self._rows.get((ref.sheet, field.key, ref.row), ())]

    def split(self, cell: Cell, code: str, field: Field, ref: CellRef) -> tuple[Cell, list[StatedUnit]]:
        """The cell's bare number, and all that is stated about it. `code` is its number format."""
        stated = self._stated(field, ref)
        form, words = units.read_format(code), ""
        if isinstance(cell, str):
            cell, words, form = _split_text(cell)
        elif isinstance(cell, datetime) and form.is_duration and cell.year < 1906:
            start = DAY_ZERO_1904 if cell >= DAY_ZERO_1904 else DAY_ZERO
            cell = round((cell - start).total_seconds(), 3) / 86400
        elif isinstance(cell, float) and cell:
            words = form.words
        else:
            return cell, stated
        if form.is_duration:
            if TIME not in units.declared_unit(field):
                raise Unreadable(
                    "Excel holds it as a time.", "Format the cell as General, and type it again."
                )
            return cell, [StatedUnit("hours and minutes", ref, {TIME: Fraction(1)})]
        if form.is_percent or SHARE in units.read_unit(words).unit:
            if not field.key.startswith("spot_sd"):
                cure = f"Format the cell as General, and type the {field.unit or 'number'} in full."
                raise Unreadable("It is a percentage.", cure)
            return cell, [StatedUnit("%", ref, {SHARE: Fraction(1, 1 if form.is_percent else 100)})]
        if words:
            stated.append(StatedUnit(words, ref, units.fitted(words, field)))
        elif isinstance(cell, float) and 0 < cell < 1 and any(SHARE in each.unit for each in stated):
            raise Unreadable(f"{cell:g} could mean {cell:g}% or {cell:.0%}.", "Type it with its % sign.")
        return cell, stated

    def convert(self, number: float, stated: Sequence[StatedUnit], field: Field) -> float:
        """Raises Unreadable if the statements disagree."""
        parts = _by_part(stated)
        if CURRENCY in parts:
            self._currencies.setdefault(str(parts[CURRENCY].unit[CURRENCY]), parts[CURRENCY].ref)
        if SHARE in parts:
            parts = {SHARE: parts[SHARE]}
        factor = units.factor({part: each.unit[part] for part, each in parts.items()}, field)
        changers = [
            e for part, e in parts.items() if part == SHARE or units.factor({part: e.unit[part]}, field) != 1
        ]
        if not changers:
            return number
        words, ref = " ".join(dict.fromkeys(each.text for each in changers)), changers[0].ref
        key = (ref.sheet, words, field.unit, None if SHARE in parts else factor)
        self._converted[key].setdefault(field.label, ref)
        return float(f"{number * factor.numerator / factor.denominator:.13g}")

    def count_currency(self, sheet: str, field: Field) -> None:
        """Record the currency of a column whose figures needed no conversion."""
        self.convert(1, self._columns[sheet, field.key], field)

    def finish(self) -> None:
        for (_, words, unit, factor), columns in self._converted.items():
            how = "as a share of the mean"
            if factor is not None:
                how = f"times {float(factor):,.6g}" if factor >= 1 else f"divided by {float(1 / factor):,.6g}"
            target = f" to {unit}" if unit else ""
            labels = listed(list(columns), at_most=14)
            cause = f"Figures in {shown(words)} were converted{target}, {how}: {labels}."
            cure = f"If they are not in {shown(words)}, correct the unit."
            self._report.warn(next(iter(columns.values())), cause, cure)
        found = dict(self._currencies)
        if found.keys() & {"CNY", "JPY"}:
            found.pop("¥", None)
        if len(found) > 1:
            places = listed([f"{currency} at {ref}" for currency, ref in found.items()])
            cure = (
                "Convert the amounts to one currency, and mark them all with it, headings and Unit cells too."
            )
            odd = next(ref for currency, ref in found.items() if currency != "USD")
            count = "two" if len(found) == 2 else len(found)
            self._report.fault(odd, f"The amounts are in {count} currencies: {places}.", cure)


def power_of_box(stated: Sequence[StatedUnit]) -> int:
    """1 for a figure in boxes, -1 for one that is for each box, and otherwise 0."""
    parts = _by_part(stated)
    powers = (-1 if "/" in part else 1 for part, each in parts.items() if each.unit[part] == units.ANY_BOX)
    return 0 if SHARE in parts else sum(powers)


def _by_part(stated: Sequence[StatedUnit]) -> dict[str, StatedUnit]:
    """The statement that holds for each part of the unit."""
    parts: dict[str, StatedUnit] = {}
    for each in stated:
        for other in parts.values():
            _check_agree(each, other, may_override=True)
        parts |= {part: each for part in each.unit if part not in parts or not each.is_own}
    return parts


def _check_agree(new: StatedUnit, old: StatedUnit, may_override: bool) -> None:
    """A cell or a row may differ from JCAP's own label, whose $ stands for any currency."""
    has_own = old.is_own or new.is_own
    if has_own and may_override:
        return
    differ = {part for part in new.unit.keys() & old.unit.keys() if new.unit[part] != old.unit[part]}
    if has_own or {new.unit.get(CURRENCY), old.unit.get(CURRENCY)} in ({"¥", "CNY"}, {"¥", "JPY"}):
        differ.discard(CURRENCY)
    if has_own and (SCALE in new.unit) != (SCALE in old.unit):
        differ.add(SCALE)
    if differ:
        cause = f"It says {shown(new.text)}, but {old.ref.cell} says {shown(old.text)}."
        raise Unreadable(cause, "Make both say the unit that the figures are in.")


@lru_cache(maxsize=4096)
def _split_text(text: str) -> tuple[Cell, str, Shown]:
    """Split text into its number and unit. Any other text comes back whole."""
    words = plain(text[:200]).removeprefix("'")
    if clock := _CLOCK.fullmatch(words):
        hours, minutes, seconds, days, more = (int(part or 0) for part in clock.groups())
        return days + (hours + more + minutes / 60 + seconds / 3600) / 24, "", Shown(is_duration=True)
    return *units.split_amount(text), Shown()


def units_in(texts: Iterable[str]) -> set[str]:
    """The units that are written beside numbers in these texts."""
    return {_split_text(text)[1] for text in texts} - {""}
