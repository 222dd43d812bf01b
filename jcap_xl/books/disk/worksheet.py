"""Change some cells of a worksheet's XML.

Rows and cells are kept as the text they came in. That leaves the untouched ones exactly as they were,
and takes a fraction of the time and memory of a tree. The rest of the sheet is a small tree, `frame`.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property
from html import escape
from itertools import chain, repeat

from lxml import etree

from jcap_xl.books.addresses import LAST_COLUMN, LAST_ROW, Area, address, column_letters, column_number
from jcap_xl.books.book import Block, RowColumn
from jcap_xl.books.disk.cell_xml import cell_content
from jcap_xl.books.disk.package import Element, child, parse_xml, tag_like, xml_bytes

_SHEET_DATA = re.compile(r"<((?:[\w.-]+:)?)sheetData\b[^>]*?(/?)>")
_ATTRIBUTE = re.compile(r"""([^\s=]+)\s*=\s*("[^"]*"|'[^']*')""")
_REFERENCE = re.compile(r"""\sr\s*=\s*["']([A-Za-z]+)""")
_STYLE = re.compile(r"""[^>]*?\ss\s*=\s*["'](\d+)""")
_PLAIN_CELL = re.compile(r'<c r="([A-Z]+)\d+"((?: s="\d+")?)(?: t="\w+")?/?>')
_CONTENT = re.compile(r"<(?:[\w.-]+:)?(?:f[\s/>]|v>[^<]|is>)")
_PLAIN_START = re.compile(rb"""(\xef\xbb\xbf)?<(\?xml[^>]*encoding=["']utf-8["']|\w+[\s:>])""", re.IGNORECASE)
_ROWS_GO_HERE = "rows-go-here"


@dataclass(slots=True)
class Row:
    """`attributes` keep their quotation marks. `text` is split into `cells` on the first change."""

    attributes: dict[str, str] = field(default_factory=dict)
    text: str = ""
    cells: dict[int, str] | None = None

    @property
    def style(self) -> str | None:
        has_format = self.attributes.get("customFormat", "")[1:-1] in ("1", "true")
        return self.attributes.get("s", '"0"')[1:-1] if has_format else None

    def forget_fit(self) -> None:
        """Drop an automatic row height, which would clip the new text. Excel then fits the row again."""
        self.attributes.pop("spans", None)
        if self.attributes.get("customHeight", "")[1:-1] not in ("1", "true"):
            self.attributes.pop("ht", None)


