import json
from dataclasses import replace

from jcap_model import Actual, SailedCargo, case_from_dict, case_to_dict
from jcap_model.case.fingerprint import fingerprint
from jcap_xl.inputs.paper import paper_case
from jcap_xl.inputs.reader import read_inputs
from tests.jcap_xl.inputs.memory_book import book_of

ROUTES = (
    SailedCargo(origin="HKG", destination="SHA", services=("Route 2", "Route 1"), via=("SIN",)),
    SailedCargo(
        origin="HKG", destination="SHA", kind="spot", teu=2.5, rate=90, share=(1, 0, 1.5, 0, 0, 0, 0)
    ),
    SailedCargo(origin="Nowhere", destination="SHA", services=("Gone",), box_type="45HC", via=("Lost",)),
)
ACTUALS = (
    Actual(line="Fuel", amount=-1300, weeks=13),
    Actual(line="Fuel", amount=600, weeks=13, service="Gone"),
    Actual(line="Total costs", amount=700, weeks=4.5),
)


def test_what_happened_survives_cells_and_json_even_with_names_that_the_case_lacks():
    case = replace(paper_case(), as_sailed=ROUTES, actuals=ACTUALS)
    inputs = read_inputs(book_of(case))
    assert case_to_dict(inputs.case) == case_to_dict(case)
    assert inputs.warnings == read_inputs(book_of(paper_case())).warnings
    returned = case_from_dict(json.loads(json.dumps(case_to_dict(case))))
    assert (returned, returned.actuals) == (case, ACTUALS)


def test_actuals_may_be_pasted_with_their_units():
    book = book_of(replace(paper_case(), actuals=ACTUALS))
    for row, text in enumerate(("($1,300,000)", "500 t", "600 FFE"), 2):
        book = book.changed("Actuals", row, 2, text)
    assert [each.amount for each in read_inputs(book).case.actuals] == [-1_300_000, 500, 1200]


def test_a_plans_story_depends_on_the_routes_and_their_order_but_not_on_the_actuals():
    case = replace(paper_case(), as_sailed=ROUTES[:1])
    swapped = replace(case, as_sailed=(replace(ROUTES[0], services=("Route 1", "Route 2")),))
    assert len({fingerprint(each) for each in (paper_case(), case, swapped)}) == 3
    assert fingerprint(replace(case, actuals=ACTUALS)) == fingerprint(case)
