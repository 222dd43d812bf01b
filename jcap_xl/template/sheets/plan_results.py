"""The look of the sheets that Solve fills."""

from __future__ import annotations

from jcap_model.plan.decisions import IDLE
from jcap_xl.results import layout
from jcap_xl.results.layout import BANNER_ROW
from jcap_xl.results.layout_types import LEFT, ResultTable, RowMark, Style
from jcap_xl.results.pages.plan_details import MILES_FROM, NO_ROOM
from jcap_xl.results.voyages import NO_FIGURE
from jcap_xl.template.sheets import charts
from jcap_xl.template.sheets import styles as s
from jcap_xl.template.sheets.canvas import (
    GAP_WIDTH,
    Canvas,
    cell,
    frame,
    header_look,
    letter,
    marked,
    rule_rows,
    table,
)
from jcap_xl.template.sheets.styles import LOOKS

LABEL = LOOKS[Style.NAME]
ALERT = {"bold": True, "font_color": s.DARK_AMBER}
FAINT = {"font_color": "#8894A3"}
SUBTOTALS = ("Revenue", "Costs", "Profit", "All containers")


def summary(canvas: Canvas) -> None:
    last = layout.SUMMARY.width
    frame(canvas, layout.SUMMARY, last, landscape=False)
    table(canvas, layout.DECISIONS)
    canvas.sheet.repeat_rows(BANNER_ROW - 1)
    rule_rows(canvas, layout.DECISIONS, (f'{cell(layout.DECISIONS, "Ship type")}="{IDLE}"', FAINT))
    canvas.column(last - 2, GAP_WIDTH, {})
    canvas.column(last - 1, 28, LABEL)
    canvas.column(last, 16, LOOKS[Style.MONEY])
    canvas.sheet.freeze_panes(BANNER_ROW, 0)
    headline(canvas, last)

    for row, first, end in ((layout.ACCOUNT_ROW, 2, 3), (layout.VOLUME_ROW, 2, 6), (layout.VOLUME_ROW, 8, 9)):
        canvas.look(row, first, first, header_look(Style.NAME))
        canvas.look(row, first + 1, end, header_look(Style.MONEY))
        canvas.height(row, 20)
    for figure in layout.ACCOUNT + layout.VOLUMES + layout.RUN:
        row, column = figure.row, figure.column
        band = s.RULED | (s.TOTAL if figure.label in SUBTOTALS else {})
        if figure.label == "Profit":
            band |= {"bg_color": s.PALE_BLUE, "font_color": s.NAVY}
        canvas.look(row, column - 1, column - 1, LABEL, band)
        canvas.look(row, column, column, LOOKS[figure.style], band)
        if figure in layout.VOLUMES:
            canvas.look(row, column + 1, column + 2, LOOKS[Style.COUNT], band)
            canvas.look(row, column + 3, column + 3, LOOKS[Style.SHARE], band)
    rows = range(layout.ACCOUNT_ROW, layout.ACCOUNT[-1].row + 1)
    chart = charts.waterfall(canvas.styles.workbook)
    canvas.chart(chart, "From revenue down to profit", rows, range(4, last + 1), indent=14, row_points=21)

    # The gain over today and the further lines of the profit show only when there are any.
    top = layout.DECISION_ROW
    label, amount = (f"${letter(column)}{top}" for column in (last - 1, last))
    totals = (layout.GAIN[-1].label, layout.SAILING_IN_ALL, layout.AS_IN_ACCOUNT)
    is_total = ",".join(f'{label}="{total}"' for total in totals)
    for condition, look in ((f"ISTEXT({amount})", s.HEADER), (f"OR({is_total})", s.TOTAL), ("TRUE", {})):
        canvas.when(top, last - 1, last, f'AND({label}<>"",{condition})', s.RULED, look)
    for name, (sheet, row, column) in layout.KEY_FIGURES.items():
        canvas.styles.workbook.define_name(name, f"={sheet}!${letter(column)}${row}")


def headline(canvas: Canvas, last: int) -> None:
    """A row of tiles, and below them a claim and an alert."""
    row = layout.TILE_ROW
    canvas.height(row, 22)
    canvas.height(row + 1, 32)
    tile = {"bg_color": s.MIST, "align": "left", "indent": 1, "shrink": True}
    small, large = (
        {"font_size": 10, "valign": "bottom"},
        {"bold": True, "font_size": 15, "num_format": "#,##0"},
    )
    canvas.look(row, LEFT, last, tile, small, {"font_color": s.GREY})
    canvas.look(row + 1, LEFT, last, tile, large, {"font_color": s.NAVY})
    canvas.look(row, LEFT, LEFT, tile, small, s.HEADER, {"bold": False})
    canvas.look(row + 1, LEFT, LEFT, tile, large, s.HEADER, {"font_size": 22})
    canvas.look(layout.GAIN_ROW, LEFT, LEFT, {"bold": True, "font_color": s.TEAL, "valign": "bottom"})
    canvas.height(layout.GAIN_ROW, 19)
    canvas.height(layout.ALERT_ROW, 19)
    canvas.look(layout.ALERT_ROW, LEFT, LEFT, ALERT)


