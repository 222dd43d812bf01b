"""The sheets that give a plan in detail: Schedule, Capacity, Allocation and Empties."""

from __future__ import annotations

import math
from typing import Any

import pandas as pd

from jcap_model.case import WEEKDAYS
from jcap_model.network.room import SLOT
from jcap_model.plan import Plan
from jcap_model.plan.decisions import PARTNERS
from jcap_model.words import listed
from jcap_xl.results import layout
from jcap_xl.results.cargo_kinds import KIND_HEADER, has_kinds, names_kinds, with_kind
from jcap_xl.results.layout_types import LEFT
from jcap_xl.results.page import Page, records
from jcap_xl.results.pages.chart_data import LEG_LOADS
from jcap_xl.results.profit_lines import cost_notes
from jcap_xl.results.voyages import has_partners, has_voyages, in_whole_slots, interval_in_words, services_of

LONGEST_CHART_LABEL = 24
NO_ROOM = "No room"
MILES_FROM = {"typed": "Calls", "table": "Distances", "estimate": "Estimate"}


def schedule_page(plan: Plan) -> Page:
    calls = (call | _week_in_port(call) for call in records(plan.schedule))
    page, services = Page(layout.SCHEDULE).fill(layout.CALLS, calls), records(services_of(plan))
    if rarer := _rarer_sailings(plan):
        page.put(layout.CAPTION_ROW, LEFT, layout.SCHEDULE.caption.replace(", every week", ""))
        page.notes.append(rarer)
    if theirs := [each["service"] for each in services if each["ship_type"] == PARTNERS]:
        page.notes.append(f"On partners' ships: {listed(theirs)}.")
    if plan.case.feeders:
        page.notes.append("Feeders are on the Partners sheet.")
    return page


def _rarer_sailings(plan: Plan) -> str:
    services = plan.services
    return " ".join(
        f"Sailing {interval_in_words(weeks)}: {listed(list(names))}."
        for weeks, names in services[services["interval_weeks"] > 1].groupby("interval_weeks")["service"]
    )


def _week_in_port(call: dict[str, Any]) -> dict[str, str | None]:
    first, days = WEEKDAYS.index(call["arrival"]), call["departure_day"] - call["arrival_day"]
    week = {day: "in port" if (index - first) % 7 < days else None for index, day in enumerate(WEEKDAYS)}
    return week | {call["arrival"]: "Arr"} | {call["departure"]: "Dep" if days % 7 else "Arr, Dep"}


def capacity_page(plan: Plan) -> Page:
    # A fleet stands beside its first leg alone, so that the column adds up.
    fleets = services_of(plan)[["service", "ship_type", "ships"]].assign(call=1)
    legs = plan.legs.merge(fleets, on=["service", "call"], how="left")
    legs = in_whole_slots(legs)
    has_room = legs["capacity"] > 0
    legs = legs.assign(
        utilisation=legs["utilisation"].where(has_room),
        full=legs["full"].map({True: "Full"}).astype(object).where(has_room, NO_ROOM),
        miles_from=legs["miles_from"].map(MILES_FROM),
    )
    if further := [limit for limit in ("tonne", "plug") if f"{limit}_limit" in legs]:
        page = Page(layout.CAPACITY).fill(layout.LEGS, _with_limits(legs, further))
        page.notes.append("Full names a full leg's tightest limit. Tonnes and plugs are on the right.")
    else:
        is_plain, last = not has_voyages(plan.case), layout.LEGS.column_of("Knots")
        page = Page(layout.CAPACITY, is_plain=is_plain, last_column=last).fill(layout.LEGS, legs)
    if has_partners(plan.case):
        page.notes.append("Ships and capacity are ours alone, after any slots bought or sold.")
    if rarer := _rarer_sailings(plan):
        page.notes.append(f"{rarer} Load and capacity are an average week's, in whole TEU.")
    heading, charted = _legs_to_chart(plan, bool(further))
    page.put(5, LEFT, heading)
    points = [(_label(leg), leg.contract, leg.spot, leg.empty, _free_slots(leg)) for leg in charted]
    page.hidden.append(LEG_LOADS.block(points))
    return page


def _with_limits(legs: pd.DataFrame, further: list[str]) -> pd.DataFrame:
    tightest = (legs["tightest"].str.title() + "s").where(legs["load"] > 0)
    legs = legs.assign(
        tightest=tightest, full=legs["full"].mask(legs["full"] == "Full", tightest.fillna("Full"))
    )
    for limit in further:
        most = legs[f"{limit}_limit"]
        legs[f"{limit}_share"] = (legs[f"{limit}s"] / most).where((most > 0) & (most < math.inf))
        legs[f"{limit}_limit"] = most.astype(object).where(most < math.inf, "no limit")
    return legs.reindex(columns=layout.LEGS.sources)


