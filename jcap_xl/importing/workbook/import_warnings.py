"""Warnings after an import: values that no file gave, which a Solve can do without."""

from __future__ import annotations

from collections.abc import Iterator

from jcap_model.errors import Finding
from jcap_model.words import listed
from jcap_xl.importing.staging import StagedImport
from jcap_xl.inputs.contents import Contents
from jcap_xl.inputs.parsers.records import Record
from jcap_xl.inputs.report import CellRef


def import_warnings(contents: Contents, staged: StagedImport) -> Iterator[Finding]:
    names = {row["port"] for row in staged.additions.get("ports", ())}
    names -= {row["port"] for row in staged.workbook.get("ports", ())}
    ports = [record for record in contents.tables.get("ports", ()) if record.values["port"] in names]
    homes = (
        contents.costs.near("storage_cost"),
        None if "fleet" in staged.tables else contents.homes.get("ship_types"),
    )
    for ref in filter(None, homes):
        if not staged.settings and not any(each.sheet == ref.sheet for each in staged.to_supply):
            yield _at(ref, "No file gives these, so they are as they were.", "Check that they are your own.")
    unpriced = [record for record in ports if record.values["laden_handling"] is None and not staged.settings]
    cause = "These new ports take their costs from the Costs sheet"
    yield from _about(unpriced, "port", "laden_handling", cause, "Type any of their own.")
    lost = [record for record in ports if record.values["latitude"] is None]
    cure = "For the map and for miles, type a UN/LOCODE, or a latitude and longitude."
    yield from _about(lost, "port", "locode", "These new ports have no position", cure)
    services = contents.tables.get("services", []) if "services" in staged.tables else []
    for key, what in (("current_ship_type", "ship type"), ("current_departure_day", "departure day")):
        unknown = [
            record for record in services if record.values[key] is None and record.values["our_ships"] != 0
        ]
        cure = f"Type it, or the gain over today leaves out any from a better {what}."
        yield from _about(unknown, "service", key, f"These have no current {what}", cure)


def _about(records: list[Record], name: str, key: str, cause: str, cure: str) -> Iterator[Finding]:
    if records:
        names = listed([str(record.values[name]) for record in records])
        yield _at(records[0].near(key), f"{cause}: {names}.", cure)


def _at(ref: CellRef, cause: str, cure: str) -> Finding:
    return Finding(place=str(ref), cause=cause, cure=cure, sheet=ref.sheet, cell=ref.cell, is_warning=True)
