"""The input sheets, and which of the declared fields stand on each."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from jcap_model.case.box_types import BoxType
from jcap_model.case.fields import BY_WEEKDAY, Field, Kind, Shape, fields_of
from jcap_model.case.names import DAY_NAMES
from jcap_model.case.partner_records import Feeder, FleetShip, SlotDeal
from jcap_model.case.ranges import AMOUNT
from jcap_model.case.records import UNTITLED, Call, Case, Distance, Lane, Port, Service, Settings, ShipType
from jcap_model.case.reported_records import Actual, SailedCargo
from jcap_model.case.run_options import Options

FORM_HEADERS = ("Setting", "Value", "Unit", "Notes")


@dataclass(eq=False)
class InputSheet:
    """An `advanced` sheet may be left out. Fields added since the first release stand after the others."""

    key: str
    sheet: str
    caption: str
    help: str
    fields: tuple[Field, ...]
    aliases: tuple[str, ...] = ()
    advanced: bool = False

    def __post_init__(self) -> None:
        added = (replace(f, section=f.section or f.fold or "More") for f in self.fields if f.added)
        self.fields = (*(field for field in self.fields if not field.added), *added)

    def __getitem__(self, key: str) -> Field:
        return next(field for field in self.fields if field.key == key)

    @property
    def since(self) -> int:
        """The format of a workbook that has rows here. After the first, an empty sheet is hidden."""
        return fields_of(Case)[self.key].since if self.key in fields_of(Case) else self.fields[0].since

    def defaults(self) -> dict[str, object]:
        return {field.key: field.default for field in self.fields}


class Table(InputSheet):
    """A header row with the fields' labels, anywhere on the sheet, and one record a row below it."""


class Form(InputSheet):
    """One field a row: its label, and its value in the column headed "Value"."""


def columns(record: type, sheet: str = "", first: Iterable[str] = ()) -> tuple[Field, ...]:
    """The record's fields that name this `sheet`, or no sheet. The keys in `first` lead, in that order."""
    fields = fields_of(record)
    keys = dict.fromkeys([*first, *(key for key in fields if fields[key].sheet == sheet)])
    return tuple(column for key in keys if not fields[key].record for column in _by_day(fields[key]))


def _by_day(field: Field) -> Iterator[Field]:
    """A week takes seven columns, keyed `contract.0` to `contract.6` and so on."""
    if field.shape not in BY_WEEKDAY:
        yield field
        return
    word = field.label.format(day="")
    for index, day in enumerate(DAY_NAMES):
        yield replace(
            field, key=f"{field.key}.{index}", label=field.label.format(day=day[:3]), shape=Shape.ONE,
            help=field.help.format(day=day), default=field.default and field.default[index],
            aliases=(day + word, word + day[:3], word + day), stated=not field.added,
        )  # fmt: skip


def _weekly(key: str, label: str, help: str) -> Field:
    """One figure in place of a lane's seven."""
    daily = fields_of(Lane)[key]
    return replace(
        daily, label=label, help=help, unit="TEU/week", shape=Shape.ONE, default=0, limits=AMOUNT, noun=""
    )


def _on_cargo(field: Field) -> Field:
    return replace(field, added=True, since=2, by_box="TEU" in field.unit)


def _shares(key: str, label: str, help: str, blank: str, fold: str) -> Iterator[Field]:
    week = Field(label, Kind.NUMBER, help, key=key, shape=Shape.WEEK, blank=blank, fold=fold, noun="share")
    return _by_day(replace(week, optional=True, added=True))


def is_share(field: Field) -> bool:
    return field.key.partition(".")[0] in SHARES


_ENDS = ("origin", "destination")
KIND = ("box_type", "customer")
SHARES = ("share", "contract_share", "sd_share")
_LANE = fields_of(Lane)
PORT_COSTS = columns(Port, "costs")

# fmt: off
SETTINGS = Form(
    "settings", "Settings", "Settings", "How cautious the plan is, and how long the search may take.",
    (
        replace(fields_of(Case)["name"], default=UNTITLED, optional=True, section="The plan"),
        # A blank basis depends on the sheets that hold the lanes.
        *(replace(field, default=None) if field.key == "confidence_basis" else field
          for field in columns(Settings)),
        *columns(Options),
        Field("Workbook format", Kind.WHOLE, "Tells JCAP how to read this workbook. Leave it as it is.",
              key="format", default=1, blank="1", optional=True, section="This workbook"),
    ))
PORTS = Table(
    "ports", "Ports", "Ports", "One row a port. A blank cell takes its value from the Costs sheet.",
    (*columns(Port), *(replace(cost, default=None, blank="as on Costs", optional=True, stated=False)
                       for cost in PORT_COSTS)))
SERVICES = Table(
    "services", "Services", "Services",
    "One row a weekly service; its rotation is on the Calls sheet. Blank cells leave the choice to JCAP.",
    columns(Service, first=("service", "departure_days", "ship_types", "current_departure_day")))
CALLS = Table(
    "calls", "Calls", "Port calls",
    "One row a call, in the order sailed. From its last call a service sails back to its first.",
    (
        replace(SERVICES["service"], help="A service from the Services sheet.", blank="the service above",
                source="services"),
        Field("Call", Kind.NUMBER, "The call's place in the rotation, so that sorting the rows does no harm.",
              key="call", blank="the order of the rows", optional=True, aliases=("Call number", "Sequence")),
        *columns(Call),
    ),
    aliases=("Port calls", "Rotations"))
CONTRACT = Table(
    "contract", "Contract demand", "Contract demand (the paper's Table 2)",
    "TEU collected on each weekday, one row a lane. All of it must be carried.",
    columns(Lane, "contract", _ENDS), aliases=("Table 2",))
