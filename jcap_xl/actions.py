"""What each button and command does to a workbook, open or on disk: read, run, write.

An override left as None takes the workbook's setting. A JcapError is listed in the workbook, with
the cell of each finding, and raised again; earlier results stay as they were.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import jcap_model
from jcap_model import Case, Finding, InfeasibleError, InputError, JcapError, NoPlanError, Plan
from jcap_xl import results
from jcap_xl.book import Book
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.time_budget import TimeBudget

if TYPE_CHECKING:
    from jcap_model import Comparison, Gain, Prices, Risk, Sweep

# Of the search time: the plan comes first, and what is worked out from it gets the rest.
SHARE_BEFORE_GAIN = 0.75
SHARE_BEFORE_RISK = 0.5
SHARE_BEFORE_PRICES = 0.8


@dataclass(frozen=True, kw_only=True)
class Run:
    """How to run an action. `started` is the time.monotonic() from which the time limit counts."""

    time_limit: float | None = None
    gap: float | None = None
    solver: str | None = None
    scheduler: str | None = None
    progress: Callable[[str], None] | None = None
    started: float | None = None
    write: bool = True


DEFAULT_RUN = Run()


@dataclass(kw_only=True)
class Outcome:
    """What an action found. `plans` are those it solved, and `status` says so in a line.

    If the workbook could not take the results, they are still here, and `write_error` says why.
    """

    status: str = ""
    plans: list[Plan] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    gain: Gain | None = None
    sweep: Sweep | None = None
    risks: list[Risk] = field(default_factory=list)
    prices: Prices | None = None
    write_error: Exception | None = None


def solve(book: Book, run: Run = DEFAULT_RUN, *, confidence: float | None = None) -> Outcome:
    with _job(book, run, "Solve") as job:
        plan = job.solve(job.case_at(confidence))
    return job.finish(f"Solved: {_in_a_line(plan)}")


def sweep(
    book: Book,
    run: Run = DEFAULT_RUN,
    *,
    start: float | None = None,
    stop: float | None = None,
    step: float | None = None,
) -> Outcome:
    with _job(book, run, "Sweep") as job:
        options = job.inputs.options
        levels = jcap_model.confidence_levels(
            _either(start, options.sweep_from),
            _either(stop, options.sweep_to),
            _either(step, options.sweep_step),
        )
        found = jcap_model.sweep(
            job.inputs.case,
            levels,
            start=job.previous_plan(),
            time_limit=job.budget.share(),
            gap=job.gap,
            scheduler=run.scheduler,
            progress=job.show,
        )
    job.outcome.sweep = found
    job.outcome.plans = list(found.plans.values())
    job.writers.append(lambda: results.write_sweep(book, found, options.flows_low, options.flows_high))
    return job.finish(f"Swept: {len(found.plans)} of {len(found.levels)} levels have a plan.")


def risk(
    book: Book,
    run: Run = DEFAULT_RUN,
    *,
    confidence: float | None = None,
    weeks: int | None = None,
    seed: int | None = None,
) -> Outcome:
    """Simulate the sweep's plans if they fit today's inputs and no ρ is named, and otherwise one plan."""
    with _job(book, run, "Risk") as job:
        case = job.case_at(confidence)
        swept = job.current_sweep() if confidence is None else []
        plans = swept or [job.current_plan(case, SHARE_BEFORE_RISK)]
        risks = jcap_model.simulate(
            plans,
            weeks=_either(weeks, job.inputs.options.risk_weeks),
            seed=_either(seed, job.inputs.options.risk_seed),
            time_limit=job.budget.share(),
            scheduler=run.scheduler,
            progress=job.show,
        )
    job.outcome.risks = risks
    job.writers.append(lambda: results.write_risk(book, risks, case))
    subject = f"each of the sweep's {len(swept)} plans" if swept else "the plan"
    return job.finish(f"Simulated {risks[0].weeks:,} weeks against {subject}.")


def prices(book: Book, run: Run = DEFAULT_RUN, *, confidence: float | None = None) -> Outcome:
    with _job(book, run, "Prices") as job:
        plan = job.current_plan(job.case_at(confidence), SHARE_BEFORE_PRICES)
        job.show("pricing slots and empties")
        found = jcap_model.price(plan)
    job.outcome.prices = found
    job.writers.append(lambda: results.write_prices(book, found, plan.case))
    return job.finish(f"Priced the plan at ρ = {plan.confidence * 100:g}%.")


def check(book: Book, run: Run = DEFAULT_RUN) -> Outcome:
    """Faults raise InputError, as in any action; warnings come back in the outcome."""
    with _job(book, run, "Check") as job:
        warnings = job.outcome.warnings
    job.writers.append(lambda: results.write_findings(book, warnings))
    return job.finish(f"The inputs have no faults, and {_counted(len(warnings), 'warning')}.")


def clear(book: Book) -> None:
    results.clear_results(book)
    results.write_status(book, "Results cleared.")


def last_plan(book: Book) -> Plan:
    """The plan of the last Solve, with the inputs it was solved from."""
    plan = results.stored_plan(book)
    if plan is None:
        raise InputError([Finding(place="Workbook", cause="It holds no plan.", cure="Solve it first.")])
    return plan


def save_scenario(book: Book, name: str) -> None:
    results.save_scenario(book, name, last_plan(book))
    results.write_status(book, f"Saved the last plan as the scenario {name}.")


def compare(book: Book, a: Plan, b: Plan, name_a: str, name_b: str) -> Comparison:
    comparison = jcap_model.compare(a, b)
    results.write_comparison(book, comparison, name_a, name_b)
    results.write_status(book, f"Compared {name_a} with {name_b}.")
    return comparison


class _Job:
    """One action under way: its inputs, its clock, and what it has found so far."""

    def __init__(self, book: Book, run: Run) -> None:
        self.book, self.run = book, run
        self.show("reading the inputs")
        reading_began = time.monotonic()
        self.inputs = read_inputs(book)
        self.budget = TimeBudget(
            _either(run.time_limit, self.inputs.options.time_limit),
            started=_either(run.started, reading_began),
            reading_seconds=time.monotonic() - reading_began if run.write else 0.0,
        )
        self.gap = _either(run.gap, self.inputs.options.gap)
        self.outcome = Outcome(warnings=list(self.inputs.warnings))
        self.writers: list[Callable[[], None]] = []

    def show(self, progress: object) -> None:
        if self.run.progress:
            self.run.progress(str(progress))

    def case_at(self, confidence: float | None) -> Case:
        return self.inputs.case if confidence is None else self.inputs.case.with_confidence(confidence)

    def previous_plan(self) -> Plan | None:
        try:
            return results.stored_plan(self.book)
        except JcapError:
            return None  # A damaged copy of the last plan must not stand in the way of a new one.

    def current_sweep(self) -> list[Plan]:
        try:
            plans = results.stored_sweep_plans(self.book)
        except JcapError:
            return []
        return plans if all(plan.case == self.case_at(plan.confidence) for plan in plans) else []

    def current_plan(self, case: Case, share: float) -> Plan:
        """The stored plan if it was solved from exactly this case, and otherwise a new one."""
        plan = self.previous_plan()
        return plan if plan is not None and plan.case == case else self.solve(case, share)

    def solve(self, case: Case, share: float = 1.0) -> Plan:
        has_current = any(s.current_departure_day or s.current_ship_type for s in case.services)
        start = self.previous_plan()
        self.show("solving")
        plan = jcap_model.solve(
            case,
            start=start,
            time_limit=self.budget.share(share * SHARE_BEFORE_GAIN if has_current else share),
            gap=self.gap,
            solver=self.run.solver,
            progress=self.show,
        )
        outcome = self.outcome
        outcome.plans.append(plan)
        self.writers.append(lambda: results.write_plan(self.book, plan, outcome.gain, outcome.warnings))
        if has_current:
            self._add_gain(plan, share)
        return plan

    def _add_gain(self, plan: Plan, share: float) -> None:
        self.show("comparing with today's set-up")
        try:
            self.outcome.gain = jcap_model.gain_over_current(plan, time_limit=self.budget.share(share))
        except (Exception, KeyboardInterrupt) as error:  # The plan stands without its gain.
            cause = f"It could not be worked out ({str(error) or 'stopped'})."
            cure = "Solve again, with a longer time limit."
            self.outcome.warnings.append(
                Finding(place="Gain over today", cause=cause, cure=cure, is_warning=True)
            )

    def finish(self, status: str) -> Outcome:
        self.outcome.status = status
        if self.run.write:
            self.show("writing the results")
            try:
                for write in self.writers:
                    write()
                results.write_status(self.book, status)
            except Exception as error:
                self.outcome.write_error = error
        return self.outcome


@contextmanager
def _job(book: Book, run: Run, action: str) -> Iterator[_Job]:
    if run.write and action != "Check":
        # Sweep, Risk and Prices each write a sheet of their own name.
        results.check_writable(book, None if action == "Solve" else action)
    job = None
    try:
        job = _Job(book, run)
        yield job
    except (Exception, KeyboardInterrupt) as error:
        if job and job.outcome.plans:
            job.finish(f"Solved: {_in_a_line(job.outcome.plans[0])}")
        if job and isinstance(error, JcapError):
            error.findings = tuple(map(job.inputs.locate, error.findings))
        if run.write:
            # Failing to note a failure must not hide it.
            with suppress(Exception):
                results.write_status(book, f"{action} stopped: {_why(error)} Earlier results were kept.")
                if isinstance(error, JcapError):
                    results.write_findings(book, error.findings)
        raise


def _why(error: BaseException) -> str:
    if isinstance(error, InputError):
        faults = sum(not finding.is_warning for finding in error.findings)
        return f"the inputs have {_counted(faults, 'fault')}."
    if isinstance(error, InfeasibleError):
        return "no plan meets every rule."
    if isinstance(error, NoPlanError):
        return "no plan was found in the time allowed."
    return "it could not be finished."


def _in_a_line(plan: Plan) -> str:
    if plan.status == "optimal":
        proof = "optimal"
    else:
        proof = (
            "the best found in the time"
            if plan.gap is None
            else f"within {plan.gap:.2%} of the best possible"
        )
    return f"profit {plan.profit:,.0f} a week at ρ = {plan.confidence * 100:g}%, {proof}."


def _counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'' if count == 1 else 's'}"


def _either(override: Any, setting: Any) -> Any:
    return setting if override is None else override
