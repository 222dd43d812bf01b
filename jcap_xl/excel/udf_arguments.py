"""Reads the arguments of worksheet functions by the rules of the input sheets. Faults raise InputError."""

from __future__ import annotations

from typing import Any, cast

from jcap_model import Case, Choice
from jcap_model.case.fields import Field, Kind
from jcap_model.case.names import Names, name_key
from jcap_model.case.records import allowed_days, is_partners, names_in
from jcap_model.errors import refusal
from jcap_model.plan.decisions import IDLE
from jcap_xl.books import native
from jcap_xl.books.addresses import Area, quoted
from jcap_xl.books.book import Book, Cell, Marks
from jcap_xl.books.live import LiveBook, filled_extent, read_cells
from jcap_xl.books.live_marks import read_marks
from jcap_xl.inputs import schema
from jcap_xl.inputs.headings.finder import SheetCells, find_sheets
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.inputs.report import Report
from jcap_xl.inputs.values.numbers import Unreadable
from jcap_xl.inputs.values.spellings import is_blank, is_blank_or_zero, read_value
from jcap_xl.inputs.workbook_format import has_later_inputs, later_inputs

SHEET_ARGUMENTS = {
    "settings": schema.SETTINGS,
    "ports": schema.PORTS,
    "services": schema.SERVICES,
    "calls": schema.CALLS,
    "contract_demand": schema.CONTRACT,
    "spot_demand": schema.SPOT,
    "freight_rates": schema.RATES,
    "costs": schema.COSTS,
    "ship_types": schema.SHIP_TYPES,
    "spot_history": schema.HISTORY,
    "distances": schema.DISTANCES,
    "slot_deals": schema.SLOT_DEALS,
    "feeders": schema.FEEDERS,
    "fleet": schema.FLEET,
    "cargo": schema.CARGO,
    "box_types": schema.BOX_TYPES,
}
LARGEST_VOLUME = 1e9


def volume(argument: Any, name: str) -> float:
    number = _single_value(argument, name, Kind.NUMBER)
    if not 0 <= number <= LARGEST_VOLUME:
        raise refusal(name, f"{number:g} is not a volume.", f"Give a number from 0 to {LARGEST_VOLUME:,.0f}.")
    return number


def confidence(argument: Any) -> float:
    level = _single_value(argument, "confidence", Kind.PERCENT)
    if not 0 < level < 1:
        raise refusal("confidence", f"It is {level:.0%}.", "Give a level above 0 and below 100%.")
    return level


def distribution(argument: Any) -> str:
    return _read_cell(_cell(argument, "distribution"), "distribution", schema.SPOT["spot_distribution"])


def day(argument: Any, name: str) -> str:
    return _single_value(argument, name, Kind.WEEKDAY)


def port(argument: Any, name: str, case: Case) -> str:
    return _listed_name(_single_value(argument, name, Kind.NAME), name, names_in(case.ports), "Ports")


def destination(argument: Any, case: Case) -> tuple[str, str | None, str | None]:
    """A port, or a row of port, box type and perhaps customer, as they stand on Cargo."""
    row = argument[0] if isinstance(argument, tuple | list) and len(argument) == 1 else [argument]
    if not isinstance(row, tuple | list) or len(row) > 3:
        raise refusal("destination", "It is too many cells.", "Give a port, a box type and a customer.")
    box_type, customer = (
        None if is_blank(_cell(each, "destination")) else _single_value(each, "destination", Kind.NAME)
        for each in [*row[1:], None, None][:2]
    )
    return port(row[0], "destination", case), box_type, customer


def choices(cells: Any, case: Case) -> list[Choice]:
    """From rows of service, day, ship type and perhaps ships. A header and blank rows are passed over.

    A partner's service leaves nothing to choose, and needs no row.
    """
    services = names_in(case.services)
    if cells is None or cells.shape[1] not in (3, 4):
        cure = "Give service, departure day, ship type and, where there is a choice, number of ships."
        raise refusal("choices", "It is not a range of three or four columns.", cure)
    rows = [[*row[cells.column - 1 :], *[None] * 4][:4] for row in _rows(cells)]
    rows = [row for row in rows if not all(map(is_blank_or_zero, row))]
    if rows and str(rows[0][0]).strip().lower() == "service" and not services.find("service"):
        del rows[0]
    chosen: dict[str, Choice] = {}
    for name, *rest in rows:
        service = _listed_name(_single_value(name, "choices", Kind.NAME), "choices", services, "Services")
        if service in chosen:
            raise refusal(f"choices, {service}", "It has two rows.", "Keep one.")
        chosen[service] = _choice(case, service, *rest)
    for each in filter(is_partners, case.services):
        chosen.setdefault(each.service, _choice(case, each.service, None, None, None))
    for missing in (each.service for each in case.services if each.service not in chosen):
        cure = f'Give every service a day and a ship type, or "{IDLE}" for its ship type.'
        raise refusal("choices", f"{missing} has no row.", cure)
    return [chosen[each.service] for each in case.services]


