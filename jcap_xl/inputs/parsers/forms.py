"""Read a sheet of labelled values."""

from __future__ import annotations

import re
from collections import defaultdict

from jcap_model.case.fields import Field
from jcap_xl.books.book import Cell, Uncalculated
from jcap_xl.inputs import schema
from jcap_xl.inputs.headings.annotations import UNIT_HEADING
from jcap_xl.inputs.headings.disputed import DisputedHeadings
from jcap_xl.inputs.headings.finder import Labels, SheetCells, added_text, label_key, labels_of
from jcap_xl.inputs.headings.missing import report_missing
from jcap_xl.inputs.headings.unread import is_marked_own, is_remark
from jcap_xl.inputs.parsers.marks import fill_merges, warn_of_struck
from jcap_xl.inputs.parsers.records import Record, ValueReader
from jcap_xl.inputs.report import CellRef
from jcap_xl.inputs.schema import Form
from jcap_xl.inputs.values.conversion import has_unit
from jcap_xl.inputs.values.spellings import as_text, is_blank, is_blank_or_zero
from jcap_xl.inputs.values.units import CURRENCY, is_unit, read_unit, unit_words

_VALUE = re.compile(r"^\W*values?\b", re.IGNORECASE)


def read_form(sheet: SheetCells, form: Form, reader: ValueReader, disputed: DisputedHeadings) -> Record:
    """A field whose label is not on the sheet takes its default, and has no cell."""
    refs: dict[str, CellRef] = {}
    record = Record(sheet.name, 1, {}, form.defaults(), refs)
    labels, report = labels_of(form), reader.report
    label_column, labelled = _find_labels(sheet, labels)
    if not (headings := _value_headings(sheet)):
        ref = _likely_heading(sheet, min(labelled, default=1), label_column)
        unit = unit_words(as_text(sheet.at(ref.row, ref.column))) if sheet.rows else ""
        cure = f"Type Value{f' ({unit})' if unit else ''} above the values."
        report.fault(ref, "There is no column headed Value.", cure)
        return record
    heading, *others = headings
    if others:
        cause = f"Two columns could be the values: this one and {heading.cell}."
        report.fault(others[0], cause, "Rename or delete the one that JCAP should not read.")
        return record
    unknown: dict[CellRef, Cell] = {}
    for row in range(1, len(sheet.rows) + 1):
        label, ref = sheet.at(row, label_column), CellRef(sheet.name, row, heading.column)
        field, cell = labels.field(label), sheet.at(row, heading.column)
        label_ref = ref._replace(column=label_column)
        if row == heading.row:
            continue
        if field is None:
            is_spare = is_blank(cell) or (is_blank_or_zero(cell) and is_blank_or_zero(label))
            if row > heading.row and not (is_spare or is_remark(label) or is_marked_own(label)):
                unknown[label_ref] = label
                reader.unread.add(as_text(label), label_ref, [cell])
        elif field.key in refs:
            cause = f"{field.label} is set in both row {refs[field.key].row} and row {row}."
            report.fault(label_ref, cause, "Delete one of the rows.")
        else:
            refs[field.key] = ref
            disputed.check(form, field, label, label_ref, [cell])
    fields = {ref.row: form[key] for key, ref in refs.items()}
    _read_units_and_notes(sheet, form, heading, label_column, fields, reader)
    for row, field in fields.items():
        fill_merges(sheet, [row], {heading.column: field}, report)
        warn_of_struck(sheet, [row], {label_column: field, heading.column: field}, report)
        code = sheet.marks.formats.get((row, heading.column), "")
        cell = sheet.at(row, heading.column)
        # The format is JCAP's own formula, whose value is lost when a script saves the file.
        if not (field.key == "format" and isinstance(cell, Uncalculated)):
            record.values[field.key] = reader.value(cell, field, refs[field.key], code)
    missing = [field for field in form.fields if field.key not in refs]
    report_missing(
        missing, unknown, set(unknown), heading._replace(column=label_column), "row labelled", report
    )
    reader.check_commas([record], form.fields)
    return record


