"""The values of a worksheet's cells."""

from __future__ import annotations

import io
import re
from datetime import datetime, timedelta
from functools import cached_property

from lxml import etree

from jcap_xl.books.addresses import LAST_ROW, Area, column_number
from jcap_xl.books.book import DAY_ZERO, DAY_ZERO_1904, Cell, CellError, Marks, Uncalculated
from jcap_xl.books.disk.package import Element, Package, is_on
from jcap_xl.books.number_formats import says_something

# Blanks to the left of a value count, as they take memory too.
MOST_CELLS_A_SHEET = 20_000_000

_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")
# Formats that a file gives by number alone. Those from 27 to 36 and from 50 on are East Asian or Thai.
_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59), *range(71, 82)}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general')
_BUILT_IN = dict.fromkeys((5, 6, 7, 8, 42, 44), "$0") | dict.fromkeys((9, 10, 67, 68), "0%")
_BUILT_IN |= dict.fromkeys((20, 21, 32, 33, 45, 46, 47, 75, 76, 78, 79, 80), "[h]:mm")
_SPAN = re.compile(r"-?P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
# A comment could hide a cell, and a cell with no address takes its place from the one before.
_NOT_PLAIN = re.compile(rb"<(?:!|c(?! r=)[\s>/])")
_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_HAS_VALUE = re.compile(rb"<(?:\w+:)?[vt](?: [^>]*)?>[^<]")
# The libraries that write formulas without working them out all claim to be Excel 2007.
_NEVER_CALCULATED = "124519"


def count_rows(xml: bytes) -> int:
    count = start = 0
    for end in _ROW_END.finditer(xml):
        count += _HAS_VALUE.search(xml, start, end.start()) is not None
        start = end.end()
    return count


class CellReader:
    def __init__(self, package: Package, workbook: str, root: Element) -> None:
        self._package = package
        self._workbook = workbook
        from_1904 = any(is_on(properties, "date1904") for properties in root.iterfind("{*}workbookPr"))
        self._epoch = DAY_ZERO_1904 if from_1904 else DAY_ZERO
        self._may_have_placeholders = any(
            is_on(each, "fullCalcOnLoad") and each.get("calcId") == _NEVER_CALCULATED
            for each in root.iterfind("{*}calcPr")
        )

    def rows(self, xml: bytes, sheet: str, last_row: int = LAST_ROW) -> tuple[list[list[Cell]], Marks]:
        """The stored dimension is ignored, since other programs often get it wrong."""
        rows: list[list[Cell]] = []
        marks = Marks()
        formulas: list[tuple[int, int]] = []
        number = cell_count = 0
        if last_row == LAST_ROW and self._plain_cell and not _NOT_PLAIN.search(xml):
            parts = self._plain_cell.split(xml)
            xml, cell_count = b"".join(parts[::5]), self._add_plain(parts, rows, sheet)
        for _, row in etree.iterparse(
            io.BytesIO(xml), tag=("{*}row", "{*}mergeCell"), resolve_entities=False, remove_comments=True
        ):
            if row.tag.endswith("mergeCell") and (area := Area.parse(row.get("ref", ""))):
                marks.merges.append(area)
            if not row.getparent().tag.endswith("sheetData"):
                continue
            number = int(row.get("r") or number + 1)
            if not 1 <= number <= LAST_ROW:
                raise ValueError(f"no row {number}")
            if number > last_row:
                break
            if not len(row):
                continue
            # A row may be stored in several pieces.
            values = rows[number - 1] if number <= len(rows) else []
            cell_count -= len(values)
            self._add_values(row, number, values, marks, formulas)
            cell_count += len(values)
            if values and number > len(rows):
                rows.extend([] for _ in range(number - len(rows)))
                rows[number - 1] = values
            self._check_size(cell_count, sheet)
            row.clear()
        if self._may_have_placeholders and all(_is_placeholder(rows[r - 1][c - 1]) for r, c in formulas):
            for number, column in formulas:
                rows[number - 1][column - 1] = Uncalculated()
        return rows, marks

    def notes(self, part: str) -> dict[tuple[int, int], str]:
        """The notes and comments pinned to the cells of a worksheet's part."""
        roots = map(self._package.xml, self._package.related(part, "comments"))
        return {
            (area.top, area.left): _rich_text(note)
            for root in roots
            for note in root.iterfind("{*}commentList/{*}comment")
            if (area := Area.parse(note.get("ref", "")))
        }

    @cached_property
    def _plain_cell(self) -> re.Pattern[bytes] | None:
        """Matches a number or shared string with a plain style. These skip the far slower XML parser."""
        dates, formats, struck = self._styles
        if "0" in (marked := {*dates, *formats, *struck}):
            return None
        style = rf' s="(?!(?:{"|".join(marked)})")\d+"'
        cell = rf'<c r="([A-Z]+)([1-9]\d{{0,5}})"(?:{style})?(?: t="(?:n|(s))")?><v>([^<&]+)</v></c>'
        return re.compile(cell.encode())

    def _add_plain(self, parts: list[bytes], rows: list[list[Cell]], sheet: str) -> int:
        """Returns how many cells they span."""
        columns = {letters: column_number(letters.decode()) for letters in set(parts[1::5])}
        values: list[Cell] = []
        blanks, last = 0, b""
        for letters, digits, is_text, stored in zip(*(parts[at::5] for at in range(1, 5)), strict=True):
            if digits != last:
                last, number = digits, int(digits)
                rows += ([] for _ in range(number - len(rows)))
                values = rows[number - 1]
            value = (self._shared_strings[int(stored)] or None) if is_text else float(stored)
            gap = columns[letters] - len(values) - 1
            if value is None:
                continue
            if gap < 0:
                values[gap] = value
                continue
            if gap:
                values += [None] * gap
                self._check_size(blanks := blanks + gap, sheet)
            values.append(value)
        while rows and not rows[-1]:
            rows.pop()
        return sum(map(len, rows))

    def _check_size(self, cells: int, sheet: str) -> None:
        if cells > MOST_CELLS_A_SHEET:
            cause = f"The sheet {sheet} spans more than {MOST_CELLS_A_SHEET:,} cells."
            raise self._package.fault(cause, "Clear the cells that lie far from its table.")

    def _add_values(
        self, row: Element, number: int, values: list[Cell], marks: Marks, formulas: list[tuple[int, int]]
    ) -> None:
        column, (_, formats, struck) = 0, self._styles
        for cell in row:
            reference = cell.get("r")
            column = column_number(reference.rstrip("0123456789")) if reference else column + 1
            if len(cell) and (value := self._value(cell)) is not None:
                if column > len(values):
                    values += [None] * (column - len(values))
                values[column - 1] = value
                style = cell.get("s", "0")
                if style in formats:
                    marks.formats[number, column] = formats[style]
                if style in struck:
                    marks.struck.add((number, column))
                if len(cell) > 1 and cell.find("{*}f") is not None:
                    formulas.append((number, column))

    def _value(self, cell: Element) -> Cell:
        kind, stored, is_formula = cell.get("t"), None, False
        for child in cell:
            tag = child.tag if isinstance(child.tag, str) else ""
            if tag.endswith("}v"):
                stored = child.text or ""
            elif tag.endswith("}is"):
                return _rich_text(child) or None
            elif tag.endswith("}f"):
                is_formula = True
        if not stored:
            gave_empty_text = kind == "str" and stored is not None
            return Uncalculated() if is_formula and not gave_empty_text else None
        if kind is None or kind == "n":
            return self._date(float(stored)) if cell.get("s", "0") in self._styles[0] else float(stored)
        if kind == "s":
            return self._shared_strings[int(stored)] or None
        if kind == "b":
            return stored in ("1", "true")
        if kind == "e":
            return CellError(stored)
        if kind == "d" and (span := _SPAN.fullmatch(stored)):
            days, hours, minutes, seconds = (float(part or 0) for part in span.groups())
            return self._date(days + hours / 24 + minutes / 1440 + seconds / 86400)
        if kind == "d":
            return datetime.fromisoformat(stored if "-" in stored else f"{self._epoch:%Y-%m-%d}T{stored}")
        return _unescaped(stored)

    def _date(self, serial: float) -> Cell:
        try:
            return self._epoch + timedelta(days=serial)
        except (OverflowError, ValueError):
            return CellError("########")

    @cached_property
    def _shared_strings(self) -> list[str]:
        parts = self._package.related(self._workbook, "sharedStrings")
        return [_rich_text(item) for part in parts for item in self._package.xml(part).iterfind("{*}si")]

    @cached_property
    def _styles(self) -> tuple[set[str], dict[str, str], set[str]]:
        """The date styles, the number formats that have a meaning, and the strike-through styles."""
        dates, formats, struck = set(), {}, set()
        for part in self._package.related(self._workbook, "styles"):
            root = self._package.xml(part)
            is_date, codes = dict.fromkeys(_BUILT_IN_DATES, True), dict(_BUILT_IN)
            for entry in root.iterfind("{*}numFmts/{*}numFmt"):
                codes[number := int(entry.attrib["numFmtId"])] = code = entry.get("formatCode", "")
                is_date[number] = any(letter in _LITERALS.sub("", code.lower()) for letter in "dmyhs")
            strikes = {
                str(index)
                for index, font in enumerate(root.iterfind("{*}fonts/*"))
                if any(line.get("val") not in ("0", "false") for line in font.iterfind("{*}strike"))
            }
            for index, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
                if is_date.get(number := int(style.get("numFmtId", 0))):
                    dates.add(str(index))
                if says_something(codes.get(number, "")):
                    formats[str(index)] = codes[number]
                if style.get("fontId") in strikes:
                    struck.add(str(index))
        return dates, formats, struck


def _is_placeholder(value: Cell) -> bool:
    return value == Uncalculated() or (type(value) is float and value == 0)


def _rich_text(item: Element) -> str:
    """The runs of a string, without its phonetic guides."""
    if len(item) == 1 and not len(item[0]):
        return _unescaped(item[0].text or "")
    runs = [run for run in item.iter("{*}t") if next(run.iterancestors("{*}rPh"), None) is None]
    return _unescaped("".join(run.text or "" for run in runs))


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    text = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
