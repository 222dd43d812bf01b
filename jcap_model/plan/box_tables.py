"""Where a plan's boxes go, laden and empty, as tables. Plan's properties document the columns."""

from __future__ import annotations

from collections import Counter
from itertools import product
from typing import TYPE_CHECKING

from jcap_model.case.records import box_of
from jcap_model.network.room import box_types
from jcap_model.plan.accounts import Accounts
from jcap_model.plan.journey import path_in_words
from jcap_model.plan.tables import frame

if TYPE_CHECKING:
    import pandas as pd

STATES = ("laden", "empty")
LIFTS = {"loaded": 1, "discharged": 1, "transshipped": 2}


def _handled(accounts: Accounts) -> Counter[tuple[str, str | None, str, str]]:
    """TEU by port, box type, one of STATES and one of LIFTS."""
    teu: Counter[tuple[str, str | None, str, str]] = Counter()
    for trip in accounts.trips:
        flow, state = trip.flow, STATES[trip.lane is None]
        teu[flow.origin, flow.box_type, state, "loaded"] += flow.teu
        teu[flow.destination, flow.box_type, state, "discharged"] += flow.teu
        for port in trip.journey.ports[1:-1]:
            teu[port, flow.box_type, state, "transshipped"] += flow.teu
    return teu


def ports(accounts: Accounts) -> pd.DataFrame:
    case, rows = accounts.case, []
    teu, boxes = Counter[tuple[str, str, str]](), dict[tuple[str, str, str], float]()
    for (port, box_type, state, how), own in _handled(accounts).items():
        teu[port, state, how] += own
        boxes[port, state, how] = boxes.get((port, state, how), 0.0) + own / box_of(case, box_type).teu
    kinds = list(product(STATES, LIFTS))
    for name in (port.port for port in case.ports):
        imports, exports, *empties = (teu[name, *kind] for kind in product(STATES, ("discharged", "loaded")))
        handled = [boxes.get((name, *kind), 0.0) for kind in kinds]
        moves = sum(LIFTS[how] * count for (_, how), count in zip(kinds, handled, strict=True))
        rows.append((name, imports, exports, imports - exports, *empties, *handled, moves))
    named = " ".join(map("_".join, kinds))
    return frame(rows, f"port laden_in laden_out surplus empties_in empties_out {named} moves")


def boxes(accounts: Accounts) -> pd.DataFrame:
    case, teu, rows = accounts.case, _handled(accounts), []
    leasing = {box_type for box_type, _ in accounts.leased}
    for port, box_type in product((port.port for port in case.ports), box_types(case)):
        ends = [teu[port, box_type, *kind] for kind in product(STATES, ("discharged", "loaded"))]
        if any(ends):
            box, leased = box_of(case, box_type), accounts.leased.get((box_type, port), 0)
            returned = max(0, accounts.surplus[box_type, port]) * (box_type in leasing)
            rows.append((port, box_type, *ends, leased, returned, box.teu, leased * (box.lease_cost or 0.0)))
    return frame(
        rows, "port box_type laden_in laden_out empties_in empties_out leased returned teu_a_box lease_cost"
    )


def empties(accounts: Accounts) -> pd.DataFrame:
    rows = []
    for trip in (trip for trip in accounts.trips if trip.lane is None):
        flow = trip.flow
        move = flow.origin, flow.destination, flow.teu, path_in_words(flow.rides, trip.journey)
        count = flow.teu / box_of(accounts.case, flow.box_type).teu
        rows.append((*move, trip.unit_cost, flow.teu * trip.unit_cost, flow.box_type, count))
    return frame(rows, "origin destination teu path unit_cost cost box_type boxes")
