"""A small case on the Cargo sheet, in round weekly figures."""

import math
from dataclasses import replace

from jcap_model import BoxType, Lane
from jcap_xl.inputs.paper import paper_case

_PAPER = paper_case()
_WEEK = {
    "contract": (1, 2, 1, 2, 1, 0, 0),
    "spot_mean": (20,) * 5 + (0, 0),
    "spot_sd": (float(f"{30 / math.sqrt(5):.13g}"),) * 5 + (0, 0),
}
_ROW = Lane(origin="SHA", destination="HKG", contract_rate=400, spot_rate=500, tonnes_per_teu=12, **_WEEK)
CASE = replace(
    _PAPER,
    settings=replace(_PAPER.settings, confidence_basis="week"),
    box_types=(BoxType(box_type="20DC"), BoxType(box_type="40HC", teu=2, lease_cost=300)),
    lanes=(
        replace(_ROW, box_type="40HC"),
        replace(_ROW, box_type="20DC"),
        replace(_ROW, box_type="20DC", customer="Acme", tender=True),
    ),
)
