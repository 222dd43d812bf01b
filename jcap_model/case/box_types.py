"""The kinds of container: their size, own weight, handling and lease."""

from __future__ import annotations

from dataclasses import dataclass

from jcap_model.case.fields import Kind, declare
from jcap_model.case.ranges import Range

# Tonnes, box included. No container is rated for more.
HEAVIEST_BOX = 40


# fmt: off
@dataclass(frozen=True, kw_only=True)
class BoxType:
    box_type: str = declare("Box type", Kind.NAME, "The name used on the Cargo sheet, such as 40HC.")
    teu: float = declare(
        "TEU a box", Kind.NUMBER, "1 for a 20-foot box, and 2 for a 40-foot one.", "TEU",
        default=1, limits=Range(0.5, 3), noun="size")
    tare: float | None = declare(
        "Tare", Kind.NUMBER, "What one box weighs empty.", "tonnes",
        default=None, blank="2 tonnes a TEU", limits=Range(0, 15))
    reefer: bool = declare("Reefer", Kind.YES_NO, "Yes if a laden one takes a plug.", default=False)
    handling_factor: float = declare(
        "Handling factor", Kind.NUMBER,
        "Multiplies every port's rates for a TEU: 0.75 if a 40-foot lift costs 1.5 times a 20-foot one.",
        default=1, limits=Range(0, 10))
    lease_cost: float | None = declare(
        "Lease cost", Kind.MONEY, "For each TEU that a port lacks. It is returned where one is spare.",
        "$/TEU", default=None, blank="all must be brought back", by_box=True)
# fmt: on


PLAIN_BOX = BoxType(box_type="")
"""That of a lane with no box type."""


def tare_per_teu(box: BoxType) -> float:
    return 2 if box.tare is None else box.tare / box.teu
