"""Keep each slot deal's sector at its ports, when an import changes the calls that it counts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from jcap_model.case.names import name_key
from jcap_xl.importing.staging import StagedImport
from jcap_xl.inputs.assembly import Assembly
from jcap_xl.inputs.call_matching import NEIGHBOURS, around
from jcap_xl.inputs.contents import Contents
from jcap_xl.inputs.report import CellRef, Report


def renumbered_sectors(contents: Contents, staged: StagedImport) -> Iterator[tuple[CellRef, int | str]]:
    """Where the call cannot be told, its cell gets words, which are a fault until the analyst numbers it."""
    deals = contents.tables.get("slot_deals")
    if not deals or "calls" not in staged.tables or "slot_deals" in staged.tables:
        return
    services = Assembly(contents, Report()).case.services
    rotations = {each.service: [name_key(call.port or "") for call in each.calls] for each in services}
    for deal in deals:
        service = deal.values["service"] or ""
        calls = (row for row in staged.tables["calls"] if name_key(row["service"]) == name_key(service))
        old, new = rotations.get(service, []), [name_key(row["port"]) for row in calls]
        ends = {key: deal.values[key] for key in ("from_call", "to_call") if deal.values[key]}
        if not (ends and new) or old == new:
            continue
        staged.doubt(
            "Its service has other calls now, so check the sector of the deal {}.", deal.values["deal"]
        )
        for key, number in ends.items():
            if number in range(1, len(old) + 1):
                port = next(each for each in services if each.service == service).calls[number - 1].port
                yield deal.near(key), _same_call(old, number - 1, new) or f"was at {port}"
            else:
                yield deal.near(key), f"was call {number}"


def _same_call(old: Sequence[str], at: int, new: Sequence[str]) -> int | None:
    """Its number among the new calls. Where a port is called twice, its neighbours tell which."""
    for steps in NEIGHBOURS:
        before, after = (
            [place for place in range(len(ports)) if around(ports, place, steps) == around(old, at, steps)]
            for ports in (old, new)
        )
        if len(before) == len(after) == 1:
            return after[0] + 1
    return None
