"""A solved week: the decisions, what they earn, and how far from the best they can be."""

from __future__ import annotations

import math
from copy import copy
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

from jcap_model.case import Case
from jcap_model.case.arguments import check_arguments
from jcap_model.case.demand import limits_are_within
from jcap_model.case.fingerprint import fingerprint
from jcap_model.case.json_format import CASE_FORMAT
from jcap_model.case.lane_key import LaneKey
from jcap_model.case.partner_records import BUY
from jcap_model.case.records import allowed_days, allowed_numbers, format_of, is_partners
from jcap_model.case.spot_rates import SpotRate, at_rates
from jcap_model.case.tenders import Tender, awarded
from jcap_model.errors import refusal
from jcap_model.network.checks.voyages import estimate_note
from jcap_model.network.earlier_estimates import at_earlier_estimates
from jcap_model.network.service_options import ServiceOption
from jcap_model.network.slot_deals import signed
from jcap_model.network.timetable import timetable
from jcap_model.plan import box_tables, partner_tables, service_tables, tables
from jcap_model.plan.accounts import (
    OTHER_REVENUE_LINES,
    REVENUE_LINES,
    Accounts,
    draw_up_accounts,
    gap_between,
    invalid_plan,
)
from jcap_model.plan.decisions import IDLE, KINDS, PARTNERS, Choice, DealSlots, FeederRide, Flow, Ride
from jcap_model.plan.rules import breaches
from jcap_model.words import counted, money_format, percent, shown

if TYPE_CHECKING:
    import pandas as pd

SEA_ROUTES_EDITION = 2
NEAR_GAP = 1e-4


