"""What a plan's slot deals and listed ships are worth, to set beside their prices."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from jcap_model.analysis.prices.ship_values import ship_values
from jcap_model.analysis.prices.slot_prices import break_even_prices
from jcap_model.case.arguments import check_arguments
from jcap_model.plan.plan import Plan, check_plans
from jcap_model.solver.progress import Clock

DEALS_BASIS = (
    "A slot breaks even at these prices, with cargo routed anew. "
    "Ships, weekdays, spot rates and other deals stay as planned."
)
SHIPS_BASIS = (
    "A ship's worth is what the best plan loses in a day without it, before its hire. "
    "Hire is what using it adds to its idle cost."
)


@dataclass(frozen=True, kw_only=True, eq=False)
class PartnerValues:
    """A row for each slot deal, and for each row of the fleet list.

    `deals` has deal, one_more, one_fewer, estimated: the slot price at which one more slot bought or sold,
    or one fewer, breaks even, whatever the deal's own limits. It is not a number for a void deal, where
    there is no slot to give up, and where contract cargo needs it. An estimate is a shadow price, or comes
    from fractions of a TEU, or is the mean over as many slots as the sailing interval has weeks.

    `ships` has ship, worth, hire, note, estimated, in money a day. `worth` is the highest `hire` at which
    the best plan would use the ship, and `hire` is its cost in use less its cost when idle. Of several alike
    it is for one. Where there is no figure, the note says why. An estimate rests on plans that are not
    proven to be the best with the ship and without it: within 0.01% is not enough.
    """

    deals: pd.DataFrame
    ships: pd.DataFrame

    def summary(self) -> str:
        text = []
        for table, basis in ((self.deals, DEALS_BASIS), (self.ships, SHIPS_BASIS)):
            if len(table):
                rows = table.assign(estimated=table["estimated"].map({True: "yes", False: ""}))
                rows = rows.rename(columns=lambda name: name.replace("_", " "))
                body = rows.to_string(index=False, na_rep="none", float_format="{:,.2f}".format)
                text.append(f"{body}\n{basis}")
        return "\n\n".join(text) or "The case has no slot deals and no fleet list."


def partner_values(plan: Plan, *, time_limit: float = 15.0) -> PartnerValues:
    """For a deal, the cargo is routed anew, with the tenders as planned. For a ship, all is solved again.

    The time limit is for both; the first routing always finishes.
    """
    check_plans(plan)
    check_arguments(case=plan.case, time_limit=time_limit)
    clock = Clock(time_limit)
    deals = break_even_prices(plan, clock.share(1 / 3) if plan.case.fleet else clock)
    return PartnerValues(deals=deals, ships=ship_values(plan, clock))
