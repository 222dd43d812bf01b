"""Journal entries for the three kinds of undo record that release 44546e8 left in a workbook."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from jcap_model import Service
from jcap_model.errors import InputError, refusal
from jcap_model.words import listed
from jcap_xl.actions.journal import ADOPT, IMPORT, Entry, PendingEdits, entry_to_reach
from jcap_xl.actions.journal.matching import Layout, match_columns
from jcap_xl.actions.service_rows import Line, ServiceSheets
from jcap_xl.books.book import Book
from jcap_xl.books.pending import Grid, at, plain, put
from jcap_xl.inputs import schema
from jcap_xl.inputs.headings.finder import find_sheets
from jcap_xl.inputs.report import Report
from jcap_xl.results.storage import proposals, stored_plans
from jcap_xl.results.storage.proposals import service_from

PINS = "before adopting"


def released_import(book: Book) -> Entry | None:
    """The record has only the sheets' earlier values. Columns and settings added since then stay."""
    if not (kept := stored_plans.read_note(book, stored_plans.BEFORE_IMPORT)):
        return None
    pending, names = PendingEdits(book), find_sheets(book, Report())
    tables = {names.get(table.key): table for table in schema.TABLES}
    for name, old in kept.items():
        pending.replace(name, _in_todays_layout(old, pending.editing(name), tables.get(name)))
    return entry_to_reach(pending, IMPORT, {})


def _in_todays_layout(old: Grid, now: Grid, table: schema.Table | None) -> Grid:
    then, today = Layout(old, table), Layout(now, table)
    columns = match_columns(then, today, max(map(len, old), default=0))
    if not columns.keys() >= then.headings.keys():
        return old
    grid = [list(row) for row in now[: today.row]]
    for row, cells in enumerate(old[then.row :], today.row + 1):
        for column in columns.keys() & range(len(cells) + 1):
            put(grid, row, columns[column], cells[column - 1])
    for row in range(1, then.row) if then.row == today.row else ():
        grid[row - 1] = old[row - 1]
    if table is None:
        known = {then.key(old, row) for row in range(1, len(old) + 1)}
        below = range(len(grid) + 1, len(now) + 1)
        grid += [now[row - 1] if today.key(now, row) not in known else [] for row in below]
    return grid


def released_adoption(book: Book) -> Entry | None:
    if pins := stored_plans.read_note(book, PINS):
        return _of_pins(ServiceSheets(book), pins)
    kept = proposals.adoptions(book)
    return _of_changes(ServiceSheets(book), kept) if kept and kept[-1].is_released else None


def _of_pins(sheets: ServiceSheets, pins: list[list[Any]]) -> Entry:
    for service, key, old, new in pins:
        ref = sheets.services.cell_of(service, key)
        if not ref or plain(at(sheets.pending.editing(sheets.services.name), *ref)) not in (old, new):
            raise _edited_since([f"{schema.SERVICES[key].label} of {service}"])
        sheets.pending.put(sheets.services.name, *ref, old)
    return entry_to_reach(sheets.pending, ADOPT, {PINS: None})


def _of_changes(sheets: ServiceSheets, kept: list[proposals.Adoption]) -> Entry:
    *older, last = kept
    now = {service.service: service for service in sheets.case.services}
    edited = [
        each["name"]
        for each in last.services
        if not _still_has(now.get(each["name"]), service_from(each["old"]), service_from(each["new"]))
    ]
    if edited:
        raise _edited_since(edited)
    for rows in (sheets.services, sheets.calls):
        lines = ((each["name"], each["lines"].get(rows.table.key)) for each in last.services)
        rows.edit({name: [Line(*line) for line in own] for name, own in lines if own is not None})
    return entry_to_reach(sheets.pending, ADOPT, {proposals.ADOPTED: older, PINS: last.pins})


def _still_has(service: Service | None, old: Service | None, new: Service | None) -> bool:
    """Whether the service has all that turned `old` into `new`."""
    if not (service and old and new):
        return service == new
    changes = {key: value for key, value in vars(new).items() if value != getattr(old, key)}
    return replace(service, **changes) == service


def _edited_since(places: list[str]) -> InputError:
    cause = f"An edit or an import has changed {listed(places)} since, so nothing was undone."
    return refusal("Undo adopt", cause, "Undo the import, or put that back, first.")
