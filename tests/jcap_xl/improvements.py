"""Improvements made by hand from solved plans, so that no test of the workbook waits for a search."""

from dataclasses import replace
from functools import cache

from jcap_model import Call, Change, Distance, Improvement, solve, with_changes
from jcap_model.design.effects import effects_of
from jcap_xl import results
from jcap_xl.books.disk import FileBook
from jcap_xl.template.build import build_workbook
from tests.jcap_model.builders import lane, shuttle, voyage_case

CODES = {"A": "NLRTM", "B": "GBFXT", "C": "DEHAM", "D": "SEGOT"}
MAIN = replace(
    shuttle("Main", "ABC", ships=None, departure_days=("Mon",), current_departure_day="Mon"),
    calls=tuple(Call(port=port, dwell_days=1, sailing_days=6, miles=480) for port in "ABC"),
)
IDLE = shuttle("Idle", "AC", miles=480, ships=(1,), departure_days=("Mon",))
OTHER = shuttle(
    "Other", "CA", miles=480, ships=(1,), departure_days=("Tue", "Wed"), current_departure_day="Wed"
)
NEW = shuttle("=1+1", "DC", miles=None, ships=(1,), departure_days=("Tue",))
CASE = replace(
    voyage_case(
        [MAIN, IDLE, OTHER],
        [
            lane("AC", spot=50),
            lane("AD", spot=100),
            lane("DC", spot=300),
            lane("CA", spot=20),
            lane("AB", spot=1),
        ],
        ports="ABCD",
    ),
    distances=tuple(Distance(origin=a, destination=b, miles=480) for a, b in ("AC", "AD", "CD")),
)
CASE = replace(CASE, ports=tuple(replace(port, locode=CODES[port.port]) for port in CASE.ports))


def _rotation(*calls):
    return replace(
        MAIN, ships=(2,), calls=tuple(Call(port=p, dwell_days=1, miles=miles) for p, miles in calls)
    )


WITH_D = _rotation(("A", 480), ("B", 480), ("C", None), ("D", None))
WITHOUT_B = _rotation(("A", None), ("D", None), ("C", 480))
STEPS = (
    ("Add D to Main", MAIN, WITH_D),
    ("Drop Idle", IDLE, None),
    ("Add a service, =1+1", None, NEW),
    ("Drop B from Main, and call at D before C", WITH_D, WITHOUT_B),
)


@cache
def improvement():
    plans, changes = [solve(CASE)], []
    for description, before, after in STEPS:
        change = Change(description=description, before=before, after=after)
        plans.append(solve(with_changes(plans[-1].case, [change])))
        gain, effects = plans[-1].profit - plans[-2].profit, effects_of(*plans[-2:])
        changes.append(replace(change, gain=gain, cargo=effects.cargo, effects=effects))
    return Improvement(
        given=CASE, before=plans[0], plan=plans[-1], changes=tuple(changes), notes=("A note.",)
    )


@cache
def _improved():
    book = FileBook(build_workbook(CASE))
    results.write_plan(book, improvement().before)
    results.write_improvement(book, improvement())
    return book.to_bytes()


def improved_book():
    """Solved, and with the improvement on its sheet."""
    return FileBook(_improved())
