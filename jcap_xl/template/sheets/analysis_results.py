"""The look of the sheets that stay hidden until they are used."""

from __future__ import annotations

from jcap_xl.results import layout
from jcap_xl.results.layout import BANNER_ROW, STACK_LABEL_COLUMN
from jcap_xl.results.layout_types import LEFT, ResultSheet, RowMark, Style
from jcap_xl.results.pages.checks import ALL_CLEAR, PROBLEM, WARNING
from jcap_xl.results.pages.partners import IDLE_SHIP, SHARE_COLUMN, WORD_COLUMNS
from jcap_xl.results.pages.tenders import DECLINE, TAKE
from jcap_xl.results.voyages import NO_FIGURE
from jcap_xl.template.sheets import charts
from jcap_xl.template.sheets import styles as s
from jcap_xl.template.sheets.canvas import Canvas, cell, frame, header_look, letter, marked, rule_rows, table
from jcap_xl.template.sheets.styles import LOOKS, Look

# Ten levels, or a five-day week at two levels, fit under the chart.
SWEEP_CHART_END = STACK_LABEL_COLUMN + 13
# A worth of 0 is a finding, where a dash might be taken for no figure.
FINDING = LOOKS[Style.MONEY] | {"num_format": "#,##0_ ;-#,##0_ ;0_ ;@_ "}


def _stack(canvas: Canvas, first_row: int, last: int, *marks: tuple[str, Look], reaches: str = "") -> None:
    """Rows take their look from the mark in column A: where it `reaches`, or as far as they have values."""
    canvas.column(LEFT, 0.4, {})
    canvas.sheet.freeze_panes(BANNER_ROW, 0)
    row = first_row
    canvas.when(row, LEFT, LEFT, marked(RowMark.HEADING, row), s.HEADING)
    label = letter(STACK_LABEL_COLUMN)
    reaches = reaches or f"COUNTA({label}{row}:${letter(last)}{row})>0"
    in_table = f'AND($A{row}<>"",{reaches})'
    headers = (marked(RowMark.HEADER, row), s.HEADER)
    for condition, look in (headers, *marks, (marked(RowMark.TOTAL, row), s.TOTAL), ("TRUE", {})):
        canvas.when(row, STACK_LABEL_COLUMN, last, f"AND({in_table},{condition})", s.RULED, look)


def sweep(canvas: Canvas) -> None:
    first_level, last, top = STACK_LABEL_COLUMN + 1, layout.SWEEP.width, layout.SWEEP_TABLE_ROW
    frame(canvas, layout.SWEEP, SWEEP_CHART_END)
    canvas.column(STACK_LABEL_COLUMN, 48, LOOKS[Style.NAME])
    canvas.column(first_level, 10.5, LOOKS[Style.COUNT], last)
    for row, style in enumerate(layout.SWEEP_LEVEL_STYLES.values(), top):
        # A format on the row would also apply to the mark and the label, so those get their own.
        canvas.sheet.set_row(row - 1, None, canvas.styles.cell(LOOKS[style]))
        canvas.look(row, 1, 1, s.UNSEEN)
        canvas.look(row, STACK_LABEL_COLUMN, STACK_LABEL_COLUMN, LOOKS[Style.NAME])
    here, before = (f"{letter(column)}{top}" for column in (STACK_LABEL_COLUMN, STACK_LABEL_COLUMN - 1))
    offset = f"${letter(layout.SWEEP_FLOW_OFFSET[1])}${layout.SWEEP_FLOW_OFFSET[0]}"
    at_low_level = f"INDEX($A{top}:$Z{top},MAX(1,MIN(26,COLUMN()-{offset})))"
    new_decision = f'COLUMN()>{first_level},{here}<>"",{before}<>"",{here}<>{before}'
    _stack(
        canvas,
        top,
        last,
        (f"AND({marked(RowMark.DECISION, top)},{new_decision})", s.MARKED),
        (
            f"AND({marked(RowMark.FLOW, top)},COLUMN()>{first_level}+{offset},{here}<>{at_low_level})",
            s.MARKED,
        ),
        (f"AND({marked(RowMark.FLOW, top)},COLUMN()>{first_level}+{offset})", {"bg_color": "#F6F8FB"}),
    )
    chart = charts.sweep_curves(canvas.styles.workbook)
    canvas.chart(chart, "Profit and spot TEU against ρ", range(6, top - 2), range(LEFT, SWEEP_CHART_END - 2))


