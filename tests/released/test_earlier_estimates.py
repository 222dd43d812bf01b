"""Release 44546e8 estimated 726 miles from Piraeus to Koper, by the Corinth Canal."""

from dataclasses import replace

import pytest

from jcap_model import Plan, solve
from jcap_model.case.fingerprint import fingerprint
from jcap_xl import actions, results
from jcap_xl.books.disk import FileBook
from jcap_xl.results.freshness import banners
from jcap_xl.template.build import build_workbook
from tests.jcap_model.builders import each, lane, one, shuttle, voyage_case
from tests.stand_ins.cells import banner, value_at


def adriatic(miles):
    """At 13 knots, one ship can sail it only by the canal."""
    case = each(
        voyage_case([shuttle("S", miles=miles, ships=(1, 2))], [lane("AB")]), "ship_types", max_speed=13
    )
    return one(one(case, "ports", 0, locode="GRPIR"), "ports", 1, locode="SIKOP")


def test_a_plan_opens_with_the_miles_that_it_was_solved_with():
    case, old = adriatic(None), solve(adriatic(726))
    saved = old.to_dict() | {"inputs": fingerprint(case)}
    del saved["sea_routes"]
    opened, new = Plan.from_dict(case, saved), solve(case)
    assert replace(opened, case=replace(opened.case, name=case.name)) == old
    assert "earlier estimates" in opened.summary()
    assert (old.choices[0].ships, new.choices[0].ships) == (1, 2)
    assert Plan.from_dict(case, new.to_dict()) == new


@pytest.mark.parametrize(("is_old", "says"), [(True, "OUT OF DATE"), (False, "Up to date")])
def test_results_at_earlier_estimates_are_out_of_date(monkeypatch, is_old, says):
    book = FileBook(build_workbook(case := adriatic(None)))
    with monkeypatch.context() as patch:
        if is_old:
            patch.setattr(banners, "estimates_code", lambda _: "")
        results.write_plan(book, solve(case))
    actions.check(book)
    assert value_at(book, *banner("Summary")).startswith(says)
