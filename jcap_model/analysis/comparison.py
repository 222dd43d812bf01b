"""Two plans side by side: the inputs and decisions that differ, and what that does to the profit."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import pandas as pd

from jcap_model.case import WEEKDAYS, Call, Case
from jcap_model.case.fields import BY_WEEKDAY, LISTS, Field, Kind, Shape, fields_of, name_keys
from jcap_model.case.lane_key import OnLane
from jcap_model.case.names import name_key
from jcap_model.case.records import REPORTED, TABLES
from jcap_model.case.tenders import tendering
from jcap_model.plan import Plan
from jcap_model.plan.decisions import IDLE, PARTNERS
from jcap_model.plan.plan import check_plans

# A record's fields by name. Records are keyed by their names, capitals aside.
Records: TypeAlias = dict[tuple[str | int, ...], tuple[str, dict[str, Any]]]

PRESENT, ABSENT = "present", "absent"
MOST_SUMMARY_ROWS = 20


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison:
    """`inputs` has table, record, field, a, b. `decisions` has service, decision, a, b.

    Both list only what differs. `profit` has line, a, b, change, and ends with the row "Profit". Where a plan
    chose a lane's spot rate, that is a decision too, with the lane in the place of the service. So are
    a deal's slots, a feeder's TEU, the ships in use of each row of the fleet list, and a customer's tender.
    """

    inputs: pd.DataFrame
    decisions: pd.DataFrame
    profit: pd.DataFrame

    def summary(self) -> str:
        text = []
        for title, table in (("Inputs", self.inputs), ("Decisions", self.decisions)):
            text.append(f"{title} that differ: {len(table) or 'none'}")
            for *place, a, b in table.head(MOST_SUMMARY_ROWS).itertuples(index=False):
                becomes = "becomes" if "rotation" in place[2:] else "→"  # A rotation has arrows of its own.
                text.append(f"  {', '.join(filter(None, place))}: {_shown(a)} {becomes} {_shown(b)}")
            if len(table) > MOST_SUMMARY_ROWS:
                text.append(f"  and {len(table) - MOST_SUMMARY_ROWS:,} more")
            text.append("")
        text.append(f"  {'':<20}{'A':>18}{'B':>18}{'Change':>18}")
        for line, a, b, change in self.profit.itertuples(index=False):
            if a or b or line == "Profit":
                text.append(f"  {line:<20}{a:>18,.2f}{b:>18,.2f}{round(change, 2) + 0.0:>+18,.2f}")
        return "\n".join(text)


def compare(a: Plan, b: Plan) -> Comparison:
    """Records are matched by name, so the order of the rows does not count. A change is b − a."""
    check_plans(a, b)
    inputs = input_differences(a.case, b.case)
    decisions = list(_differences(_decisions(a), _decisions(b)))
    # A record that only one case has is a difference of the inputs.
    for decided in (_partner_decisions, _tenders):
        decisions += [each for each in _differences(decided(a), decided(b)) if each[1]]
    decisions += _rate_differences(a, b)
    lines_a, lines_b = ({**plan.profit_lines, "Profit": plan.profit} for plan in (a, b))
    amounts = {line: (lines_a.get(line, 0.0), lines_b.get(line, 0.0)) for line in (*a.profit_lines, *lines_b)}
    profit = [(line, before, after, after - before) for line, (before, after) in amounts.items()]
    return Comparison(
        inputs=pd.DataFrame(inputs, columns=["table", "record", "field", "a", "b"], dtype=object),
        decisions=pd.DataFrame(decisions, columns=["service", "decision", "a", "b"], dtype=object),
        profit=pd.DataFrame(profit, columns=["line", "a", "b", "change"]),
    )


def input_differences(a: Case, b: Case) -> list[tuple[str, str, str, Any, Any]]:
    return [
        (key.replace("_", " ").capitalize(), *difference)
        for key in ("settings", *TABLES)
        if key not in REPORTED
        for difference in _differences(_records(getattr(a, key)), _records(getattr(b, key)))
    ]


def _differences(a: Records, b: Records) -> Iterator[tuple[str, str, Any, Any]]:
    for key in a | b:
        name = (a.get(key) or b[key])[0]
        if key not in a or key not in b:
            yield name, "", PRESENT if key in a else ABSENT, PRESENT if key in b else ABSENT
            continue
        fields_a, fields_b = a[key][1], b[key][1]
        for field in fields_a:
            if field == "calls":
                yield from ((name, *each) for each in _call_differences(fields_a[field], fields_b[field]))
            elif not _same(fields_a[field], fields_b[field]):
                yield name, _in_words(field), fields_a[field], fields_b[field]


def _call_differences(a: Sequence[Call], b: Sequence[Call]) -> Iterator[tuple[str, Any, Any]]:
    """A call that only one has shows in the rotation. Calls at a port that has several go by number."""
    visits = Counter(name_key(call.port) for call in a) | Counter(name_key(call.port) for call in b)
    for old, new in sorted(_matched_calls(a, b).items()):
        where = a[old].port
        if visits[name_key(where)] > 1:
            where += f" (call {old + 1})" if old == new else f" (call {old + 1} in A, {new + 1} in B)"
        for key, before, after in _unlike(a[old], b[new]):
            word = "from" if key in ("sailing_days", "miles", "canals") else "at"
            yield f"{_in_words(key)} {word} {where}", before, after


def _unlike(a: Call, b: Call) -> list[tuple[str, Any, Any]]:
    values = zip(_values(a), _values(b), strict=True)
    return [(key, before, after) for (key, before), (_, after) in values if not _same(before, after)]


def _matched_calls(a: Sequence[Call], b: Sequence[Call]) -> dict[int, int]:
    """Each call's place in `b`. Calls at one port are told apart by their neighbours, then their figures."""
    ports_a, ports_b = ([name_key(call.port) for call in calls] for calls in (a, b))
    if ports_a == ports_b:
        return {at: at for at in range(len(a))}
    # A port that only one rotation has says nothing of where a call lies.
    common = set(ports_a) & set(ports_b)
    around_a, around_b = _neighbours(ports_a, common), _neighbours(ports_b, common)

    def unlikeness(pair: tuple[int, int]) -> tuple[int, int, float]:
        old, new = pair
        others = sum(x != y for x, y in zip(around_a[old], around_b[new], strict=True))
        return others, len(_unlike(a[old], b[new])), abs(old / len(a) - new / len(b))

    pairs = [(old, new) for old in around_a for new in around_b if ports_a[old] == ports_b[new]]
    matched: dict[int, int] = {}
    for old, new in sorted(pairs, key=unlikeness):
        if old not in matched and new not in matched.values():
            matched[old] = new
    return matched


