"""What really happened: the cargo as it sailed, and the figures that were reported for it.

No plan depends on these tables, so a name that the case lacks is a finding of the baseline, and no fault.
"""

from __future__ import annotations

from dataclasses import dataclass

from jcap_model.case.fields import Kind, Shape, declare
from jcap_model.case.lane_key import OnLane
from jcap_model.case.ranges import AMOUNT, Range

NO_SHARES = (0,) * 7
USUAL_LINES = (
    "Revenue", "Contract revenue", "Spot revenue", "Handling", "Storage", "Ships", "Fuel", "Port calls",
    "Canals", "Slots bought", "Feeders", "Costs", "Profit", "Laden TEU", "Empty TEU", "Leg load",
    "Fuel burnt",
)  # fmt: skip


# fmt: off
@dataclass(frozen=True, kw_only=True)
class SailedCargo(OnLane):
    """Cargo of an average week, and what is known of its route. `share` has seven entries, Monday first."""

    origin: str = declare(
        "Origin", Kind.NAME, "Where it was collected.",
        source="ports", may_be_unknown=True, aliases=("From", "POL"))
    destination: str = declare(
        "Destination", Kind.NAME, "Where it was delivered.",
        source="ports", may_be_unknown=True, aliases=("To", "POD"))
    services: tuple[str, ...] = declare(
        "Services ridden", Kind.NAME, "Services and feeders in order, or just the first.",
        default=(), blank="not known", shape=Shape.LIST, source="services or feeders", may_be_unknown=True)
    via: tuple[str, ...] = declare(
        "Changed ship at", Kind.NAME, "Its hubs, in order.",
        default=(), blank="as seldom as it could", shape=Shape.LIST, source="ports", may_be_unknown=True)
    kind: str | None = declare(
        "Kind of cargo", Kind.CHOICE, "What it was.",
        default=None, blank="as its lane's demand", choices=("contract", "spot", "empty"))
    teu: float | None = declare(
        "Carried", Kind.NUMBER, "In an average week.", "TEU/week",
        default=None, blank="the rest of its lane's average demand", limits=Range(0, 10**7), noun="volume",
        needed=lambda row, _: row.kind == "empty")
    box_type: str | None = declare(
        "Box type", Kind.NAME, "A type from the Box types sheet.",
        default=None, blank="any", source="box_types", may_be_unknown=True)
    customer: str | None = declare(
        "Customer", Kind.TEXT, "As in its row on the Cargo sheet.", default=None, blank="any")
    rate: float | None = declare(
        "Rate earned", Kind.MONEY, "The mean revenue from a TEU.", "$/TEU",
        default=None, blank="its lane's rate")
    tonnes_per_teu: float | None = declare(
        "Weight", Kind.NUMBER, "Gross, the box included.", "tonnes/TEU",
        default=None, blank="its lane's weight")
    share: tuple[float, ...] = declare(
        "{day} share", Kind.NUMBER,
        "The part collected on a {day}, in any proportion.",
        default=NO_SHARES, blank="0, or as its lane's demand if all are blank", shape=Shape.WEEK,
        fold="Weekdays", noun="share")


@dataclass(frozen=True, kw_only=True)
class Actual:
    """A figure that Finance or Operations report for some weeks."""

    line: str = declare(
        "Line", Kind.NAME, "A line of the profit, or Laden TEU, Empty TEU, Leg load or Fuel burnt.",
        choices=USUAL_LINES, aliases=("Item", "Account"))
    amount: float = declare(
        "Actual", Kind.NUMBER, "The period's total. A cost may have either sign.", "$, TEU, tonnes",
        limits=AMOUNT._replace(least=-AMOUNT.most), aliases=("Amount",), noun="actual figure")
    weeks: float = declare(
        "Weeks", Kind.NUMBER, "Of the period: 13 for a quarter.", "weeks",
        limits=Range(0, 530, above=True), noun="number of weeks")
    service: str | None = declare(
        "Service", Kind.NAME, "A service or feeder.",
        default=None, blank="all together", source="services or feeders", may_be_unknown=True)
    port: str | None = declare(
        "Port", Kind.NAME, "For handling, port calls, or a leg's start.",
        default=None, blank="all together", source="ports", may_be_unknown=True)
    next_port: str | None = declare(
        "Next port", Kind.NAME, "The leg's end, if its port has two calls.",
        default=None, blank="the only one", source="ports", may_be_unknown=True)
# fmt: on
