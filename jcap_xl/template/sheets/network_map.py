"""The look of the Map sheet. Its picture comes with each solve."""

from __future__ import annotations

from jcap_xl.results.layout import BANNER_ROW, MAP, MAP_NOTE
from jcap_xl.results.layout_types import LEFT
from jcap_xl.template.sheets import styles as s
from jcap_xl.template.sheets.canvas import Canvas, frame

AS_WIDE_AS_THE_PICTURE = 166


def map_sheet(canvas: Canvas) -> None:
    frame(canvas, MAP, LEFT, landscape=False)
    note = {"bold": True, "font_color": s.DARK_AMBER, "text_wrap": True, "valign": "top"}
    canvas.column(LEFT, AS_WIDE_AS_THE_PICTURE, note)
    canvas.height(MAP_NOTE[0], 30)
    canvas.sheet.freeze_panes(BANNER_ROW, 0)
    # A page break would cut through the picture.
    canvas.sheet.fit_to_pages(1, 1)