def _neighbours(ports: list[str], among: set[str]) -> dict[int, tuple[str, str]]:
    """For each call at one of these ports, which of them the loop calls at before and after."""
    kept = [at for at, port in enumerate(ports) if port in among]
    return {at: (ports[kept[n - 1]], ports[kept[(n + 1) % len(kept)]]) for n, at in enumerate(kept)}


def _in_words(field: str) -> str:
    return field.replace("_sd", "_SD").replace("_", " ")


def _same(a: Any, b: Any) -> bool:
    """Excel keeps 15 digits of a number, and no analyst means the difference beyond them."""
    if a == b:
        return True
    if isinstance(a, str) and isinstance(b, str):
        return name_key(a) == name_key(b)
    return isinstance(a, int | float) and isinstance(b, int | float) and math.isclose(a, b, rel_tol=1e-13)


def _decisions(plan: Plan) -> Records:
    options = plan._accounts.deployment.options
    return {
        (name_key(c.service),): (
            c.service,
            {
                "departure_day": c.departure_day or "none",
                "ship_type": c.ship_type or (PARTNERS if c.sails else IDLE),
                "ships": options[c.service].ships,
            },
        )
        for c in plan.choices
    }


def _partner_decisions(plan: Plan) -> Records:
    feeders, ships = plan.feeders, plan.fleet
    in_use = (ships["count"] * ships["service"].notna()).groupby(ships["ship"], sort=False).sum()
    amounts = {
        "slots": plan._accounts.deployment.slots.items(),
        "TEU_a_week": zip(feeders["feeder"], feeders["laden"] + feeders["empty"], strict=True),
        "ships_in_use": in_use.items(),
    }
    return {
        (decision, name_key(str(name))): (str(name), {decision: int(amount)})
        for decision, own in amounts.items()
        for name, amount in own
    }


