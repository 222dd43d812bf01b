"""Find the input sheets, and on each its header and columns, however they have been moved or respelt."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from dataclasses import field as attribute
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from jcap_model.case.fields import Field, Kind
from jcap_model.errors import Finding
from jcap_model.words import shown
from jcap_xl.books.book import Book, Cell, Marks
from jcap_xl.books.sheet_names import SECOND, code, is_new, listed_features
from jcap_xl.inputs import schema
from jcap_xl.inputs.headings.unread import is_marked_own
from jcap_xl.inputs.report import CellRef, Report
from jcap_xl.inputs.schema import InputSheet, Table
from jcap_xl.inputs.values import units
from jcap_xl.inputs.values.conversion import has_unit
from jcap_xl.inputs.values.spellings import as_text

# Before a heading, this says that it is JCAP's, in a workbook that is older than the heading.
CONFIRMED = re.compile(r"\s*jcap\W+", re.IGNORECASE)
# With those that Excel's own subtotals and pivot tables write, in its commoner languages.
_TOTAL_WORDS = (
    r"(grand |sub-? ?)?totals?( g[eé]n[eé]ral| geral)?|sum|average|avg|summe|gesamt|(gesamt)?ergebnis"
    r"|(eind)?totaal|totale( complessivo)?|(total)?summa|(общий )?итого?|[合总汇小][计总]|[合総總集小]計"
    r"|총?합계|요약"
)
TOTAL = re.compile(rf"({_TOTAL_WORDS}) ?:?")
MENTIONS_TOTAL = re.compile(rf"\b({_TOTAL_WORDS})\b")
_BRACKETS = re.compile(r"([^(\[\uff08]*)[(\[\uff08](.*)", re.DOTALL)


@dataclass
class SheetCells:
    name: str
    rows: list[list[Cell]]
    marks: Marks = attribute(default_factory=Marks)

    def at(self, row: int, column: int) -> Cell:
        cells = self.rows[row - 1]
        return cells[column - 1] if column <= len(cells) else None

    def texts(self, rows: Iterable[int]) -> Iterator[tuple[CellRef, str]]:
        for row in rows:
            for column, cell in enumerate(self.rows[row - 1], 1):
                if isinstance(cell, str) and (text := as_text(cell)):
                    yield CellRef(self.name, row, column), text


@dataclass
class Header:
    """`columns` maps a field's key to its column. `repeats` are columns whose heading was already used."""

    row: int
    columns: dict[str, int]
    repeats: dict[int, str]


@lru_cache(maxsize=4096)
def label_key(text: str) -> str:
    words = text.casefold().replace("maximum", "max").replace("transhipment", "transshipment")
    return re.sub(r"[\W_]", "", words)


def is_own_text(text: str, sheet: InputSheet) -> bool:
    return text == sheet.caption or text.startswith(sheet.help)


def added_text(text: str, sheet: InputSheet) -> str:
    """What the analyst wrote, without the template's own title and help."""
    return "" if text == sheet.caption else text.removeprefix(sheet.help).strip()


class Heading(NamedTuple):
    """A recognised heading. One that `is_loose`, or not as JCAP writes it, yields to an exact one."""

    field: Field
    unit: str = ""
    is_loose: bool = False


class Labels:
    """Tells which field a heading or label stands for, and what it says of its unit."""

    def __init__(self, fields: Iterable[Field]) -> None:
        self._names: dict[str, Heading] = {}
        self._stems: dict[str, Field] = {}
        self._recall = lru_cache(maxsize=20_000)(self._read)
        for field in fields:
            # An older workbook may well have a column of the analyst's own under a plain word like Group.
            key = field.label if field.added and "_" not in field.key else field.key
            self._names |= dict.fromkeys(
                map(label_key, field.aliases), Heading(field, "", field.kind is Kind.NAME)
            )
            self._names |= dict.fromkeys(map(label_key, (field.label, key)), Heading(field))
            for name in (field.label, *field.aliases) if has_unit(field) else ():
                # "Dwell days" in another unit is "Dwell hours" or "Dwell time (h)".
                stems = [re.sub(r"(?i)\bdays\b|\bdaily\b", word, name) for word in ("", "time", "days")]
                stems += [re.sub(r"(?i)\bmiles\b", word, name) for word in ("", "distance")]
                self._stems |= dict.fromkeys(filter(None, map(label_key, (name, *stems))), field)

    def field(self, cell: Cell) -> Field | None:
        return heading.field if (heading := self.heading(cell)) else None

    def heading(self, cell: Cell) -> Heading | None:
        return self._recall(cell) if isinstance(cell, str) and len(cell) <= 200 else None

    def _read(self, cell: str) -> Heading | None:
        if is_marked_own(cell):
            return None
        text = cell[mark.end() :] if (mark := CONFIRMED.match(cell)) else cell
        name, unit = split_heading(text)
        if not re.search("[%$€£¥]", name) and (found := self._names.get(label_key(name))):
            return found._replace(unit=unit)
        if not re.search("[%$€£¥]", text) and (found := self._names.get(label_key(text))):
            return found
        for stem, words in ((name, ""), *_splits(name)):
            field, stated = self._stems.get(label_key(stem)), f"{words} {unit}".strip()
            if field and units.is_unit(stated) and not re.search("[%$€£¥]", stem):
                return Heading(field, stated, is_loose=True)
        return None


