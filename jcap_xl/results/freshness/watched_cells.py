"""Which cells of an input sheet can change a plan. No formula of JCAP's may point at the others.

A result sheet's banner depends on those cells, so a lookup of results would be circular in any of them.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace

from jcap_model.case import Case, Settings
from jcap_model.case.fields import name_keys
from jcap_model.case.names import name_key
from jcap_model.case.records import TABLES, names_in
from jcap_xl.books.book import Cell, CellError, Uncalculated
from jcap_xl.inputs import schema
from jcap_xl.inputs.contents import Contents
from jcap_xl.inputs.headings.finder import TOTAL, Header, SheetCells, find_header, labels_of
from jcap_xl.inputs.headings.unread import is_marked_own
from jcap_xl.inputs.parsers.grid_finder import Grid
from jcap_xl.inputs.parsers.header_units import unit_columns
from jcap_xl.inputs.parsers.tables import key_fields
from jcap_xl.inputs.schema import Form, InputSheet, Table
from jcap_xl.inputs.values.spellings import as_text

# The time limit, the sweep's range and the like say how to run, and outdate nothing.
RUN_OPTIONS = {field.key for field in schema.SETTINGS.fields} - {field.name for field in fields(Settings)}
UNIT_PATTERNS = ("*unit*", "*uom*", "*currency*", "*ccy*", "*basis*", "per")


@dataclass(frozen=True)
class WatchedCells:
    """The `columns` from their headings in row `top` to row `bottom`. `keys` say what each row is about.

    A row's figures do not count if the last of its keys is blank or `ignored`, as in a subtotal. A new
    heading that fits one of the `patterns` could bring in another column; without patterns, any could.
    """

    sheet: SheetCells
    top: int
    bottom: int
    columns: list[int]
    keys: list[int]
    patterns: tuple[str, ...] = ()
    ignored: frozenset[str] = frozenset()
    is_ordered: bool = False
    is_form: bool = False
    has_merges: bool = False


def watched_form(sheet: SheetCells, form: Form, contents: Contents, only: str = "") -> WatchedCells:
    """A form's watched cells: all but ρ and the run options, or `only` that one setting."""
    refs = (contents.settings if form is schema.SETTINGS else contents.costs).elsewhere
    if not refs:
        return _everything(sheet)
    first, labels = min(refs.values()), labels_of(form)
    key = next(at for at, cell in enumerate(sheet.rows[first.row - 1], 1) if labels.field(cell))
    headed = (row for row in range(1, first.row) if "value" in as_text(sheet.at(row, first.column)).lower())
    top = max(headed, default=first.row)
    skipped = refs.keys() - {only} if only else refs.keys() & {*RUN_OPTIONS, "confidence"}
    columns = sorted({key, first.column, *unit_columns(sheet, Header(top, {}, {}))})
    ignored = frozenset(str(sheet.at(refs[each].row, key)) for each in skipped)
    return WatchedCells(
        sheet,
        top,
        max(refs.values()).row,
        columns,
        [key],
        _patterns(form, (sheet.at(row + 1, key) for row in range(len(sheet.rows)))),
        ignored,
        is_form=True,
    )


def watched_table(sheet: SheetCells, table: Table, contents: Contents, case: Case) -> WatchedCells:
    header = find_header(sheet, table)
    if header is None or table.key not in contents.plain_tables:
        has_table = header is not None and len(header.columns) > len(key_fields(table))
        grid = None if has_table else contents.grids.get(table.key)
        return _watched_grid(sheet, grid, case) if grid else _everything(sheet)
    for key in schema.KIND if table is schema.HISTORY and not contents.tables.get("cargo") else ():
        header.columns.pop(key, None)
    columns = {*header.columns.values(), *unit_columns(sheet, header)}
    if (week := header.columns.get("week")) and _has_errors(sheet, week):
        columns.remove(week)
    keys = [header.columns[field.key] for field in key_fields(table)]
    if table in schema.LANE_TABLES:
        keys[1:1] = (header.columns[key] for key in schema.KIND if key in header.columns)
    patterns = _patterns(table, sheet.rows[header.row - 1])
    watched = _trimmed(
        WatchedCells(sheet, header.row, len(sheet.rows), sorted(columns), keys, patterns), case
    )
    # A row may take its first name, or its place in a rotation, from the rows above.
    needed = [keys[0], header.columns.get("call", 0)] if table is schema.CALLS else keys[:1]
    named = [row for row in range(header.row + 1, watched.bottom + 1) if sheet.at(row, keys[-1]) is not None]
    is_ordered = not all(at and as_text(sheet.at(row, at)) for at in needed for row in named)
    return replace(watched, is_ordered=watched.is_ordered or is_ordered)


