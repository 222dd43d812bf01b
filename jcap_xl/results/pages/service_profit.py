"""The Service profit sheet: each service's profit and loss, and what a change to it would do."""

from __future__ import annotations

from typing import Any

import pandas as pd

from jcap_model.case.records import alternatives
from jcap_model.plan import Plan
from jcap_model.plan.accounts import REVENUE_LINES
from jcap_model.plan.decisions import IDLE
from jcap_xl.results import layout
from jcap_xl.results.layout_types import LEFT, RowMark
from jcap_xl.results.page import Page, records
from jcap_xl.results.profit_lines import other_costs, other_revenues
from jcap_xl.results.voyages import (
    HELD_FIXED,
    NO_FIGURE,
    WHAT_IFS,
    estimate_alert,
    has_partners,
    has_voyages,
    interval_in_words,
    services_of,
    what_ifs_shown,
)

SHARING = (
    "A transshipped box's revenue, handling and storage are shared among its services by the miles on each.",
    "Where miles are not known, days at sea stand in. Slots used is a round trip's mean, weighted alike.",
)
HOW_CHANGED = (f"One ship more, one fewer and dropped are each tried alone. {HELD_FIXED}",)
NOT_A_SAVING = (
    "A service's own profit is not what dropping it would lose, "
    "as its cargo may feed other services or find another way."
)
OUR_PART = (
    "Every figure is ours alone, in an average week. We bear our ships' share of the voyage costs. "
    "Our slots are those of one sailing on its roomiest leg, after any deals."
)
FEEDER, SAILING_AND_OTHER, BY_THE_TEU = "common feeder", "Sailing and other", "Sailing, by TEU-day"


def service_page(plan: Plan, what_ifs: pd.DataFrame | None) -> Page:
    """As on the Summary, Revenue and Sailing take in the lines that have no column."""
    table, is_plain = layout.SERVICE_RESULTS, not has_voyages(plan.case)
    accounts = plan.service_accounts
    lines = list(accounts.columns.drop(["service", "Profit"]))
    costs, revenues = other_costs(lines), other_revenues(lines)
    accounts = accounts.assign(
        Revenue=accounts[[*REVENUE_LINES, *revenues]].sum(axis=1),
        Sailing=accounts[["Sailing", *costs]].sum(axis=1),
        **{BY_THE_TEU: accounts["Sailing"]},
    )
    services = accounts.merge(services_of(plan), on="service", how="left")
    services["ship_type"] = services["ship_type"].astype(object).fillna(FEEDER)
    changes = _why_idle(plan) | ({} if what_ifs is None else what_ifs_shown(what_ifs))
    untried = dict.fromkeys(WHAT_IFS, NO_FIGURE) | {"note": "Not worked out. Solve again."}
    rows = [
        row | changes.get(row["service"], untried if row["ships"] > 0 else {}) for row in records(services)
    ]

    summed = ["ships", "fuel_tonnes", "co2_tonnes", *accounts.columns[1:]]
    in_all = {"service": "All services", **services[summed].sum()}
    marked = [*((RowMark.PLAIN, row) for row in rows), (RowMark.TOTAL, in_all)]
    if unshared := {line: cost for line, cost in plan.profit_lines.items() if cost and line not in lines}:
        marked += [(RowMark.PLAIN, {"service": line, "Profit": cost}) for line, cost in unshared.items()]
        marked.append((RowMark.TOTAL, {"service": "Profit on the Summary", "Profit": plan.profit}))
    page = Page(layout.SERVICE_PROFIT, is_plain=is_plain)
    page.fill(table, (dict.fromkeys(table.sources) | row for _, row in marked))
    for number, (mark, _) in enumerate(marked, table.row + 1):
        page.put(number, 1, mark.value)
    page.put(layout.SERVICE_ALERT_ROW, LEFT, estimate_alert(plan))

    if costs:
        page.put(table.row, table.column_of("Sailing"), SAILING_AND_OTHER)
    sentences = [*SHARING, NOT_A_SAVING, *(() if is_plain else HOW_CHANGED)]
    if costs or revenues or has_partners(plan.case) or (services["interval_weeks"] > 1).any():
        _append_our_part(page, rows, in_all, costs, revenues)
        sentences.insert(0, OUR_PART)
    page.append_heading("How to read it")
    for sentence in sentences:
        page.append_sentence(sentence)
    return page


def _append_our_part(
    page: Page, rows: list[dict[str, Any]], in_all: dict[str, Any], costs: list[str], revenues: list[str]
) -> None:
    """Its names are indented, so that a lookup or a sum by service finds only the row above."""

    def append(mark: RowMark, *values: Any) -> None:
        page.put(len(page.rows) + 1, 1, mark.value, *values)

    lines = ["Sailing", BY_THE_TEU, *costs] * bool(costs) + revenues
    page.append_heading("Our part of each service" + ", and the other lines ($ a week)" * bool(lines))
    headers = ["Service", "Sails", "All ships", "Our share", "Our slots"]
    headers += [SAILING_AND_OTHER if line == "Sailing" else line for line in lines]
    # JCAP cannot ask for a taller row, so each header takes two.
    for words in zip(*(header.rpartition(" ")[::2] for header in headers), strict=True):
        append(RowMark.HEADER, *words)
    for row in (row for row in rows if row["ship_type"] != IDLE):
        part: list[Any] = [FEEDER, None, None, None]
        if (ships := row["all_ships"]) > 0:
            part = [interval_in_words(row["interval_weeks"]), ships, row["ships"] / ships, row["our_slots"]]
        append(RowMark.PLAIN, f" {row['service']}", *part, *map(row.get, lines))
    if lines:
        append(RowMark.TOTAL, "In all", *[None] * 4, *map(in_all.get, lines))


def _why_idle(plan: Plan) -> dict[str, dict[str, Any]]:
    sailing = {choice.service for choice in plan.choices if choice.sails}
    notes: dict[str, dict[str, Any]] = {}
    for members in alternatives(plan.case):
        names = [service.service for service in members]
        instead = next((f"{name} sails instead." for name in names if name in sailing), "Left out.")
        notes |= {name: {"note": instead} for name in names if name not in sailing}
    return notes
