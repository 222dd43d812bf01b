"""The tables that a solve prints after its plan: those of the Service profit, Partners and Boxes sheets."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from jcap_model import Plan
from jcap_model.words import money_format
from jcap_xl.results.pages import boxes
from jcap_xl.results.pages.partners import SHARE_COLUMN, WORD_COLUMNS, sections
from jcap_xl.results.voyages import HELD_FIXED, WHAT_IFS, what_ifs_shown

if TYPE_CHECKING:
    import pandas as pd

    from jcap_model import PartnerValues


def services_in_words(plan: Plan, what_ifs: pd.DataFrame | None) -> str:
    """Every service that sails, and every feeder. Only our own ships have what-ifs."""
    own = plan.service_accounts.set_index("service")["Profit"]
    own = own.drop([choice.service for choice in plan.choices if not choice.sails])
    knots = plan.services.set_index("service")["speed"].dropna()
    money, tried = money_format(own.abs().max()), {} if what_ifs is None else what_ifs_shown(what_ifs)
    rows = [["", "Own profit", "Knots", *WHAT_IFS.values(), ""]]
    for name in map(str, own.index):
        shown = tried.get(name, {})
        changes = (shown.get(what_if, "") for what_if in WHAT_IFS)
        figures = (each if isinstance(each, str) else f"{each:+{money}}" for each in changes)
        speed = f"{knots[name]:.1f}" if name in knots else ""
        rows.append([name, format(own[name], money), speed, *figures, shown.get("note", "")])
    if not tried:
        return "\n".join(_aligned([[*row[:2], ""] for row in rows]))
    last_three = "  The last three are changes in the network's profit a week."
    return "\n".join([*_aligned(rows), last_three, f"  {HELD_FIXED}"])


def partners_in_words(plan: Plan, values: PartnerValues | None) -> str:
    lines = []
    for section in sections(plan, values):
        rows = [
            [_shown(cell, is_share=at == SHARE_COLUMN) for at, cell in enumerate(row)]
            for row in (section.headers, *section.rows, section.total_row())
        ]
        lines += ["", *_aligned(rows, WORD_COLUMNS), *(f"  {each}" for each in section.sentences)]
    return "\n".join(lines)


def boxes_in_words(plan: Plan) -> str:
    """Each box type and each port in all, without the second column, which says only that."""
    lines = []
    for section in (boxes.by_box_type(plan), boxes.port_moves(plan)):
        rows = [[section.headers[0], *section.headers[2:], ""]]
        for name, _, *figures in (*section.rows, section.total_row()):
            rows.append([name, *(f"{figure:,.1f}".removesuffix(".0") for figure in figures), ""])
        lines += ["", f"  {section.heading}", *_aligned(rows), *(f"  {each}" for each in section.sentences)]
    return "\n".join(lines)


def _shown(cell: Any, is_share: bool) -> str:
    if cell is None or isinstance(cell, str):
        return cell or ""
    whole = "z,.0f" if abs(cell) >= 1000 or cell % 1 == 0 else "z,.2f"
    return "" if math.isnan(cell) else format(cell, ".1%" if is_share else whole)


def _aligned(rows: list[list[str]], word_columns: int = 1) -> list[str]:
    """Words to the left and figures to the right. Each row ends with a note."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    sides = [*"<" * word_columns, *">" * (len(widths) - word_columns - 1), "<"]
    formats = [f"{side}{width or ''}" for side, width in zip(sides, widths, strict=True)]
    return ["  ".join(["", *map(format, row, formats)]).rstrip() for row in rows]
