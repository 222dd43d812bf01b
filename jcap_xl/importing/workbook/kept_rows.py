"""The services and feeders that a schedule leaves alone, as it need not list them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from jcap_model.case.names import name_key
from jcap_xl.importing.staging import Row, StagedImport


def keep_unscheduled(workbook: Mapping[str, Sequence[Row]], staged: StagedImport) -> None:
    """A staged row that has only its names stays as it is."""
    has_ours = any(row.get("our_ships") != 0 for row in staged.tables["services"])
    for old in workbook.get("services", ()):
        name = old["service"]
        is_candidate = old["current_ships"] == 0 or (old["optional"] and not old["current_departure_day"])
        if (
            name
            and name_key(name) not in staged.scheduled
            and (old["our_ships"] == 0 or is_candidate or not has_ours)
        ):
            calls = [call for call in workbook.get("calls", ()) if call["service"] == name]
            if all(call["call"] is not None for call in calls):
                calls.sort(key=lambda call: call["call"])
            staged.tables["services"].append({"service": name})
            staged.tables["calls"] += [{"service": name, "port": call["port"]} for call in calls]
            staged.assume(
                "These are in no file, and were kept, as partners' or as services not yet sailed: {}.", name
            )
    for old in workbook.get("feeders", ()):
        service = (old["feeder"] or "").removesuffix(f" {old['origin']}-{old['destination']}")
        if service == old["feeder"] or name_key(service) not in staged.scheduled:
            staged.tables.setdefault("feeders", []).append({"feeder": old["feeder"]})
        else:
            staged.tables.setdefault("feeders", [])
