"""The native charts. Each reads a fixed range of the hidden chart sheet, and is headed by a cell."""

from __future__ import annotations

from typing import Any

from xlsxwriter.chart import Chart
from xlsxwriter.workbook import Workbook

from jcap_xl.results.layout import CHART_DATA
from jcap_xl.results.pages import chart_data
from jcap_xl.results.pages.chart_data import HEADER_ROW, ChartRange
from jcap_xl.template.sheets.styles import AMBER, BLUE, GREY, INK, NAVY, RED, RULE, TEAL, WHITE, Look

FONT = {"size": 9, "color": INK}
SLANTED = FONT | {"size": 8, "rotation": -45}
GRIDLINES = {"visible": True, "line": {"color": "#E6EAF0", "width": 0.75}}
MONEY = '[>=1000000]#,##0.0#,,"M";[<=-1000000]-#,##0.0#,,"M";#,##0'
SIGNED = "+#,##0;-#,##0;0"
CONFIDENCE, PROFIT = "Confidence level ρ", "Profit a week ($)"
PALE_TEAL, PALE_GREY = "#8CC9C5", "#A9B4C2"


def waterfall(workbook: Workbook) -> Chart:
    chart = _columns(workbook, chart_data.WATERFALL, (None, TEAL, RED, RED, NAVY), gap=45)
    chart.set_x_axis(_label_axis(num_font=FONT | {"size": 8}))
    chart.set_y_axis(_value_axis("", MONEY))
    chart.set_legend({"none": True})
    return chart


def bridge(workbook: Workbook) -> Chart:
    """Its bars may start above 0, so it has no scale, and each label has its amount."""
    colours = None, NAVY, TEAL, TEAL, RED, RED, PALE_GREY, PALE_GREY
    chart = _columns(workbook, chart_data.BRIDGE, colours, gap=45)
    chart.set_x_axis(_label_axis(num_font=FONT | {"rotation": 360}))
    chart.set_y_axis({"visible": False, "major_gridlines": {"visible": False}})
    chart.set_legend({"none": True})
    return chart


def leg_loads(workbook: Workbook) -> Chart:
    chart = _columns(workbook, chart_data.LEG_LOADS, (NAVY, TEAL, AMBER, RULE), gap=12)
    chart.set_x_axis(_label_axis(num_font=SLANTED))
    chart.set_y_axis(_value_axis("TEU", "#,##0"))
    return chart


def histogram(workbook: Workbook) -> Chart:
    chart = _columns(workbook, chart_data.HISTOGRAM, (BLUE,), gap=8)
    chart.set_x_axis(_label_axis(PROFIT, num_font=SLANTED))
    chart.set_y_axis(_value_axis("Weeks", "General"))
    chart.set_legend({"none": True})
    return chart


def sweep_curves(workbook: Workbook) -> Chart:
    data = chart_data.SWEEP_CURVES
    chart = _columns(workbook, data, (PALE_TEAL, RULE), gap=10)
    profit = workbook.add_chart({"type": "line"})
    profit.add_series(_series(data, 2) | _line(NAVY, "circle") | {"y2_axis": True})
    profit.set_y2_axis(_value_axis(PROFIT, MONEY) | {"major_gridlines": {"visible": False}})
    chart.combine(profit)
    chart.set_x_axis(_label_axis(CONFIDENCE, num_font=FONT))
    chart.set_y_axis(_value_axis("Spot TEU a week", "#,##0") | {"min": 0})
    chart.show_blanks_as("span")
    return chart


def risk_curves(workbook: Workbook) -> Chart:
    lines = [_line(NAVY, "circle"), _line(TEAL, "diamond"), _line(RED, "triangle", "dash")]
    lines.append(_line(AMBER, "square", "round_dot"))
    chart = _chart(workbook, {"type": "line"}, chart_data.RISK_CURVES, lines)
    chart.set_x_axis(_label_axis(CONFIDENCE, num_font=SLANTED))
    chart.set_y_axis(_value_axis(PROFIT, MONEY))
    chart.show_blanks_as("span")
    return chart