def risk(canvas: Canvas) -> None:
    risks, split = layout.RISKS, layout.RISK_TREND_COLUMN
    frame(canvas, layout.RISK, risks.last_column)
    table(canvas, risks, header_lines=2)
    canvas.sheet.freeze_panes(BANNER_ROW, 0)
    canvas.look(5, LEFT, LEFT, s.HEADING)
    canvas.look(5, split, split, s.HEADING, {"indent": 1})
    rule_rows(canvas, risks)
    workbook, rows = canvas.styles.workbook, range(6, risks.row - 1)
    canvas.chart(charts.histogram(workbook), "Weeks by profit", rows, range(LEFT, split))
    trend = range(split, risks.last_column + 1)
    canvas.chart(
        charts.risk_curves(workbook), "Planned, mean and 5th-percentile profit", rows, trend, indent=10
    )


def setups(canvas: Canvas) -> None:
    first, last, top = STACK_LABEL_COLUMN + 1, layout.SETUPS.width, layout.SETUPS_TABLE_ROW
    frame(canvas, layout.SETUPS, last, landscape=False)
    canvas.column(STACK_LABEL_COLUMN, 37, LOOKS[Style.NAME])
    canvas.column(first, 16, LOOKS[Style.COUNT], last)
    canvas.look(layout.SETUPS_HEADLINE_ROW, LEFT, LEFT, s.HEADING)
    canvas.height(layout.SETUPS_HEADLINE_ROW, 22)
    for row, figure in enumerate(layout.SETUP_FIGURES.values(), top):
        canvas.look(row, first, last, LOOKS[figure.style])
    canvas.look(top + 1, first, last, header_look(Style.COUNT), {"bg_color": s.WHITE})
    canvas.height(top + 1, 32)
    number = f"${letter(layout.SETUPS_PLAN_NUMBER[1])}${layout.SETUPS_PLAN_NUMBER[0]}"
    here, row_of = f"{letter(STACK_LABEL_COLUMN)}{top}", f"${letter(first)}{top}:${letter(last)}{top}"
    is_changed = f"COLUMN()>={first},{here}<>INDEX({row_of},MAX(1,N({number})))"
    _stack(canvas, top, last, (f"AND({marked(RowMark.DECISION, top)},{is_changed})", s.MARKED))
    chart, rows = charts.setups(canvas.styles.workbook), range(layout.SETUPS_HEADLINE_ROW + 1, top - 2)
    canvas.chart(
        chart, "Mean profit against that of the worst tenth", rows, range(LEFT, last + 1), row_points=20
    )


def improve(canvas: Canvas) -> None:
    changes, last = layout.CHANGES, layout.CHANGES.last_column
    frame(canvas, layout.IMPROVE, last, landscape=False)
    table(canvas, changes)
    canvas.sheet.freeze_panes(BANNER_ROW, 0)
    # Sentences start in the column of numbers, and run on across the sheet.
    canvas.column(LEFT, changes.columns[0].width, {"align": "left", "indent": 1})
    # So do the lines beneath a change, which therefore must not shrink.
    canvas.column(LEFT + 1, changes.columns[1].width, LOOKS[Style.NAME] | {"shrink": False})
    canvas.look(changes.row, LEFT, LEFT, header_look(Style.NAME))
    canvas.look(layout.IMPROVE_HEADLINE_ROW, LEFT, LEFT, s.HEADING, {"font_size": 13})
    canvas.height(layout.IMPROVE_HEADLINE_ROW, 26)
    for row, column, style in (figure[2:] for figure in layout.IMPROVE_FIGURES):
        look = s.RULED | (s.TOTAL if style is Style.SIGNED else {})
        canvas.look(row, column - 1, column - 1, LOOKS[Style.NAME], look)
        canvas.look(row, column, column, LOOKS[style], look)
    top, above = changes.row + 1, {"top": 1, "top_color": s.RULE}
    looks: dict[RowMark, Look] = {
        RowMark.DECISION: above,
        RowMark.FLOW: {"font_color": s.GREY},
        RowMark.TOTAL: s.TOTAL | above,
        RowMark.HEADING: s.HEADING,
    }
    for mark, look in looks.items():
        canvas.when(top, LEFT, last, marked(mark, top), look)


