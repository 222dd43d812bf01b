"""The values of an input sheet, each with the cell it came from."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from jcap_model.case.fields import NUMERIC, Field, Kind, Shape
from jcap_model.case.lane_key import LaneKey
from jcap_model.case.names import Names, name_key, tidy
from jcap_model.case.records import TABLES
from jcap_model.words import shown
from jcap_xl.books.book import Cell, CellError, Uncalculated
from jcap_xl.inputs import schema
from jcap_xl.inputs.headings.annotations import Annotations
from jcap_xl.inputs.headings.unread import UnreadNumbers
from jcap_xl.inputs.report import CellRef, Report
from jcap_xl.inputs.values.conversion import Converter, has_unit, power_of_box
from jcap_xl.inputs.values.numbers import Unreadable, ambiguous, read_number
from jcap_xl.inputs.values.spellings import NO_LIMIT, as_text, is_blank, read_value, split_names
from jcap_xl.inputs.values.time_of_day import is_time_of_day, read_hour
from jcap_xl.inputs.values.units import SHARE, read_format

_SHEETS = {sheet.key: sheet for sheet in schema.INPUT_SHEETS}


@dataclass(slots=True)
class Record:
    """A row of a table, a cell of a grid, or a whole form. A value that could not be read is None.

    A field's cell is in `elsewhere`, or failing that in `columns` of `row`.
    """

    sheet: str
    row: int
    columns: Mapping[str, int]
    values: dict[str, Any]
    elsewhere: dict[str, CellRef] | None = None

    def cell_of(self, key: str) -> CellRef | None:
        if self.elsewhere and key in self.elsewhere:
            return self.elsewhere[key]
        return CellRef(self.sheet, self.row, self.columns[key]) if key in self.columns else None

    @property
    def lane(self) -> LaneKey:
        """The lane that a row of demand is about, however it spells the customer."""
        key = LaneKey.from_dict(self.values)
        return key._replace(customer=name_key(key.customer)) if key.customer else key

    def near(self, key: str) -> CellRef:
        """The field's cell or, if its column was left out, the start of the record."""
        return self.cell_of(key) or CellRef(self.sheet, self.row, min(self.columns.values(), default=1))


