"""Find the table in a CSV file, or those in an Excel file, however it was saved."""

from __future__ import annotations

import codecs
import csv
import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from operator import itemgetter
from pathlib import Path
from typing import Any

from jcap_model.errors import refusal
from jcap_model.words import listed, shown
from jcap_xl.books.addresses import Area
from jcap_xl.books.disk import FileBook
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.tables import header
from jcap_xl.importing.tables.header import HEADER_WITHIN
from jcap_xl.importing.tables.raw_table import ZEROS, RawTable
from jcap_xl.inputs.values.units import read_format

SAMPLE_ROWS, MOST_ROWS = 2_000, 5_000_000
SEPARATORS = ",;\t|"
# Text that is no Unicode is taken in the first of these in which its headings make sense.
CODE_PAGES = ("cp1252", "gb18030", "cp932", "mac_roman", "cp850")
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_UNNAMED_SHEET = re.compile(r"(?i)(sheet|tabelle|feuil|hoja|blad|foglio|planilha|arkusz|лист|工作表) ?\d*")
_MERGED_NAMES = ("origin", "destination", "service", "booking", "contract", "contract_type", "status", "date")


def first_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            start = file.read(4096)
    except FileNotFoundError as error:
        raise refusal(path, "There is no such file.", "Check the name and the folder.") from error
    except OSError as error:
        cause = f"It cannot be read ({error.strerror or error})."
        raise refusal(path, cause, "Close it in other programs, and check that you may open it.") from error
    if not start.strip():
        raise refusal(path, "The file is empty.", "Save or copy it again.")
    return start


def tables_in(path: Path, staged: StagedImport) -> list[RawTable]:
    is_excel = first_bytes(path).startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0"))
    tables = _excel_tables(path, staged) if is_excel else [_csv_table(path, staged)]
    for table in (table for table in tables if not table.grid):
        _sample_rare_columns(table)
        header.settle_kind(table, staged)
    return tables


def _csv_table(path: Path, staged: StagedImport) -> RawTable:
    encodings, tried = _encodings(path, staged), []
    is_wrapped = _scan(path, encodings[0])
    for encoding in encodings:
        for separator in SEPARATORS:
            rows = partial(_csv_rows, path, encoding, separator, is_wrapped)
            top = list(islice(rows(strict=False), HEADER_WITHIN + SAMPLE_ROWS))
            tables = list(header.candidates(path.name, path.stem, rows, top, staged))
            found = header.told_by_headings(tables) or header.grid_of_totals(path.name, path.stem, rows, top)
            for table in [found] if found else tables:
                table.separator, table.code_page = separator, encoding * (len(encodings) > 1)
            if found:
                return found
            tried += tables
    return header.likeliest(path.name, tried)


def _scan(path: Path, encoding: str) -> bool:
    """Refuse a file that is too long. Returns whether any cell needs unwrapping."""
    lines, is_wrapped, last = 0, False, ""
    with path.open(encoding=encoding, errors="replace") as file:
        while text := file.read(2**20):
            lines += text.count("\n")
            is_wrapped, last = is_wrapped or '="' in last + text or "\0" in text, text[-1]
            if lines > MOST_ROWS + HEADER_WITHIN:
                cause = f"It has more than {MOST_ROWS:,} rows, the most that JCAP imports from one file."
                raise refusal(path.name, cause, "Take fewer weeks, or split it into several files.")
    return is_wrapped


def _unwrapped(row: Sequence[Any]) -> list[Any]:
    """Exports pad with NUL, and write ="007" so that Excel keeps the zeros."""
    cells = (cell.replace("\0", "") if isinstance(cell, str) else cell for cell in row)
    return [
        cell[2:-1] if isinstance(cell, str) and cell[:2] == '="' and cell[-1] == '"' else cell
        for cell in cells
    ]