def _tenders(plan: Plan) -> Records:
    return {
        (name_key(name),): (name, {"tender": "taken" if (name, True) in plan.tenders else "declined"})
        for name in tendering(plan.case)
    }


def _identity(record: Any) -> tuple[tuple[str, ...], str]:
    """What it is matched by, and what it is called."""
    if isinstance(record, OnLane):
        return tuple(name_key(part or "") for part in record.key), record.key.in_words("→")
    names = [getattr(record, key) for key in name_keys(record.__class__)]
    return tuple(map(name_key, names)), " → ".join(names)


def _rate_differences(a: Plan, b: Plan) -> list[tuple[str, str, Any, Any]]:
    chosen = {_identity(rate)[0] for rate in (*a.spot_rates, *b.spot_rates)}
    rates: list[Records] = [
        {
            key: (name, {"spot_rate": lane.spot_rate})
            for lane in plan.priced_case.lanes
            for key, name in [_identity(lane)]
            if key in chosen
        }
        for plan in (a, b)
    ]
    # A lane that only one case has is a difference of the inputs.
    return [difference for difference in _differences(*rates) if difference[1]]


def _records(table: Any) -> Records:
    """Where several records may share their names, they are numbered in an order of their own."""
    alike: dict[tuple[str, ...], list[tuple[str, dict[str, Any]]]] = {}
    for record in table if isinstance(table, tuple | list) else [table]:
        key, name = _identity(record)
        alike.setdefault(key, []).append((name, dict(_values(record))))
    return {
        (*key, number): (f"{name} ({number})" if number > 1 else name, values)
        for key, records in alike.items()
        for number, (name, values) in enumerate(sorted(records, key=lambda each: str(each[1])), 1)
    }


def _values(record: Any) -> Iterator[tuple[str, Any]]:
    fields, is_shared = fields_of(record.__class__).items(), getattr(record, "our_ships", None) is not None
    for key, field in sorted(fields, key=lambda item: item[1].shape in BY_WEEKDAY):
        value = getattr(record, key)
        if field.shape is Shape.HISTORY:
            value = [", ".join(f"{teu:.13g}" for teu in sorted(day)) or None for day in value or ((),) * 7]
        if field.shape in BY_WEEKDAY:
            yield from ((f"{key} on {day}", item) for day, item in zip(WEEKDAYS, value, strict=True))
        elif is_shared and key in ("ship_types", "departure_days") and not value:
            yield key, "as today"
        elif not field.record and key not in name_keys(record.__class__):
            yield key, _listed(field, value or ()) if field.shape in LISTS else value
    if calls := getattr(record, "calls", ()):
        yield "rotation", " → ".join(call.port for call in calls)
        yield "calls", calls


def _listed(field: Field, items: Iterable[Any]) -> str | None:
    order: Any = {Kind.WEEKDAY: WEEKDAYS.index, Kind.NAME: name_key}.get(field.kind)
    listed = sorted(set(items) if field.shape is Shape.SET else items, key=order)
    if field.blank.startswith("any") and tuple(listed) in ((), WEEKDAYS):
        return "any"
    return ", ".join(map(str, listed)) or None


def _shown(value: Any) -> str:
    if value is None:
        return "blank"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else f"{value:,.13g}"