def _free_slots(leg: Any) -> float:
    """So many that the bar is as full as the tightest limit."""
    return (leg.capacity if leg.tightest == SLOT else leg.load / leg.tightest_share) - leg.load


def _legs_to_chart(plan: Plan, has_further_limits: bool) -> tuple[str, list[Any]]:
    legs, slots = plan.legs, LEG_LOADS.slots
    which = "each leg"
    if len(legs) > slots:
        which = "the fullest leg of each service"
        legs = legs.loc[legs.groupby("service", sort=False)["tightest_share"].idxmax()]
    if len(legs) > slots:
        which = f"the fullest leg of each of the {slots} busiest services"
        legs = legs.nlargest(slots, "load").sort_index()
    heading = f"Load against {'the tightest limit' if has_further_limits else 'capacity'} on {which}"
    heading += " (● marks a full leg)" + ". Free slots are for more of the same cargo." * has_further_limits
    return heading, list(legs.itertuples())


def _label(leg: Any) -> str:
    """Short enough to leave the bars their room."""
    label = f"{leg.service}: {leg.from_port}–{leg.to_port}"
    if len(label) > LONGEST_CHART_LABEL:
        label = f"{leg.service}, leg {leg.call}"
    if len(label) > LONGEST_CHART_LABEL:
        # The end of a name is often what tells it from its neighbours.
        half = LONGEST_CHART_LABEL // 2
        label = f"{label[: half - 1]}…{label[-half:]}"
    limit = f" ({leg.tightest}s)" * (leg.tightest != SLOT)
    return f"● {label}{limit}" if leg.full else label


def allocation_page(plan: Plan) -> Page:
    """One row for each kind of cargo on each path, with the weekdays side by side. Empties come last."""
    flows = plan.allocation
    week = {day: flows["teu"].where(flows["day"] == day, 0) for day in WEEKDAYS}
    flows = flows.assign(cost=flows["teu"] * flows["unit_cost"], **week)
    # Paths that read alike may change ship at different calls of a port, and so wait differently.
    alike = ["lane", "origin", "destination", "kind", "path", "transshipment_wait"]
    laden = flows.groupby(alike, as_index=False).agg(
        **{name: (name, "sum") for name in (*WEEKDAYS, "teu", "cost", "margin")},
        box_type=("box_type", "first"),
        customer=("customer", "first"),
        least_wait=("origin_wait", "min"),
        most_wait=("origin_wait", "max"),
        fastest=("transit_days", "min"),
        slowest=("transit_days", "max"),
    )
    laden = laden.assign(kind=laden["kind"].map(str.title), unit_cost=laden["cost"] / laden["teu"])
    empties = plan.empties.assign(kind="Empty", margin=-plan.empties["cost"]).reindex(columns=laden.columns)
    page, rows = Page(layout.ALLOCATION), records(laden) + records(empties)
    if names_kinds(plan.case):
        page.put(layout.PATHS.row - 1, layout.PATHS.column_of("Path"), KIND_HEADER)
        rows = [row | {"path": with_kind(row, row["path"])} for row in rows]
    page.fill(layout.PATHS, rows)
    page.notes += cost_notes(plan)
    return page


def empties_page(plan: Plan) -> Page:
    page = Page(layout.EMPTIES).fill(layout.BALANCES, plan.ports)
    page.fill(layout.MOVES, map(_in_boxes, records(plan.empties)))
    leased = plan.boxes["leased"].sum() if plan.case.box_types else 0
    if has_kinds(plan.case):
        page.notes.append(f"{leased:,.0f} TEU are leased, and not brought back." * bool(leased))
        page.notes.append("The Boxes sheet has each box type, the leases, and each port's moves.")
    if plan.empties.empty:
        reason = "none are needed" if plan.case.settings.balance_empties else "Balance empties is off"
        page.put(layout.MOVES.row - 1, layout.MOVES.column, f"Moves: {reason}")
    return page


def _in_boxes(move: dict[str, Any]) -> dict[str, Any]:
    if not isinstance(move["box_type"], str):
        return move
    return move | {"path": f"{round(move['boxes'], 2):,g} × {with_kind(move, move['path'])}"}