@dataclass(frozen=True, kw_only=True, repr=False)
class Plan:
    """Creating a plan checks it against its case and costs it, so every Plan is a valid one.

    `bound` is a proven limit on the profit of any plan for the case, or None. `status` is
    "optimal" if the bound is within the requested gap, and otherwise "feasible". `spot_rates` has
    the rate of each lane with an elasticity; a lane that it leaves out asks its typed rate.
    `slot_deals` has the slots of each deal, and one that it leaves out has none. A tender that
    `tenders` leaves out is declined.
    """

    case: Case
    choices: tuple[Choice, ...]
    flows: tuple[Flow, ...]
    spot_rates: tuple[SpotRate, ...] = ()
    slot_deals: tuple[DealSlots, ...] = ()
    tenders: tuple[Tender, ...] = ()
    status: str = "feasible"
    bound: float | None = None
    seconds: float = field(default=0.0, compare=False)
    _accounts: Accounts = field(init=False, compare=False)

    def __post_init__(self) -> None:
        accounts = draw_up_accounts(self.priced_case, self.choices, self.flows, self.slot_deals)
        for breach in breaches(accounts):
            raise invalid_plan(breach.cause)
        object.__setattr__(self, "_accounts", accounts)

    def __getstate__(self) -> dict[str, Any]:
        """Copies, and plans sent to workers, leave their tables behind."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def __repr__(self) -> str:
        return f"<Plan for {self.case.name!r}: {self.status}, profit {self.profit:,.2f}>"

    @cached_property
    def priced_case(self) -> Case:
        """The case with the plan's spot rates and their demand typed in, and its tenders decided."""
        return awarded(at_rates(self.case, self.spot_rates), self.tenders)

    @property
    def confidence(self) -> float:
        return self.case.settings.confidence

    @property
    def profit_lines(self) -> dict[str, float]:
        """Two revenues, then six costs as negative amounts. They add up to the profit.

        A case with voyage costs has four more: Fuel, Port calls, Canals and Carbon. Then come those
        of these that the case has: Slots sold, which is a revenue; Slots bought, Feeders, Box leases,
        Idle ships, Other cargo costs, Other service costs and Overhead.
        """
        return dict(self._accounts.lines)

    @property
    def profit(self) -> float:
        return sum(self._accounts.lines.values())

    @property
    def revenue(self) -> float:
        return sum(self._accounts.lines.get(line, 0) for line in REVENUE_LINES + OTHER_REVENUE_LINES)

    @property
    def gap(self) -> float | None:
        """(bound − profit) / |profit|, or None without a bound."""
        return None if self.bound is None else gap_between(self.profit, self.bound)

    @property
    def teu(self) -> dict[str, int]:
        """TEU carried, by kind: contract, spot and empty."""
        return {kind: sum(flow.teu for flow in self.flows if flow.kind == kind) for kind in KINDS}

    @cached_property
    def services(self) -> pd.DataFrame:
        """service, departure_day, ship_type, capacity, round_trip_days, ships, peak_utilisation, miles,
        estimated_miles, speed, fuel_tonnes, co2_tonnes, utilisation, our_ships, our_slots, interval_weeks.

        `speed` is the mean in knots while steaming. `utilisation` is the mean share of slots filled, by
        miles, or by days at sea where some are not known. An idle service has no weekday.
        `capacity` and `ships` are those of the whole ship and loop. Fuel is our share in a week, and
        `our_slots` are those of a sailing's roomiest leg, after any deals.
        """
        return service_tables.services(self._accounts, self.legs)

    @cached_property
    def service_accounts(self) -> pd.DataFrame:
        """service, a column for each of `profit_lines` that services share, and Profit. Feeders are rows.

        A box's revenue, handling and storage are shared among the services that carry it by their miles,
        or by their days at sea where some are not known. Penalties, idle ships and overhead belong to none.
        """
        return service_tables.accounts(self._accounts)

    @cached_property
    def schedule(self) -> pd.DataFrame:
        """service, call, port, arrival and departure (weekdays), arrival_day and departure_day.

        The last two count days from the departure at the first call.
        """
        return tables.schedule(self._accounts)

    @cached_property
    def legs(self) -> pd.DataFrame:
        """service, call, from_port, to_port, contract, spot, empty, load, capacity, utilisation, full,
        miles, miles_from ("typed", "table" or "estimate"), canals, sailing_days, speed.

        Then tonnes, tonne_limit, plugs and plug_limit (infinite if there is none), where the cargo uses
        them; tightest ("slot", "tonne" or "plug") and tightest_share. `utilisation` is of the slots. A leg
        is `full` if, in any limit, one more TEU of some lane's cargo would not fit.
        """
        return tables.legs(self._accounts)

    @cached_property
    def allocation(self) -> pd.DataFrame:
        """A row for each laden flow: origin, destination, kind, day, teu, path, transshipments,
        origin_wait, transshipment_wait, transit_days, rate, unit_cost, margin, lane, box_type, customer.

        `lane` is its row of `lanes`.
        """
        return tables.allocation(self._accounts)

    @cached_property
    def lanes(self) -> pd.DataFrame:
        """origin, destination, contract_offered, contract_carried, contract_shortfall, spot_offered,
        spot_carried, spot_rejected, revenue, cost, margin. Ships and empties are not in the cost.

        Then spot_rate, the one asked; typed_spot_rate, and typed_spot_offered at that rate;
        box_type and customer. The rows of a declined tender offer nothing.
        """
        return tables.lanes(self.priced_case, self.case, self._accounts)

    @cached_property
    def ports(self) -> pd.DataFrame:
        """port, laden_in, laden_out, surplus, empties_in, empties_out, in TEU.

        Then in boxes: laden_loaded, laden_discharged, laden_transshipped, the same for empty_, and moves,
        in which a transshipped box counts twice.
        """
        return box_tables.ports(self._accounts)

    @cached_property
    def boxes(self) -> pd.DataFrame:
        """A row for each port and box type that it sends or receives: port, box_type; laden_in, laden_out,
        empties_in, empties_out, leased and returned, in TEU; teu_a_box, and the week's lease_cost."""
        return box_tables.boxes(self._accounts)

    @cached_property
    def empties(self) -> pd.DataFrame:
        """A row for each move: origin, destination, teu, path, unit_cost, cost, box_type, boxes."""
        return box_tables.empties(self._accounts)

    @cached_property
    def deals(self) -> pd.DataFrame:
        """deal, service, side, slots, min_slots, max_slots, price, amount, peak_utilisation, void.

        `amount` is a week's, and negative for a purchase. `peak_utilisation` is that of all our slots on the
        sector's fullest leg. A deal is `void` if its service does not sail.
        """
        return partner_tables.deals(self._accounts)

    @cached_property
    def feeders(self) -> pd.DataFrame:
        """feeder, origin, destination, departure_days, laden and empty (TEU a week), peak_load and capacity
        (TEU on a sailing), bill."""
        return partner_tables.feeders(self._accounts)

    @cached_property
    def fleet(self) -> pd.DataFrame:
        """ship, ship_type, service (none if idle), count, daily_cost, idle_cost, and a week's cost.

        A row of the fleet list with several ships may have several rows here.
        """
        return partner_tables.ships(self._accounts)

    @property
    def _stopped_short(self) -> bool:
        """Whether it is proven as far as a solve with weights or plugs goes by default, but not optimal."""
        is_near = self.status != "optimal" and self.gap is not None and self.gap <= NEAR_GAP * (1 + 1e-6)
        return is_near and bool(self._accounts.further_limits)

    @property
    def _standing(self) -> str:
        """The status, as people are told it."""
        return f"within {percent(NEAR_GAP)}" if self._stopped_short else self.status

    def _with_proof(self, status: str, bound: float | None, seconds: float) -> Plan:
        """The same decisions, without checking and costing them again."""
        proven = copy(self)
        vars(proven).update(status=status, bound=bound, seconds=seconds)
        return proven

    def _on_its_terms(self) -> Plan:
        """The same decisions for a case with their spot rates, slots and tenders fixed."""
        if (case := signed(self.priced_case, dict(self.slot_deals))) is self.case:
            return self
        fixed = copy(self)
        vars(fixed).update(case=case, priced_case=case, spot_rates=(), tenders=())
        return fixed

    def _is_for(self, case: Case) -> bool:
        """Whether it was made for this case, at any ρ."""
        return self.case == case.with_confidence(self.confidence)

    def _moved_to(self, case: Case) -> Plan:
        """The same decisions for another case, with no proof. Raises InputError if they do not fit it."""
        if not (self._is_for(case) and limits_are_within(case, self.confidence, case.settings.confidence)):
            return Plan(
                case=case,
                choices=self.choices,
                flows=self.flows,
                spot_rates=self.spot_rates,
                slot_deals=self.slot_deals,
                tenders=self.tenders,
            )
        # No spot limit falls, so there is nothing to check or cost again.
        moved = self._with_proof("feasible", None, 0.0)
        vars(moved).update(case=case)
        return moved

    def summary(self) -> str:
        money = money_format(max(map(abs, self.profit_lines.values())))
        proof = "no bound yet" if self.bound is None else f"bound {self.bound:{money}}, gap {self.gap:.4%}"
        text = [f"{self.case.name} at ρ = {percent(self.confidence)}: {self._standing} ({proof})", ""]
        amounts = {line: amount for line, amount in self.profit_lines.items() if amount}
        amounts["Profit a week"] = self.profit
        text += [f"  {line:<20}{format(amount, money):>18}" for line, amount in amounts.items()]
        text += ["", "  TEU: " + ", ".join(f"{teu:,} {kind}" for kind, teu in self.teu.items())]
        shortfall = sum(sum(lane.contract) for lane in self.priced_case.lanes) - self.teu["contract"]
        if shortfall:
            text.append(f"  Contract cargo left behind: {shortfall:,} TEU")
        width = max((len(choice.service) for choice in self.choices), default=0)
        options = self._accounts.deployment.options
        text += ["", *(f"  {c.service:<{width}}  {_in_words(c, options[c.service])}" for c in self.choices)]
        sides = {deal.deal: "bought" if deal.side == BUY else "sold" for deal in self.case.slot_deals}
        if deals := [f"  {deal}: {counted(slots, 'slot')} {sides[deal]}" for deal, slots in self.slot_deals]:
            text += ["", *deals]
        if self.tenders:
            text += [
                "",
                *(f"  Tender of {name}: {'taken' if taken else 'declined'}" for name, taken in self.tenders),
            ]
        if note := estimate_note(self.case):
            text += ["", f"  {note}"]
        return "\n".join(text)

    def to_dict(self) -> dict[str, Any]:
        """The JSON plan format."""
        rates = [rate.key.to_dict() | {"spot_rate": rate.spot_rate} for rate in self.spot_rates]
        return {
            "format": format_of(self.case),
            "status": self.status,
            "profit": self.profit,
            "bound": self.bound,
            "confidence": self.confidence,
            "inputs": fingerprint(self.case),
            "sea_routes": SEA_ROUTES_EDITION,
            "seconds": round(self.seconds, 3),
            "services": services_to_list(self._accounts),
            "flows": list(map(flow_to_dict, self.flows)),
            **({"spot_rates": rates} if rates else {}),
            **({"slot_deals": [deal._asdict() for deal in self.slot_deals]} if self.slot_deals else {}),
            **({"tenders": [tender._asdict() for tender in self.tenders]} if self.tenders else {}),
        }

    @classmethod
    def from_dict(cls, case: Case, data: dict[str, Any]) -> Plan:
        """Read the JSON plan format. Raises InputError unless it is a valid plan for `case`.

        Its bound and status are kept only if it was solved from this very case. If its estimated miles
        have since been corrected, its case gets the earlier ones, and a name that says so.
        """
        check_arguments(case=case)
        try:
            if data.get("format", 1) > CASE_FORMAT:
                cause = "It was saved by a newer release of JCAP."
                raise refusal("Plan", cause, "Upgrade JCAP.")
            # The first release saved no code for the inputs, which leaves only the profit to go by.
            is_same = "inputs" not in data or data["inputs"] == fingerprint(case)
            if is_same and "inputs" in data and "sea_routes" not in data:
                case = at_earlier_estimates(case)
            plan = cls(
                case=case.with_confidence(data.get("confidence", case.settings.confidence)),
                choices=tuple(_choice_from_dict(case, row) for row in data["services"]),
                flows=tuple(_flow_from_dict(row) for row in data["flows"]),
                spot_rates=tuple(
                    SpotRate._of(LaneKey.from_dict(row), row["spot_rate"])
                    for row in data.get("spot_rates") or ()
                ),
                slot_deals=tuple(
                    DealSlots(row["deal"], row["slots"]) for row in data.get("slot_deals") or ()
                ),
                tenders=tuple(Tender(row["customer"], row["taken"]) for row in data.get("tenders") or ()),
                seconds=data.get("seconds", 0.0),
            )
            status, bound = data["status"], data["bound"]
            is_same &= math.isclose(data.get("profit", math.nan), plan.profit, rel_tol=1e-9)
            is_proven = is_same and bound is not None and bound >= plan.profit - 1e-9 * abs(plan.profit)
            return plan._with_proof(status, bound, plan.seconds) if is_proven else plan
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            cause = f"It does not follow the plan format ({type(error).__name__}: {error})."
            raise refusal("Plan", cause, "Solve the case again.") from error


