"""What a workbook keeps of Improve: its last list for Adopt, and what was adopted for Solve."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import jcap_model
from jcap_model import Call, Case, InputError, Plan, Service
from jcap_model.case.fields import fields_of
from jcap_model.case.fingerprint import fingerprint
from jcap_xl.books.book import Block, Book
from jcap_xl.results.freshness import banners
from jcap_xl.results.layout import STATE
from jcap_xl.results.ownership import OwnSheets
from jcap_xl.results.storage import stored_plans

if TYPE_CHECKING:
    from jcap_model import Change, Improvement

PROPOSED, ADOPTED = "changes", "before adopting changes"
Data: TypeAlias = dict[str, Any]


class Proposal(NamedTuple):
    """The changes that Improve listed. `inputs` is the `case_code` of its case, and `run` identifies it."""

    run: str
    inputs: str
    changes: list[Change]
    before: Data | None
    plan: Data


class Adoption(NamedTuple):
    """The changes adopted from one proposal, by their `numbers`.

    `inputs` is the `case_code` of the resulting case, and `plan` is for that, if known. `services` has each
    one's old and new form. Only release 44546e8, which had no journal, set `pins`.
    """

    run: str
    numbers: list[int]
    inputs: str
    plan: Data | None
    services: list[Data]
    pins: Any = None

    @property
    def is_released(self) -> bool:
        return any("lines" in each for each in self.services)


def case_code(case: Case) -> str:
    return f"{fingerprint(case)} at {case.settings.confidence:.12g}"


def proposal_block(book: Book, found: Improvement | None) -> Block:
    data = found and {
        "inputs": case_code(found.given),
        "changes": [
            [change.description, service_data(change.before), service_data(change.after), change.gain]
            for change in _without_current_setup(found.changes)
        ],
        "before": found.before and found.before.to_dict(),
        "plan": found.plan.to_dict(),
    }
    return stored_plans.note_block(book, PROPOSED, data)


def _without_current_setup(changes: Sequence[Change]) -> list[Change]:
    """Clear the current ship type, ships and weekday of each rotation that is not sailed today."""
    blank: Data = dict.fromkeys(("current_ship_type", "current_departure_day", "current_ships"))
    cleared: list[Change] = []
    for change in changes:
        is_later = any(each.service == change.service for each in cleared)
        before = replace(change.before, **blank) if change.before and is_later else change.before
        cleared.append(replace(change, before=before, after=change.after and replace(change.after, **blank)))
    return cleared


def stored_proposal(book: Book) -> Proposal | None:
    """The list on the Improve sheet."""
    kept = stored_plans.read_note(book, PROPOSED)
    stamp = banners.read_stamps(OwnSheets(book).read(STATE))[0][banners.IMPROVE]
    if not (kept and stamp.inputs):
        return None
    changes = [
        jcap_model.Change(description=words, before=service_from(old), after=service_from(new), gain=gain)
        for words, old, new, gain in kept["changes"]
    ]
    run = f"{kept['inputs']} to {kept['plan']['inputs']} in {len(changes)}"
    return Proposal(run, kept["inputs"], changes, kept["before"], kept["plan"])


def adoptions(book: Book) -> list[Adoption]:
    """Those not undone, the oldest first."""
    return [Adoption(*each) for each in stored_plans.read_note(book, ADOPTED) or ()]


def adopted_plan(kept: Sequence[Adoption], case: Case, last: Plan | None) -> Plan | None:
    """Improve's plan, if the inputs are as adopting left them and have not been solved since."""
    if kept and (data := kept[-1].plan) and kept[-1].inputs.startswith(code := fingerprint(case)):
        with suppress(InputError):
            return None if last and fingerprint(last.case) == code else Plan.from_dict(case, data)
    return None


def changed_and_dropped(kept: Sequence[Adoption], case: Case) -> tuple[list[str], list[str]]:
    """The adopted rotations that have been given no current weekday since, and the services still dropped."""
    services, changed, dropped = {service.service: service for service in case.services}, [], []
    for each in (each for adoption in kept for each in adoption.services):
        now, old, new = services.get(each["name"]), each["old"], each["new"]
        if not (now or new):
            dropped.append(each["name"])
        elif now and new and not now.current_departure_day and new["calls"] != (old and old["calls"]):
            changed.append(now.service)
    return list(dict.fromkeys(changed)), list(dict.fromkeys(dropped))


def service_data(service: Service | None) -> Data | None:
    """Later fields are left out at their defaults, so that an earlier JCAP can still read it."""
    if service is None:
        return None
    later = {key: field.default for key, field in fields_of(Service).items() if field.since > 1}
    return {key: value for key, value in asdict(service).items() if key not in later or value != later[key]}


def service_from(data: Data | None) -> Service | None:
    def values(record: Data) -> Data:
        return {key: tuple(value) if isinstance(value, list) else value for key, value in record.items()}

    if data is None:
        return None
    return replace(Service(**values(data)), calls=tuple(Call(**values(call)) for call in data["calls"]))
