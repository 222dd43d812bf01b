"""The Lanes sheet: what each lane carries and earns, and beside that the advice on spot rates."""

from __future__ import annotations

import math
from typing import Any

from jcap_model.analysis.prices.repricing import ESTIMATES, HELD_FIXED, Repricing, rate_table
from jcap_model.plan import Plan
from jcap_xl.results import layout
from jcap_xl.results.page import Page, records
from jcap_xl.results.profit_lines import cost_notes
from jcap_xl.results.voyages import NO_FIGURE


def lanes_page(plan: Plan, repricing: Repricing | None = None) -> Page:
    table = layout.LANE_RESULTS
    page = Page(layout.LANES, is_plain=not plan.spot_rates).fill(
        table, map(_with_remarks, records(plan.lanes))
    )
    page.notes += cost_notes(plan)
    totals = _with_remarks(plan.lanes.drop(columns=["origin", "destination"]).sum().to_dict())
    for column, source in enumerate(table.sources, table.column):
        if source in totals and source != "note":
            page.put(table.row - 1, column, totals[source])
    if plan.spot_rates:
        _put_rates(page, repricing or Repricing(total=None, lanes=rate_table(plan)))
    return page


def _with_remarks(lane: dict[str, Any]) -> dict[str, Any]:
    offered, carried = (lane[f"contract_{what}"] + lane[f"spot_{what}"] for what in ("offered", "carried"))
    note = "Shortfall" if lane["contract_shortfall"] else "Unserved" if offered and not carried else None
    return lane | {"unit_margin": lane["margin"] / carried if carried else None, "note": note}


def _put_rates(page: Page, repricing: Repricing) -> None:
    table, lanes = layout.ADVISED_RATES, repricing.lanes
    gains = [NO_FIGURE if math.isnan(gain) else gain for gain in lanes["gain"]]
    page.fill(table, lanes.assign(gain=gains, note=lanes["estimated"].map({True: "Estimate"})))
    totals = {
        source: lanes[source].sum() for source in ("typed_spot_offered", "spot_offered", "spot_carried")
    }
    totals |= {"origin": "All at once", "gain": NO_FIGURE if repricing.total is None else repricing.total}
    page.put(table.row - 1, table.column, *map(totals.get, table.sources))
    page.put(layout.TITLE_ROW, table.column, "Advised spot rates")
    sentences = *HELD_FIXED, ESTIMATES * bool(lanes["estimated"].any())
    for row, sentence in enumerate(sentences, layout.CAPTION_ROW):
        page.put(row, table.column, sentence)
