"""The look of the sheets that Baseline fills."""

from __future__ import annotations

from jcap_xl.results import layout
from jcap_xl.results.layout import BANNER_ROW, BRIDGE_CHART_COLUMN, BRIDGE_END_ROW, BRIDGE_ROW
from jcap_xl.results.layout_types import LEFT, ResultSheet, RowMark, Style
from jcap_xl.template.sheets import charts
from jcap_xl.template.sheets import styles as s
from jcap_xl.template.sheets.canvas import Canvas, frame, header_look, letter, marked
from jcap_xl.template.sheets.plan_results import headline
from jcap_xl.template.sheets.styles import LOOKS

SHARE_COLUMN, TEXT_COLUMN = LEFT + 4, LEFT + 5
# Sentences run on from the first column, which therefore must not shrink them.
LABEL = LOOKS[Style.NAME] | {"shrink": False}


def baseline(canvas: Canvas) -> None:
    last = layout.BASELINE.width
    _stacked(canvas, layout.BASELINE, BRIDGE_END_ROW + 1)
    canvas.sheet.fit_to_pages(1, 1)
    headline(canvas, last)
    canvas.looks[layout.TILE_ROW + 1, SHARE_COLUMN]["num_format"] = "0%"
    canvas.look(BRIDGE_ROW, LEFT, LEFT, header_look(Style.NAME))
    canvas.look(BRIDGE_ROW, LEFT + 1, LEFT + 1, header_look(Style.MONEY))
    canvas.look(BRIDGE_ROW, BRIDGE_CHART_COLUMN, BRIDGE_CHART_COLUMN, s.HEADING, {"indent": 2})
    canvas.height(BRIDGE_ROW, 22)
    first = BRIDGE_ROW + 1
    steps = f"{letter(LEFT)}{first}:{letter(LEFT + 1)}{BRIDGE_END_ROW}"
    for mark, look in ((RowMark.TOTAL, s.TOTAL), (RowMark.FLOW, {"font_color": s.GREY}), (RowMark.PLAIN, {})):
        canvas.styles.when(canvas.sheet, steps, marked(mark, first), s.RULED, look)
    rows, columns = range(first, BRIDGE_END_ROW + 1), range(BRIDGE_CHART_COLUMN, last + 1)
    chart = charts.bridge(canvas.styles.workbook)
    canvas.chart(chart, "From the profit as sailed to the plan's", rows, columns, indent=14, row_points=27)


def details(canvas: Canvas) -> None:
    _stacked(canvas, layout.BASELINE_DETAILS, layout.NOTE_ROW + 1)


def _stacked(canvas: Canvas, sheet: ResultSheet, top: int) -> None:
    """All tables have a label, three figures, a share, a remark and a link."""
    last = sheet.width
    frame(canvas, sheet, last, landscape=False)
    canvas.column(LEFT, 33, LABEL)
    canvas.column(LEFT + 1, 15, LOOKS[Style.MONEY], SHARE_COLUMN - 1)
    canvas.column(SHARE_COLUMN, 12, LOOKS[Style.SHARE] | {"num_format": '0.0%_ ;-0.0%_ ;"–"_ ;@_ '})
    canvas.column(TEXT_COLUMN, 62, LOOKS[Style.NAME])
    canvas.column(last, 7, LOOKS[Style.LINK])
    canvas.sheet.freeze_panes(BANNER_ROW, 0)
    is_verdict = f"AND(COLUMN()>={SHARE_COLUMN},COLUMN()<{last},{marked(RowMark.DECISION, top)})"
    for condition, look in (
        (marked(RowMark.HEADER, top), s.HEADER),
        (marked(RowMark.TOTAL, top), s.TOTAL | s.RULED),
        (is_verdict, s.MARKED | s.RULED | {"bold": False}),
        (f"OR({marked(RowMark.PLAIN, top)},{marked(RowMark.DECISION, top)})", s.RULED),
        (f"AND(COLUMN()={LEFT},{marked(RowMark.HEADING, top)})", s.HEADING),
        (marked(RowMark.FLOW, top), {"font_color": s.GREY}),
    ):
        canvas.when(top, LEFT, last, condition, look)
