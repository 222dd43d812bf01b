"""Bring a workbook up to date, by building today's template and copying from it whatever differs.

No cell moves, so whatever points at one needs no change.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from jcap_model.errors import Finding, InputError
from jcap_xl.books.book import Block, RowColumn, by_row_column
from jcap_xl.books.disk import FileBook
from jcap_xl.books.disk.copying import SheetCopier
from jcap_xl.books.sheet_names import MANIFEST_SHEET, code, free_name, is_new
from jcap_xl.inputs.headings.finder import find_sheets
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.inputs.report import Report
from jcap_xl.inputs.schema import INPUT_SHEETS
from jcap_xl.inputs.workbook_format import format_blocks
from jcap_xl.results import layout
from jcap_xl.results.freshness import banners
from jcap_xl.results.layout import START
from jcap_xl.results.ownership import OwnSheets, about_sheet
from jcap_xl.results.publishing import banner_block, restamp
from jcap_xl.template.build import todays_template
from jcap_xl.template.manifest import (
    Manifest,
    cells_in_the_way,
    in_the_way,
    manifest_of,
    todays_features,
)
from jcap_xl.template.new_inputs import add_inputs
from jcap_xl.template.vba_project import with_macros


def upgraded(old: FileBook) -> FileBook:
    """A new book. Raises InputError, with all that stands in the way, if anything would be lost."""
    manifest, found, fault = manifest_of(old), find_sheets(old, Report()), old.package.fault
    before, old_findings = _reading(old)
    if not found:
        raise fault("It has none of JCAP's input sheets.", "Pick a JCAP workbook.")
    if manifest.features > todays_features() or any("newer release" in each.cause for each in old_findings):
        raise fault("It is from a newer release of JCAP.", "Install that release.")
    if old.package.related("", "origin"):
        raise fault("It is signed, and any change ends that.", "Remove the signature under File > Info.")

    findings, book = list(cells_in_the_way(old, manifest, layout.RESULT_SHEETS)), old.copy()
    try:
        book = with_macros(book, manifest.marks)
    except InputError as error:
        findings += error.findings
    own, template = OwnSheets(book), FileBook(todays_template())
    template.write([Block(START, *layout.START_NOTE, [[None]])])  # It is about the paper's case.
    there = {sheet: own.spelling(sheet) for sheet in template.tabs}
    there |= {
        each.sheet: found.get(each.key) for each in INPUT_SHEETS if each.key in found or is_new(each.sheet)
    }
    names = {sheet: name or free_name(sheet, book.tabs) for sheet, name in there.items()}
    empty = {sheet.name for sheet in layout.RESULT_SHEETS if not any(own.top(sheet.name))}
    with book.package.reporting_damage():
        copier = SheetCopier(template, book, {sheet: name for sheet, name in names.items() if name != sheet})
        if findings := [*findings, *add_inputs(copier, found), *_update_own_sheets(copier, manifest)]:
            raise InputError(findings)
        for sheet in template.tabs:
            if not there[sheet]:
                copier.add_sheet(sheet)
        _finish(copier, empty)

    after, new_findings = _reading(book := book.copy())
    # Adding a sheet or a heading must not hide that the analyst's own is missing or misspelt.
    causes = {finding.cause for finding in new_findings}
    if hidden := [
        replace(finding, is_warning=False) for finding in old_findings if finding.cause not in causes
    ]:
        raise InputError(hidden)
    if before and after != before:
        cure = "Copy your inputs into a new workbook, which `jcap new` makes."
        raise fault("With today's columns added, its inputs would not read the same.", cure)
    return book


def _reading(book: FileBook) -> tuple[object, Sequence[Finding]]:
    """The inputs as read, and the findings about them. A workbook with faults can still be upgraded."""
    try:
        inputs = read_inputs(book)
    except InputError as error:
        return None, error.findings
    return (inputs.case, inputs.options), inputs.warnings


def _update_own_sheets(copier: SheetCopier, manifest: Manifest) -> Iterator[Finding]:
    own, today = OwnSheets(copier.target), manifest_of(copier.source)
    for sheet, width in {START: 0, **{each.name: each.width for each in layout.RESULT_SHEETS}}.items():
        if own.spelling(sheet) is None:
            continue
        if own.is_analysts(sheet):
            yield own.taken(sheet)
            continue
        if own.placement(sheet).has_moved:
            cause = "Rows or columns were inserted or deleted, so today's formats would not fit it."
            yield about_sheet(
                copier.name(sheet), cause, "Undo that, or delete the sheet, which the upgrade brings back."
            )
            continue
        # A solve may have brought back a result sheet in today's look.
        marks = manifest.marks | today.marks if width else manifest.marks
        kept = {ref for ref in copier.target.worksheet(copier.name(sheet)).cells() if ref[1] > width}
        if sheet == START:
            kept = _clear_start(copier.target, marks | today.marks)
            if clashes := kept & set(copier.source.worksheet(START).cells()):
                yield in_the_way(START, sorted(clashes))
        copier.apply_design(sheet, kept, lambda keys: any(code(sheet, key) in marks for key in keys))  # noqa: B023
        areas = copier.target.worksheet(copier.name(sheet)).merges()
        if clashes := {a[:2] for at, a in enumerate(areas) if any(map(a.overlaps, areas[at + 1 :]))}:
            yield in_the_way(sheet, sorted(clashes))


def _clear_start(book: FileBook, marks: frozenset[str]) -> set[RowColumn]:
    """Blank JCAP's own words, and return the analyst's cells."""
    filled = book.worksheet(START).filled() - {layout.START_BANNER, layout.START_STATUS, layout.START_NOTE}
    cells = by_row_column(book.read(START))
    ours = {ref for ref in filled if code(START, cells.get(ref)) in marks}
    book.write([Block(START, *ref, [[None]]) for ref in ours])
    return filled - ours


def _finish(copier: SheetCopier, empty: set[str]) -> None:
    book = copier.target
    names = {name.casefold(): each for (scope, name), each in book.names().items() if not scope}
    for scope, name in copier.source.names():
        if not scope and (name.casefold() not in names or "#REF!" in names[name.casefold()].text):
            copier.define(scope, name)
    book.write([manifest_of(copier.source).block()])
    book.tabs[copier.name(MANIFEST_SHEET)].set("state", "veryHidden")
    book.write(format_blocks(book))
    restamp(own := OwnSheets(book))
    # A sheet that is new has no part in the last run, and must not share its banner.
    for action in banners.ACTIONS:
        banner = banners.no_results(action).text
        own.write([banner_block(sheet, banner) for sheet in action.sheets if sheet.name in empty])
    copier.redraw(map(copier.name, layout.WORKING_SHEETS))
