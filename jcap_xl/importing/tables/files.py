"""Find the table in a CSV file, or those in an Excel file, however it was saved."""

from __future__ import annotations

import codecs
import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

from jcap_model.errors import InputError, refusal
from jcap_model.words import listed, shown
from jcap_xl.books.addresses import Area
from jcap_xl.books.book import DAY_ZERO, Cell
from jcap_xl.books.disk import FileBook
from jcap_xl.importing.staging import StagedImport
from jcap_xl.inputs.headings.carrier_files import HEADINGS, FileKind, kind_with, ranked_meaning
from jcap_xl.inputs.parsers.grid_finder import Grid, find_grid
from jcap_xl.inputs.values.numbers import is_number
from jcap_xl.inputs.values.spellings import as_text
from jcap_xl.inputs.values.units import is_unit, read_format

HEADER_WITHIN, SAMPLE_ROWS = 50, 2_000
SEPARATORS = ",;\t|"
# Text that is no Unicode is taken in the first of these in which its headings make sense.
CODE_PAGES = ("cp1252", "gb18030", "cp932", "mac_roman", "cp850")
IGNORE = "ignore"
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_SUBHEADING = re.compile(r"(?i)day|date|time|weekday|day no\.?|code|name")
_UNNAMED_SHEET = re.compile(r"(?i)(sheet|tabelle|feuil|hoja|blad|foglio|planilha|arkusz|лист|工作表) ?\d*")
_NOTHING = re.compile(r"(?i)[-–—?\s]*|#?n/?a|n\.a\.|null|nil|none|nan|tb[adcn]|\(blank\)|\\n")
# What a link to an empty cell leaves in a file.
ZEROS = frozenset((None, "", 0.0, DAY_ZERO, "0", "0.0", "0,0", "0.00", "0,00"))

Rows = Callable[[], Iterator[Sequence[Any]]]


@dataclass
class RawTable:
    """A table as found in a file, with its data below the row `top`. Columns count from 0.

    A grid's cells are weekly totals. `formats` has, by column, the units that number formats show.
    """

    name: str
    label: str
    kind: FileKind
    rows: Rows
    top: int
    titles: list[str]
    headings: list[str]
    meanings: list[tuple[str, int] | None]
    sample: Sequence[Sequence[Any]]
    grid: Grid | None = None
    separator: str = ""
    code_page: str = ""
    formats: dict[int, set[str]] = field(default_factory=dict)


def is_missing(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and bool(_NOTHING.fullmatch(cell.strip())))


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
    if first_bytes(path).startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        return _excel_tables(path, staged)
    encodings = _encodings(path, staged)
    tops = []
    for encoding in encodings:
        for separator in SEPARATORS:
            rows = partial(_csv_rows, path, encoding, separator)
            tops.append(top := list(islice(rows(strict=False), HEADER_WITHIN + SAMPLE_ROWS)))
            if table := _find_table(path.name, path.stem, rows, top, staged):
                table.separator, table.code_page = separator, encoding * (len(encodings) > 1)
                return [table]
    raise _unknown(path.name, [row for top in tops for row in top[:HEADER_WITHIN]])


def _encodings(path: Path, staged: StagedImport) -> Sequence[str]:
    if named := staged.answers.given("encoding"):
        try:
            "".encode(named)
        except LookupError:
            raise refusal("encoding", f"{shown(named)} is not one.", "Name one such as cp1250.") from None
    start = first_bytes(path)
    if marked := [encoding for mark, encoding in _MARKS.items() if start.startswith(mark)]:
        return marked[:1]
    if start.count(0) > len(start) // 4:
        return ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    try:
        with path.open(encoding="utf-8") as file:
            while file.read(2**20):
                pass
    except UnicodeDecodeError:
        return [named] if named else CODE_PAGES
    return ["utf-8-sig"]


def _csv_rows(path: Path, encoding: str, separator: str, strict: bool = True) -> Iterator[list[str]]:
    with path.open(encoding=encoding, errors="replace", newline="") as file:
        reader = csv.reader(file, delimiter=separator, skipinitialspace=True, strict=strict)
        line = 0
        try:
            for row in reader:
                line = reader.line_num
                yield row
        except csv.Error as error:
            if strict:
                cause = "A quotation mark opens here, and does not close at the end of a cell."
                raise refusal(f"{path.name}, line {line + 1:,}", cause, "Close or remove it.") from error


def _excel_tables(path: Path, staged: StagedImport) -> list[RawTable]:
    book, tables, unread, tops = FileBook.open(path), [], [], []
    for sheet in book.sheet_names():
        staged.progress(f"reading {path.name}, {sheet}")
        rows = book.read(sheet)
        name = f"{path.name}, sheet {sheet}" if len(book.tabs) > 1 else path.name
        label = path.stem if _UNNAMED_SHEET.fullmatch(sheet) else sheet
        marks = book.marks(sheet, Area(1, 1, len(rows), max(map(len, rows), default=1)), rows)
        table = _find_table(name, label, rows.__iter__, [*rows[: HEADER_WITHIN + SAMPLE_ROWS]], staged)
        if table is None:
            unread += [sheet] * bool(rows)
            tops += rows[:HEADER_WITHIN]
            continue
        tables.append(table)
        for (row, column), code in marks.formats.items():
            if row > table.top and (words := read_format(code).words):
                table.formats.setdefault(column - 1, set()).add(words)
        names = {at + 1 for at, found in enumerate(table.meanings) if found and found[0] in _MERGED_NAMES}
        for area in (area for area in marks.merges if area.left in names and area.top > table.top):
            for cells in rows[area.top : area.bottom]:
                if len(cells) >= area.left <= len(rows[area.top - 1]):
                    cells[area.left - 1] = rows[area.top - 1][area.left - 1]
        if marks.struck:
            staged.doubt(f"{name} has cells that are struck out. They were read like the rest.")
    if not tables:
        raise _unknown(path.name, tops)
    if unread:
        staged.doubt(
            f"{path.name}: no table that JCAP knows is on {listed(unread)}, so nothing there was read."
        )
    return tables


