"""What Improve proposes, and how some or all of it is put into a case."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from jcap_model.case import Case, Service
from jcap_model.case.records import alternatives
from jcap_model.design.commitments import named_by_lanes, with_deals
from jcap_model.design.effects import (
    HEADINGS,
    Effects,
    LaneShift,
    effects_of,
    lanes_in_words,
    total_teu,
    with_sign,
)
from jcap_model.errors import refusal
from jcap_model.plan import Plan
from jcap_model.plan.tables import frame
from jcap_model.words import counted, money_format

if TYPE_CHECKING:
    import pandas as pd

NO_OPTIMUM = "No network is claimed to be the best. A plan's bound holds for its own rotations only."
NOTHING_PAYS = "No change was found that earns more."
NO_TIME = "There was no time to search for a change. Allow more time."
UNSOLVED = (
    "The time was too short to solve the given network as well as Solve would, so no gain could be trusted"
    " and no change was sought. Allow more time."
)


@dataclass(frozen=True, kw_only=True)
class Change:
    """One service before and after. It is added if there is no `before`, and dropped if no `after`.

    `gain`, `cargo` and `effects` are given the changes listed earlier. A free redesign is measured only as
    a whole, so its changes have none.
    """

    description: str
    before: Service | None
    after: Service | None
    gain: float | None = None
    cargo: tuple[LaneShift, ...] = ()
    effects: Effects | None = field(default=None, hash=False)

    @property
    def service(self) -> str:
        return next(service.service for service in (self.before, self.after) if service)


@dataclass(frozen=True, kw_only=True, repr=False)
class Improvement:
    """`plan` is for the network with all `changes`, and `before` is the best found for the `given` one.

    `before` is None if that has no services, or no plan. The cases of both plans state every call's
    miles and canals.
    """

    given: Case
    before: Plan | None
    plan: Plan
    changes: tuple[Change, ...]
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Improvement of {self.given.name!r}: {counted(len(self.changes), 'change')}>"

    @property
    def case(self) -> Case:
        return self.plan.case

    @property
    def gain(self) -> float | None:
        return None if self.before is None else self.plan.profit - self.before.profit

    @cached_property
    def effects(self) -> Effects:
        """Of all changes together."""
        return effects_of(self.before, self.plan)

    @property
    def cargo(self) -> tuple[LaneShift, ...]:
        """What lanes win and lose by all changes together."""
        return self.effects.cargo

    @cached_property
    def table(self) -> pd.DataFrame:
        """change (from 1), service, description, gain, teu_won, teu_lost, lanes_won, lanes_lost.

        Those two name the lanes that win and lose most. Then come the parts of the gain: revenue, fuel, hire,
        ports, handling and other; and the ships needed, which are negative if they are freed.
        """
        rows = [
            (
                number,
                change.service,
                change.description,
                change.gain,
                *_tally(change),
                *parts_of(change.effects),
            )
            for number, change in enumerate(self.changes, 1)
        ]
        return frame(
            rows,
            " ".join(
                ["change service description gain teu_won teu_lost lanes_won lanes_lost", *HEADINGS, "ships"]
            ),
        )

    def summary(self) -> str:
        money = money_format(self.plan.revenue)
        text = [f"{self.given.name}: {counted(len(self.changes), 'change')}", ""]
        for number, change in enumerate(self.changes, 1):
            gain = "" if change.gain is None else f": {change.gain:+{money}} a week"
            text += textwrap.wrap(f"{number:>3}. {change.description}{gain}", 100, subsequent_indent=" " * 5)
            text += _explained(change.effects, money)
        if self.before and self.changes and (len(self.changes) > 1 or self.changes[0].gain is None):
            text += ["     All together:", *_explained(self.effects, money)]
        amounts = {"Before": self.before and self.before.profit, "After": self.plan.profit, "Gain": self.gain}
        if UNSOLVED in self.notes:
            amounts.clear()
        text += [""] * bool(self.changes)
        text += [f"  {k:<8}{format(v, money):>18} a week" for k, v in amounts.items() if v is not None]
        text.append("")
        for note in (*self.notes, NO_OPTIMUM):
            text += textwrap.wrap(note, 100, initial_indent="  ", subsequent_indent="  ")
        return "\n".join(text)


def parts_of(effects: Effects | None) -> list[float | None]:
    """The money under each heading, and the ships."""
    return [*effects.money.values(), sum(effects.ships.values())] if effects else [None] * (len(HEADINGS) + 1)


def _explained(effects: Effects | None, money: str) -> list[str]:
    lines = [f"From {effects.money_in_words(money) or 'nothing'}", *effects.in_words()] if effects else []
    return [
        part
        for line in lines
        for part in textwrap.wrap(line, 100, initial_indent=" " * 5, subsequent_indent=" " * 7)
    ]


def _tally(change: Change) -> tuple[int | None, int | None, str, str]:
    if change.gain is None:
        return None, None, "", ""
    won, lost = (with_sign(change.cargo, sign) for sign in (1, -1))
    return total_teu(won), total_teu(lost), lanes_in_words(won), lanes_in_words(lost)


def with_changes(case: Case, changes: Sequence[Change]) -> Case:
    """The case with some or all of an Improvement's changes, in their order.

    Raises InputError if a change does not find its service as it left it, or a deal or a lane relies on it.
    """
    for change in changes:
        present = next((service for service in case.services if service.service == change.service), None)
        if present != change.before:
            cause = f"It was worked out for another form of {change.service} than the case has."
            cure = "Accept the earlier changes to that service with it, or run Improve again."
            raise refusal(change.description, cause, cure)
        _check_commitments(case, change)
        services = [change.after if service is present else service for service in case.services]
        if present is None:
            services.append(change.after)
        elif change.after is None:
            # Its group would otherwise have to sail another in its place.
            group = next(own for own in alternatives(case) if present in own)
            services = [s and (replace(s, optional=True) if s in group else s) for s in services]
        case = replace(case, services=tuple(filter(None, services)))
    return case


def _check_commitments(case: Case, change: Change) -> None:
    """Improve proposes no such change, but the case may have been edited since."""
    if change.service in with_deals(case):
        cause = f"{change.service} has a slot deal, which was agreed for its present calls."
    elif change.after is None and change.service in named_by_lanes(case):
        cause = f"A lane is held to {change.service}."
    else:
        return
    raise refusal(change.description, cause, "Run Improve again on this case.")
