"""Report the columns and settings that a sheet lacks, with cures that cannot lead to a misread."""

from __future__ import annotations

import re
from dataclasses import replace
from difflib import get_close_matches
from itertools import count

from jcap_model.case.fields import Field
from jcap_model.case.names import NEAR_MISS
from jcap_model.words import shown
from jcap_xl.books.book import Cell
from jcap_xl.inputs.headings.annotations import UNIT_HEADING
from jcap_xl.inputs.headings.carrier_files import meaning_of
from jcap_xl.inputs.headings.finder import MENTIONS_TOTAL, Header, SheetCells, label_key, split_heading
from jcap_xl.inputs.headings.unread import is_marked_own, is_remark
from jcap_xl.inputs.report import CellRef, Report
from jcap_xl.inputs.schema import Table
from jcap_xl.inputs.values import units
from jcap_xl.inputs.values.conversion import has_unit
from jcap_xl.inputs.values.spellings import as_text, is_blank

_OTHER_MEASURE = re.compile(r"\b(cv|cov|var|variance|variation|cum|cumulative|total|sum)\b", re.IGNORECASE)
_NEVER_AN_INPUT = {"booking", "date", "freight", "volume"} | {
    event + part for event in ("arrival", "departure") for part in ("", "_day", "_time")
}


def missing_fields(table: Table, header: Header) -> list[Field]:
    """The required fields that have no column. A day of the weekend may be left out altogether."""
    days = {key[-2:] for key in header.columns}
    return [
        replace(field, stated=False) if field.key[-2:] in {".5", ".6"} - days else field
        for field in table.fields
        if field.key not in header.columns
    ]


def check_columns(sheet: SheetCells, table: Table, header: Header, report: Report) -> None:
    """A column that may be left out is still a fault if an unknown one could be it under another name."""
    for column, key in header.repeats.items():
        first = CellRef(sheet.name, header.row, header.columns[key])
        cause = f"The heading {table[key].label} is also in {first.cell}."
        report.fault(
            CellRef(sheet.name, header.row, column), cause, "Rename or delete one of the two columns."
        )
    missing = missing_fields(table, header)
    if not missing:
        return
    body = sheet.rows[header.row :]
    used = {column for cells in body for column, cell in enumerate(cells, 1) if not is_blank(cell)}
    headings = enumerate(sheet.rows[header.row - 1], 1)
    headed = {column for column, cell in headings if not is_blank(cell)}
    known = {*header.columns.values(), *header.repeats}
    gaps = set(range(min(known), max(known)))
    wanted = set() if all(field.omittable for field in missing) else gaps
    unknown = {
        CellRef(sheet.name, header.row, column): sheet.at(header.row, column)
        for column in sorted((used | headed | gaps) - known)
        if not _is_plainly_own(sheet.at(header.row, column), column in wanted)
    }
    filled = {ref for ref in unknown if ref.column in used}
    free = next(column for column in count(max(known) + 1) if column not in used | headed)
    report_missing(missing, unknown, filled, CellRef(sheet.name, header.row, free), "column headed", report)


def _is_plainly_own(heading: Cell, is_in_a_gap: bool) -> bool:
    text = as_text(heading).lower()
    is_total = MENTIONS_TOTAL.match(text) and not is_in_a_gap
    return (
        is_remark(heading)
        or is_marked_own(heading)
        or bool(is_total or UNIT_HEADING.fullmatch(label_key(text)))
    )


def report_missing(
    missing: list[Field],
    unknown: dict[CellRef, Cell],
    filled: set[CellRef],
    home: CellRef,
    noun: str,
    report: Report,
) -> None:
    """`unknown` has the headings or labels that name no field, and `filled` those with values."""
    for field in sorted(missing, key=lambda field: (field.omittable, field.added)):
        suspects = {ref: cell for ref, cell in unknown.items() if ref in filled or not field.omittable}
        cause = f"There is no {noun} {field.label}."
        # Older workbooks lack an added field, so only a near miss of it is suspect.
        is_new = field.added and field.omittable
        by_label = {
            label_key(split_heading(as_text(cell))[0]): ref for ref, cell in reversed(suspects.items())
        }
        close = get_close_matches(label_key(field.label), by_label, 1, NEAR_MISS if is_new else 0.6)
        if close or (suspects and not is_new):
            ref = by_label[close[0]] if close else min(suspects, key=lambda ref: ref not in filled)
            cure = _renaming(as_text(unknown.pop(ref)), field)
            report.fault(ref, cause, cure + (", even if it stays empty." if field.omittable else "."))
        elif not field.omittable:
            report.add(home, cause, "Add it.")


def _renaming(text: str, field: Field) -> str:
    """The cure for a misnamed heading. It keeps the stated unit, and never relabels another measure."""
    name = shown(text) if text else "this"
    if not (has_unit(field) and field.unit):
        return f"If {name} is it, type {field.label} here. If not, add it"
    unit = split_heading(text)[1] or units.unit_words(text)
    if _OTHER_MEASURE.search(text) or meaning_of(text) in _NEVER_AN_INPUT or not _may_fit(unit, field):
        return f"{name} is another measure, so work out {field.label} in {field.unit}, and add it"
    if unit:
        return f"If {name} is it, type {field.label} ({unit}) here. If not, add it"
    return (
        f"If {name} is it, and in {field.unit}, type {field.label} here; "
        "put any other unit after that in brackets. If not, add it"
    )


def _may_fit(unit: str, field: Field) -> bool:
    return not units.is_unit(unit) or units.fits(unit, field)