class ValueReader:
    """Turns cells into values, looks names up, and reports what it cannot read."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.declared: dict[str, Names] = {}
        self.converter = Converter(report)
        self.annotations = Annotations(self.converter, report)
        self.unread = UnreadNumbers()
        self.shares: set[CellRef] = set()
        # By sheet and row, then by key: the cell, and the power of its box's size that is yet to be applied.
        self.by_box: dict[tuple[str, int], dict[str, tuple[CellRef, int]]] = {}
        self._spelt: dict[tuple[str, Cell], str | None] = {}
        self._has_unread_names = False
        self._with_one_comma: list[tuple[CellRef, Field, str, float]] = []

    def knows(self, source: str, name: str) -> bool:
        return source in self.declared and self.declared[source].find(name) is not None

    def is_port(self, cell: Cell) -> bool:
        return self.knows("ports", as_text(cell))

    def name_in(self, source: str, cell: Cell) -> str | None:
        """The declared name that a cell spells. Remembered, as a large sheet repeats a few names."""
        if (source, cell) not in self._spelt and source in self.declared and isinstance(cell, str):
            self._spelt[source, cell] = self.declared[source].find(cell)
        return self._spelt.get((source, cell))

    def value(self, cell: Cell, field: Field, ref: CellRef, number_format: str = "") -> Any:
        try:
            if is_time_of_day(field):
                return read_hour(cell, field, number_format)
            if has_unit(field):
                return self._figure(cell, field, ref, number_format)
            if schema.is_share(field):
                return self._share(cell, field, ref, number_format)
            value = read_value(cell, field)
            return self._looked_up(value, field, ref) if field.source and value else value
        except Unreadable as problem:
            self.report.fault(ref, problem.cause, problem.cure)
            is_declaration = field.kind is Kind.NAME and not field.source
            self._has_unread_names |= is_declaration and isinstance(cell, CellError | Uncalculated)
            return None

    def _figure(self, cell: Cell, field: Field, ref: CellRef, number_format: str) -> Any:
        cell, stated = self.converter.split(cell, number_format, field, ref)
        value = read_value(cell, field)
        if not value or is_blank(cell):
            return value
        if any(SHARE in each.unit for each in stated):
            self.shares.add(ref)
        value = read_value(self.converter.convert(value, stated, field), field)
        if field.by_box and (power := power_of_box(stated)):
            self.by_box.setdefault(ref[:2], {})[field.key] = ref, power
        if isinstance(cell, str) and field.kind is not Kind.WHOLE and read_number(cell, field.unit).one_comma:
            self._with_one_comma.append((ref, field, cell, value))
        return value

    def _share(self, cell: Cell, field: Field, ref: CellRef, number_format: str) -> Any:
        is_text = isinstance(cell, str) and cell.rstrip().endswith("%")
        value = read_value(str(cell).rstrip()[:-1] if is_text else cell, field)
        if value and (is_text or read_format(number_format).is_percent):
            self.shares.add(ref)
        return value / 100 if value and is_text else value

    def resolve_shares(self, records: Iterable[Record]) -> None:
        """A deviation given as a percentage is that share of its mean, and so is in the mean's unit."""
        for record in records if self.shares else ():
            for day in ("", *(f".{day}" for day in range(7))):
                key, mean = f"spot_sd{day}", f"spot_mean{day}"
                if record.values.get(key) and record.cell_of(key) in self.shares:
                    record.values[key] = float(f"{record.values[key] * (record.values[mean] or 0):.14g}")
                    if mean in (in_boxes := self.by_box.get((record.sheet, record.row), {})):
                        in_boxes[key] = in_boxes[mean]

    def check_commas(self, records: Iterable[Record], fields: Iterable[Field]) -> None:
        """1,300 is thirteen hundred, unless the sheet's other values in that unit are nearer to 1.3."""
        doubtful, self._with_one_comma = self._with_one_comma, []
        if not doubtful:
            return
        refs = {ref for ref, *_ in doubtful}
        units = {
            field.key: field.unit for field in fields if field.kind in NUMERIC and field.shape is Shape.ONE
        }
        largest: dict[str, float] = {}
        for record in records:
            for key, unit in units.items():
                if record.values.get(key) and record.cell_of(key) not in refs:
                    largest[unit] = max(largest.get(unit, 0), abs(record.values[key]))
        for ref, field, text, value in doubtful:
            if 0 < largest.get(field.unit, 0) < abs(value) / 1000**0.5:
                problem = ambiguous(text, read_number(text, field.unit).value)
                self.report.fault(ref, problem.cause, problem.cure)

    def _looked_up(self, text: str, field: Field, ref: CellRef) -> str | tuple[str, ...] | None:
        known = self._known(field)
        if known is None:
            self.report.suppress(ref)
            return text if field.shape is Shape.ONE else (text,)
        if field.shape is Shape.ONE:
            return self._name(text, field, known, ref)
        if name_key(text) in (*NO_LIMIT, "-") and not known.find(text):
            return field.default
        return tuple(self._name(name, field, known, ref) for name in split_names(text, known) or [text])

    def _known(self, field: Field) -> Names | None:
        """None if they cannot be known, as a sheet that is needed was not read."""
        sources = [key for key in field.sources if key in self.declared or not _SHEETS[key].advanced]
        if field.source not in self.declared and self.declared.keys() >= set(sources):
            self.declared[field.source] = Names(name for key in sources for name in self.declared[key])
        return self.declared.get(field.source)

    def _name(self, text: str, field: Field, known: Names, ref: CellRef) -> str:
        if name := known.find(text):
            return name
        if field.may_be_unknown:
            return tidy(text)
        if self._has_unread_names:
            self.report.suppress(ref)  # It may well be the name in that cell.
        noun = " or ".join(TABLES[key].label.lower() for key in field.sources)
        sheet = " or ".join(_SHEETS[key].sheet for key in field.sources)
        cure = known.cure(text, f"add it to the {sheet} sheet")
        self.report.fault(ref, f"There is no {noun} {shown(text)}.", cure)
        return text
