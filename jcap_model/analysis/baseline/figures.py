"""The model's figures for the week, in the terms that Finance and Operations report."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from statistics import median
from typing import Any, NamedTuple, TypeAlias

from jcap_model.analysis.baseline.week import Week
from jcap_model.case import Case
from jcap_model.case.field_paths import FieldPath
from jcap_model.case.records import box_of
from jcap_model.plan import service_tables
from jcap_model.plan.accounts import (
    CARRIER_LINES,
    COST_LINES,
    OTHER_REVENUE_LINES,
    REVENUE_LINES,
    UNROUTED_LINE,
    VOYAGE_LINES,
    Accounts,
    draw_up_accounts,
)
from jcap_model.plan.decisions import DealSlots

Ledger: TypeAlias = Mapping[tuple[str, str | None], float]
"""A week's figures, by line and by service or feeder. None stands for all together. Costs are negative."""

LADEN_TEU, EMPTY_TEU, LEG_LOAD, FUEL_BURNT = "Laden TEU", "Empty TEU", "Leg load", "Fuel burnt"
REVENUES = (*REVENUE_LINES, *OTHER_REVENUE_LINES, UNROUTED_LINE)
COSTS = tuple(line for line in (*COST_LINES, *VOYAGE_LINES, *CARRIER_LINES) if line not in REVENUES)
LINES = {
    "Revenue": REVENUES,
    "Freight": (*REVENUE_LINES, UNROUTED_LINE),
    "Handling": ("Laden handling", "Empty handling"),
    "Costs": COSTS,
    "Profit": REVENUES + COSTS,
    **{line: (line,) for line in (*REVENUES, *COSTS, LADEN_TEU, EMPTY_TEU, LEG_LOAD, FUEL_BURNT)},
}
"""What can be reported, with the lines of the ledger that it adds up."""

# The inputs that each line is in proportion to. Handling has its own function.
_OF_SHIPS = {
    "Fuel": ("settings.fuel_price", "ship_types.fuel_at_sea", "ship_types.fuel_in_port"),
    FUEL_BURNT: ("ship_types.fuel_at_sea", "ship_types.fuel_in_port"),
    "Carbon": ("settings.carbon_price",),
    "Ships": ("ship_types.daily_cost", "fleet.daily_cost"),
    "Idle ships": ("fleet.idle_cost",),
    "Port calls": ("ports.call_cost", "ports.call_cost_per_teu", "ship_types.capacity"),
    "Canals": ("ship_types.suez_fee", "ship_types.panama_fee"),
    "Slots bought": ("slot_deals.price",),
    "Slots sold": ("slot_deals.price",),
    "Other service costs": ("services.weekly_cost",),
    "Overhead": ("settings.overhead",),
}
_HANDLING_RATES = "laden_handling", "laden_transship_handling", "empty_handling", "empty_transship_handling"
_OF_CARGO = {
    "Storage": ("settings.storage_cost",),
    "Sailing": ("ship_types.sailing_cost", "ship_types.capacity"),
    "Feeders": ("feeders.laden_rate", "feeders.empty_rate"),
    "Box leases": ("box_types.lease_cost",),
}


class Sensitivity(NamedTuple):
    """What one more of an input adds to the ledger, with the cargo on the same routes."""

    field: FieldPath
    value: float
    effect: Ledger


def ledger_of(week: Week) -> Ledger:
    ledger = _ledger(week.accounts)
    ledger[UNROUTED_LINE, None] = week.lines.get(UNROUTED_LINE, 0)
    for flow in (each.flow for each in week.carried):
        for name in (None, *{ride[0] for ride in flow.rides}):
            ledger[EMPTY_TEU if flow.kind == "empty" else LADEN_TEU, name] += flow.teu
    for each in week.unrouted:
        ledger[EMPTY_TEU if each.consignment.kind == "empty" else LADEN_TEU, None] += each.teu
    return dict(ledger)


def _ledger(accounts: Accounts) -> dict[tuple[str, str | None], float]:
    ledger: dict[tuple[str, str | None], float] = defaultdict(float)
    ledger.update({(line, None): amount for line, amount in accounts.lines.items()})
    for name, lines in service_tables.own_lines(accounts).items():
        ledger.update({(line, name): amount for line, amount in lines.items()})
    for name, option in accounts.deployment.options.items():
        ledger[FUEL_BURNT, name] = option.our_share * option.voyage.fuel_tonnes
        ledger[FUEL_BURNT, None] += ledger[FUEL_BURNT, name]
    return ledger


