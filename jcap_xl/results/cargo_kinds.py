"""What the sheets say of box types, customers and weights, if a case has any."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from jcap_model.case import Case
from jcap_model.case.records import weight_of

KIND_HEADER = "Box type, customer"


def has_kinds(case: Case) -> bool:
    return any(lane.box_type or lane.customer or weight_of(case, lane) for lane in case.lanes)


def names_kinds(case: Case) -> bool:
    """Whether two ports may not be enough to identify a row."""
    return any(lane.box_type or lane.customer for lane in case.lanes)


def with_kind(row: Mapping[str, Any], text: str | None = None) -> str:
    """Such as "40HC, Acme: text".

    A released table takes no new column for it: sorting by its filter would leave that column behind.
    """
    parts = (row.get(name) for name in ("box_type", "customer"))
    kind = ", ".join(part for part in parts if isinstance(part, str))
    return ": ".join(filter(None, (kind, text)))
