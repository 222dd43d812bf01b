"""What the input sheets hold now, as formulas that turn TRUE when they are edited."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from itertools import groupby, zip_longest
from typing import Any, cast

from jcap_model.case import Case
from jcap_model.case.faults import find_faults
from jcap_model.errors import InputError
from jcap_xl.books.addresses import LAST_COLUMN, LAST_ROW, Area, address, quoted
from jcap_xl.books.book import Block, Book, Cell, CellError, Formula, Marks, Value
from jcap_xl.books.sheet_names import OWNER_MARK
from jcap_xl.inputs import schema
from jcap_xl.inputs.assembly import Assembly
from jcap_xl.inputs.contents import Contents
from jcap_xl.inputs.headings.finder import SheetCells
from jcap_xl.inputs.report import Report
from jcap_xl.inputs.workbook_format import format_blocks
from jcap_xl.results.freshness import checksums
from jcap_xl.results.freshness.watched_cells import WatchedCells, watched_form, watched_table
from jcap_xl.results.layout import SNAPSHOT

FIRST_ROW, TEST_COLUMN, TEXT_COLUMN = 3, 2, 3
# The first release kept a copy of the inputs here, at most this wide.
CLEARED_COLUMNS = 100
CONDITIONS_A_CELL = 20


@dataclass
class Snapshot:
    """The state of the input sheets when results were written. `case` is None if they were unreadable.

    `tests` are formulas that detect an edit, and look up the `texts`. The first is for ρ alone, because a
    sweep does not depend on it. The last `of_actuals` are for the Actuals sheet, which only Baseline reads.
    """

    case: Case | None = None
    tests: list[tuple[str, Value]] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)
    corrected_format: list[Block] = field(default_factory=list)
    of_actuals: int = 0

    def edited(self, with_confidence: bool, with_actuals: bool = False) -> str:
        """A condition, for use on another sheet, that is TRUE once an input has been edited."""
        count = len(self.tests) - self.of_actuals * (not with_actuals)
        tests = Area(FIRST_ROW + (not with_confidence), TEST_COLUMN, FIRST_ROW + count - 1, TEST_COLUMN)
        return f"OR({quoted(SNAPSHOT)}!{tests.absolute})"

    def blocks(self) -> list[Block]:
        title = [OWNER_MARK, "The inputs at the last run, to tell when they are edited."]
        tests = [title, ["Input", "Edited"], *self.tests]
        texts = [[], ["Texts"], *([text] for text in self.texts)]
        return [
            Block(SNAPSHOT, 1, TEXT_COLUMN, texts, CLEARED_COLUMNS, clear_below=True),
            Block(SNAPSHOT, 1, 1, tests, clear_below=True),
        ]

    def store(self, texts: Sequence[str]) -> str:
        top = FIRST_ROW + len(self.texts)
        self.texts += texts
        return Area(top, TEXT_COLUMN, top + len(texts) - 1, TEXT_COLUMN).absolute

    def watch(self, name: str, *conditions: str) -> None:
        self.tests.append((name, Formula(f"=IFERROR(OR({','.join(conditions)}),TRUE)", False)))


class _Recorder:
    """Passes a book to the reader, and keeps the sheets that it asks for."""

    def __init__(self, book: Book) -> None:
        self.sheets: dict[str, SheetCells] = {}
        self._book = book

    def __getattr__(self, name: str) -> Any:
        return getattr(self._book, name)

    def read(self, sheet: str) -> list[list[Cell]]:
        if sheet not in self.sheets:
            self.sheets[sheet] = SheetCells(sheet, self._book.read(sheet))
        return [list(row) for row in self.sheets[sheet].rows]

    def marks(self, sheet: str, *where: Any) -> Marks:
        marks = self.sheets[sheet].marks = self._book.marks(sheet, *where)
        return marks


def take_snapshot(book: Book, checked: Case | None = None) -> Snapshot:
    """`checked` is a case known to be valid. If the sheets hold it, it is not checked again."""
    recorder, report = _Recorder(book), Report()
    try:
        contents = Contents(cast(Book, recorder), report)
        case = Assembly(contents, report).case
    except InputError:
        return Snapshot()
    if report.has_faults or (case != checked and find_faults(case)):
        return Snapshot()
    snapshot = Snapshot(case, corrected_format=format_blocks(cast(Book, recorder), if_wrong=True))
    sheets = {key: recorder.sheets[name] for key, name in contents.names.items()}
    confidence = watched_form(sheets[schema.SETTINGS.key], schema.SETTINGS, contents, only="confidence")
    snapshot.watch("ρ", *_rows_differ(confidence, snapshot))
    for watched in (
        *(watched_form(sheets[form.key], form, contents) for form in schema.FORMS if form.key in sheets),
        *(
            watched_table(sheets[table.key], table, contents, case)
            for table in schema.TABLES
            if table.key in sheets and table is not schema.ACTUALS
        ),
    ):
        _watch(watched, snapshot)
    if actuals := sheets.get(schema.ACTUALS.key):
        others = len(snapshot.tests)
        _watch(watched_table(actuals, schema.ACTUALS, contents, case), snapshot)
        snapshot.of_actuals = len(snapshot.tests) - others
    return snapshot


def _watch(watched: WatchedCells, snapshot: Snapshot) -> None:
    for condition in _rows_differ(watched, snapshot):
        snapshot.watch(watched.sheet.name, condition)
    around = [*_something_added(watched, snapshot), *_headings_differ(watched, snapshot)]
    for start in range(0, len(around), CONDITIONS_A_CELL):
        snapshot.watch(watched.sheet.name, *around[start : start + CONDITIONS_A_CELL])


def _rows_differ(watched: WatchedCells, snapshot: Snapshot) -> list[str]:
    """Each column has a reference of its own, so that one inserted between them stays unwatched."""
    top, bottom, store = watched.top, watched.bottom, snapshot.store
    if bottom <= top or not watched.columns:
        return []
    lines = list(zip_longest(*watched.sheet.rows[top - 1 : bottom]))
    lines += [(None,) * (bottom - top + 1)] * (max(watched.columns) - len(lines))
    columns = {
        at: checksums.SummedColumn(_cells(watched, top, at, bottom, at), lines[at - 1])
        for at in watched.columns
    }
    keys, counts = [columns[at] for at in watched.keys], None
    if keys and not watched.has_merges:
        counts = checksums.is_not_among(keys[-1], set(watched.ignored), store)
    names = [term for key in keys for term in checksums.text_terms(key, store)]
    if watched.is_ordered:
        names.append(checksums.position(columns[watched.columns[0]]))
    others = [column for at, column in columns.items() if at not in watched.keys]
    only = counts if watched.is_form else None
    texts = [term for column in others for term in checksums.text_terms(column, store, only)]
    figures = [term for column in columns.values() for term in checksums.figure_terms(column)]
    return checksums.change_conditions(names, texts, figures, counts)


def _headings_differ(watched: WatchedCells, snapshot: Snapshot) -> Iterator[str]:
    """Conditions that detect an edited heading or title. A title may state a unit."""
    sheet, top = watched.sheet, watched.top
    corner = f"INDEX({_cells(watched, top, 1, top, LAST_COLUMN)},1,1)"
    for column in watched.columns:
        heading = f"INDEX({_cells(watched, top, column, watched.bottom, column)},1,1)"
        # A reference follows a column that is cut and pasted away, so it must still start in the header row.
        yield f"ROWS({corner}:{heading})<>1,IFERROR(SHEET({corner})<>SHEET({heading}),FALSE)"
        for row in range(1, top + 1):
            if isinstance(text := sheet.at(row, column), str):
                cell = heading if row == top else f"{quoted(sheet.name)}!{address(row, column)}"
                yield f"{cell}<>{snapshot.store([text]).partition(':')[0]}"


def _something_added(watched: WatchedCells, snapshot: Snapshot) -> Iterator[str]:
    """Conditions that detect a new row, heading or title. A total, or a figure beside, does not count."""
    sheet, top = watched.sheet, watched.top
    if not watched.keys:
        yield _count_differs(watched, Area(1, 1, LAST_ROW, CLEARED_COLUMNS), with_figures=True)
        return
    for _, run in groupby(enumerate(watched.columns), lambda each: each[1] - each[0]) if top > 1 else ():
        columns = [column for _, column in run]
        yield _count_differs(watched, Area(1, columns[0], top - 1, columns[-1]), with_figures=False)
    below = [Area(top, key, LAST_ROW, key) for key in watched.keys]
    if not watched.is_form:
        yield from (_count_differs(watched, area, with_figures=True) for area in below)
    header = Area(top, 1, top, LAST_COLUMN)
    if not watched.patterns:
        yield _count_differs(watched, header, with_figures=False)
        return
    patterns = snapshot.store(watched.patterns)
    for area in [header, *below] if watched.is_form else [header]:
        texts = [cell.lower() for cell in _values(sheet, area) if isinstance(cell, str)]
        expected = sum(_matches(text, watched.patterns) for text in texts)
        yield f"SUMPRODUCT(COUNTIF({_cells(watched, *area)},{patterns}))<>{expected}"


def _matches(text: str, patterns: tuple[str, ...]) -> int:
    """How many it fits, as COUNTIF reads them. Most fail on their longest word."""
    return sum(_fits(text, pattern) for word, pattern in _with_longest_word(patterns) if word in text)


@lru_cache(maxsize=100)
def _with_longest_word(patterns: tuple[str, ...]) -> list[tuple[str, str]]:
    return [(max(pattern.split("*"), key=len), pattern) for pattern in patterns]


def _fits(text: str, pattern: str) -> bool:
    """Only * is special. fnmatch would compile hundreds of patterns, which takes a tenth of a small solve."""
    if "*" not in pattern:
        return text == pattern
    first, *inner, last = pattern.split("*")
    rest = text[len(first) :]
    for part in inner:
        if part not in rest:
            return False
        rest = rest[rest.index(part) + len(part) :]
    return text.startswith(first) and rest.endswith(last)


def _count_differs(watched: WatchedCells, area: Area, with_figures: bool) -> str:
    cells, values = _cells(watched, *area), _values(watched.sheet, area)
    # Unlike COUNTA, this passes over a formula that gives "", as the reader does.
    count = f'ROWS({cells})*COLUMNS({cells})-COUNTBLANK({cells})-COUNTIF({cells},"*total*")'
    kinds = (str, CellError, float, datetime) if with_figures else (str, CellError)
    expected = sum(isinstance(cell, kinds) and "total" not in str(cell).lower() for cell in values)
    return f"{count}<>{expected}" if with_figures else f"{count}-COUNT({cells})<>{expected}"


def _values(sheet: SheetCells, area: Area) -> list[Cell]:
    return [
        cell for row in sheet.rows[area.top - 1 : area.bottom] for cell in row[area.left - 1 : area.right]
    ]


def _cells(watched: WatchedCells, *corners: int) -> str:
    return f"{quoted(watched.sheet.name)}!{Area(*corners)}"