def sensitivities(week: Week, lines: set[str]) -> Iterator[Sensitivity]:
    """Of the inputs that bear on these lines."""
    if lines & {*LINES["Handling"]}:
        yield from _of_handling(week)
    of_ships, of_cargo = (
        dict.fromkeys(name for line in inputs if line in lines for name in inputs[line])
        for inputs in (_OF_SHIPS, _OF_CARGO)
    )
    for wanted, has_cargo in (
        ([name for name in of_ships if name not in of_cargo], False),
        ([*of_cargo], True),
    ):
        yield from _by_costing_again(week.accounts, wanted, has_cargo) if wanted else ()


def _by_costing_again(accounts: Accounts, inputs: list[str], has_cargo: bool) -> Iterator[Sensitivity]:
    case, trips = (accounts.case, accounts.trips) if has_cargo else (replace(accounts.case, lanes=()), ())
    flows, lanes = [trip.flow for trip in trips], [trip.lane for trip in trips]
    slots = [DealSlots(*each) for each in accounts.deployment.slots.items()]

    def costed(edited: Case) -> Ledger:
        return _ledger(draw_up_accounts(edited, accounts.choices, flows, slots, lanes))

    before = costed(case)
    for table, key in (name.split(".") for name in inputs):
        records: Any = getattr(case, table)
        for index, record in enumerate([records] if table == "settings" else records):
            # A cost that no record has is no part of this model.
            if (value := getattr(record, key)) is None or not any(_peers(case, (table, key))):
                continue
            step = 1e-3 * (value or 1)
            edited = replace(record, **{key: value + step})
            field: FieldPath = (table, key) if table == "settings" else (table, index, key)
            rows = edited if table == "settings" else (*records[:index], edited, *records[index + 1 :])
            after = costed(replace(case, **{table: rows}))  # type: ignore[arg-type]
            changes = {at: amount - before.get(at, 0) for at, amount in after.items()}
            yield Sensitivity(field, value, {at: each / step for at, each in changes.items() if each})


def usual_value(case: Case, field: FieldPath) -> float:
    """What its like suggest for an input, or 0 if they are too few. A port's other rates speak too."""
    values, key = _peers(case, field), str(field[-1])
    guesses = [median(values)] if values[2:] else []
    for other in {*_HANDLING_RATES} - {key} if guesses and key in _HANDLING_RATES else ():
        if own := getattr(case.ports[int(field[1])], other):
            rates = ((getattr(port, key), getattr(port, other)) for port in case.ports)
            guesses.append(own * median(rate / base for rate, base in rates if base))
    return median(guesses or [0])


def _peers(case: Case, field: FieldPath) -> list[float]:
    """The values that all records of its table have for the field."""
    records = [case.settings] if field[0] == "settings" else getattr(case, str(field[0]))
    return [value for record in records if (value := getattr(record, str(field[-1]))) is not None]


def _of_handling(week: Week) -> Iterator[Sensitivity]:
    """By counting lifts, as costing all cargo again for each rate of each port would be slow."""
    case, deployment = week.case, week.accounts.deployment
    paths: dict[tuple[str, tuple[str, ...], tuple[tuple[str, int], ...]], float] = defaultdict(float)
    for trip in week.accounts.trips:
        lifts = trip.flow.teu * box_of(case, trip.flow.box_type).handling_factor
        paths["empty" if trip.lane is None else "laden", trip.journey.ports, trip.journey.legs] += lifts
    effects: dict[tuple[str, str], dict[tuple[str, str | None], float]] = defaultdict(
        lambda: defaultdict(float)
    )
    for (load, (origin, *hubs, destination), legs), lifts in paths.items():
        shares = [
            (None, 1.0),
            *zip((name for name, _ in legs), service_tables.shares(deployment, legs), strict=True),
        ]
        rates = [(port, f"{load}_handling") for port in (origin, destination)]
        for rate in rates + [(hub, f"{load}_transship_handling") for hub in hubs] * 2:
            for name, share in shares:
                effects[rate][f"{load.capitalize()} handling", name] -= lifts * share
    numbers = {port.port: number for number, port in enumerate(case.ports)}
    for (port, key), effect in effects.items():
        yield Sensitivity(("ports", numbers[port], key), getattr(deployment.ports[port], key), dict(effect))