_MERGED_NAMES = ("origin", "destination", "service", "contract", "contract_type", "status", "date")


def _find_table(
    name: str, label: str, rows: Rows, top: Sequence[Sequence[Any]], staged: StagedImport
) -> RawTable | None:
    texts = [[as_text(cell) for cell in row] for row in top[: HEADER_WITHIN + 1]]

    def table(kind: FileKind, at: int, end: int, headings: list[str], meanings: list[Any]) -> RawTable:
        titles = [text for row in texts[:at] for text in row if text]
        return RawTable(name, label, kind, rows, end, titles, headings, meanings, top[end:])

    for at, row in enumerate(texts):
        below = texts[at + 1] if at + 1 < len(texts) else []
        for end, headings in ((at + 2, _joined(row, below)), (at + 1, row)):
            meanings = [_meaning(heading, staged) for heading in headings]
            if kind := kind_with({found and found[0] for found in meanings}):
                return table(kind, at, end, headings, meanings)
    if grid := _grid_of_totals(texts):
        row_number = grid.header_row
        totals = table(FileKind.WEEKLY_TOTALS, row_number - 1, row_number, texts[row_number - 1], [])
        return replace(totals, grid=grid)
    return None


def _meaning(heading: str, staged: StagedImport) -> tuple[str, int] | None:
    """An answer such as "Loaded at=origin" says what a column holds."""
    said = (staged.answers.given(heading) or "").lower().replace(" ", "_") if heading else ""
    return (said, -1) if said in (*HEADINGS, IGNORE) else ranked_meaning(heading)


def _joined(row: list[str], below: list[str]) -> list[str]:
    """A header of two rows, the second with units, or with Day and Time under ETA. Otherwise empty."""
    if not any(below) or not all(_SUBHEADING.fullmatch(text) or is_unit(text) for text in below if text):
        return []
    headings, above = [], ""
    for upper, lower in zip_longest(row, below, fillvalue=""):
        above = upper or above
        headings.append(f"{above} ({lower})" if lower else upper)
    return headings


def _grid_of_totals(texts: list[list[str]]) -> Grid | None:
    """Find a grid. No port is known yet, so it needs a name on both sides, or a caption in its corner."""

    def is_figure(cell: Cell) -> bool:
        return is_number(str(cell))

    def is_name(cell: Cell) -> bool:
        return not (is_missing(cell) or is_figure(cell) or cell in ("x", "X"))

    while grid := find_grid(texts, is_name, is_figure):
        header, side, body = texts[grid.header_row - 1], grid.origin_column, texts[grid.header_row :]
        across = {text.casefold() for text in header[side:] if text not in ZEROS}
        down = {text.casefold() for cells in body for text in cells[side - 1 : side]} - {"total"}
        says_so = re.search(r"(?i)(from|orig|pol).*(to|dest|pod)", header[side - 1])
        inside = [text for cells in body for text in cells[side:]]
        is_numeric = sum(map(is_figure, inside)) > sum(map(is_name, inside))
        if (across & down or says_so) and is_numeric and not any(map(is_figure, across)):
            return grid
        texts = [*[[]] * grid.header_row, *body]
    return None


def _unknown(name: str, rows: Sequence[Sequence[Any]]) -> InputError:
    def known(row: Sequence[Any]) -> set[str]:
        return {found[0] for cell in row if (found := ranked_meaning(as_text(cell)))}

    best = max(rows, key=lambda row: len(known(row)), default=[])
    has = known(best)
    if has & {"port", "arrival"} and not has & {"origin", "destination"}:
        kind, needs = "A proforma", ["port", "arrival", "departure"]
    else:
        volume = next(iter(has & {"ffe", "quantity", "equipment", "volume"}), "teu")
        kind, needs = "Demand", ["origin", "destination", volume]
    missing = [need for need in needs if not any(each.startswith(need) for each in has)]
    if not (has and missing):
        cause = f"Its first {HEADER_WITHIN} rows have no header of bookings, weekly totals or a proforma."
        return refusal(name, cause, "Head its columns such as POL, POD, Date and TEU, or Port, ETA and ETD.")
    others = [shown(text) for cell in best if (text := as_text(cell)) and not ranked_meaning(text)]
    cause = f"{kind} needs a column for {listed(missing)}."
    cause += f" JCAP does not know the headings {listed(others)}." if others else ""
    return refusal(name, cause, f'Head it so, or name it with --answer "HEADING={missing[0]}".')
