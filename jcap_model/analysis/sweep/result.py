"""The plans of a sweep, side by side."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import pandas as pd

from jcap_model.case import WEEKDAYS
from jcap_model.case.demand import spot_limits
from jcap_model.errors import JcapError, refusal
from jcap_model.network.checks.voyages import estimate_note
from jcap_model.plan import Plan
from jcap_model.plan.tables import frame
from jcap_model.words import counted, money_format, percent

CHANGES_NAMED = 6
UNPROVEN = "Not every level is proven optimal, so some changes may come from the search and not from ρ."
NONE_FOUND = "No change was found between levels. Not all are proven optimal, so more time may find some."
NEARLY_PROVEN = (
    "Each level is proven to within 0.01%, so a change that gains less than that is down to chance."
)


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """Every level has a plan or a failure. Both are in order of rising ρ."""

    plans: dict[float, Plan]
    failures: dict[float, JcapError]

    @property
    def levels(self) -> list[float]:
        return sorted([*self.plans, *self.failures])

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each level: confidence, status, profit, bound, gap, spot_offered, spot_carried, note."""
        rows: list[tuple] = []
        for level in self.levels:
            if plan := self.plans.get(level):
                spot = int(spot_limits(plan.priced_case).sum()), plan.teu["spot"]
                rows.append((level, plan._standing, plan.profit, plan.bound, plan.gap, *spot, ""))
            else:
                rows.append((level, "no plan", None, None, None, None, None, str(self.failures[level])))
        return frame(rows, "confidence status profit bound gap spot_offered spot_carried note")

    @cached_property
    def decisions(self) -> pd.DataFrame:
        """confidence, service, departure_day, ship_type; day_changed, ship_changed from the level before;
        ships, where they are chosen. `ship_changed` covers the type and the number."""
        plans, rows = list(self.plans.values()), []
        for before, plan in pairwise([*plans[:1], *plans]):
            for old, new in zip(before.choices, plan.choices, strict=True):
                ships_changed = (new.ship_type, new.ships) != (old.ship_type, old.ships)
                changed = new.departure_day != old.departure_day, ships_changed
                rows.append(
                    (plan.confidence, new.service, new.departure_day, new.ship_type, *changed, new.ships)
                )
        return frame(rows, "confidence service departure_day ship_type day_changed ship_changed ships")

    @cached_property
    def spot_rates(self) -> pd.DataFrame:
        """confidence, origin, destination, spot_rate and lane, for the lanes that have an elasticity."""
        rows = []
        for level, plan in self.plans.items():
            lanes = plan.case.lane_numbers()
            rows += [(level, *rate, lanes[rate.key]) for rate in plan.spot_rates]
        return frame(rows, "confidence origin destination spot_rate lane")

    @cached_property
    def slot_deals(self) -> pd.DataFrame:
        """confidence, deal, slots."""
        rows = [(level, *deal) for level, plan in self.plans.items() for deal in plan.slot_deals]
        return frame(rows, "confidence deal slots")

    @cached_property
    def tenders(self) -> pd.DataFrame:
        """confidence, customer, taken."""
        rows = [(level, *tender) for level, plan in self.plans.items() for tender in plan.tenders]
        return frame(rows, "confidence customer taken")

    def changes(self) -> list[str]:
        """A sentence for each step of ρ at which a decision changes."""
        sentences = []
        for before, after in pairwise(self.plans.values()):
            changed = [
                f"the tender of {customer} is {'taken' if is_taken else 'declined'}"
                for customer, is_taken in after.tenders
                if (customer, is_taken) not in before.tenders
            ]
            for old, new in zip(before.choices, after.choices, strict=True):
                if new.sails != old.sails:
                    changed.append(f"{new.service} {'starts to sail' if new.sails else 'is left out'}")
                    continue
                if new.ships != old.ships:
                    changed.append(
                        f"{new.service} goes from {old.ships} to {counted(new.ships or 0, 'ship')}"
                    )
                if new.ship_type != old.ship_type:
                    changed.append(f"{new.service} changes from {old.ship_type} to {new.ship_type}")
                if new.departure_day != old.departure_day:
                    days = f"{new.departure_day} instead of {old.departure_day}"
                    changed.append(f"{new.service} leaves on {days}")
            earlier = dict(before.slot_deals)
            changed += [
                f"{deal} goes from {earlier.get(deal, 0):,} to {counted(slots, 'slot')}"
                for deal, slots in after.slot_deals
                if slots != earlier.get(deal, 0)
            ]
            if len(changed) > CHANGES_NAMED:
                changed[CHANGES_NAMED:] = [f"and {len(changed) - CHANGES_NAMED} more"]
            if repriced := len(set(after.spot_rates) - set(before.spot_rates)):
                changed.append(f"the spot rate changes on {counted(repriced, 'lane')}")
            if changed:
                step = f"Between ρ = {percent(before.confidence)} and {percent(after.confidence)}"
                sentences.append(f"{step}, {'; '.join(changed)}.")
        if len(self.plans) == 1:
            return ["Only one level was solved, so there is nothing to compare."]
        unproven = [plan for plan in self.plans.values() if plan.status != "optimal"]
        if not all(plan._stopped_short for plan in unproven):
            return [*sentences, UNPROVEN if sentences else NONE_FOUND]
        which = "every level that was solved" if self.failures else "every level"
        same = f"Weekdays and ship types are the same at {which}."
        return [*(sentences or [same]), *[NEARLY_PROVEN] * bool(unproven)]

    def flows(self, low: float, high: float) -> pd.DataFrame:
        """Laden flows at two levels: origin, destination, kind, day, path, teu_low, teu_high, lane."""
        keys = ["lane", "origin", "destination", "kind", "day", "path"]
        plans = self._plan_at(low), self._plan_at(high)
        teu = [plan.allocation.groupby(keys, sort=False)["teu"].sum() for plan in plans]
        both = pd.concat(teu, axis=1, keys=["teu_low", "teu_high"], sort=False).fillna(0).astype(int)
        order = sorted(both.index, key=lambda flow: (flow[0], flow[3], WEEKDAYS.index(flow[4])))
        return both.loc[order].reset_index()[[*keys[1:], *both.columns, "lane"]]

    def _plan_at(self, level: float) -> Plan:
        for own, plan in self.plans.items():
            if abs(own - level) < 1e-9:
                return plan
        cure = f"Choose one of {', '.join(map(percent, self.plans))}."
        raise refusal("Sweep", f"It has no plan at ρ = {percent(level)}.", cure)

    def summary(self) -> str:
        text = [f"{'ρ':>7}{'Profit a week':>19}{'Spot offered':>14}{'carried':>10}{'Gap':>9}  Status"]
        money = money_format(self.table["profit"].abs().max())
        for row in self.table.itertuples():
            figures = f"  {row.note}"
            if not row.note:
                gap = "" if pd.isna(row.gap) else f"{row.gap:.2%}"
                figures = (
                    f"{format(row.profit, money):>19}{row.spot_offered:>14,.0f}{row.spot_carried:>10,.0f}"
                )
                figures += f"{gap:>9}  {row.status}"
            text.append(f"{percent(row.confidence):>7}{figures}")
        notes = {estimate_note(plan.case) for plan in list(self.plans.values())[:1]} - {""}
        return "\n".join([*text, "", *self.changes(), *notes])