def service_profit(canvas: Canvas) -> None:
    services = layout.SERVICE_RESULTS
    first, profit = services.row + 1, services.column_of("Profit")
    frame(canvas, layout.SERVICE_PROFIT, services.last_plain_column)
    table(canvas, services, header_lines=2)
    canvas.look(layout.SERVICE_ALERT_ROW, LEFT, LEFT, ALERT, {"valign": "top"})
    canvas.height(services.row - 1, 20)
    canvas.sheet.freeze_panes(services.row, LEFT)
    # Sentences run on from the first column, which therefore must not shrink them.
    canvas.column(LEFT, services.columns[0].width, LABEL | {"shrink": False})
    canvas.column(profit, services.columns[profit - LEFT].width, LOOKS[Style.MONEY] | {"bold": True})
    # A long note runs on too. Wrapped, it would need a taller row than JCAP can ask for.
    canvas.column(services.last_column, services.columns[-1].width, LABEL | {"shrink": False, "font_size": 9})
    canvas.when(first, LEFT, LEFT, marked(RowMark.HEADING, first), s.HEADING)
    canvas.when(first, LEFT, LEFT, f'$A{first}=""', {"font_color": s.GREY})
    is_header = f'AND({marked(RowMark.HEADER, first)},{letter(LEFT)}${services.row}<>"")'
    canvas.when(first, LEFT, services.last_column, is_header, s.HEADER)
    here, is_change = f"{letter(LEFT)}{first}", f"COLUMN()>={services.column_of('One ship more')}"
    rule_rows(
        canvas,
        services,
        (marked(RowMark.TOTAL, first), s.TOTAL),
        (f'OR({cell(services, "Ship type")}="{IDLE}",{here}="{NO_FIGURE}")', FAINT),
        (f"AND(COLUMN()={profit},N({here})<0)", {"font_color": s.RED}),
        (f"AND({is_change},N({here})>=0.5)", s.MARKED),
        filled=f"OR({marked(RowMark.PLAIN, first)},{marked(RowMark.TOTAL, first)})",
    )


def schedule(canvas: Canvas) -> None:
    calls = layout.CALLS
    frame(canvas, layout.SCHEDULE, calls.last_column)
    table(canvas, calls, header_lines=2)
    canvas.height(calls.row - 1, 6)
    canvas.sheet.freeze_panes(calls.row, 0)
    monday = calls.column_of("Mon")
    in_week = f"COLUMN()>={monday}"
    here = f"{letter(calls.column)}{calls.row + 1}"
    rule_rows(
        canvas,
        calls,
        (f'AND({in_week},RIGHT({here},3)="Dep")', {"bg_color": s.BLUE, "font_color": s.WHITE, "bold": True}),
        (f'AND({in_week},{here}<>"")', {"bg_color": s.PALE_BLUE, "font_color": s.NAVY}),
        *_service_names(calls, "Call"),
        group_start=f"{cell(calls, 'Call')}=1",
    )


def _service_names(declared: ResultTable, counter: str) -> list[tuple[str, s.Look]]:
    """Bold on a service's first row, and faint on the rest."""
    named = f"COLUMN()={declared.column}"
    return [(f"AND({named},{cell(declared, counter)}=1)", s.HEADING), (named, FAINT)]


def capacity(canvas: Canvas) -> None:
    legs = layout.LEGS
    frame(canvas, layout.CAPACITY, legs.last_plain_column)
    table(canvas, legs)
    canvas.sheet.freeze_panes(BANNER_ROW, 0)
    canvas.look(5, LEFT, LEFT, s.HEADING)
    chart = charts.leg_loads(canvas.styles.workbook)
    canvas.chart(
        chart, "Load against capacity", range(6, legs.row - 1), range(LEFT, legs.last_plain_column + 1)
    )
    scale = {"min_type": "num", "min_value": 0, "max_type": "num", "max_value": 1}
    bar = {"type": "data_bar", "bar_color": "#A9C6EA", "bar_solid": True, "bar_no_border": True, **scale}
    for used in (legs.column_of(f"{limit} used") - 1 for limit in ("Slots", "Tonnes", "Plugs")):
        canvas.sheet.conditional_format(legs.row, used, s.LAST_ROW - 1, used, bar)
    in_leg = f"COLUMN()>={legs.column_of('Leg')},COLUMN()<={legs.last_plain_column}"
    in_voyage = f"COLUMN()>{legs.last_plain_column},COLUMN()<={legs.column_of('Knots')}"
    estimated = f'AND({cell(legs, "Miles from")}="{MILES_FROM["estimate"]}",{in_voyage})'
    rule_rows(
        canvas,
        legs,
        (f'AND({cell(legs, "Full")}="{NO_ROOM}",{in_leg})', FAINT),
        (f'AND({cell(legs, "Full")}<>"",{in_leg})', s.MARKED),
        (estimated, {"italic": True, "font_color": s.DARK_AMBER}),
        *_service_names(legs, "Leg"),
        group_start=f"{cell(legs, 'Leg')}=1",
    )


