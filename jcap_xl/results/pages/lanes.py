"""The Lanes sheet: what each lane carries and earns, and beside that the advice on spot rates."""

from __future__ import annotations

import math
from typing import Any

from jcap_model.analysis.prices.repricing import ESTIMATES, HELD_FIXED, Repricing, rate_table
from jcap_model.case.lane_key import LaneKey
from jcap_model.plan import Plan
from jcap_xl.results import layout
from jcap_xl.results.cargo_kinds import KIND_HEADER, names_kinds, with_kind
from jcap_xl.results.page import Page, records
from jcap_xl.results.profit_lines import cost_notes
from jcap_xl.results.voyages import NO_FIGURE


def lanes_page(plan: Plan, repricing: Repricing | None = None) -> Page:
    table = layout.LANE_RESULTS
    page, rows = Page(layout.LANES, is_plain=not plan.spot_rates), map(_with_remarks, records(plan.lanes))
    if names_kinds(plan.case):
        tenders = {name: "tender" if is_taken else "tender declined" for name, is_taken in plan.tenders}
        notes = (tenders.get(lane.customer or "") if lane.tender else None for lane in plan.case.lanes)
        page.fill(
            table,
            (
                row | {"note": with_kind(row, row["note"] or note)}
                for row, note in zip(rows, notes, strict=True)
            ),
        )
        page.put(table.row - 1, table.last_column, KIND_HEADER)
    else:
        page.fill(table, rows)
    page.notes += cost_notes(plan)
    totals = _with_remarks(plan.lanes.drop(columns=list(LaneKey._fields)).sum().to_dict())
    for column, source in enumerate(table.sources, table.column):
        if source in totals and source != "note":
            page.put(table.row - 1, column, totals[source])
    if plan.spot_rates:
        _put_rates(page, repricing or Repricing(total=None, lanes=rate_table(plan)))
        if names_kinds(plan.case):
            page.put(table.row - 1, layout.ADVISED_RATES.last_column, KIND_HEADER)
    return page


def _with_remarks(lane: dict[str, Any]) -> dict[str, Any]:
    offered, carried = (lane[f"contract_{what}"] + lane[f"spot_{what}"] for what in ("offered", "carried"))
    note = "Shortfall" if lane["contract_shortfall"] else "Unserved" if offered and not carried else None
    return lane | {"unit_margin": lane["margin"] / carried if carried else None, "note": note}


def _put_rates(page: Page, repricing: Repricing) -> None:
    table, lanes = layout.ADVISED_RATES, repricing.lanes
    gains = [NO_FIGURE if math.isnan(gain) else gain for gain in lanes["gain"]]
    notes = [with_kind(lane, "Estimate" * lane["estimated"]) for lane in records(lanes)]
    page.fill(table, lanes.assign(gain=gains, note=notes))
    totals = {
        source: lanes[source].sum() for source in ("typed_spot_offered", "spot_offered", "spot_carried")
    }
    totals |= {"origin": "All at once", "gain": NO_FIGURE if repricing.total is None else repricing.total}
    page.put(table.row - 1, table.column, *map(totals.get, table.sources))
    page.put(layout.TITLE_ROW, table.column, "Advised spot rates")
    sentences = *HELD_FIXED, ESTIMATES * bool(lanes["estimated"].any())
    for row, sentence in enumerate(sentences, layout.CAPTION_ROW):
        page.put(row, table.column, sentence)
