"""The Tenders sheet: whether to take each tender, what it gains, and what it pushes out."""

from __future__ import annotations

import textwrap
from typing import Any

import jcap_model
from jcap_model.plan import Plan
from jcap_xl.results import layout
from jcap_xl.results.page import Page, records
from jcap_xl.results.sections import ESTIMATE, UNTRIED, Section, figure, stacked_page

LINE_LENGTH = 150
TAKE, DECLINE = "Take", "Decline"
FIGURES = {
    "teu": "TEU offered",
    "revenue": "Revenue ($)",
    "gain": "Gain if taken ($)",
    "displaced_teu": "TEU pushed out",
    "mean_rate": "Rate ($/TEU)",
    "walk_away_rate": "Walk away below",
}
HOW_TO_READ = (
    "Figures are for a week. The gain is the best profit with the tender less the best without it.",
    "Each is for one tender, so the gains do not add up.",
    "Rate is the mean of its rows. With all their rates changed by the same percentage, "
    "the gain is nothing at the walk-away rate.",
)


def tenders_page(plan: Plan, values: jcap_model.TenderValues | None) -> Page:
    if not plan.tenders:
        return stacked_page(layout.TENDERS, ())
    valued = {value["customer"]: value for value in (records(values.tenders) if values else [])}
    rows = [_row(customer, is_taken, valued.get(customer, {})) for customer, is_taken in plan.tenders]
    sections = [Section("Take or decline", ("Customer", "Decision", *FIGURES.values(), "Note"), rows, ())]
    for heading, field in (("What taking each pushes out", "displaced"), ("Notes", "note")):
        sentences = (f"{name}: {value[field]}." for name, value in valued.items() if value[field])
        if lines := tuple(line for each in sentences for line in textwrap.wrap(each, LINE_LENGTH)):
            sections.append(Section(heading, (), [], (), lines))
    return stacked_page(layout.TENDERS, [*sections, Section("How to read it", (), [], (), HOW_TO_READ)])


def _row(customer: str, is_taken: bool, value: dict[str, Any]) -> tuple[Any, ...]:
    note = f"{ESTIMATE * value['estimated']} {'See the notes.' * bool(value['note'])}" if value else UNTRIED
    return (
        customer,
        TAKE if is_taken else DECLINE,
        *(figure(value.get(name)) for name in FIGURES),
        note.strip(),
    )
