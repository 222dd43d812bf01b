"""From a row for each call to services: which rows are which service's, and which voyage's."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from jcap_model.case.names import Names, name_key
from jcap_model.errors import refusal
from jcap_model.words import shown
from jcap_xl.importing.ports import Ports
from jcap_xl.importing.schedules.rotations import usual_rotation, weeks_between
from jcap_xl.importing.schedules.services import add_service
from jcap_xl.importing.schedules.stops import Stop
from jcap_xl.importing.schedules.terms import TERMS, TermsReader, find_terms
from jcap_xl.importing.schedules.timed_rows import EVENTS, PARTS, TimedRows
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.tables.amounts import Amounts
from jcap_xl.importing.tables.columns import Body, RawColumn, ask_about_hinted, choose
from jcap_xl.importing.tables.contents import moment_in, numbers_in
from jcap_xl.importing.tables.dates import date_order
from jcap_xl.importing.tables.raw_table import BY_CONTENTS, IGNORE, RawTable
from jcap_xl.importing.vocabulary import is_missing
from jcap_xl.inputs.headings.carrier_files import words_of
from jcap_xl.inputs.values.spellings import as_text

_OTHERS = ("service", "vessel", "sequence", "direction", "offset", "miles", "sea_days")
# Words in an unread heading that point to a term, and the meanings that it could have.
_HINTS = (
    (r"slot|bsa|alloc|space", ("slots", "slot_price")),
    (r"rate|price|cost", ("slot_price", "feeder_rate")),
    (r"\b(?:own|our)\b", ("our_ships", "slots")),
    (r"\b(?:vessels?|ships?)\b", ("ships", "our_ships")),
)


def import_proforma(table: RawTable, ports: Ports, staged: StagedImport) -> None:
    body = _body(table, staged)
    columns, sheet, terms = body.columns, TimedRows(body, ports, staged), TermsReader(body, staged)
    services = _voyages(body, staged)
    if not services:
        raise refusal(table.name, "It has no calls.", "Check the file.")
    runs = [run for own in services.values() for run in own]
    dated = [columns[key] for key in PARTS if key in columns]
    moments = sheet.moments(date_order(dated, staged, fits=lambda order: sheet.runs_forward(runs, order)))
    for service, own in services.items():
        voyages = [stops for run in own if (stops := sheet.stops(run, moments))]
        if not voyages:
            raise refusal(
                body.place(own[0][0]), f"{service} calls at no port.", "Give its rotation, or remove it."
            )
        if "service" not in columns:
            _check_one_service(voyages, table.name, staged)
        rows = [at for run in own for at in run]
        its_terms, stops = terms.of(service, rows), voyages[0]
        if len(voyages) > 1 or _comes_round_again(stops):
            stops = usual_rotation(service, voyages, table.name, staged) or stops
            if not (its_terms.interval or its_terms.ships):
                its_terms = replace(its_terms, interval=weeks_between(service, stops, voyages, staged))
            used = {stop.place for stop in stops}
            spare = [at for at in rows if body.place(at) not in used]
            body.leave_out(np.array(spare, int), "Not the voyage that stands for its service")
        add_service(service, stops, its_terms, ports, staged)
    staged.tallies.append(body.tally())


def _body(table: RawTable, staged: StagedImport) -> Body:
    table.read_as(leg="sequence", rate="slot_price")
    _pass_over_berths(table)
    find_terms(table)
    if "service" not in table.has:
        _find_service_column(table)
    ask_about_hinted(table, _HINTS, lambda at: numbers_in(table, at) is not None, staged)
    body = Body(table, choose(table, ([key] for key in ("port", *PARTS, *_OTHERS, *TERMS)), staged), staged)
    port = body.columns["port"]
    is_timed = np.any([~body.columns[key].where(is_missing) for key in PARTS if key in body.columns], 0)
    body.leave_out(~is_timed & port.where(is_missing), "No port and no times: a heading or a total")
    if len(lost := body.row_numbers[body.kept & port.where(lambda cell: not as_text(cell))]):
        raise refusal(f"{port.place}, row {lost[0]}", "The port is blank.", "Fill it in.")
    body.leave_out_non_data("port", "port")
    return body


def _pass_over_berths(table: RawTable) -> None:
    """Berth may be a time or a place. Of two columns for an event, one that holds no times gives way."""

    def has_times(at: int) -> bool:
        moments = map(moment_in, table.values(at))
        return any(moment and (moment.weekday is not None or moment.time is not None) for moment in moments)

    for event in EVENTS:
        own = [at for at, found in enumerate(table.meanings) if found and found[0].startswith(event)]
        for at in table.holding(event) if len(own) > 1 else ():
            if not has_times(at) and (
                words_of(table.headings[at]) == ["berth"] or any(map(has_times, table.holding(event)))
            ):
                table.meanings[at] = IGNORE, BY_CONTENTS


def _find_service_column(table: RawTable) -> None:
    """It is the one unread column whose value changes just where the calls' numbers start again."""
    numbers = [numbers_in(table, at) for at in table.holding("sequence")]
    if not numbers or numbers[0] is None or not len(starts := np.flatnonzero(np.diff(numbers[0]) < 0) + 1):
        return
    found = []
    for at in table.unread():
        cells = table.cells(at)
        changes = [row for row in range(1, len(cells)) if cells[row] and cells[row] != cells[row - 1]]
        if changes == starts.tolist() and len(table.values(at)) == len(starts) + 1:
            found.append(at)
    for at in found[:1]:
        table.meanings[at] = "service", BY_CONTENTS


