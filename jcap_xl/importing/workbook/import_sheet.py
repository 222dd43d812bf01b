"""The Import sheet: the totals, what is still to supply, where every row went, and the answers kept."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Mapping

from jcap_model.errors import Finding
from jcap_model.words import counted, listed
from jcap_xl.importing.staging import StagedImport, Tally, Total
from jcap_xl.inputs.values.spellings import as_text
from jcap_xl.results import layout
from jcap_xl.results.freshness.banners import signed
from jcap_xl.results.layout_types import RowMark
from jcap_xl.results.ownership import OwnSheets
from jcap_xl.results.page import Page
from jcap_xl.results.pages.checks import link_to

MOST_LISTED = 200
UNDO = "Undo import, on the JCAP tab, brings back what was there."
ANSWERS = "Answers kept for the next import. Change or clear one, or add a line such as: Loaded at = origin"
TEXT = layout.STACK_LABEL_COLUMN


def headline(staged: StagedImport) -> str:
    read, used = (sum(vars(tally)[key] for tally in staged.tallies) for key in ("rows", "used_rows"))
    faults = sum(not finding.is_warning for finding in staged.to_supply)
    ahead = f"{counted(faults, 'thing')} to supply before a Solve" if faults else "The inputs have no faults"
    ahead = "It has no services yet" if not faults and staged.tables.get("services") == [] else ahead
    return f"Imported {used:,} of {counted(read, 'row')}. {ahead}."


def total_rows(staged: StagedImport) -> list[tuple[str, float, float | None]]:
    """Each total that the files give, and the workbook's beside it."""
    return [
        (each.value, staged.in_files[each], staged.in_workbook.get(each))
        for each in Total
        if each in staged.in_files
    ]


def column_lines(tally: Tally) -> list[str]:
    lists = ("Columns read", tally.columns_read), ("Columns left", tally.columns_left)
    return [f"{title}: {listed(columns, at_most=30)}." for title, columns in lists if columns]


def import_page(staged: StagedImport) -> Page:
    page = Page(layout.IMPORT, f"{headline(staged)} {signed('Made', None)}.")
    page.put(layout.NOTE_ROW, 1)
    if totals := total_rows(staged):
        at_half = ", with spot cargo at ρ = 50%" * (Total.TEU in staged.in_files)
        _header(page, f"The totals{at_half}", "In the files", "In the workbook")
        for row in totals:
            page.append(RowMark.PLAIN, *row)
    _findings(page, "Needed before a Solve", [each for each in staged.to_supply if not each.is_warning])
    _sentences(page, "Worth checking", staged.doubts)
    for tally in staged.tallies:
        _tally(page, tally)
    _findings(page, "Still to supply or confirm", [each for each in staged.to_supply if each.is_warning])
    _findings(page, "Sheets changed", staged.changes)
    page.append(RowMark.PLAIN, UNDO)
    _sentences(page, "Assumed", staged.assumed)
    _answers(page, staged.answers.kept)
    return page


def undone_page(status: str, answers: Mapping[str, str]) -> Page:
    page = Page(layout.IMPORT, status)
    page.put(layout.NOTE_ROW, 1)
    _answers(page, answers)
    return page


def kept_answers(own: OwnSheets) -> dict[str, str]:
    """As they stand on the sheet, where the analyst may have changed them."""
    texts = [as_text(row[TEXT - 1]) if len(row) >= TEXT else "" for row in own.read(layout.IMPORT.name)]
    lines = (text.rpartition("=") for text in texts[texts.index(ANSWERS) + 1 :]) if ANSWERS in texts else ()
    return {key.strip(): answer.strip() for key, _, answer in lines if key.strip() and answer.strip()}


def _answers(page: Page, answers: Mapping[str, str]) -> None:
    _header(page, ANSWERS)
    for key, answer in answers.items():
        page.append(RowMark.PLAIN, f"{key} = {answer}")


def _header(page: Page, title: str, *headings: str | None) -> None:
    if len(page.rows) > layout.NOTE_ROW:
        page.put(len(page.rows) + 1, 1)
    page.append(RowMark.HEADER, title, *headings)


def _tally(page: Page, tally: Tally) -> None:
    _header(page, f"{tally.name}: {tally.kind}", "Rows", "TEU" if tally.teu is not None else None)
    for line in column_lines(tally):
        _text(page, line)
    page.append(RowMark.PLAIN, "Used", tally.used_rows, tally.used_teu)
    for why, rows, teu, first in tally.left_out:
        more = ", ..." * (rows > len(first))
        where = f" (row{'s' * (rows > 1)} {', '.join(map(str, first))}{more})" if first else ""
        page.append(RowMark.PLAIN, f"Left out. {why}{where}", rows, None if tally.teu is None else teu)
    page.append(RowMark.TOTAL, "Read", tally.rows, tally.teu)


def _findings(page: Page, title: str, findings: list[Finding]) -> None:
    if findings:
        _header(page, title)
    for finding in findings[:MOST_LISTED]:
        _text(page, str(finding).strip(), None, None, link_to(finding))
    if len(findings) > MOST_LISTED:
        _text(page, f"There are {len(findings) - MOST_LISTED:,} more. Check inputs lists the faults.")


def _sentences(page: Page, title: str, texts: Iterable[str]) -> None:
    if texts := list(texts):
        _header(page, title)
    for text in texts:
        _text(page, text)


def _text(page: Page, text: str, *beside: object) -> None:
    """Not every spreadsheet fits a row to its text, so a long one takes several."""
    first, *rest = textwrap.wrap(text, layout.IMPORT_TEXT_WIDTH, subsequent_indent="    ")
    page.append(RowMark.PLAIN, first, *beside)
    for line in rest:
        page.append(RowMark.PLAIN, line)
