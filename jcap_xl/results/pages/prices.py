"""The Prices sheet, and Cargo prices, which takes its place for a case with kinds of cargo."""

from __future__ import annotations

import jcap_model
from jcap_xl.results import layout
from jcap_xl.results.cargo_kinds import has_kinds, with_kind
from jcap_xl.results.layout_types import LEFT
from jcap_xl.results.page import Page, records
from jcap_xl.results.voyages import has_partners, in_whole_slots

UNCONFIRMED = "Some values are estimates: time ran out before they were confirmed."
FLOOR_FIELDS = ["lowest_spot_rate", "lowest_rate_per_box"]


def prices_pages(prices: jcap_model.Prices, case: jcap_model.Case) -> tuple[Page, Page]:
    """Prices is filled even while hidden, for the analyst's formulas that point at it."""
    lanes = prices.lanes.astype(dict.fromkeys(FLOOR_FIELDS, object))
    lanes[FLOOR_FIELDS] = lanes[FLOOR_FIELDS].where(lanes[FLOOR_FIELDS].notna(), "none")
    legs, ports = in_whole_slots(prices.legs), records(prices.ports)
    plain, by_kind = Page(layout.PRICES), Page(layout.CARGO_PRICES)
    plain.fill(layout.LANE_PRICES, lanes).fill(layout.LEG_PRICES, legs)
    # A lookup by port alone must not find the value of one box type among several.
    plain.fill(layout.PORT_PRICES, (port | {"port": with_kind(port, port["port"])} for port in ports))
    plain.is_wanted, by_kind.is_wanted = not has_kinds(case), has_kinds(case)
    if by_kind.is_wanted:
        plain.notes.append("The Cargo prices sheet has these rows by box type and customer.")
        teu = {box.box_type: box.teu for box in case.box_types}
        values = (port | {"box_value": port["empty_value"] * teu.get(port["box_type"], 1)} for port in ports)
        by_kind.fill(layout.FLOORS, lanes).fill(layout.EMPTY_PRICES, values)
        by_kind.fill(layout.ROOM_PRICES, legs.reindex(columns=layout.ROOM_PRICES.sources))
    for page in (plain, by_kind):
        if has_partners(case):
            page.notes.append("Capacity is ours alone, in an average week. Slot deals stay as planned.")
        if not prices.exact:
            page.put(layout.CAPTION_ROW, LEFT, f"{page.sheet.caption} {UNCONFIRMED}")
    return plain, by_kind
