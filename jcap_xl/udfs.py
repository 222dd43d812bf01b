"""The worksheet functions, which xlwings offers on Windows only. Their VBA side is JcapFunctions.bas.

Formulas in saved workbooks rely on these names and on the order of their arguments.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from inspect import signature
from typing import Any

# First: the add-in has imported xlwings already, and any later import may fail.
from jcap_xl.books.safe_xlwings import xlwings as xw

# isort: split
import jcap_model
from jcap_model import Case, JcapError
from jcap_model.case import WEEKDAYS
from jcap_model.errors import refusal
from jcap_model.network.checks.voyages import estimate_note
from jcap_model.network.timetable import waiting_days
from jcap_xl.excel import udf_arguments as read

LONGEST_SOLVE_SECONDS = 5.0
LONGEST_MESSAGE = 255  # Excel turns longer text in an array into #VALUE!.

Grid = list[list[Any]]


def _worksheet_function(function: Callable[..., Grid]) -> Callable[..., Grid]:
    @wraps(function)
    def answer(*arguments: Any) -> Grid:
        try:
            return function(*arguments)
        except JcapError as error:
            fault = next(finding for finding in error.findings if not finding.is_warning)
            return [[f"JCAP: {fault}"[:LONGEST_MESSAGE]]]

    declared: Callable[..., Grid] = xw.func(answer)
    for name, parameter in signature(function).parameters.items():
        # Raw, because xlwings' own conversion would turn an error cell into a blank.
        declared = xw.arg(name, xw.Range if "Range" in parameter.annotation else "raw")(declared)
    return declared


@_worksheet_function
def JcapSpotLimit(mean: Any, deviation: Any, confidence: Any, distribution: Any = "normal") -> Grid:
    """The most spot TEU that turn up with the given confidence, for a day's mean and standard deviation.
    The distribution is normal (the default), lognormal or poisson."""
    limit = jcap_model.spot_limit(
        read.volume(mean, "mean"),
        read.volume(deviation, "deviation"),
        read.confidence(confidence),
        read.distribution(distribution),
    )
    return [[limit]]


@_worksheet_function
def JcapWaitingDays(ready_day: Any, departure_day: Any) -> Grid:
    """Days that a box ready on one weekday waits for a ship leaving on another: 1 to 7.
    Give weekdays by name, such as Mon."""
    ready, departure = read.day(ready_day, "ready_day"), read.day(departure_day, "departure_day")
    return [[waiting_days(WEEKDAYS.index(ready), WEEKDAYS.index(departure))]]


# fmt: off
@_worksheet_function
def JcapLanePaths(
    origin: Any, destination: Any, collection_day: Any, choices: xw.Range,
    settings: xw.Range, ports: xw.Range, services: xw.Range, calls: xw.Range, contract_demand: xw.Range,
    spot_demand: xw.Range, freight_rates: xw.Range, costs: xw.Range, ship_types: xw.Range,
    spot_history: xw.Range | None = None, distances: xw.Range | None = None,
    slot_deals: xw.Range | None = None, feeders: xw.Range | None = None, fleet: xw.Range | None = None,
    cargo: xw.Range | None = None, box_types: xw.Range | None = None,
) -> Grid:
    """A lane's paths, cheapest first, with transit days and cost a TEU.
    Choices has a row for each service: its name, departure day and ship type.
    Then give the columns of each input sheet, such as Ports!A:Z."""
    case = _case(locals())
    start, (end, box_type, customer) = read.port(origin, "origin", case), read.destination(destination, case)
    paths = jcap_model.lane_paths(
        case, start, end, read.choices(choices, case), read.day(collection_day, "collection_day"),
        box_type=box_type, customer=customer,
    )
    if paths.empty:
        return [["No path"]]
    rows = paths[["path", "transshipments", "transit_days", "unit_cost"]].itertuples(index=False)
    return [
        ["Path", "Transshipments", "Transit days", "Cost a TEU"],
        *([path[:LONGEST_MESSAGE], *figures] for path, *figures in rows),
    ]


@_worksheet_function
def JcapProfit(
    choices: xw.Range,
    settings: xw.Range, ports: xw.Range, services: xw.Range, calls: xw.Range, contract_demand: xw.Range,
    spot_demand: xw.Range, freight_rates: xw.Range, costs: xw.Range, ship_types: xw.Range,
    spot_history: xw.Range | None = None, distances: xw.Range | None = None,
    slot_deals: xw.Range | None = None, feeders: xw.Range | None = None, fleet: xw.Range | None = None,
    cargo: xw.Range | None = None, box_types: xw.Range | None = None,
) -> Grid:
    """The week's profit with the best routing for the given choices,
    which has a row for each service: its name, departure day and ship type.
    Then give the columns of each input sheet, such as Ports!A:Z."""
    case = _case(locals())
    return [[jcap_model.profit_of(case, read.choices(choices, case), time_limit=LONGEST_SOLVE_SECONDS)]]
# fmt: on


def _case(arguments: dict[str, Any]) -> Case:
    case = read.case(arguments)
    # A forgotten argument must not swap the table's miles for estimates.
    if arguments["distances"] is None and (note := estimate_note(case)):
        cure = "End the formula with 'Spot history'!A:Z, Distances!A:Z, even if those are empty."
        raise refusal("distances", f"It is missing. {note}", cure)
    return case