def prices(canvas: Canvas, sheet: ResultSheet = layout.PRICES) -> None:
    lanes, legs, ports = sheet.tables
    frame(canvas, sheet, ports.last_column)
    for each in sheet.tables:
        table(canvas, each, header_lines=2)
    canvas.sheet.freeze_panes(lanes.row, 0)
    rejected = f'AND(COLUMN()>={lanes.column_of("Spot TEU rejected")},{cell(lanes, "Why")}<>"")'
    rule_rows(canvas, lanes, (rejected, s.MARKED))
    valuable = (
        f"AND(COLUMN()>={legs.column_of('One more slot')},N({letter(legs.column)}{legs.row + 1})>=0.005)"
    )
    rule_rows(canvas, legs, (valuable, s.MARKED), group_start=f"{cell(legs, 'Leg')}=1")
    rule_rows(canvas, ports)


def cargo_prices(canvas: Canvas) -> None:
    prices(canvas, layout.CARGO_PRICES)


def boxes(canvas: Canvas) -> None:
    first, last, top = STACK_LABEL_COLUMN, layout.BOXES.width, 5
    frame(canvas, layout.BOXES, last)
    canvas.column(first, 13, LOOKS[Style.NAME], first + 1)
    canvas.column(first + 2, 19, LOOKS[Style.COUNT], last - 2)
    canvas.column(last - 1, 13, LOOKS[Style.COUNT], last)
    canvas.when(top, LEFT, LEFT, f'$A{top}=""', {"font_color": s.GREY})
    is_part, tenths = f"COLUMN()<{last},MOD(N({letter(first)}{top}),1)>0", {"num_format": "#,##0.0_ "}
    _stack(
        canvas,
        top,
        last,
        (f"AND({is_part},{marked(RowMark.TOTAL, top)})", s.TOTAL | tenths),
        (f"AND({is_part})", tenths),
    )


def tenders(canvas: Canvas) -> None:
    first, last, top = STACK_LABEL_COLUMN, layout.TENDERS.width, 5
    frame(canvas, layout.TENDERS, last)
    canvas.column(first, 22, LOOKS[Style.NAME])
    canvas.column(first + 1, 11, LOOKS[Style.NAME])
    canvas.column(first + 2, 16, FINDING, last - 3)
    canvas.column(last - 2, 17, FINDING | {"num_format": "#,##0.00_ ;-#,##0.00_ ;0_ ;@_ "}, last - 1)
    canvas.column(last, 28, LOOKS[Style.NAME])
    here = f"{letter(first)}{top}"
    _stack(
        canvas,
        top,
        last,
        (f'{here}="{NO_FIGURE}"', {"font_color": s.GREY}),
        (f'AND(COLUMN()={first + 1},{here}="{TAKE}")', s.ALL_WELL | {"bold": True}),
        (f'AND(COLUMN()={first + 1},{here}="{DECLINE}")', s.MARKED),
        (f"N({here})<0", {"font_color": s.RED}),
        reaches=f'${letter(first)}{top}<>""',
    )


def partners(canvas: Canvas) -> None:
    first, last, top = STACK_LABEL_COLUMN, layout.PARTNERS.width, 5
    frame(canvas, layout.PARTNERS, last)
    canvas.column(first, 17, LOOKS[Style.NAME], first + WORD_COLUMNS - 1)
    canvas.column(first + WORD_COLUMNS, 11, FINDING)
    canvas.column(first + WORD_COLUMNS + 1, 16.5, FINDING, first + SHARE_COLUMN - 1)
    canvas.column(first + SHARE_COLUMN, 14, FINDING | {"num_format": "0.0%_ ;;0.0%_ ;@_ "})
    canvas.column(last, 58, LOOKS[Style.NAME])
    canvas.when(top, LEFT, LEFT, f'$A{top}=""', {"font_color": s.GREY})
    here = f"{letter(first)}{top}"
    _stack(
        canvas,
        top,
        last,
        (f'OR({here}="{NO_FIGURE}",{here}="{IDLE_SHIP}")', {"font_color": s.GREY}),
        (f"AND(COLUMN()={first + SHARE_COLUMN},N({here})>=1)", s.MARKED),
        reaches=f'${letter(first)}{top}<>""',
    )