class Worksheet:
    def __init__(self, xml: bytes) -> None:
        # Comments, CDATA and other encodings are rare, and a pass through the parser removes them.
        if not _PLAIN_START.match(xml) or b"<!" in xml or xml.find(b"<?", 8) > 0:
            xml = xml_bytes(parse_xml(xml))
        text = xml.decode("utf-8-sig")
        if not (start := _SHEET_DATA.search(text)):
            raise ValueError("a worksheet without sheetData")
        self._prefix = start[1]
        if start[2]:
            self._body, end = "", start.end()
        else:
            close = text.rindex(f"</{self._prefix}sheetData")
            self._body, end = text[start.end() : close], text.index(">", close) + 1
        hole = f"{start[0].rstrip('/>')}>{_ROWS_GO_HERE}</{self._prefix}sheetData>"
        self.frame: Element = parse_xml((text[: start.start()] + hole + text[end:]).encode())
        self.written: list[Area] = []
        self.replaced_formula = False
        self._right = 1
        self._lost_shared_formulas: dict[str, tuple[str, str]] = {}

    def write(self, block: Block) -> Area:
        """Returns the area that may have changed."""
        width = block.width or max(map(len, block.rows), default=0)
        end = block.row + len(block.rows)
        area = Area(
            block.row, block.column, LAST_ROW if block.clear_below else end - 1, block.column + width - 1
        )
        rows, starts = self.rows, self._cell_starts(area) if block.clear_below else []
        usual = set(starts)
        below = [(number, ()) for number in rows if number >= end] if block.clear_below else []
        for number, values in chain(enumerate(block.rows, block.row), below):
            row = rows.get(number) or rows.setdefault(number, Row())
            contents = list(map(cell_content, values, repeat(self._prefix)))
            if starts and len(values) <= width and self._is_replaced_whole(row, usual):
                # Most rows of a long table, and several times quicker than cell by cell.
                at = str(number)
                cells = zip(starts, contents, strict=False)
                row.text = "".join(
                    [f'<c r="{column}{at}"{style}{xml}</c>' for (column, style), xml in cells if xml]
                )
                row.forget_fit()
                self._right = max(self._right, block.column - 1 + len(values))
            else:
                blanks = [None] * (width - len(values)) if block.clear_below else []
                self._put(number, row, block.column, contents + blanks)
        self.written.append(area)
        return area

    def cells(self) -> dict[RowColumn, str]:
        """The XML of every cell, by row and column."""
        return {
            (at, column): xml for at, row in self.rows.items() for column, xml in self._split(row).items()
        }

    def filled(self) -> set[RowColumn]:
        """The cells with a value or a formula, even one that shows nothing."""
        return {ref for ref, xml in self.cells().items() if _CONTENT.search(xml)}

    def merges(self) -> list[Area]:
        return [area for each in self.frame.iter("{*}mergeCell") if (area := Area.parse(each.get("ref")))]

    def style(self, number: int, column: int) -> str:
        row = self.rows.get(number) or Row()
        if xml := self._split(row).get(column):
            return own[1] if (own := _STYLE.match(xml)) else "0"
        return row.style or self._column_styles.get(column, "0")

    def restyle(self, number: int, column: int, style: str) -> None:
        cells = self._split(self.rows.setdefault(number, Row()))
        xml = cells.get(column, f"<{self._prefix}c/>")
        if own := _STYLE.match(xml):
            cells[column] = xml[: own.start(1)] + style + xml[own.end(1) :]
        else:
            cells[column] = re.sub("(?=/?>)", f' s="{style}"', xml, count=1)

    def columns(self) -> dict[int, dict[str, str]]:
        """The width, style and outline of each column that has any."""
        return {
            column: {name: value for name, value in span.items() if name not in ("min", "max")}
            for span in self.frame.iterfind("{*}cols/{*}col")
            for column in range(int(span.attrib["min"]), min(int(span.attrib["max"]), LAST_COLUMN) + 1)
        }

    def set_columns(self, changed: dict[int, dict[str, str]]) -> None:
        columns, spans = self.columns() | changed, child(self.frame, "cols")
        spans.clear()
        for column, look in sorted(columns.items()):
            if look != columns.get(column - 1):
                etree.SubElement(spans, tag_like(spans, "col"), {"min": str(column), **look})
            spans[-1].set("max", str(column))
        vars(self).pop("_column_styles", None)

    def show_rows(self, top: int, bottom: int) -> None:
        for number, row in self.rows.items():
            if top <= number <= bottom:
                row.attributes.pop("hidden", None)
                row.attributes.pop("collapsed", None)
                if float(row.attributes.get("ht", '"1"')[1:-1]) == 0:
                    del row.attributes["ht"]
                    row.attributes.pop("customHeight", None)

    def to_bytes(self) -> bytes:
        if self.written:
            self._rescue_shared_formulas()
            self._widen_dimension()
        body = self._body or "".join(map(self._row_xml, sorted(self.rows)))
        before, _, after = xml_bytes(self.frame).partition(f">{_ROWS_GO_HERE}<".encode())
        return b"".join((before, b">", body.encode(), b"<", after))

    def _cell_starts(self, area: Area) -> list[tuple[str, str]]:
        """Each column's letters, and the style attribute that it gives a new cell."""
        columns = () if self._prefix else range(area.left, area.right + 1)
        styles = ((column, self._column_styles.get(column, "0")) for column in columns)
        return [(column_letters(column), "" if style == "0" else f' s="{style}"') for column, style in styles]

    @staticmethod
    def _is_replaced_whole(row: Row, usual: set[tuple[str, str]]) -> bool:
        """Whether it has nothing to keep: no formula, no format of its own and no cell beyond the block."""
        if row.cells is not None or "<f" in row.text or (row.attributes and row.style):
            return False
        found = _PLAIN_CELL.findall(row.text)
        return len(found) == row.text.count("<c") and usual.issuperset(found)

    def _put(self, number: int, row: Row, left: int, contents: list[str | None]) -> None:
        cells, prefix = self._split(row), self._prefix
        row_style, column_styles = row.style, self._column_styles
        for column, content in enumerate(contents, left):
            style = inherited = row_style or column_styles.get(column, "0")
            if old := cells.pop(column, None):
                style = own[1] if (own := _STYLE.match(old)) else "0"
                if f"<{prefix}f" in old:
                    self._note_replaced_formula(old, address(number, column))
            if content is None and style == inherited:
                continue
            start = f'<{prefix}c r="{column_letters(column)}{number}"' + (
                "" if style == "0" else f' s="{style}"'
            )
            cells[column] = f"{start}/>" if content is None else f"{start}{content}</{prefix}c>"

    @cached_property
    def rows(self) -> dict[int, Row]:
        rows, number = {}, 0
        for text in re.split(rf"<{re.escape(self._prefix)}row\b", self._body)[1:]:
            start, _, rest = text.partition(">")
            attributes = dict(_ATTRIBUTE.findall(start))
            number = int(attributes.pop("r")[1:-1]) if "r" in attributes else number + 1
            cells = "" if start.endswith("/") else rest[: rest.rindex(f"</{self._prefix}row")]
            rows[number] = Row(attributes, cells)
        self._body = ""
        return rows

    def _split(self, row: Row) -> dict[int, str]:
        if row.cells is None:
            row.cells, column = {}, 0
            for text in self._cell_start.split(row.text)[1:]:
                reference = _REFERENCE.search(text, 0, text.index(">"))
                column = column_number(reference[1]) if reference else column + 1
                row.cells[column] = text
            row.text = ""
            row.forget_fit()
        return row.cells

    @cached_property
    def _cell_start(self) -> re.Pattern[str]:
        return re.compile(rf"(?=<{re.escape(self._prefix)}c[\s/>])")

    @cached_property
    def _column_styles(self) -> dict[int, str]:
        return {column: look.get("style", "0") for column, look in self.columns().items()}

    def _row_xml(self, number: int) -> str:
        row, prefix = self.rows[number], self._prefix
        text = row.text
        if row.cells is not None:
            text = "".join(
                self._with_reference(row.cells[column], number, column) for column in sorted(row.cells)
            )
        if text and not row.attributes:
            return f'<{prefix}row r="{number}">{text}</{prefix}row>'
        if not text and all(name.endswith(":dyDescent") for name in row.attributes):
            return ""
        attributes = "".join(f" {name}={value}" for name, value in row.attributes.items())
        return f'<{prefix}row r="{number}"{attributes}>{text}</{prefix}row>'

    def _with_reference(self, cell: str, number: int, column: int) -> str:
        """A cell may leave its place implied by its neighbour, which may now be gone."""
        split = len(self._prefix) + 2
        if cell.startswith(" r=", split) or _REFERENCE.search(cell, 0, cell.index(">")):
            return cell
        return f'{cell[:split]} r="{address(number, column)}"{cell[split:]}'

    def _widen_dimension(self) -> None:
        dimension = self.frame.find("{*}dimension")
        used = {number: row for number, row in self.rows.items() if row.text or row.cells}
        if dimension is not None:
            stated = Area.parse(dimension.get("ref", ""))
            right = max([self._right, *(max(row.cells) for row in used.values() if row.cells)])
            dimension.set(
                "ref", str(Area(1, 1, max(used, default=1), max(right, stated.right if stated else 1)))
            )

    def _note_replaced_formula(self, cell: str, origin: str) -> None:
        self.replaced_formula = True
        formula = self._shared_formula(cell)
        if formula is not None and formula.text:
            self._lost_shared_formulas[formula.get("si")] = (formula.text, origin)

    def _shared_formula(self, cell: str) -> Element | None:
        match = re.search(rf"<{re.escape(self._prefix)}f(\s[^>]*shared[^>]*?)(?:/>|>([^<]*)<)", cell)
        return parse_xml(f"<f{match[1]}>{match[2] or ''}</f>".encode()) if match else None

    def _rescue_shared_formulas(self) -> None:
        """Excel stores a filled formula once, in its first cell. If that went, spell it out in the others."""
        if not self._lost_shared_formulas:
            return
        from openpyxl.formula.translate import Translator

        tag = f"{self._prefix}f"
        for number, row in self.rows.items():
            cells = self._split(row) if row.cells or "shared" in row.text else {}
            for column, cell in cells.items():
                formula = self._shared_formula(cell)
                if formula is not None and formula.get("si") in self._lost_shared_formulas:
                    text, origin = self._lost_shared_formulas[formula.get("si")]
                    moved = Translator(f"={text}", origin).translate_formula(address(number, column))
                    own = f"<{tag}>{escape(moved[1:], quote=False)}</{tag}>"
                    before, after = re.split(rf"<{tag}\s[^>]*>(?:</{tag}>)?", cell, maxsplit=1)
                    cells[column] = before + own + after
        self._lost_shared_formulas.clear()


def blank_sheet(namespace: str) -> bytes:
    view = '<sheetViews><sheetView workbookViewId="0"/></sheetViews>'
    return f'<worksheet xmlns="{namespace}">{view}<sheetData/></worksheet>'.encode()