def _sample_rare_columns(table: RawTable) -> None:
    """A column that is blank in the first rows may hold a charge further down."""
    blank = [at for at, text in enumerate(table.headings) if text and ZEROS.issuperset(table.cells(at))]
    blank = [at for at in blank if not table.meanings[at]]
    if not blank or len(table.sample) < SAMPLE_ROWS:
        return
    sample, rows = list(table.sample), islice(table.rows(), table.top + len(table.sample), None)
    while blank:
        cells, width = itemgetter(blank[0], *blank), max(blank)
        if not (
            row := next((row for row in rows if len(row) > width and not ZEROS.issuperset(cells(row))), None)
        ):
            break
        sample.append(row)
        blank = [at for at in blank if row[at] in ZEROS]
    table.sample = sample


def _encodings(path: Path, staged: StagedImport) -> Sequence[str]:
    if named := staged.answers.given("encoding"):
        try:
            "".encode(named)
        except LookupError:
            raise refusal("encoding", f"{shown(named)} is not one.", "Name one such as cp1250.") from None
    start = first_bytes(path)
    if marked := [encoding for mark, encoding in _MARKS.items() if start.startswith(mark)]:
        return marked[:1]
    # Padding with NUL fills odd and even places alike.
    if abs(odd_over_even := start[1::2].count(0) - start[::2].count(0)) > len(start) // 4:
        return ["utf-16-le" if odd_over_even > 0 else "utf-16-be"]
    try:
        with path.open(encoding="utf-8") as file:
            while file.read(2**20):
                pass
    except UnicodeDecodeError:
        return [named] if named else CODE_PAGES
    return ["utf-8-sig"]


def _csv_rows(
    path: Path, encoding: str, separator: str, is_wrapped: bool, strict: bool = True
) -> Iterator[list[str]]:
    with path.open(encoding=encoding, errors="replace", newline="") as file:
        reader = csv.reader(file, delimiter=separator, skipinitialspace=True, strict=strict)
        line = 0
        try:
            for row in reader:
                line = reader.line_num
                yield _unwrapped(row) if is_wrapped else row
        except csv.Error as error:
            if strict:
                cause = "A quotation mark opens here, and does not close at the end of a cell."
                raise refusal(f"{path.name}, line {line + 1:,}", cause, "Close or remove it.") from error


def _excel_tables(path: Path, staged: StagedImport) -> list[RawTable]:
    book, tried, found = FileBook.open(path), [], []
    sheets: dict[str, tuple[str, list[list[Any]]]] = {}
    for sheet in book.sheet_names():
        staged.progress(f"reading {path.name}, {sheet}")
        rows = list(map(_unwrapped, book.read(sheet)))
        name = f"{path.name}, sheet {sheet}" if len(book.tabs) > 1 else path.name
        label = path.stem if _UNNAMED_SHEET.fullmatch(sheet) else sheet
        sheets[name], top = (sheet, rows), rows[: HEADER_WITHIN + SAMPLE_ROWS]
        tables = list(header.candidates(name, label, rows.__iter__, top, staged))
        if table := header.told_by_headings(tables) or header.grid_of_totals(name, label, rows.__iter__, top):
            found.append(table)
        tried += tables
    found = found or [header.likeliest(path.name, tried)]
    for table in found:
        _apply_marks(table, book, *sheets.pop(table.name), staged)
    if unread := [sheet for sheet, rows in sheets.values() if rows]:
        staged.doubt(
            f"{path.name}: no table that JCAP knows is on {listed(unread)}, so nothing there was read."
        )
    return found


def _apply_marks(
    table: RawTable, book: FileBook, sheet: str, rows: list[list[Any]], staged: StagedImport
) -> None:
    marks = book.marks(sheet, Area(1, 1, len(rows), max(map(len, rows), default=1)), rows)
    for (row, column), code in marks.formats.items():
        if row > table.top and (words := read_format(code).words):
            table.formats.setdefault(column - 1, set()).add(words)
    names = {at + 1 for at in table.holding(*_MERGED_NAMES)}
    for area in (area for area in marks.merges if area.left in names and area.top > table.top):
        for cells in rows[area.top : area.bottom]:
            if len(cells) >= area.left <= len(rows[area.top - 1]):
                cells[area.left - 1] = rows[area.top - 1][area.left - 1]
    if marks.struck:
        staged.doubt("Cells that are struck out were read like the rest, in {}.", table.name)