SPOT = Table(
    "spot", "Spot demand", "Spot demand (the paper's Table 3)",
    "The mean and standard deviation (SD) of the TEU offered on each weekday, one row a lane.",
    columns(Lane, "spot", _ENDS), aliases=("Table 3",))
RATES = Table(
    "rates", "Freight rates", "Freight rates (the paper's Table 4)",
    "What a TEU earns, and any limits on its journey, one row a lane.",
    # A blank rate is 0 only where there is no such cargo.
    tuple(replace(field, default=None) if field.key in ("spot_rate", "contract_rate") else field
          for field in columns(Lane, first=(*_ENDS, "spot_rate"))),
    aliases=("Table 4", "Rates"))
CARGO = Table(
    "cargo", "Cargo", "Cargo",
    "One row a lane, box type and customer, in weekly figures. A lane here is on no other demand sheet.",
    tuple(map(_on_cargo, (
        *(_LANE[key] for key in (*_ENDS, *KIND)),
        _weekly("contract", "Contract volume", "Collected every week. All of it must be carried."),
        RATES["contract_rate"],
        _weekly("spot_mean", "Spot volume", "The mean offered in a week."),
        _weekly("spot_sd", "Spot SD", "The standard deviation of a week's spot volume."),
        RATES["spot_rate"],
        *(field for field in columns(Lane, "cargo") if field.key not in KIND),
        SPOT["spot_distribution"],
        *(field for field in columns(Lane) if field.omittable),
        *_shares("share", "{day} share",
                 "The part collected on a {day}, as a percentage or in proportion to the other days.",
                 "0, or Monday to Friday evenly if all are blank", "Weekdays"),
        *_shares("contract_share", "{day} contract share",
                 "Likewise, where the contract volume has weekdays of its own.",
                 "0, or as the shares if all are blank", "Weekdays in detail"),
        *_shares("sd_share", "{day} SD share", "The days' deviations are in these proportions.",
                 "0, or as the roots of the shares if all are blank", "Weekdays in detail"),
    ))),
    advanced=True)
BOX_TYPES = Table(
    "box_types", "Box types", "Box types (optional)",
    "One row a type of container that the Cargo sheet names. Empties balance for each type by itself.",
    columns(BoxType), advanced=True)
COSTS = Form(
    "costs", "Costs", "Costs (the paper's Table 5)",
    "These hold at every port, unless the Ports sheet gives the port its own.",
    (*columns(Settings, "costs"), *PORT_COSTS), aliases=("Table 5",))
SHIP_TYPES = Table(
    "ship_types", "Ship types", "Ship types (the paper's Table 5)",
    "One row a type of ship that a service could use.", columns(ShipType))
HISTORY = Table(
    "history", "Spot history", "Spot history (optional)",
    "One row an observed week. A weekday with observations uses them in place of its mean and SD.",
    (
        RATES["origin"], RATES["destination"],
        Field("Week", Kind.REMARK, "A label or date for your own use.", key="week", blank="no label",
              optional=True),
        *columns(Lane, "history"),
        # These count only beside rows on Cargo, which raise the format by themselves.
        *(replace(_LANE[key], help="As in its row on the Cargo sheet.", fold="Rows of Cargo", since=1)
          for key in KIND),
        replace(_LANE["past_weeks"], shape=Shape.ONE, default=None, fold="Rows of Cargo", since=1),
    ),
    advanced=True)
DISTANCES = Table(
    "distances", "Distances", "Distances (optional)",
    "One row a way between two ports, for calls that give no miles. A row also serves the way back.",
    columns(Distance), advanced=True)
SLOT_DEALS = Table(
    "slot_deals", "Slot deals", "Slot deals (optional)",
    "One row a purchase or a sale of slots. A partner's service goes on Services, with 0 for Our ships.",
    columns(SlotDeal), advanced=True)
FEEDERS = Table(
    "feeders", "Feeders", "Common feeders (optional)",
    "One row a third party's link from one port to another, paid for by what it carries.",
    columns(Feeder), advanced=True)
FLEET = Table(
    "fleet", "Fleet", "Fleet list (optional)",
    "One row a ship, owned or chartered, or several alike. A type that is listed here has no other ships.",
    columns(FleetShip), advanced=True)
AS_SAILED = Table(
    "as_sailed", "As sailed", "Cargo as sailed (optional)",
    "One row a route that cargo took in an average week, for Baseline. Its ports and a service will do.",
    columns(SailedCargo), advanced=True)
ACTUALS = Table(
    "actuals", "Actuals", "Actuals (optional)",
    "One row a figure that Finance or Operations report, for any period. Baseline sets the model beside it.",
    columns(Actual), advanced=True)
# fmt: on

# In the order of their tabs.
INPUT_SHEETS = (
    SETTINGS,
    PORTS,
    SERVICES,
    CALLS,
    CONTRACT,
    SPOT,
    RATES,
    COSTS,
    SHIP_TYPES,
    HISTORY,
    DISTANCES,
    SLOT_DEALS,
    FEEDERS,
    FLEET,
    CARGO,
    BOX_TYPES,
    AS_SAILED,
    ACTUALS,
)
TABLES = tuple(sheet for sheet in INPUT_SHEETS if isinstance(sheet, Table))
FORMS = tuple(sheet for sheet in INPUT_SHEETS if isinstance(sheet, Form))
PAPER_DEMAND = (RATES, CONTRACT, SPOT)
LANE_TABLES = (*PAPER_DEMAND, CARGO, HISTORY)