def allocation(canvas: Canvas) -> None:
    paths = layout.PATHS
    frame(canvas, layout.ALLOCATION, paths.last_column)
    table(canvas, paths, header_lines=2, filtered=True)
    canvas.sheet.freeze_panes(paths.row, 0)
    week = paths.column_of("Week")
    canvas.column(week, paths.columns[week - LEFT].width, LOOKS[Style.COUNT] | {"bold": True})
    cargo, kind = f"COLUMN()={paths.column_of('Cargo')}", cell(paths, "Cargo")
    new_lane = ",".join(f"{cell(paths, end)}<>{cell(paths, end, -1)}" for end in ("Origin", "Destination"))
    rule_rows(
        canvas,
        paths,
        (f'AND({cargo},{kind}="Spot")', {"font_color": s.TEAL}),
        (f'AND({cargo},{kind}="Empty")', {"font_color": s.DARK_AMBER}),
        group_start=f"OR({new_lane})",
    )


def lanes(canvas: Canvas) -> None:
    results = layout.LANE_RESULTS
    frame(canvas, layout.LANES, results.last_column)
    table(canvas, results, header_lines=2, filtered=True)
    canvas.sheet.freeze_panes(results.row, 0)
    canvas.height(results.row - 1, 20)
    for column, (_, style, _) in enumerate(results.columns, results.column):
        canvas.look(results.row - 1, column, column, LOOKS[style], s.TOTAL)
    here = f"{letter(results.column)}{results.row + 1}"
    lost = ",".join(f"COLUMN()={results.column_of(name)}" for name in ("Contract shortfall", "Spot rejected"))
    rule_rows(
        canvas,
        results,
        (f"AND(OR({lost}),N({here})>0)", s.MARKED),
        (f"N({here})<0", {"font_color": s.RED}),
    )
    _advised_rates(canvas)


def _advised_rates(canvas: Canvas) -> None:
    """Nothing of this shows unless a lane has an elasticity."""
    rates = layout.ADVISED_RATES
    first, totals = rates.column, rates.row - 1
    table(canvas, rates, header_lines=3)
    for column in range(first, rates.last_column + 1):
        canvas.looks[rates.row, column]["valign"] = "top"
    canvas.look(layout.TITLE_ROW, first, first, s.TITLE)
    for row in range(layout.CAPTION_ROW, totals):
        canvas.look(row, first, first, s.CAPTION)
    cells = f"{letter(first)}{totals}:{letter(rates.last_column)}{totals}"
    canvas.styles.when(canvas.sheet, cells, f'${letter(first)}{totals}<>""', s.TOTAL)
    advice = ",".join(f"COLUMN()={rates.column_of(name)}" for name in ("Advised rate ($/TEU)", "Change"))
    rule_rows(
        canvas,
        rates,
        (f"AND(OR({advice}),{cell(rates, 'Change')}>0)", {"bold": True, "font_color": s.TEAL}),
        (f"AND(OR({advice}),{cell(rates, 'Change')}<0)", {"bold": True, "font_color": s.DARK_AMBER}),
    )


def empties(canvas: Canvas) -> None:
    balances = layout.BALANCES
    frame(canvas, layout.EMPTIES, layout.MOVES.last_column)
    for each in layout.EMPTIES.tables:
        table(canvas, each, header_lines=2)
    canvas.sheet.freeze_panes(balances.row, 0)
    surplus, in_column = cell(balances, "Surplus"), f"COLUMN()={balances.column_of('Surplus')}"
    rule_rows(
        canvas,
        balances,
        (f"AND({in_column},{surplus}>0)", {"bold": True, "font_color": s.TEAL}),
        (f"AND({in_column},{surplus}<0)", {"bold": True, "font_color": s.RED}),
    )
    rule_rows(canvas, layout.MOVES)