def setups(workbook: Workbook) -> Chart:
    """Each point is a series, as only a series' name can label it from a cell in every spreadsheet."""

    def cells(data: ChartRange, first: int, last: int) -> Look:
        keys = enumerate(("name", "categories", "values"), data.column - 1)
        return {key: [CHART_DATA, HEADER_ROW + first, at, HEADER_ROW + last, at] for at, key in keys}

    chart = _chart(workbook, {"type": "scatter", "subtype": "straight_with_markers"}, chart_data.FRONTIER, [])
    line = {"name": "Frontier", "line": {"color": PALE_TEAL, "width": 1.25}, "marker": {"type": "none"}}
    chart.add_series(cells(chart_data.FRONTIER, 0, chart_data.FRONTIER.slots - 1) | line)
    for slot in range(chart_data.SETUP_POINTS.slots):
        colour, shape, side = {0: (AMBER, "diamond", "below"), 1: (GREY, "square", "above")}.get(
            slot, (TEAL, "circle", "above")
        )
        look = {"marker": _line(colour, shape)["marker"] | {"size": 9}, "line": {"none": True}}
        label = {"series_name": True, "position": side, "font": FONT}
        chart.add_series(cells(chart_data.SETUP_POINTS, slot, slot) | look | {"data_labels": label})
    plain = {"label_position": "low", "line": {"color": GREY}, "major_tick_mark": "none"}
    chart.set_x_axis(
        _value_axis("Worst tenth, against the plan's ($ a week): safer to the right", SIGNED) | plain
    )
    chart.set_y_axis(_value_axis("Mean, against the plan's ($ a week)", SIGNED) | plain)
    chart.set_legend({"none": True})
    return chart


def _columns(workbook: Workbook, data: ChartRange, colours: tuple[str | None, ...], gap: int) -> Chart:
    fills = [{"color": colour} if colour else {"none": True} for colour in colours]
    looks = [{"fill": fill, "border": {"none": True}, "gap": gap} for fill in fills]
    return _chart(workbook, {"type": "column", "subtype": "stacked"}, data, looks)


def _line(colour: str, marker: str, dash: str = "solid") -> Look:
    paint = {"color": colour}
    return {
        "line": paint | {"width": 2, "dash_type": dash},
        "marker": {"type": marker, "size": 6, "fill": paint, "border": paint},
    }


def _series(data: ChartRange, index: int) -> Look:
    def cells(column: int) -> list[Any]:
        return [CHART_DATA, HEADER_ROW, column, HEADER_ROW + data.slots - 1, column]

    return {
        "name": data.series[index],
        "categories": cells(data.column - 1),
        "values": cells(data.column + index),
    }


def _chart(workbook: Workbook, kind: Look, data: ChartRange, looks: list[Look]) -> Chart:
    chart = workbook.add_chart(kind)
    for index, look in enumerate(looks):
        chart.add_series(_series(data, index) | look)
    chart.set_title({"none": True})
    chart.set_legend({"position": "top", "font": FONT})
    chart.set_chartarea({"border": {"color": RULE}, "fill": {"color": WHITE}})
    chart.show_hidden_data()
    return chart


def _axis(name: str) -> Look:
    return {"name": name, "name_font": FONT | {"bold": False, "color": GREY}} if name else {}


def _label_axis(name: str = "", **more: Any) -> Look:
    plain = {"interval_unit": 1, "label_position": "low", "major_tick_mark": "none", "line": {"color": GREY}}
    return _axis(name) | plain | more


def _value_axis(name: str, numbers: str) -> Look:
    plain = {"num_font": FONT, "line": {"none": True}, "major_gridlines": GRIDLINES}
    return _axis(name) | plain | {"num_format": numbers}