def services_to_list(accounts: Accounts) -> list[dict[str, Any]]:
    options = accounts.deployment.options
    return [asdict(choice) | {"ships": options[choice.service].ships} for choice in accounts.choices]


def flow_to_dict(flow: Flow) -> dict[str, Any]:
    rides = [ride._asdict() for ride in flow.rides]
    return {**flow.key.to_dict(), "kind": flow.kind, "day": flow.day, "teu": flow.teu, "rides": rides}


def _in_words(choice: Choice, option: ServiceOption) -> str:
    if option.timetable is None:
        return IDLE
    parts = [f"{choice.departure_day}  {choice.ship_type or PARTNERS}"]
    if 0 < option.our_ships < option.ships:
        parts.append(f"{option.our_ships} of {option.ships} ships ours")
    elif choice.ships:
        parts.append(counted(choice.ships, "ship"))
    if option.timetable.interval > 1:
        parts.append(f"every {option.timetable.interval} weeks")
    return ", ".join(parts)


def _choice_from_dict(case: Case, row: dict[str, Any]) -> Choice:
    """The format states the ships of every service, and a Choice only those that were chosen."""
    name, ship_type, ships = row["service"], row["ship_type"], row.get("ships")
    if ship_type is None:
        day = next((allowed_days(s)[0] for s in case.services if s.service == name and is_partners(s)), None)
        return Choice(service=name, departure_day=day and (row.get("departure_day") or day), ship_type=None)
    is_typed = any(
        s.service == name and not allowed_numbers(s) and timetable(s).ships == ships for s in case.services
    )
    return Choice(
        service=name,
        departure_day=row["departure_day"],
        ship_type=ship_type,
        ships=None if is_typed else ships,
    )


def _flow_from_dict(row: dict[str, Any]) -> Flow:
    return Flow(
        **LaneKey.from_dict(row)._asdict(),
        kind=row["kind"],
        day=row["day"],
        teu=row["teu"],
        rides=tuple(map(_ride_from_dict, row["rides"])),
    )


def _ride_from_dict(row: dict[str, Any]) -> Ride | FeederRide:
    return (
        FeederRide(row["feeder"], row["day"])
        if row.get("feeder")
        else Ride(row["service"], row["board"], row["alight"])
    )


def check_plans(*plans: object) -> None:
    """For the arguments of the Python API."""
    for plan in plans:
        if not isinstance(plan, Plan):
            raise refusal("Plan", f"It is {shown(plan)}.", "Give a Plan, as solve and Plan.from_dict return.")