def _voyages(body: Body, staged: StagedImport) -> dict[str, list[list[int]]]:
    """Each service's rows, by ship or voyage, in the order sailed."""
    columns, count = body.columns, len(body.kept)
    # A service's name may stand on a row of its own, or only beside its first call.
    services = _filled_down(columns["service"]) if "service" in columns else [body.table.label] * count
    # A voyage's number may change direction half way round, from 12E to 12W.
    vessels = (
        [re.sub(r"(?<=\d)[NSEW]$", "", text) for text in _filled_down(columns["vessel"])]
        if "vessel" in columns
        else [""] * count
    )
    numbers = Amounts(body, staged).figures("sequence").tolist()
    spelling, by_ship = Names(services), defaultdict(list)
    for at in np.flatnonzero(body.kept).tolist():
        if not services[at]:
            raise refusal(body.place(at), "The call has no service.", "Name it on this row.")
        by_ship[spelling.find(services[at]) or "", name_key(vessels[at])].append(at)
    found: dict[str, list[list[int]]] = defaultdict(list)
    for (service, _), run in by_ship.items():
        if len({numbers[at] for at in run if not math.isnan(numbers[at])}) == len(run):
            run.sort(key=numbers.__getitem__)
        for name, part in _parted(service, run, numbers, body, staged):
            found[name].append(part)
    return found


def _parted(
    service: str, run: list[int], numbers: list[float], body: Body, staged: StagedImport
) -> list[tuple[str, list[int]]]:
    """Numbers that start again begin another service, unless the rows show that the loop goes on."""
    ports = body.columns["port"].codes
    starts = np.cumsum(
        [False, *(numbers[b] <= numbers[a] and numbers[b] <= numbers[run[0]] for a, b in pairwise(run))]
    )
    parts = [
        [at for _, at in part] for _, part in groupby(zip(starts, run, strict=True), lambda each: each[0])
    ]
    found = [(service, parts[0])]
    for part in parts[1:]:
        (name, last), is_same_start = found[-1], ports[part[0]] == ports[found[-1][1][0]]
        bound = body.columns.get("direction")
        if (len(part) == 1 and is_same_start) or (bound and bound.codes[part[0]] != bound.codes[last[-1]]):
            last += part
        elif is_same_start and ("service" in body.columns or ports[part[1]] == ports[last[1 % len(last)]]):
            found.append((name, part))
        elif "service" in body.columns and _goes_on(name, part[0], body, staged):
            last += part
        else:
            found.append((f"{service} {len({name for name, _ in found}) + 1}", part))
            staged.doubt("Where the calls' numbers start again, another service begins: {}.", found[-1][0])
    return found


def _goes_on(service: str, at: int, body: Body, staged: StagedImport) -> bool:
    text = f"The numbers of {shown(service)} start again here. Is it the same loop, or another service?"
    return staged.answers.ask(f"{service} restart", body.place(at), text, "same", "another") == "same"


def _filled_down(column: RawColumn) -> list[str]:
    texts = column.texts()
    for at in range(1, len(texts)):
        texts[at] = texts[at] if texts[at] not in ("", column.heading) else texts[at - 1]
    return texts


def _check_one_service(voyages: list[list[Stop]], name: str, staged: StagedImport) -> None:
    taken = "has no Service column, so its rows were taken for one service"
    staged.assume("With no Service column, the services of {} are named after the file.", name)
    for last, stop in (pair for stops in voyages for pair in pairwise(stops)):
        if last.departs is not None and stop.arrives is not None and stop.arrives < last.departs:
            cure = "If another service begins here, add a column headed Service. Otherwise correct the times."
            raise refusal(stop.place, f"The table {taken}, but its times go back at {stop.port}.", cure)


def _comes_round_again(stops: Sequence[Stop]) -> bool:
    """Whether the rows run on into a second voyage."""
    ports = [stop.port for stop in stops]
    return any(ports[at:] == ports[: len(ports) - at] for at in range(2, len(ports) - 2))
