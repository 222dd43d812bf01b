"""Read the paper's Tables 2 to 4 as it prints them: origins down the side, destinations across the top."""

from __future__ import annotations

import re
from typing import Any

from jcap_model.case.names import name_key
from jcap_model.words import shown
from jcap_xl.books.book import Cell
from jcap_xl.inputs import schema
from jcap_xl.inputs.headings.finder import TOTAL, SheetCells, added_text
from jcap_xl.inputs.headings.unread import is_marked_own, is_remark
from jcap_xl.inputs.parsers.grid_captions import read_captions
from jcap_xl.inputs.parsers.grid_finder import Grid, find_grid
from jcap_xl.inputs.parsers.marks import fill_merges, warn_of_struck
from jcap_xl.inputs.parsers.records import Record, ValueReader
from jcap_xl.inputs.report import CellRef
from jcap_xl.inputs.schema import Table
from jcap_xl.inputs.values.conversion import has_unit, units_in
from jcap_xl.inputs.values.numbers import is_dash, plain
from jcap_xl.inputs.values.spellings import as_text, is_blank_or_zero
from jcap_xl.inputs.values.units import CURRENCY, SHARE, read_unit

GRID_FORMS = {
    "contract": "five or seven volumes, Monday first, such as 120/220/220/260/140",
    "spot": "the mean and the squared deviation, such as (290, 80^2)",
    "rates": "the spot rate and then the contract rate, such as 550/440",
}
# The paper collects its cargo from Monday to Friday.
_SPOT_DAYS = range(5)
_LOOKS_PACKED = re.compile(r"\d\W*/|\(.*\d.*[,;]")
_SQUARED = re.compile(r"n?(?:or)? ?\((.+?) ?(?:\^ ?2|²|\*\* ?2) ?\)")


def find_packed_grid(sheet: SheetCells, values: ValueReader) -> Grid | None:
    """Find a grid whose cells hold several figures each, as the paper's do."""
    return find_grid(
        sheet.rows,
        values.is_port,
        lambda cell: isinstance(cell, str) and len(cell) < 200 and _LOOKS_PACKED.search(cell),
    )


def read_grid(
    sheet: SheetCells, table: Table, grid: Grid, rows: range, top: int, values: ValueReader
) -> list[Record]:
    """Read a grid into records. Its captions start in row `top`."""

    def is_annotation(cell: Cell) -> bool:
        is_total = bool(TOTAL.fullmatch(name_key(as_text(cell))))
        return not values.is_port(cell) and (is_total or is_remark(cell) or is_marked_own(cell))

    corner = CellRef(sheet.name, grid.header_row, grid.origin_column)
    body = [row for row in rows[1:] if values.is_port(sheet.at(row, corner.column))]
    heads = enumerate(sheet.rows[corner.row - 1], 1)
    columns = {
        at: table.fields[2] for at, cell in heads if at > corner.column and not is_annotation(cell) and cell
    }
    captions = {
        ref: added_text(text, table)
        for ref, text in sheet.texts(range(top, rows.stop))
        if not (ref.row in body and ref.column in columns)
        and not values.knows("ports", text)
        and added_text(text, table)
    }
    is_transposed, is_swapped = read_captions(captions, corner, table, values.report)
    figures = [field for field in table.fields if has_unit(field) and not field.omittable]
    for ref, text in captions.items():
        values.annotations.title(text, ref, figures, table.sheet)
    for at, text in sheet.marks.notes.items():
        values.annotations.note(as_text(text), CellRef(sheet.name, *at), figures)
    fill_merges(sheet, body, columns, values.report, is_grid=True)
    warn_of_struck(sheet, body, {corner.column: table.fields[0], **columns}, values.report)
    ends = (
        (table["destination"], table["origin"]) if is_transposed else (table["origin"], table["destination"])
    )
    records = []
    for row in rows:
        origin = CellRef(sheet.name, row, grid.origin_column)
        if row == grid.header_row or is_annotation(sheet.at(row, grid.origin_column)):
            continue
        for column, cell in enumerate(sheet.rows[row - 1][grid.origin_column :], grid.origin_column + 1):
            destination = CellRef(sheet.name, grid.header_row, column)
            if (
                is_blank_or_zero(cell)
                or (isinstance(cell, str) and is_dash(cell))
                or is_annotation(sheet.at(*destination[1:]))
            ):
                continue
            ref = CellRef(sheet.name, row, column)
            record = table.defaults()
            for field, where in zip(ends, (origin, destination), strict=True):
                record[field.key] = values.value(sheet.at(where.row, where.column), field, where)
            record |= _unpacked(cell, table, ref, values, is_swapped)
            records.append(Record(sheet.name, row, dict.fromkeys(record, column), record))
    if is_transposed:
        records.sort(key=lambda record: record.columns["origin"])
    if table is schema.RATES:
        _check_is_not_by_size(records, corner, values)
    values.resolve_shares(records)
    values.check_commas(records, table.fields)
    return records


def _check_is_not_by_size(records: list[Record], corner: CellRef, values: ValueReader) -> None:
    pairs = [(record.values["spot_rate"], record.values["contract_rate"]) for record in records]
    if len(pairs) > 2 and all(first and second and second >= 1.5 * first for first, second in pairs):
        cause = "The pairs were read as spot and contract, but look like rates for 20 and 40 foot."
        values.report.warn(corner, cause, "If they are by size, give the rates as a table, with their unit.")


def _unpacked(
    cell: Cell, table: Table, ref: CellRef, values: ValueReader, is_swapped: bool
) -> dict[str, Any]:
    parts = _parts(plain(cell), table) if isinstance(cell, str) else None
    if parts is None:
        if not isinstance(cell, str | float):
            values.value(cell, table.fields[2], ref)
        cause = f"{shown(cell)} does not have the form of this grid's cells."
        values.report.fault(ref, cause, f"Type {GRID_FORMS[table.key]}, or - for none.")
        return {}
    if any(read_unit(unit).unit.keys() - {CURRENCY, SHARE} for unit in units_in(parts.values())):
        cure = "State the unit of the whole grid in a title above it."
        values.report.fault(ref, f"A unit within {shown(cell)} may be meant for one figure or for all.", cure)
        return {}
    if is_swapped:
        parts = dict(zip(parts, reversed(parts.values()), strict=True))
    return {key: values.value(text, table[key], ref) for key, text in parts.items()}


def _parts(text: str, table: Table) -> dict[str, str] | None:
    if table is schema.SPOT:
        inside = match[1] if (match := _SQUARED.fullmatch(text)) else ""
        pair = inside.split(next((mark for mark in (";", ", ") if mark in inside), ","))
        if len(pair) != 2 or not all(map(str.strip, pair)):
            return None
        return {
            f"{key}.{day}": part
            for key, part in zip(("spot_mean", "spot_sd"), pair, strict=True)
            for day in _SPOT_DAYS
        }
    parts = (text[1:-1] if text.startswith("(") and text.endswith(")") else text).split("/")
    if table is schema.RATES:
        return {"spot_rate": parts[0], "contract_rate": parts[1]} if len(parts) == 2 else None
    if len(parts) not in (5, 7) or not all(map(str.strip, parts)):
        return None
    return {f"contract.{day}": part for day, part in enumerate(parts)}