def _watched_grid(sheet: SheetCells, grid: Grid, case: Case) -> WatchedCells:
    """A grid's watched cells. They include a spare column headed 0, which may become a destination."""
    top, origins, named = grid
    spare = [at for at, cell in enumerate(sheet.rows[top - 1], 1) if at > origins and cell == 0]
    columns = sorted({origins, *range(named[0], named[-1] + 1), *spare})
    return _trimmed(WatchedCells(sheet, top, len(sheet.rows), columns, [origins]), case)


def _everything(sheet: SheetCells) -> WatchedCells:
    columns = [at for at in range(1, max(map(len, sheet.rows), default=0) + 1) if not _has_errors(sheet, at)]
    return WatchedCells(sheet, 1, len(sheet.rows), columns, [], is_ordered=True)


def _has_errors(sheet: SheetCells, column: int) -> bool:
    """Whether the column has an error value, so that no formula can sum it. It then holds no input."""
    return any(
        isinstance(sheet.at(row + 1, column), CellError | Uncalculated) for row in range(len(sheet.rows))
    )


def _trimmed(watched: WatchedCells, case: Case) -> WatchedCells:
    """The watched cells without total rows, which may be SUBTOTALs and change with a filter."""
    sheet, top, keys = watched.sheet, watched.top, watched.keys
    merges = (merge for merge in sheet.marks.merges if top < merge.top < merge.bottom)
    if any(merge.left <= column <= merge.right for merge in merges for column in watched.columns):
        return replace(watched, is_ordered=True, has_merges=True)
    named = (key for key, table in TABLES.items() if len(name_keys(table.record)) == 1)
    known = {name_key(name) for key in named for name in names_in(getattr(case, key))}
    labels = {sheet.at(row, at) for at in keys for row in range(top + 1, watched.bottom + 1)}
    totals = {
        label
        for label in labels
        if isinstance(label, str) and TOTAL.fullmatch(key := name_key(label)) and key not in known
    }

    def is_total_or_blank(row: int) -> bool:
        words = {cell for at in watched.columns if isinstance(cell := sheet.at(row, at), str)}
        return (
            words <= totals
            and all("total" in word.lower() for word in words)
            and (bool(words) or not isinstance(sheet.at(row, keys[-1]), float))
        )

    bottom = next((row for row in range(watched.bottom, top, -1) if not is_total_or_blank(row)), top)
    inside = {sheet.at(row, keys[-1]) for row in range(top + 1, bottom + 1)}
    return replace(watched, bottom=bottom, ignored=frozenset(totals & inside))


def _patterns(declared: InputSheet, headings: Iterable[Cell]) -> tuple[str, ...]:
    names = (name.lower() for field in declared.fields for name in (field.label, field.key, *field.aliases))
    stems = filter(None, ("*".join(re.findall("[a-z]+", name)) for name in names))
    # A unit may stand before or after a label, but a short one such as To is part of many a word.
    patterns = ("*" * (len(stem) > 4) + stem + "*" * (len(stem) > 2) for stem in stems)
    # Removing "(mine)" from a heading may make it one that JCAP reads.
    marks = ["*mine*"] * any(map(is_marked_own, headings))
    return (*dict.fromkeys(patterns), *UNIT_PATTERNS, *marks)
