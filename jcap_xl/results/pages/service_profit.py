"""The Service profit sheet: each service's profit and loss, and what a change to it would do."""

from __future__ import annotations

from typing import Any

import pandas as pd

from jcap_model.case.records import alternatives
from jcap_model.plan import Plan
from jcap_model.plan.accounts import REVENUE_LINES
from jcap_xl.results import layout
from jcap_xl.results.layout_types import LEFT, RowMark
from jcap_xl.results.page import Page, records
from jcap_xl.results.voyages import (
    HELD_FIXED,
    NO_FIGURE,
    WHAT_IFS,
    estimate_alert,
    has_voyages,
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


def service_page(plan: Plan, what_ifs: pd.DataFrame | None) -> Page:
    table, is_plain = layout.SERVICE_RESULTS, not has_voyages(plan.case)
    accounts = plan.service_accounts
    accounts = accounts.assign(Revenue=accounts[list(REVENUE_LINES)].sum(axis=1))
    services = services_of(plan).merge(accounts, on="service")
    changes = _why_idle(plan) | ({} if what_ifs is None else what_ifs_shown(what_ifs))
    untried = dict.fromkeys(WHAT_IFS, NO_FIGURE) | {"note": "Not worked out. Solve again."}
    rows = [row | changes.get(row["service"], untried) for row in records(services)]

    summed = ["ships", "fuel_tonnes", "co2_tonnes", *accounts.columns[1:]]
    totals = [{"service": "All services", **services[summed].sum()}]
    if penalties := plan.profit_lines["Shortfall penalties"]:
        totals.append({"service": "Shortfall penalties", "Profit": penalties})
        totals.append({"service": "Profit on the Summary", "Profit": plan.profit})
    page = Page(layout.SERVICE_PROFIT, is_plain=is_plain)
    page.fill(table, (dict.fromkeys(table.sources) | row for row in (*rows, *totals)))
    marks = [RowMark.PLAIN] * len(rows) + [RowMark.TOTAL, RowMark.PLAIN, RowMark.TOTAL][: len(totals)]
    for number, mark in enumerate(marks, table.row + 1):
        page.put(number, 1, mark.value)
    page.put(layout.SERVICE_ALERT_ROW, LEFT, estimate_alert(plan))

    page.append_heading("How to read it")
    for sentence in (*SHARING, NOT_A_SAVING, *(() if is_plain else HOW_CHANGED)):
        page.append_sentence(sentence)
    return page


def _why_idle(plan: Plan) -> dict[str, dict[str, Any]]:
    sailing = {choice.service for choice in plan.choices if choice.ship_type}
    notes: dict[str, dict[str, Any]] = {}
    for members in alternatives(plan.case):
        names = [service.service for service in members]
        instead = next((f"{name} sails instead." for name in names if name in sailing), "Left out.")
        notes |= {name: {"note": instead} for name in names if name not in sailing}
    return notes
