"""The workbook's totals after an import, and warnings where they or the files' account do not look right."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from jcap_model.case import Case, Lane
from jcap_model.case.demand import lane_spot_limits
from jcap_model.case.records import allowed_ships, weight_of
from jcap_model.network.timetable import timetable
from jcap_model.words import counted
from jcap_xl.importing.staging import StagedImport, Total
from jcap_xl.inputs.assembly import Assembly
from jcap_xl.inputs.contents import Contents
from jcap_xl.inputs.report import Report

CLOSE = 0.01
# A slot is filled two to four times on a round trip. Demand far outside that is in a wrong unit or period.
FEWEST_A_SLOT, MOST_A_SLOT = 0.05, 8
# Reasons for which a row's cargo is lost, rather than cancelled, repeated or outside the weeks.
_LOST = ("No ", "From ")


def check_totals(contents: Contents, staged: StagedImport) -> None:
    case = Assembly(contents, Report()).case
    # A cell that is still blank or faulty leaves its totals open.
    for totals in (_cargo, _network, _fleet):
        with suppress(TypeError, ValueError):
            staged.in_workbook |= totals(case, staged)
    for total in (Total.TEU, Total.TONNES, Total.REVENUE):
        files, book = staged.in_files.get(total), staged.in_workbook.get(total)
        if (
            files
            and book is not None
            and abs(book - files) > max(CLOSE * files, files / staged.in_files[Total.TEU])
        ):
            words = "At ρ = 50% the workbook does not offer the files' average week: {}."
            if any("spot_history.0" in row for row in staged.tables.get("history", ())[:1]):
                words += (
                    " On the paper's sheets each weekday has its median. A workbook made with --empty "
                    "keeps the means."
                )
            staged.doubt(words, f"{book / files - 1:+.1%} in {total.value.lower().replace('teu', 'TEU')}")
    with suppress(TypeError, ValueError):
        _check_scale(case, staged)
    for tally in staged.tallies:
        for why, rows, teu, _ in tally.left_out:
            if tally.teu is not None and (why.startswith(_LOST) or (teu and "no port" in why and rows > 1)):
                lost = (
                    f"{counted(rows, 'row')} and {teu:,.0f} TEU of {tally.name} ({why[0].lower()}{why[1:]})"
                )
                staged.doubt("Some cargo had to be left out: {}.", lost)


def _cargo(case: Case, staged: StagedImport) -> dict[Total, float]:
    settings, found = replace(case.settings, confidence=0.5), defaultdict[Total, float](float)
    for lane in _with_history(case, staged):
        contract, spot = sum(lane.contract), sum(lane_spot_limits(settings, lane))
        found[Total.TEU] += contract + spot
        found[Total.TONNES] += (contract + spot) * (weight_of(case, lane) or 0)
        found[Total.REVENUE] += contract * (lane.contract_rate or 0) + spot * (lane.spot_rate or 0)
        found[Total.CONTRACT_SHARE] += contract
    found[Total.CONTRACT_SHARE] *= 100 / (found[Total.TEU] or 1)
    return found


def _with_history(case: Case, staged: StagedImport) -> Iterator[Lane]:
    """A long history is not read back, so it is taken as staged."""
    weeks = defaultdict(list)
    for row in staged.tables.get("history", ()):
        if "spot_history.0" in row:
            weeks[row["origin"], row["destination"]].append([row[f"spot_history.{day}"] for day in range(7)])
    for lane in case.lanes:
        own = weeks.get((lane.origin, lane.destination))
        yield replace(lane, spot_history=tuple(zip(*own, strict=True))) if own else lane


def _network(case: Case, staged: StagedImport) -> dict[Total, float]:
    sailing = [service for service in case.services if service.current_ships != 0]
    feeders = {
        each.feeder.removesuffix(f" {each.origin}-{each.destination}") for each in case.feeders if each.feeder
    }
    ships = (
        service.our_ships
        if service.our_ships is not None
        else service.current_ships or timetable(service).ships
        for service in sailing
        if service.calls
    )
    return {Total.SERVICES: len(sailing) + len(feeders), Total.SHIPS: sum(ships)}


def _fleet(case: Case, staged: StagedImport) -> dict[Total, float]:
    usual = {ship.ship_type: ship.daily_cost for ship in case.ship_types}
    hire = (
        row.count * (usual.get(row.ship_type, 0) if row.daily_cost is None else row.daily_cost)
        for row in case.fleet
    )
    return {Total.FLEET: sum(row.count for row in case.fleet), Total.HIRE: sum(hire)}


def _check_scale(case: Case, staged: StagedImport) -> None:
    slots = sum(deal.max_slots for deal in case.slot_deals if deal.side == "buy") + sum(
        (service.our_slots or max((ship.capacity for ship in allowed_ships(case, service)), default=0))
        / service.interval_weeks
        for service in case.services
    )
    teu = staged.in_workbook.get(Total.TEU)
    if slots and teu and not FEWEST_A_SLOT <= teu / slots <= MOST_A_SLOT:
        staged.doubt(
            f"Demand is {teu:,.0f} TEU a week, and the services sail with at most {slots:,.0f} slots a week. "
            "Check the files' units and period, and that they are for this network."
        )