def compare(canvas: Canvas) -> None:
    last, top = layout.COMPARE.width, 5
    frame(canvas, layout.COMPARE, last)
    canvas.column(STACK_LABEL_COLUMN, 34, LOOKS[Style.NAME])
    canvas.column(STACK_LABEL_COLUMN + 1, 28, LOOKS[Style.NAME])
    canvas.column(last - 2, 30, LOOKS[Style.ANY], last - 1)
    canvas.column(last, 18, LOOKS[Style.SIGNED])
    change = f"AND(COLUMN()={last},N(${letter(last)}{top})"
    # Only the lines of the profit have a change, however many they are.
    is_money, money = f"COLUMN()<{last},ISNUMBER(${letter(last)}{top})", {"num_format": s.WHOLE_NUMBER}
    _stack(
        canvas,
        top,
        last,
        *(
            (f"AND({change}{sign}),{marked(mark, top)})", look | {"font_color": colour})
            for sign, colour in ((">=0.5", s.DARK_GREEN), ("<=-0.5", s.RED))
            for mark, look in ((RowMark.TOTAL, s.TOTAL), (RowMark.PLAIN, {}))
        ),
        (f"AND({is_money},{marked(RowMark.TOTAL, top)})", s.TOTAL | money),
        (f"AND({is_money})", money),
    )


def scenarios(canvas: Canvas) -> None:
    frame(canvas, layout.SCENARIOS, layout.SAVED.last_column)
    table(canvas, layout.SAVED)
    rule_rows(canvas, layout.SAVED)
    canvas.sheet.freeze_panes(layout.SAVED.row, 0)


def imports(canvas: Canvas) -> None:
    text, last, top = STACK_LABEL_COLUMN, layout.IMPORT.width, 5
    frame(canvas, layout.IMPORT, last, landscape=False)
    canvas.column(LEFT, 0.4, {})
    canvas.column(text, 0.8 * layout.IMPORT_TEXT_WIDTH, LOOKS[Style.NAME])
    canvas.column(text + 1, 14, LOOKS[Style.COUNT])
    canvas.column(text + 2, 17, LOOKS[Style.COUNT])
    canvas.column(last, 9, LOOKS[Style.LINK])
    canvas.sheet.freeze_panes(BANNER_ROW, 0)
    canvas.when(top, text, last, marked(RowMark.HEADER, top), s.HEADER)
    canvas.when(top, text, last, marked(RowMark.TOTAL, top), s.TOTAL)
    canvas.when(top, text, last, f'AND($A{top}<>"",LEFT(${letter(text)}{top + 1},1)<>" ")', s.RULED)


def checks(canvas: Canvas) -> None:
    findings = layout.FINDINGS
    frame(canvas, layout.CHECKS, findings.last_column)
    canvas.sheet.set_tab_color(s.RED)
    # Room for three lines where rows are not fitted to their text, as in LibreOffice. Unlike
    # set_default_row, this does not fix the height, so Excel still fits them.
    canvas.sheet.default_row_height = canvas.sheet.original_row_height = 48
    table(canvas, findings)
    canvas.sheet.freeze_panes(findings.row, 0)
    banner = f"B{BANNER_ROW}:{letter(findings.last_column)}{BANNER_ROW}"
    canvas.styles.when(
        canvas.sheet, banner, f'LEFT($B${BANNER_ROW},{len(ALL_CLEAR)})="{ALL_CLEAR}"', s.ALL_WELL
    )
    kind = f"COLUMN()={findings.column},{cell(findings, 'Kind')}"
    rule_rows(canvas, findings, (f'AND({kind}="{PROBLEM}")', s.ALARM), (f'AND({kind}="{WARNING}")', s.MARKED))
