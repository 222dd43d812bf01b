"""Colours, cell formats and the set-up that every sheet shares."""

from __future__ import annotations

from typing import Any

from xlsxwriter.format import Format
from xlsxwriter.workbook import Workbook
from xlsxwriter.worksheet import Worksheet

from jcap_xl.results.freshness.banners import INCOMPLETE, OUT_OF_DATE, UNPROVEN, UP_TO_DATE
from jcap_xl.results.layout_types import Style

NAVY, BLUE, TEAL, AMBER, RED = "#17365D", "#2F6DB5", "#1B8A84", "#E39B2D", "#B5382F"
INK, GREY, RULE, MIST, WHITE = "#1F2933", "#5F6B7A", "#D5DBE3", "#EEF2F7", "#FFFFFF"
PALE_BLUE, PALE_GREEN, PALE_AMBER, PALE_RED = "#CFE0F4", "#E3F2EA", "#FDEBC8", "#FFC4BD"
DARK_GREEN, DARK_AMBER, DARK_RED = "#1E6B45", "#7A4B00", "#9C1006"

LAST_ROW = 1_048_576
A4 = 9

Look = dict[str, Any]

TITLE: Look = {"font_size": 18, "bold": True, "font_color": NAVY}
CAPTION: Look = {"font_color": GREY, "valign": "top"}
FOOTNOTE: Look = {"font_size": 9, "italic": True, "font_color": GREY}
HEADING: Look = {"bold": True, "font_color": NAVY}
HEADER: Look = {"bold": True, "font_color": WHITE, "bg_color": NAVY}
UNSEEN: Look = {"num_format": ";;;"}
RULED: Look = {"bottom": 1, "bottom_color": RULE}
TOTAL: Look = {"bold": True, "bg_color": MIST}
MARKED: Look = {"bold": True, "font_color": DARK_AMBER, "bg_color": PALE_AMBER}
ALARM: Look = {"bold": True, "font_color": DARK_RED, "bg_color": PALE_RED}
ALL_WELL: Look = {"font_color": DARK_GREEN, "bg_color": PALE_GREEN}


def _number(code: str) -> Look:
    # Shrinking to fit is what keeps #### away, however large the case.
    return {"num_format": code, "align": "right", "shrink": True}


WHOLE_NUMBER = '#,##0_ ;-#,##0_ ;"–"_ ;@_ '
LOOKS: dict[Style, Look] = {
    Style.NAME: {"align": "left", "indent": 1, "shrink": True},
    Style.TEXT: {"align": "left", "indent": 1, "text_wrap": True},
    Style.CENTRED: {"align": "center", "shrink": True},
    Style.LINK: {"align": "center", "font_color": BLUE, "underline": 1},
    Style.ANY: _number("General_ ;-General_ ;0_ ;@_ "),
    Style.COUNT: _number(WHOLE_NUMBER),
    Style.DAYS: _number("0_ "),
    Style.TENTHS: _number('#,##0.0_ ;-#,##0.0_ ;"–"_ ;@_ '),
    Style.SIGNED: _number('+#,##0_ ;-#,##0_ ;"–"_ ;@_ '),
    Style.MARGIN: _number('"±"#,##0_ ;;"–"_ ;@_ ') | {"font_color": GREY},
    Style.MONEY: _number(WHOLE_NUMBER),
    Style.RATE: _number('#,##0.00_ ;-#,##0.00_ ;"–"_ ;@_ '),
    Style.SHARE: _number("0.0%_ "),
    Style.CHANGE: _number('+0.0%_ ;-0.0%_ ;"–"_ ;@_ '),
    Style.PRECISE_SHARE: _number("0.000%_ ;-0.000%_ ;0%_ ;@_ "),
    Style.SECONDS: _number('#,##0.0" s"_ '),
}


class Styles:
    """Makes a workbook's formats from looks, later ones overriding earlier."""

    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook

    def cell(self, *looks: Look, **more: Any) -> Format:
        merged = {"font_color": INK, "valign": "vcenter"}
        for look in (*looks, more):
            merged |= look
        if merged.get("indent"):
            merged.setdefault("align", "left")
        return self.workbook.add_format(merged)

    def when(self, sheet: Worksheet, cells: str, condition: str, *looks: Look) -> None:
        """`condition` is written for the first of the `cells`. The first rule that holds is the one used."""
        merged = {key: value for look in looks for key, value in look.items()}
        rule = {"type": "formula", "criteria": f"={condition}", "stop_if_true": True}
        sheet.conditional_format(cells, rule | {"format": self.workbook.add_format(merged)})

    def colour_banner(self, sheet: Worksheet, cells: str, banner: str) -> None:
        def begins(text: str) -> str:
            return f'LEFT({banner},{len(text)})="{text}"'

        self.when(sheet, cells, begins(UP_TO_DATE), ALL_WELL)
        self.when(sheet, cells, begins(UNPROVEN), MARKED | {"bold": False})
        self.when(sheet, cells, f"OR({begins(OUT_OF_DATE)},{begins(INCOMPLETE)})", ALARM)


def set_up(sheet: Worksheet, tab_colour: str, *, landscape: bool = True) -> None:
    """Prints one page wide and as many long as it takes."""
    sheet.hide_gridlines(2)
    sheet.set_tab_color(tab_colour)
    sheet.set_paper(A4)
    if landscape:
        sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_margins(left=0.5, right=0.5, top=0.5, bottom=0.7)
    sheet.set_footer("&L&8&F: &A&R&8Page &P of &N")
    sheet.set_row(0, 34)
    sheet.set_row(1, 20)