def _choice(case: Case, service: str, weekday: Any, ship_type: Any, ships: Any) -> Choice:
    place, ship_types = f"choices, {service}", names_in(case.ship_types)
    if is_partners(own := next(each for each in case.services if each.service == service)):
        leaves = allowed_days(own)[0] if is_blank_or_zero(weekday) else day(weekday, place)
        return Choice(service=service, departure_day=leaves, ship_type=None)
    count = None if is_blank(ships) else _single_value(ships, place, Kind.WHOLE)
    if count == 0 or (name_key(str(ship_type)) == IDLE and not ship_types.find(IDLE)):
        return Choice(service=service, departure_day=None, ship_type=None)
    known = _listed_name(_single_value(ship_type, place, Kind.NAME), place, ship_types, "Ship types")
    return Choice(service=service, departure_day=day(weekday, place), ship_type=known, ships=count)


def case(arguments: dict[str, Any]) -> Case:
    """From a function's arguments by name, among which is a range for each input sheet."""
    sheets = {}
    for name, declared in SHEET_ARGUMENTS.items():
        if (cells := arguments[name]) is not None:
            sheets[declared.sheet] = cells
        elif not declared.advanced:
            cure = f"Give the sheet's columns, as in '{declared.sheet}'!A:Z."
            raise refusal(name, "It is not a range.", cure)
    book = _RangesAsBook(sheets)
    _check_nothing_is_left_out(arguments, book.whole)
    return read_inputs(cast(Book, book)).case


def _check_nothing_is_left_out(arguments: dict[str, Any], whole: Book) -> None:
    """A formula may be older than some inputs. The format on Settings makes Excel recalculate it for them."""
    names = find_sheets(whole, Report())
    for argument, declared in SHEET_ARGUMENTS.items():
        cells = arguments[argument]
        if not has_later_inputs(declared) or (cells is None and declared.key not in names):
            continue
        if cells is None:
            sheet = SheetCells(names[declared.key], whole.read(names[declared.key]))
            if any(each.is_used for each in later_inputs(sheet, declared)):
                ranges = f"'Spot history'!A:Z, Distances!A:Z, {_later_sheets(names)}"
                cure = f"End the formula with {ranges}, even if some are empty."
                raise refusal(argument, f"It is missing, and {sheet.name} has rows.", cure)
            continue
        sheet = SheetCells(cells.sheet.name, LiveBook(cells.sheet.book).read(cells.sheet.name))
        given = Area(
            cells.row, cells.column, cells.row + cells.shape[0] - 1, cells.column + cells.shape[1] - 1
        )
        for each in later_inputs(sheet, declared):
            if each.is_used and not each.area.overlaps(given):
                cure = f"Give all its columns, as in {quoted(sheet.name)}!A:AZ."
                raise refusal(argument, f"It leaves out {each.field.label}.", cure)


def _later_sheets(names: dict[str, str]) -> str:
    later = (each for each in SHEET_ARGUMENTS.values() if each.since > 1)
    return ", ".join(f"{quoted(names.get(each.key, each.sheet))}!A:AZ" for each in later)


class _RangesAsBook:
    """A range for each input sheet, and no other sheets."""

    has_only_inputs = True

    def __init__(self, ranges: dict[str, Any]) -> None:
        self._ranges = ranges
        self.whole = LiveBook(ranges[schema.SETTINGS.sheet].sheet.book)

    def sheet_names(self) -> list[str]:
        return list(self._ranges)

    def read(self, sheet: str) -> list[list[Cell]]:
        return _rows(self._ranges[sheet])

    def count_rows(self, sheet: str) -> int:
        return 0

    def marks(self, sheet: str, area: Area, rows: list[list[Cell]]) -> Marks:
        return read_marks(self._ranges[sheet].sheet, area, rows, native.WindowsExcel())


def _rows(cells: Any) -> list[list[Cell]]:
    """The range's values in their places on an otherwise empty sheet, so that a fault names the right cell.

    Nothing outside the range is used, as Excel would not recalculate when it changed.
    """
    excel = native.WindowsExcel()
    top, left = cells.row - 1, cells.column - 1
    height, width = filled_extent(cells.sheet, excel)
    height, width = min(height, top + cells.shape[0]), min(width, left + cells.shape[1])
    rows = read_cells(cells.sheet, height, width, excel)[:height]
    return [[] if number < top else [*[None] * left, *row[left:width]] for number, row in enumerate(rows)]


def _single_value(argument: Any, name: str, kind: Kind) -> Any:
    return _read_cell(_cell(argument, name), name, Field("It", kind, key=name))


def _cell(argument: Any, name: str) -> Cell:
    if isinstance(argument, tuple | list):
        raise refusal(name, "It is several cells.", "Give one value.")
    # Cells pass their numbers as floats, but a whole number typed in VBA comes as an int, like an error.
    if type(argument) is int and argument > native.LAST_COM_ERROR:
        return float(argument)
    return native.cell_from_com(argument)


def _read_cell(cell: Cell, name: str, field: Field) -> Any:
    try:
        return read_value(cell, field)
    except Unreadable as error:
        raise refusal(name, error.cause, error.cure) from None


def _listed_name(spelling: str, place: str, names: Names, sheet: str) -> str:
    found = names.find(spelling)
    if found is None:
        raise refusal(place, f"{spelling} is not on the {sheet} sheet.", names.cure(spelling, "add it there"))
    return found