def _read_units_and_notes(
    sheet: SheetCells,
    form: Form,
    heading: CellRef,
    label_column: int,
    fields: dict[int, Field],
    reader: ValueReader,
) -> None:
    """The units in labels, in the heading and in a Unit column, and then the titles and notes."""
    figures = {row: field for row, field in fields.items() if has_unit(field)}
    titles = enumerate(sheet.rows[heading.row - 1], 1)
    unit_columns = [at for at, cell in titles if UNIT_HEADING.fullmatch(label_key(as_text(cell)))]
    labels, annotations = labels_of(form), reader.annotations
    for row, field in fields.items():
        label = labels.heading(sheet.at(row, label_column))
        texts = {label_column: label.unit if label else ""}
        texts |= {column: as_text(sheet.at(row, column)) for column in unit_columns}
        for column, text in texts.items():
            if text and row in figures:
                state = reader.converter.state_heading if column == label_column else reader.converter.state
                state(text, CellRef(sheet.name, row, column), field)
            elif text == "%" and field.key == "gap":
                _check_gap(sheet, heading._replace(row=row), reader)
    width = max((len(sheet.rows[row - 1]) for row in fields), default=0)
    for column in set(range(1, width + 1)) - {label_column, heading.column, *unit_columns}:
        name, top = as_text(sheet.at(heading.row, column)), heading._replace(column=column)
        reader.unread.add(name, top, (sheet.at(row, column) for row in fields))
    for (row, column), text in sheet.marks.notes.items():
        meant = [figures[row]] if row in figures else [] if row in fields else list(figures.values())
        annotations.note(as_text(text), CellRef(sheet.name, row, column), meant)
    if unit := _VALUE.sub("", as_text(sheet.at(*heading[1:]))).strip(" ()[]"):
        annotations.title(unit, heading, list(figures.values()), "")
    for ref, whole in sheet.texts(range(1, len(sheet.rows) + 1)):
        if ref.row == heading.row or not (text := added_text(whole, form)):
            continue
        if ref.row not in fields:
            # A setting of the analyst's own, such as Units, can only be about the other sheets.
            is_general = form is schema.SETTINGS and is_unit(text) and ref.column == heading.column
            is_general &= bool(UNIT_HEADING.fullmatch(label_key(as_text(sheet.at(ref.row, label_column)))))
            if is_general and read_unit(text).unit.keys() != {CURRENCY}:
                annotations.note(
                    text, ref, [f for table in schema.TABLES for f in table.fields if has_unit(f)]
                )
            elif form is not schema.SETTINGS and not isinstance(sheet.at(ref.row, heading.column), float):
                annotations.title(text, ref, list(figures.values()), form.sheet)
        elif ref.column not in (label_column, heading.column, *unit_columns) and text != fields[ref.row].help:
            annotations.note(text, ref, [figures[ref.row]] if ref.row in figures else [])


def value_cells(sheet: SheetCells, form: Form) -> dict[str, CellRef]:
    """Where each setting's value stands, by its key."""
    labelled, headings = _find_labels(sheet, labels_of(form))[1], _value_headings(sheet)
    return {field.key: ref._replace(row=row) for ref in headings[:1] for row, field in labelled.items()}


def _find_labels(sheet: SheetCells, labels: Labels) -> tuple[int, dict[int, Field]]:
    """The column with the most labels, and their fields by row."""
    found: dict[int, dict[int, Field]] = defaultdict(dict)
    for row, cells in enumerate(sheet.rows, 1):
        for column, cell in enumerate(cells, 1):
            if field := labels.field(cell):
                found[column][row] = field
    column = max(sorted(found), key=lambda each: len(found[each]), default=1)
    return column, found[column]


def _check_gap(sheet: SheetCells, ref: CellRef, reader: ValueReader) -> None:
    gap = sheet.at(ref.row, ref.column)
    if isinstance(gap, float) and 0 < gap < 1 and "%" not in sheet.marks.formats.get(ref[1:], ""):
        reader.report.fault(ref, f"{gap:g} could mean {gap:g}% or {gap:.0%}.", "Type it with its % sign.")


def _value_headings(sheet: SheetCells) -> list[CellRef]:
    """The Value headings of the first row that has one. A plain "Value" beats "Value last year"."""
    for row, cells in enumerate(sheet.rows, 1):
        texts = {CellRef(sheet.name, row, column): as_text(cell) for column, cell in enumerate(cells, 1)}
        rests = {
            ref: _VALUE.sub("", text)
            for ref, text in texts.items()
            if _VALUE.match(text) and not is_marked_own(text)
        }
        if found := [ref for ref, rest in rests.items() if not label_key(rest) or is_unit(rest)]:
            return found
    return []


def _likely_heading(sheet: SheetCells, first_row: int, label_column: int) -> CellRef:
    headings = (label_key(as_text(sheet.at(row, label_column))) for row in range(1, first_row))
    rows = [row for row, key in enumerate(headings, 1) if key == label_key(schema.FORM_HEADERS[0])]
    return CellRef(sheet.name, rows[0] if rows else max(1, first_row - 1), label_column + 1)
