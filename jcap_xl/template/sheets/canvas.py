"""Tools for formatting result sheets. JCAP later writes only values, so formats fill whole columns."""

from __future__ import annotations

from xlsxwriter.chart import Chart
from xlsxwriter.utility import xl_range

from jcap_xl.books.addresses import column_letters as letter
from jcap_xl.books.book import Block, Formula, by_row_column
from jcap_xl.results import layout
from jcap_xl.results.layout import BANNER_ROW
from jcap_xl.results.layout_types import LEFT, ResultSheet, ResultTable, RowMark, Style
from jcap_xl.template.sheets import styles as s
from jcap_xl.template.sheets.styles import LOOKS, Look, Styles

MARGIN_WIDTH, GAP_WIDTH = 2, 2.5


class Canvas:
    """A worksheet being formatted. Rows and columns count from 1, as in the layout."""

    def __init__(self, styles: Styles, name: str) -> None:
        self.styles = styles
        self.sheet = styles.workbook.add_worksheet(name)
        self.looks: dict[tuple[int, int], Look] = {}
        self.widths: dict[int, float] = {}

    def column(self, column: int, width: float, look: Look, last: int | None = None) -> None:
        self.sheet.set_column(column - 1, (last or column) - 1, width, self.styles.cell(look))
        self.widths |= dict.fromkeys(range(column, (last or column) + 1), width)

    def look(self, row: int, first: int, last: int, *looks: Look) -> None:
        """Give cells a look of their own, in place of their column's."""
        for column in range(first, last + 1):
            self.looks[row, column] = {key: value for look in looks for key, value in look.items()}

    def height(self, row: int, points: float) -> None:
        self.sheet.set_row(row - 1, points)

    def when(self, row: int, first: int, last: int, condition: str, *looks: Look) -> None:
        """A conditional format from `row` to the foot of the sheet."""
        self.styles.when(
            self.sheet, xl_range(row - 1, first - 1, s.LAST_ROW - 1, last - 1), condition, *looks
        )

    def chart(
        self, chart: Chart, text: str, rows: range, columns: range, indent: int = 0, row_points: int = 18
    ) -> None:
        """Fill a range of cells, fixing the height of its rows."""
        for row in rows:
            self.height(row, row_points)
        width = sum(int(self.widths[column] * 7 + 0.5) + 5 for column in columns) - indent - 2
        chart.set_size({"width": width, "height": len(rows) * row_points * 4 // 3 - 2})
        place = {"x_offset": indent, "object_position": 1, "description": text}
        self.sheet.insert_chart(rows[0] - 1, columns[0] - 1, chart, place)

    def write(self, blocks: list[Block]) -> None:
        values = {
            (block.row + row - 1, block.column + column - 1): value
            for block in blocks
            for (row, column), value in by_row_column(block.rows).items()
        }
        for row, column in sorted({*values, *self.looks}):
            value = values.get((row, column))
            look = self.styles.cell(self.looks[row, column]) if (row, column) in self.looks else None
            if isinstance(value, Formula):
                self.sheet.write_formula(row - 1, column - 1, value.text, look, value.value)
            else:
                self.sheet.write(row - 1, column - 1, value, look)


def frame(canvas: Canvas, declared: ResultSheet, last: int, *, landscape: bool = True) -> None:
    """The margin, title, caption and banner, which reaches to column `last`."""
    s.set_up(canvas.sheet, s.BLUE, landscape=landscape)
    canvas.column(1, MARGIN_WIDTH, s.UNSEEN)
    canvas.look(layout.TITLE_ROW, LEFT, LEFT, s.TITLE)
    canvas.look(layout.CAPTION_ROW, LEFT, LEFT, s.CAPTION)
    canvas.look(BANNER_ROW, LEFT, last, {"font_size": 10, "bg_color": s.MIST})
    canvas.look(layout.NOTE_ROW, LEFT, LEFT, s.FOOTNOTE, {"valign": "top"})
    canvas.height(layout.NOTE_ROW, 18)
    canvas.height(BANNER_ROW, 20)
    canvas.styles.colour_banner(canvas.sheet, f"B{BANNER_ROW}:{letter(last)}{BANNER_ROW}", f"$B${BANNER_ROW}")
    for row, column in declared.labels:
        canvas.look(row, column, column, s.HEADING)
    canvas.sheet.ignore_errors({"number_stored_as_text": f"A1:IV{s.LAST_ROW}"})
    canvas.sheet.set_selection(0, LEFT - 1, 0, LEFT - 1)


def header_look(style: Style) -> Look:
    align = LOOKS[style]["align"]
    return s.HEADER | {
        "align": align,
        "indent": int(align == "left"),
        "text_wrap": True,
        "num_format": "General;;;@_ ",
    }


def table(canvas: Canvas, declared: ResultTable, header_lines: int = 1, *, filtered: bool = False) -> None:
    for column, (_, style, width) in enumerate(declared.columns, declared.column):
        canvas.column(column, width, LOOKS[style])
        canvas.look(declared.row, column, column, header_look(style), {"valign": "top"} if filtered else {})
    if declared.last_plain_column < declared.last_column:
        _voyage_headers(canvas, declared)
    if declared.column > LEFT:
        canvas.column(declared.column - 1, GAP_WIDTH, {})
    # Filter buttons get a line to themselves.
    canvas.height(declared.row, 5 + 15 * (header_lines + filtered))
    if filtered:
        canvas.sheet.autofilter(
            declared.row - 1, declared.column - 1, s.LAST_ROW - 1, declared.last_column - 1
        )
    canvas.sheet.repeat_rows(declared.row - 1)


def _voyage_headers(canvas: Canvas, declared: ResultTable) -> None:
    """Format the voyage headers, which are coloured only once they are written."""
    row, first = declared.row, declared.last_plain_column + 1
    for column in range(first, declared.last_column + 1):
        del canvas.looks[row, column]["bg_color"]
        canvas.looks[row, column]["font_color"] = s.NAVY
    cells = f"{letter(first)}{row}:{letter(declared.last_column)}{row}"
    canvas.styles.when(canvas.sheet, cells, f'{letter(first)}{row}<>""', s.HEADER)


def cell(declared: ResultTable, header: str, offset: int = 0) -> str:
    """A column's first cell, for a condition that runs down the table."""
    return f"${letter(declared.column_of(header))}{declared.row + 1 + offset}"


def rule_rows(
    canvas: Canvas,
    declared: ResultTable,
    *marks: tuple[str, Look],
    group_start: str | None = None,
    filled: str = "",
) -> None:
    """A line under each row, a darker one above each group, and the look of the first mark that holds.

    `filled` tells a row of the table from what stands below it, if its first cell does not.
    LibreOffice applies one rule to a cell, so each combination is spelt out.
    """
    first = declared.row + 1
    span = first, declared.column, declared.last_column
    filled = filled or f'${letter(declared.column)}{first}<>""'
    if declared.last_plain_column < declared.last_column:
        filled += f',{letter(declared.column)}${declared.row}<>""'
    for condition, look in (*marks, ("TRUE", {})):
        if group_start:
            top = {"top": 1, "top_color": s.GREY}
            canvas.when(*span, f"AND({filled},{group_start},{condition})", s.RULED, top, look)
        canvas.when(*span, f"AND({filled},{condition})", s.RULED, look)


def marked(mark: RowMark, row: int) -> str:
    return f'$A{row}="{mark.value}"'
