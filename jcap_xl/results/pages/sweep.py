"""The Sweep sheet: the paper's Fig. 3, Table 7 and Table 8."""

from __future__ import annotations

import textwrap
from collections import Counter, defaultdict

import jcap_model
from jcap_model.case import WEEKDAYS
from jcap_model.case.partner_records import BUY
from jcap_model.network.checks.voyages import estimate_note
from jcap_model.plan import Plan
from jcap_model.plan.decisions import KINDS
from jcap_model.words import percent
from jcap_xl.results import layout
from jcap_xl.results.cargo_kinds import with_kind
from jcap_xl.results.layout_types import RowMark
from jcap_xl.results.page import Page, records
from jcap_xl.results.pages.chart_data import SWEEP_CURVES
from jcap_xl.results.voyages import ship_in_words

LINE_LENGTH = 160
MOST_RATES = 20


def sweep_page(sweep: jcap_model.Sweep, low: float | None, high: float | None) -> Page:
    page = Page(layout.SWEEP)
    for index, (source, row) in enumerate(layout.SWEEP_LEVELS.items()):
        page.append(RowMark.PLAIN if index else RowMark.HEADER, row.header, *sweep.table[source])
    _append_decisions(page, sweep)
    _append_rates(page, sweep)

    page.append_heading("Where decisions change")
    sentences = sweep.changes()
    sentences += [f"No plan at ρ = {percent(level)}. {error}" for level, error in sweep.failures.items()]
    for sentence in (*sentences, estimate_note(_nearest(sweep, 0).case)):
        for line in textwrap.wrap(sentence, LINE_LENGTH):
            page.append_sentence(line)

    _append_flows(page, _nearest(sweep, low or 0), _nearest(sweep, high or 1))
    points = [
        (percent(level.confidence), level.spot_carried, level.spot_offered - level.spot_carried, level.profit)
        for level in sweep.table.itertuples()
    ]
    page.hidden.append(SWEEP_CURVES.block(points))
    return page


def _append_decisions(page: Page, sweep: jcap_model.Sweep) -> None:
    """A service has a row for its number of ships and its weekday only if some level chooses one."""
    chosen: dict[str, dict[float, object]] = defaultdict(dict)
    shared = {each.service for each in _nearest(sweep, 0).case.services if each.our_ships}
    for decision in ("ship_type", "ships", "departure_day"):
        for level, plan in sweep.plans.items():
            for choice in plan.choices:
                value = ship_in_words(choice) if decision == "ship_type" else getattr(choice, decision)
                whose = ", with partners'" * (decision == "ships" and choice.service in shared)
                chosen[f"{choice.service}: {decision.replace('_', ' ')}{whose}"][level] = value or "none"
    for level, plan in sweep.plans.items():
        for deal in plan.case.slot_deals:
            label = f"{deal.deal}: slots {'bought' if deal.side == BUY else 'sold'}"
            chosen[label][level] = dict(plan.slot_deals).get(deal.deal, 0)
        for customer, is_taken in plan.tenders:
            chosen[f"{customer}: tender"][level] = "taken" if is_taken else "declined"
    for label, by_level in chosen.items():
        if set(by_level.values()) != {"none"} or label.endswith("ship type"):
            page.append(RowMark.DECISION, label, *map(by_level.get, sweep.levels))


def _append_rates(page: Page, sweep: jcap_model.Sweep) -> None:
    first = _nearest(sweep, 0)
    if not first.spot_rates:
        return
    rates = sweep.spot_rates.pivot(index="lane", columns="confidence", values="spot_rate")
    teu = first.lanes["spot_carried"]
    largest = teu[teu.index.isin(rates.index)].nlargest(MOST_RATES).index
    for lane, *by_level in rates.reindex(largest, columns=sweep.levels).itertuples():
        page.append(RowMark.DECISION, f"{first.case.lanes[lane].key.in_words('→')}: spot rate", *by_level)
    if len(rates) > MOST_RATES:
        page.append_sentence(
            f"These are the {MOST_RATES} lanes with most spot cargo, of {len(rates):,} priced."
        )


def _nearest(sweep: jcap_model.Sweep, wanted: float) -> Plan:
    """The plan whose level is closest to the one asked for. The table's heading names it."""
    return min(sweep.plans.values(), key=lambda plan: abs(plan.confidence - wanted))


def _append_flows(page: Page, low: Plan, high: Plan) -> None:
    # For each kind of cargo, the TEU on each path, by column.
    paths: dict[str, dict[tuple, Counter]] = {kind: defaultdict(Counter) for kind in KINDS}
    for side, plan in enumerate((low, high)):
        for flow in records(plan.allocation) + records(plan.empties.assign(kind="empty", day=None)):
            ends = flow["origin"], flow["destination"]
            teu = paths[flow["kind"]][flow.get("lane", -1), *ends, with_kind(flow, flow["path"])]
            teu.update({(side, flow["day"]): flow["teu"], (side, "Week"): flow["teu"]})
    used = {*low.allocation["day"], *high.allocation["day"]}
    days = [*(day for day in WEEKDAYS if day in used), "Week"]
    columns = [(side, day) for side in (0, 1) for day in days]
    levels = percent(low.confidence), percent(high.confidence)

    page.put(*layout.SWEEP_FLOW_OFFSET, len(days))
    page.append_heading(
        f"TEU on each path at ρ = {levels[0]} and at ρ = {levels[1]}, by day of collection, "
        "with changes marked (the paper's Table 8)"
    )
    page.append(RowMark.HEADER, "Path", "Cargo", *(f"{day} {levels[side]}" for side, day in columns))
    for kind, by_path in paths.items():
        rows = [(RowMark.FLOW, key[-1], by_path[key]) for key in sorted(by_path)]
        for mark, label, teu in [*rows, (RowMark.TOTAL, "All paths", sum(by_path.values(), Counter()))]:
            cells = (None if kind == "empty" and day != "Week" else teu[side, day] for side, day in columns)
            page.append(mark, label, kind.title(), *cells)
