"""What each tender gains, what it pushes out, and the rate at which it stops paying."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from jcap_model.analysis.prices.tender_trials import TenderTrials, Verdict
from jcap_model.case import Case
from jcap_model.case.arguments import check_arguments
from jcap_model.case.demand import lane_spot_limits
from jcap_model.case.tenders import is_tender_of, tendering
from jcap_model.plan.plan import Plan, check_plans
from jcap_model.plan.tables import frame
from jcap_model.solver.progress import Clock
from jcap_model.words import listed, money_format

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = "customer taken teu revenue gain displaced_teu displaced mean_rate walk_away_rate estimated note"
ROWS_NAMED = 3
TENDERS_BASIS = (
    "The gain is a week's profit with the tender less that without it. "
    "It falls to nothing at the walk-away rate, with all the tender's rates changed by the same percentage."
)


@dataclass(frozen=True, kw_only=True, eq=False)
class TenderValues:
    """`tenders` has a row for each: customer, taken, teu, revenue, gain, displaced_teu, displaced,
    mean_rate, walk_away_rate, estimated, note.

    `teu` and `revenue` are what it offers in a week, and the rates are for a TEU. `gain` is the best profit
    with it less the best without, so it is negative for one that is rightly declined. `displaced` names the
    rows that lose most TEU to it. The note says why a figure is missing, or what an estimate rests on.
    """

    tenders: pd.DataFrame

    def summary(self) -> str:
        text, money = [], money_format(self.tenders["revenue"].max())
        for row in self.tenders.to_dict("records"):
            decision, about = "taken" if row["taken"] else "declined", "about " * row["estimated"]
            text.append(f"{row['customer']}: {decision}, {row['teu']:,} TEU at {row['mean_rate']:,.2f}")
            if not math.isnan(gain := row["gain"]):
                verb = "loses" if gain < 0 else "gains"
                text.append(f"  Taking it {verb} {about}{abs(gain):{money}} a week.")
            if row["displaced"]:
                text.append(f"  It pushes out {row['displaced_teu']:,.0f} TEU: {row['displaced']}.")
            if row["walk_away_rate"] > 0:
                text.append(f"  Walk away below {about}{row['walk_away_rate']:,.2f} a TEU.")
            text += [f"  Note: {row['note']}."] * bool(row["note"])
        return "\n".join([*text, TENDERS_BASIS]) if text else "The case has no tenders."


def tender_values(plan: Plan, *, time_limit: float = 15.0) -> TenderValues:
    """Each tender is decided the other way, and the cargo routed anew with all else as planned.

    On a small network the whole case is then solved again, with ships and other tenders free to change.
    At the time limit, or on Ctrl-C, the figures found so far are returned. The first routing always
    finishes, and its prices give an estimate for each tender that there was no time to try.
    """
    check_plans(plan)
    check_arguments(case=plan.case, time_limit=time_limit)
    rows = []
    if customers := tendering(plan.case):
        trials = TenderTrials(plan, Clock(time_limit))
        with suppress(KeyboardInterrupt):
            trials.run()
        rows = [_row(plan, customer, trials.verdict(customer)) for customer in customers]
    figures = dict.fromkeys(("revenue", "gain", "displaced_teu", "mean_rate", "walk_away_rate"), float)
    return TenderValues(tenders=frame(rows, COLUMNS).astype(figures | {"taken": bool, "estimated": bool}))


def _row(plan: Plan, customer: str, verdict: Verdict) -> tuple:
    case, teu, revenue = plan.case, 0, 0.0
    for lane in (lane for lane in case.lanes if is_tender_of(lane, customer)):
        contract, spot = sum(lane.contract), sum(lane_spot_limits(case.settings, lane))
        teu, revenue = teu + contract + spot, revenue + contract * lane.contract_rate + spot * lane.spot_rate
    taken, rate, notes = (customer, True) in plan.tenders, revenue / teu if teu else math.nan, [verdict.note]
    if verdict.factor <= 0:
        notes.append("it pays at any rate")
    if math.isnan(verdict.factor) and not math.isnan(verdict.gain):
        notes.append("no rate was found at which its cargo would be carried")
    if verdict.gain * (1 if taken else -1) < -1e-7 * abs(plan.profit):
        notes.append(f"a better plan may {'decline' if taken else 'take'} it: solve with more time")
    displaced = (math.nan, "") if verdict.lost is None else _displaced(case, verdict.lost)
    rates = rate, rate * np.maximum(0, verdict.factor)
    note = "; ".join(filter(None, notes))
    return customer, taken, teu, revenue, verdict.gain, *displaced, *rates, verdict.is_estimate, note


def _displaced(case: Case, lost: np.ndarray) -> tuple[float, str]:
    lost = np.maximum(0, lost).round()
    lanes = np.argsort(-lost, kind="stable")[: np.count_nonzero(lost)]
    words = [f"{lost[lane]:,.0f} TEU {case.lanes[lane].key.in_words('→')}" for lane in lanes]
    return float(lost.sum()), listed(words, at_most=ROWS_NAMED)
