"""Plans saved under a name, and the sheet that lists them."""

from __future__ import annotations

from datetime import UTC, datetime

from jcap_model.case.fingerprint import fingerprint
from jcap_model.case.names import name_key, tidy
from jcap_model.errors import InputError, refusal
from jcap_model.plan import Plan
from jcap_model.words import counted
from jcap_xl.books.book import Book
from jcap_xl.inputs.paper import FITTED_NOTE, uses_fitted_times
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.results import layout
from jcap_xl.results.freshness import banners
from jcap_xl.results.ownership import OwnSheets
from jcap_xl.results.page import Page, time_text
from jcap_xl.results.storage.stored_plans import (
    FIRST_SCENARIO_COLUMN,
    StoredRecord,
    read_records,
    record_block,
)

LONGEST_NAME = 100


def save_scenario(book: Book, name: str, plan: Plan) -> None:
    """Replaces any scenario of that name, in whatever letter case."""
    name = tidy(name)
    if not 0 < len(name) <= LONGEST_NAME:
        cause = "Its name is too long." if name else "It has no name."
        cure = f"Give it a name of 1 to {LONGEST_NAME} characters."
        raise refusal("Scenario", cause, cure)
    own = OwnSheets(book)
    own.claim([layout.SCENARIOS.name, layout.PLANS])
    records = read_records(book)
    saved = _scenarios(records)
    key = name_key(name)
    column = saved[key].column if key in saved else max([FIRST_SCENARIO_COLUMN - 1, *records]) + 1
    header = {
        "name": name,
        "case": plan.case.name,
        "saved": time_text(datetime.now(UTC)),
        "confidence": plan.confidence,
        "profit": plan.profit,
        "inputs": fingerprint(plan.case),
        "fitted": uses_fitted_times(plan.case),
    }
    headers = {key: record.header for key, record in saved.items()} | {key: header}
    banner = f"{counted(len(headers), 'scenario')}. Click Compare to set two side by side."
    page = Page(layout.SCENARIOS, banner)
    page.fill(layout.SAVED, (dict.fromkeys(layout.SAVED.sources) | listed for listed in headers.values()))
    if any(listed.get("fitted") for listed in headers.values()):
        page.put(layout.NOTE_ROW, layout.LEFT, FITTED_NOTE)
    own.reveal(layout.SCENARIOS.name)
    own.write([record_block(column, [plan], **header), page.block()])
    own.activate(layout.SCENARIOS.name)


def is_up_to_date(book: Book, plan: Plan) -> bool:
    """Whether the last solve is of today's inputs. A ρ given by --rho counts until Settings' ρ changes."""
    try:
        case = read_inputs(book).case
    except InputError:
        return False
    if plan.case != case.with_confidence(plan.confidence):
        return False
    stamped, _ = banners.read_stamps(OwnSheets(book).read(layout.STATE), case)
    today = banners.stamp(banners.SOLVE, case, case, (), None)
    return plan.case == case or stamped[banners.SOLVE].inputs == today.inputs


def scenario_names(book: Book) -> list[str]:
    return [record.header["name"] for record in _scenarios(read_records(book)).values()]


def load_scenario(book: Book, name: str) -> Plan:
    saved = _scenarios(read_records(book))
    if name_key(name) not in saved:
        names = ", ".join(record.header["name"] for record in saved.values())
        cure = f"Choose one of: {names}." if saved else "Solve, then click Save scenario."
        raise refusal(f"Scenario {name}", "The workbook has none of that name.", cure)
    return saved[name_key(name)].plans(f"Scenario {name}")[0]


def _scenarios(records: dict[int, StoredRecord]) -> dict[str, StoredRecord]:
    named = (record for record in records.values() if isinstance(record.header.get("name"), str))
    return {name_key(record.header["name"]): record for record in named}
