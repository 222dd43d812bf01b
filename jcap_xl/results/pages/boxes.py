"""The Boxes sheet: empties and leases by box type, and each port's moves. Commands print its totals."""

from __future__ import annotations

from jcap_model.plan import Plan
from jcap_xl.results import layout
from jcap_xl.results.cargo_kinds import has_kinds
from jcap_xl.results.page import Page
from jcap_xl.results.sections import Section, stacked_page

# fmt: off
IN_BOXES = {
    "laden_in": "Laden in", "laden_out": "Laden out", "empties_in": "Empties in",
    "empties_out": "Empties out", "leased": "Leased", "returned": "Returned",
}
AS_PLANNED = {
    "empties_in": "Empties in (TEU)", "empties_out": "Empties out (TEU)", "leased": "Leased (TEU)",
    "lease_cost": "Leases ($)",
}
MOVES = {
    "laden_loaded": "Laden loaded", "laden_discharged": "Laden discharged",
    "laden_transshipped": "Laden transshipped", "empty_loaded": "Empty loaded",
    "empty_discharged": "Empty discharged", "empty_transshipped": "Empty transshipped", "moves": "Moves",
}
# fmt: on
NO_BOX_TYPE = "not stated"
ON_LEASES = "A box is leased at a port that lacks one, and returned at a port that has one to spare."
ON_MOVES = "A transshipped box is lifted off and on again, so it makes two moves."
ON_HALVES = "The plan is in whole TEU for an average week, so it may have part of a larger box."


def boxes_page(plan: Plan) -> Page:
    if not has_kinds(plan.case):
        return stacked_page(layout.BOXES, ())
    return stacked_page(layout.BOXES, (by_box_type(plan), port_moves(plan), _by_port(plan)))


def _by_port(plan: Plan) -> Section:
    boxes = plan.boxes.fillna({"box_type": NO_BOX_TYPE}).sort_values("box_type", kind="stable")
    figures = *(boxes[name] / boxes["teu_a_box"] for name in IN_BOXES), *(boxes[name] for name in AS_PLANNED)
    rows = list(zip(boxes["box_type"], boxes["port"], *figures, strict=True))
    summed = *IN_BOXES.values(), *AS_PLANNED.values()
    return Section("Boxes a week, by box type and port", ("Box type", "Port", *summed), rows, summed)


def by_box_type(plan: Plan) -> Section:
    ports = _by_port(plan)
    alike: dict[str, list[list[float]]] = {}
    for box_type, _, *figures in ports.rows:
        alike.setdefault(box_type, []).append(figures)
    rows = [(name, "all ports", *map(sum, zip(*own, strict=True))) for name, own in alike.items()]
    return ports._replace(heading="Boxes a week, by box type", rows=rows, sentences=(ON_LEASES, ON_HALVES))


def port_moves(plan: Plan) -> Section:
    ports = plan.ports[plan.ports["moves"] > 0].assign(box_type="all types")
    rows = list(ports[["port", "box_type", *MOVES]].itertuples(index=False, name=None))
    summed = tuple(MOVES.values())
    return Section(
        "Moves a week at each port, in boxes", ("Port", "Box type", *summed), rows, summed, (ON_MOVES,)
    )
