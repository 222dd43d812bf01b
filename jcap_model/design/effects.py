"""Why one plan earns more than another, and what that costs the cargo."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from jcap_model.plan import Plan
from jcap_model.words import counted, listed

LANES_NAMED = 3
# A lane is said to be slower from this many days on.
NOTABLE_DAYS = 0.5
OTHER = "other"
HEADINGS = {
    "revenue": ("Contract revenue", "Spot revenue", "Slots sold"),
    "fuel": ("Fuel", "Carbon", "Sailing"),
    "hire": ("Ships", "Idle ships"),
    "ports": ("Port calls", "Canals"),
    "handling": ("Laden handling", "Empty handling", "Storage"),
    OTHER: (),
}
"""The lines of the profit that each one sums. The last takes all the rest."""

Ends = tuple[str, str]


class LaneShift(NamedTuple):
    """Laden TEU a week gained from one port to another, or lost if negative, over all their lanes."""

    origin: str
    destination: str
    teu: int


class LaneDelay(NamedTuple):
    """Cargo between two ports that takes longer: its `teu` a week afterwards, and its transit days.

    These are means or, if that grows more, those of the slowest box.
    """

    origin: str
    destination: str
    teu: int
    days_before: float
    days_after: float
    is_mean: bool


class _Carriage(NamedTuple):
    teu: int
    mean_days: float
    most_days: float
    mean_transshipments: float


@dataclass(frozen=True, kw_only=True)
class Effects:
    """A week's. `money` is what each of the HEADINGS adds to the profit, and sums to the gain.

    `ships` are ours by type, and negative where they are freed. `transshipped` counts the further changes of
    ship, in TEU. Lanes are listed by volume.
    """

    money: Mapping[str, float]
    ships: Mapping[str, int]
    cargo: tuple[LaneShift, ...]
    slower: tuple[LaneDelay, ...]
    transshipped: tuple[LaneShift, ...]

    def money_in_words(self, spec: str) -> str:
        amounts = sorted(self.money.items(), key=lambda each: -abs(each[1]))
        return listed([f"{name} {amount:+{spec}}" for name, amount in amounts if _shows(amount, spec)])

    def in_words(self) -> Iterator[str]:
        """A line for each effect on ships and cargo."""
        for verb, sign in ("Needs", 1), ("Frees", -1):
            if ships := [
                f"{counted(abs(n), 'ship')} of type {name}" for name, n in self.ships.items() if sign * n > 0
            ]:
                yield f"{verb} {listed(ships)}"
        for verb, shifts in ("Wins", with_sign(self.cargo, 1)), ("Loses", with_sign(self.cargo, -1)):
            if shifts:
                yield f"{verb} {total_teu(shifts):,} TEU: {lanes_in_words(shifts)}"
        if self.slower:
            lanes = listed(list(map(_delay_in_words, self.slower)), at_most=LANES_NAMED)
            yield f"Slows {total_teu(self.slower):,} TEU: {lanes}"
        if shifts := self.transshipped:
            yield f"Adds a transshipment for {total_teu(shifts):,} TEU: {lanes_in_words(shifts)}"


def effects_of(before: Plan | None, after: Plan) -> Effects:
    money, ships = dict.fromkeys(HEADINGS, 0.0), Counter[str]()
    heading = {line: name for name, lines in HEADINGS.items() for line in lines}
    for sign, plan in (-1, before), (1, after):
        for line, amount in plan.profit_lines.items() if plan else ():
            money[heading.get(line, OTHER)] += sign * amount
        for option in plan._accounts.deployment.options.values() if plan else ():
            ships[option.ship_type or ""] += sign * option.our_ships
    was, now = _carriage(before), _carriage(after)
    teu = Counter({ends: own.teu for ends, own in now.items()})
    teu.subtract({ends: own.teu for ends, own in was.items()})
    both = {ends: (was[ends], now[ends]) for ends in was if ends in now}
    delays = filter(None, (_delay(ends, *pair) for ends, pair in both.items()))
    further = {
        ends: max(0, round(new.teu * (new.mean_transshipments - old.mean_transshipments)))
        for ends, (old, new) in both.items()
    }
    return Effects(
        money=money,
        ships={name: count for name, count in ships.items() if count},
        cargo=_by_volume(teu),
        slower=tuple(sorted(delays, key=lambda delay: (-delay.teu, delay))),
        transshipped=_by_volume(further),
    )


def _carriage(plan: Plan | None) -> dict[Ends, _Carriage]:
    flows: dict[Ends, list[tuple[int, float, int]]] = defaultdict(list)
    for trip in plan._accounts.trips if plan else ():
        if (flow := trip.flow).teu and trip.lane is not None:
            flows[flow.origin, flow.destination].append(
                (flow.teu, trip.journey.transit_days, len(flow.rides) - 1)
            )
    return {
        ends: _Carriage(
            total := sum(teu for teu, _, _ in own),
            sum(teu * days for teu, days, _ in own) / total,
            max(days for _, days, _ in own),
            sum(teu * changes for teu, _, changes in own) / total,
        )
        for ends, own in flows.items()
    }


def _delay(ends: Ends, old: _Carriage, new: _Carriage) -> LaneDelay | None:
    is_mean = new.mean_days - old.mean_days > new.most_days - old.most_days - 1e-9
    days = (old.mean_days, new.mean_days) if is_mean else (old.most_days, new.most_days)
    return LaneDelay(*ends, new.teu, *days, is_mean) if days[1] - days[0] >= NOTABLE_DAYS else None


def _by_volume(teu: Mapping[Ends, int]) -> tuple[LaneShift, ...]:
    shifts = (LaneShift(*ends, own) for ends, own in teu.items() if own)
    return tuple(sorted(shifts, key=lambda shift: (-abs(shift.teu), shift)))


def _shows(amount: float, spec: str) -> bool:
    return format(amount, spec) != format(0.0, spec)


def _delay_in_words(delay: LaneDelay) -> str:
    days = f"from {round(delay.days_before, 1):g} to {round(delay.days_after, 1):g} days"
    return (
        f"{delay.origin} → {delay.destination} {delay.teu:,} ({days}{'' if delay.is_mean else ' at worst'})"
    )


def with_sign(shifts: tuple[LaneShift, ...], sign: int) -> tuple[LaneShift, ...]:
    return tuple(shift for shift in shifts if sign * shift.teu > 0)


def total_teu(lanes: tuple[LaneShift, ...] | tuple[LaneDelay, ...]) -> int:
    return sum(abs(lane.teu) for lane in lanes)


def lanes_in_words(shifts: tuple[LaneShift, ...]) -> str:
    return listed([f"{o} → {d} {abs(teu):,}" for o, d, teu in shifts], at_most=LANES_NAMED)
