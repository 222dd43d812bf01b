"""`jcap compare`: get a plan for each side, solving only those that have none for today's inputs."""

from __future__ import annotations

import re
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import jcap_model
from jcap_model import JcapError, Plan
from jcap_model.solve import DEFAULT_TIME_LIMIT
from jcap_model.words import percent
from jcap_xl import actions, results
from jcap_xl.actions import Outcome, Request
from jcap_xl.cli import console
from jcap_xl.cli.outputs import Outputs, advise_on_gaps, is_same_file
from jcap_xl.cli.sources import Source
from jcap_xl.results.storage.scenarios import is_up_to_date

_SCENARIO = re.compile(r"(.+?\.xls[xm]):(.*)", re.IGNORECASE | re.DOTALL)
SHARE_FOR_SOLVING = 0.9


class _Side:
    """`plan` is None until it is solved, unless the workbook held one. A scenario has no `inputs`."""

    def __init__(self, typed: str) -> None:
        scenario = _SCENARIO.fullmatch(typed)
        self.path = Path(scenario[1] if scenario else typed)
        self.name, self.short_name = typed, scenario[2] if scenario else self.path.name
        with self._named_in_findings():
            self.source = Source(self.path)
            self.inputs = None if scenario else self.source.inputs()
            self.plan = results.load_scenario(self.source.book, scenario[2]) if scenario else self._saved()

    def _saved(self) -> Plan | None:
        with suppress(JcapError):
            plan = results.stored_plan(self.source.book)
            if plan and is_up_to_date(self.source.book, plan):
                return plan
        return None

    def solve(self, request: Request) -> None:
        with self._named_in_findings():
            self.plan = actions.solve(self.source.book, replace(request, inputs=self.inputs)).plans[0]

    @contextmanager
    def _named_in_findings(self) -> Iterator[None]:
        try:
            yield
        except JcapError as error:
            error.findings = tuple(
                each if str(self.path) in each.place else replace(each, place=f"{self.path}, {each.place}")
                for each in error.findings
            )
            raise


def compare(arguments: Namespace) -> None:
    a, b = _Side(arguments.a), _Side(arguments.b)
    receiver = _receiving_side(a, b, arguments.out)
    outputs = Outputs(receiver.path, book=arguments.out)
    if arguments.out:
        results.check_writable(receiver.source.workbook())
    unsolved = [side for side in (a, b) if side.plan is None]
    limits = [side.inputs.options.time_limit or 0 for side in (a, b) if side.inputs]
    stated = arguments.time_limit or max(limits, default=0)
    deadline = arguments.started + SHARE_FOR_SOLVING * (stated or DEFAULT_TIME_LIMIT)
    with console.progress_line() as progress:
        request = Request(
            may_end_early=not stated, plan_only=True, gap=arguments.gap, progress=progress, write=False
        )
        for done, side in enumerate(unsolved):
            seconds = max((deadline - time.monotonic()) / (len(unsolved) - done), 0.5)
            side.solve(replace(request, time_limit=seconds))
    assert a.plan and b.plan
    for letter, side, plan in (("A", a, a.plan), ("B", b, b.plan)):
        origin = f"{'solved now' if side in unsolved else 'as saved'} at ρ = {percent(plan.confidence)}"
        if side.inputs and side.inputs.case.settings.confidence != plan.confidence:
            origin += ", not the level now in its Settings"
        has_gap = plan.status != "optimal" and plan.gap is not None
        proof = f"within {max(plan.gap or 0, 1e-4):.2%} of the best" if has_gap else plan.status
        console.say(f"{letter}: {side.name}, {origin} ({proof})")
    console.say(f"\n{jcap_model.compare(a.plan, b.plan).summary()}")
    advise_on_gaps(side.plan for side in unsolved if side.plan)
    if arguments.out:
        names = (a.name, b.name) if a.short_name == b.short_name else (a.short_name, b.short_name)
        actions.compare(receiver.source.workbook(), a.plan, b.plan, *names)
        outputs.save(Outcome(), receiver.source.file)


def _receiving_side(a: _Side, b: _Side, out: Path | None) -> _Side:
    """The side whose workbook takes the comparison: the one that --out names, or else the first."""
    is_named = out is not None and is_same_file(out, b.path)
    return b if is_named or (b.source.file and not a.source.file) else a