_labels_of = lru_cache(maxsize=100)(Labels)


def labels_of(sheet: InputSheet) -> Labels:
    """Shared, since a reading asks for each sheet's many times."""
    return _labels_of(tuple(sheet.fields))


def split_heading(heading: str) -> tuple[str, str]:
    """What stands before its brackets, and the rest."""
    match = _BRACKETS.fullmatch(heading)
    return (match[1], as_text(re.sub(r"[()\[\]\uff08\uff09]", " ", match[2]))) if match else (heading, "")


def _splits(name: str) -> list[tuple[str, str]]:
    """Each way to split words off one end of the name, as (the rest, those words)."""
    cuts = [match.start() for match in re.finditer(r"[\W_]|(?<=[a-z])[A-Z]", name[:60])]
    return [(name[:at], name[at:]) for at in reversed(cuts)] + [(name[at:], name[:at]) for at in cuts]


def find_sheets(book: Book, report: Report) -> dict[str, str]:
    """The real name of each input sheet that is there, by its key in the schema."""
    found, names = {}, book.sheet_names()
    for declared in schema.INPUT_SHEETS:
        matches = _matching_sheets(declared, names)
        if is_new(declared.sheet):
            second = [name for name in names if label_key(name) == label_key(SECOND + declared.sheet)]
            matches = second or [name for name in matches if _is_jcaps(book, name, declared)]
        if len(matches) == 1:
            found[declared.key] = matches[0]
        elif matches:
            cause = f"Both {shown(matches[0])} and {shown(matches[1])} could be the sheet {declared.sheet}."
            report.add(CellRef(matches[0], 1, 1), cause, "Rename the one that JCAP should not read.")
    spare = {label_key(name): name for name in names if name not in found.values()}
    for declared in schema.INPUT_SHEETS:
        if not (is_new(declared.sheet) or _matching_sheets(declared, names)):
            _report_missing_sheet(declared, spare, report)
    return found


def _is_jcaps(book: Book, name: str, declared: InputSheet) -> bool:
    """Whether the sheet is JCAP's. In an older workbook, a table of the analyst's may have its headings."""
    if getattr(book, "has_only_inputs", False) or code(declared.sheet) in listed_features(book):
        return True
    # A title is no proof, as the analyst's sheet may well have its name for one.
    return any(str(cell).startswith(declared.help) for row in book.top(name, 12) for cell in row)


def _matching_sheets(declared: InputSheet, names: list[str]) -> list[str]:
    if declared.sheet in names:
        return [declared.sheet]
    for wanted in (declared.sheet, *declared.aliases):
        if matches := [name for name in names if label_key(name) == label_key(wanted)]:
            return matches
    return []


def _report_missing_sheet(declared: InputSheet, spare: Mapping[str, str], report: Report) -> None:
    close = get_close_matches(label_key(declared.sheet), spare, 1, 0.75)
    if not declared.advanced:
        close = close or [key for key in spare if key.startswith(label_key(declared.sheet))]
    if declared.advanced and not close:
        return
    cure = "Copy it from a new workbook, which `jcap new` makes."
    if close:
        name = spare[close[0]]
        cure = f"If {shown(name)} is that sheet, rename it{unit_reminder(name)}. Otherwise c{cure[1:]}"
    cause = f"There is no sheet named {declared.sheet}."
    report.findings.append(
        Finding(place=declared.sheet, cause=cause, cure=cure, is_warning=declared.advanced)
    )


def unit_reminder(name: str) -> str:
    """For a cure that renames a sheet: a reminder to keep the unit that its name states."""
    unit = units.unit_words(name)
    return f", and state {shown(unit)} in its headings" if unit else ""


def find_header(sheet: SheetCells, table: Table) -> Header | None:
    """The first row that names the most columns."""
    labels = labels_of(table)
    best, expected = None, sum(not (field.added and field.optional) for field in table.fields)
    for number, cells in enumerate(sheet.rows, 1):
        if not cells:
            continue
        header = Header(number, {}, {})
        for column, cell in enumerate(cells, 1):
            if heading := labels.heading(cell):
                _assign_column(sheet, header, heading, column, labels)
        if len(header.columns) > (len(best.columns) if best else 0):
            best = header
            if 2 * len(best.columns) > expected:
                break
    return best


def _assign_column(sheet: SheetCells, header: Header, heading: Heading, column: int, labels: Labels) -> None:
    """Assign the column to its field. Beside a filled Capacity, "Capacity FFE" is the analyst's own."""
    key = heading.field.key
    first = header.columns.setdefault(key, column)
    if first == column:
        return
    earlier = labels.heading(sheet.at(header.row, first))
    strict = first if heading.is_loose else column
    below = range(header.row + 1, len(sheet.rows) + 1)
    if earlier and earlier.is_loose != heading.is_loose and any(sheet.at(row, strict) for row in below):
        header.columns[key] = strict
    else:
        header.repeats[column] = key
