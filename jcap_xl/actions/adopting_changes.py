"""Put some or all of Improve's changes into the inputs."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count
from typing import Any

import jcap_model
from jcap_model import Case, InputError, Plan
from jcap_model.case.fingerprint import fingerprint
from jcap_model.case.names import name_key
from jcap_model.errors import refusal
from jcap_model.words import listed, shown
from jcap_xl import results
from jcap_xl.actions import journal
from jcap_xl.actions.service_rows import ServiceSheets
from jcap_xl.books.book import Book
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.results import layout
from jcap_xl.results.ownership import OwnSheets
from jcap_xl.results.publishing import restamp
from jcap_xl.results.storage import proposals
from jcap_xl.results.storage.proposals import Adoption, Proposal, case_code, service_data
from jcap_xl.template.restoring import restoring

SCENARIO = "Before Improve"
FORMULAS = "Some inputs there are formulas: check any that point at the edited rows."


def open_changes(book: Book) -> tuple[Proposal, list[int], Case]:
    """The last list, the numbers not yet adopted, and the inputs. Raises InputError if none can be."""
    proposal = proposals.stored_proposal(book)
    if proposal is None or not proposal.changes:
        raise refusal(
            "Workbook", "It holds no list of changes.", "Click Improve, or run `jcap improve --out`."
        )
    case = read_inputs(book).case
    if case_code(case) == proposal.inputs:
        return proposal, list(range(1, len(proposal.changes) + 1)), case
    earlier = [each for each in proposals.adoptions(book) if each.run == proposal.run]
    if not earlier or case_code(case) != earlier[-1].inputs:
        cause = (
            "The inputs have changed since these changes were proposed, so their gains may no longer hold."
        )
        raise refusal("Improve", cause, "Run Improve again, or put the inputs back as they were.")
    numbers = [each for each in range(1, len(proposal.changes) + 1) if each not in earlier[-1].numbers]
    if not numbers:
        raise refusal(
            "Improve", "All its changes have been adopted.", "Solve, or run Improve again for more."
        )
    return proposal, numbers, case


def adopt_changes(book: Book, which: str) -> str:
    """`which` is `all`, or numbers such as `1, 3-5`. Returns what was done."""
    book = restoring(book)
    proposal, left, case = open_changes(book)
    numbers, total = _numbers_in(which, left), len(proposal.changes)
    changed = jcap_model.with_changes(case, [proposal.changes[number - 1] for number in numbers])
    earlier = _earlier_plan(proposal, case) if len(left) == total else None
    scenario = _scenario_for(book, earlier) if earlier else ""
    sheets = ServiceSheets(book)
    forms = sheets.change_to(changed)
    services = [
        {"name": name, "old": service_data(old), "new": service_data(new)}
        for name, (old, new) in forms.items()
    ]
    taken = [number for number in range(1, total + 1) if number in numbers or number not in left]
    plan = proposal.plan if len(taken) == total else None
    adoptions = [
        *proposals.adoptions(book),
        Adoption(proposal.run, taken, case_code(changed), plan, services),
    ]

    what = f"change{'s' * (len(numbers) > 1)} {listed(list(map(str, numbers)))}"
    what = f"all {total} changes" if len(numbers) == total > 1 else what
    status = [f"Adopted {what} on {listed(list(sheets.pending.after))}."]
    with writing_services(sheets, changed, {proposals.ADOPTED: adoptions}):
        calls = ServiceSheets(book).calls.records
        rotations = ([call.row for call in calls[name]] for name in forms if name in calls)
        if any(rows != list(range(rows[0], rows[0] + len(rows))) for rows in rotations):
            status.append("The calls go by their numbers: sort by Service and Call to see them in order.")
        if earlier:
            if scenario not in results.scenario_names(book):
                results.save_scenario(book, scenario, earlier)
            status.append(f"The earlier network is the scenario {scenario}.")
        status.append(
            "Solve to plan its week." if plan else "Solve to see what this part earns without the rest."
        )
        status += [FORMULAS] * (sheets.services.keeps_formulas or sheets.calls.keeps_formulas)
        return finish(book, sheets.calls.name, " ".join(status))


@contextmanager
def writing_services(
    sheets: ServiceSheets, case: Case, notes: Mapping[str, Any] | None = None, series: str = ""
) -> Iterator[None]:
    """Write their edits through the journal, provided that the inputs then read as `case`."""
    with journal.recording(sheets.pending, journal.ADOPT, notes, series):
        try:
            is_right, why = read_inputs(sheets.pending.book).case == case, ""
        except InputError as error:
            is_right, why = False, f" {error.findings[0].place}: {error.findings[0].cause}"
        if not is_right:
            cause = f"The services would not be read there as they were written, so nothing was changed.{why}"
            cure = "Look for merged cells, other units or formulas there, or type the changes yourself."
            raise refusal(listed(list(sheets.pending.after)), cause, cure)
        yield


def _numbers_in(text: str, left: Sequence[int]) -> list[int]:
    if name_key(text) == "all":
        return list(left)
    numbers: set[int] = set()
    for part in re.split(r"[\s,;]+", re.sub(r"\s*[-–]\s*", "-", text.strip())):
        ends = re.fullmatch(r"([0-9]{1,4})(?:-([0-9]{1,4}))?", part)
        run = range(int(ends[1]), int(ends[2] or ends[1]) + 1) if ends else ()
        if not run or not set(run) <= set(left):
            cure = f"Type all, or some of {listed(list(map(str, left)))} with commas between."
            raise refusal("Adopt", f"There is no change {shown(part)} to adopt.", cure)
        numbers.update(run)
    return sorted(numbers)


def _earlier_plan(proposal: Proposal, case: Case) -> Plan | None:
    """The plan before the changes, tied to the inputs as typed, without the miles that Improve filled in."""
    return Plan.from_dict(case, proposal.before | {"inputs": fingerprint(case)}) if proposal.before else None


def _scenario_for(book: Book, plan: Plan) -> str:
    """A name that is free, or under which these inputs are kept already."""
    OwnSheets(book).check([layout.SCENARIOS.name])
    taken = {name_key(name): name for name in results.scenario_names(book)}
    names = (SCENARIO if number == 1 else f"{SCENARIO} {number}" for number in count(1))
    return next(
        taken.get(name_key(name), name)
        for name in names
        if name_key(name) not in taken or results.load_scenario(book, name).case == plan.case
    )


def finish(book: Book, sheet: str, status: str) -> str:
    restamp(OwnSheets(book))
    results.write_status(book, status)
    book.activate(sheet)
    return status
