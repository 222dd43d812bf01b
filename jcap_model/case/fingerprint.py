"""A short code that tells whether two cases mean the same. Workbooks store it, so it must not change."""

from __future__ import annotations

import hashlib
from dataclasses import is_dataclass, replace
from functools import lru_cache
from typing import Any

from jcap_model.case.fields import LISTS, Field, Shape, fields_of
from jcap_model.case.records import TABLES, Case, Lane


def fingerprint(case: Case) -> str:
    """A short code for a case, apart from its name, ρ and actuals. The order of the rows does not count."""
    try:
        return _remembered(case)
    except TypeError:
        return _remembered.__wrapped__(case)  # A case that was built with lists has no hash.


@lru_cache(maxsize=1)  # Writing a plan asks several times.
def _remembered(case: Case) -> str:
    # By week, it counts which volumes were seen together.
    lanes = (
        replace(lane, spot_history=tuple(tuple(sorted(day)) for day in lane.spot_history))
        if lane.spot_history and case.settings.confidence_basis == "day"
        else _in_order_of_weeks(lane)
        for lane in case.lanes
    )
    in_order = (
        replace(lane, past_weeks=tuple(sorted(lane.past_weeks))) if lane.past_weeks else lane
        for lane in lanes
    )
    return first_fingerprint(replace(case, lanes=tuple(in_order)))


def _in_order_of_weeks(lane: Lane) -> Lane:
    weeks = sorted(zip(*filter(None, lane.spot_history or ()), strict=False))
    days = iter(zip(*weeks, strict=True))
    return (
        replace(lane, spot_history=tuple(day and next(days) for day in lane.spot_history or ()))
        if weeks
        else lane
    )


def first_fingerprint(case: Case) -> str:
    """As the first release stored it, when the order of the spot history counted."""
    parts: list[object] = [_spelling(case.with_confidence(0).settings)]
    for key, table in TABLES.items():
        if table.compared and ((rows := sorted(map(_spelling, getattr(case, key)))) or not table.added):
            parts.append((key, rows) if table.added else rows)
    return hashlib.sha256(str(parts).encode("utf-8", "replace")).hexdigest()[:8]


def code_of_actuals(case: Case) -> str:
    """Empty if there are none."""
    rows = sorted(map(_spelling, case.actuals))
    return hashlib.sha256(str(rows).encode()).hexdigest()[:8] if rows else ""


def _spelling(value: Any) -> str:
    """The same for 1 and 1.0, and for a number that Excel has cut to 15 digits."""
    if isinstance(value, int | float):
        return f"{value + 0:.12g}"
    if isinstance(value, tuple):
        parts = [f"{item + 0:.12g}" if type(item) in (int, float) else _spelling(item) for item in value]
        return f"({','.join(parts)})"
    if is_dataclass(value):
        items = ((field, getattr(value, key)) for key, field in fields_of(value.__class__).items())
        return ",".join(
            _entry(field, item) for field, item in items if not field.added or item != field.default
        )
    return ascii(value)


def _entry(field: Field, value: Any) -> str:
    name = f"{field.key}=" if field.added else ""
    if field.shape not in LISTS or field.record or not isinstance(value, tuple):
        return name + _spelling(value)
    items = map(_spelling, set(value) if field.shape is Shape.SET else value)
    return f"{name}({','.join(items if field.may_be_unknown else sorted(items))})"  # A route has an order.
