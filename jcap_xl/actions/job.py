"""What all actions have in common: the inputs, the time limit, earlier plans, and how a failure is noted."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import jcap_model
from jcap_model import Case, Finding, InfeasibleError, InputError, JcapError, NoPlanError, Plan
from jcap_model.case.spot_rates import chooses_rates
from jcap_model.case.tenders import tendering
from jcap_model.plan.choices import todays_choices
from jcap_model.words import counted, listed, percent
from jcap_xl import results
from jcap_xl.actions.time_budget import TimeBudget
from jcap_xl.books.book import Book
from jcap_xl.inputs.reader import Inputs, read_inputs
from jcap_xl.results import layout
from jcap_xl.results.cargo_kinds import has_kinds
from jcap_xl.results.freshness.banners import BASELINE
from jcap_xl.results.page import Page
from jcap_xl.results.pages.partners import has_partners_sheet
from jcap_xl.results.storage import proposals
from jcap_xl.results.voyages import has_voyages
from jcap_xl.template.manifest import Manifest, cells_in_the_way, manifest_of, notice
from jcap_xl.template.restoring import restoring

if TYPE_CHECKING:
    import pandas as pd

    from jcap_model import (
        Baseline,
        Gain,
        Improvement,
        PartnerValues,
        Prices,
        Repricing,
        Risk,
        Shortlist,
        Sweep,
        TenderValues,
    )

# Of the search time: the shares kept for the analyses that follow a solve.
SHARE_FOR_GAIN = 0.12
SHARE_FOR_BRIDGE = 0.18
SHARE_FOR_WHAT_IFS = 0.05
SHARE_FOR_RATES = 0.2
SHARE_FOR_PARTNERS = 0.1
SHARE_FOR_TENDERS = 0.15


@dataclass(frozen=True, kw_only=True)
class Request:
    """How to run an action. `started` is the time.monotonic() from which the time limit counts.

    `inputs`, if given, are used in place of the workbook's. If an action fails after solving a plan,
    `on_partial_result` gets that plan's outcome before the error is raised. `keep` gets the outcome as soon
    as it has a plan, and again before it is written. With `may_end_early`, a solve may end before its time
    limit. With `plan_only`, the analyses that usually follow a solve are left out.
    """

    time_limit: float | None = None
    may_end_early: bool = False
    plan_only: bool = False
    gap: float | None = None
    solver: str | None = None
    scheduler: str | None = None
    progress: Callable[[str], None] | None = None
    started: float | None = None
    write: bool = True
    inputs: Inputs | None = None
    on_partial_result: Callable[[Outcome], None] | None = None
    keep: Callable[[Outcome], None] = lambda _: None
    is_stopped: Callable[[], bool] = bool


@dataclass(kw_only=True)
class Outcome:
    """What an action found. `plans` are those it solved, and `status` says so in a line.

    If the workbook could not take the results, they are still here, and `write_error` says why.
    `notice` tells, once, that the workbook could be upgraded.
    """

    status: str = ""
    plans: list[Plan] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    gain: Gain | None = None
    baseline: Baseline | None = None
    what_ifs: pd.DataFrame | None = None
    repricing: Repricing | None = None
    partner_values: PartnerValues | None = None
    tender_values: TenderValues | None = None
    sweep: Sweep | None = None
    risks: list[Risk] = field(default_factory=list)
    shortlist: Shortlist | None = None
    remarks: list[str] = field(default_factory=list)
    prices: Prices | None = None
    improvement: Improvement | None = None
    write_error: BaseException | None = None
    notice: str = ""


class Job:
    """One action under way: its inputs, its time budget, and what it has found so far."""

    def __init__(self, book: Book, request: Request, manifest: Manifest, to_plan: bool = True) -> None:
        self.book, self.request, self.manifest = book, request, manifest
        self.show("reading the inputs")
        reading_began = time.monotonic()
        self.inputs = request.inputs or read_inputs(book, to_plan=to_plan)
        if not request.inputs:
            cast(Any, book).case_as_read = self.inputs.case  # For the banners.
        self.budget = TimeBudget(
            either(request.time_limit, self.inputs.options.time_limit),
            started=either(request.started, reading_began),
            reading_seconds=time.monotonic() - reading_began if request.write else 0.0,
            is_stopped=request.is_stopped,
        )
        self.gap = either(request.gap, self.inputs.options.gap)
        self.tolerance = self.inputs.options.tolerance
        self.outcome = Outcome(warnings=list(self.inputs.warnings))
        self.writers: list[Callable[[], None]] = []

    def show(self, progress: object) -> None:
        if self.request.progress:
            self.request.progress(str(progress))

    def case_at(self, confidence: float | None) -> Case:
        return self.inputs.case if confidence is None else self.inputs.case.with_confidence(confidence)

    def previous_plan(self) -> Plan | None:
        try:
            return results.stored_plan(self.book)
        except JcapError:
            return None  # A damaged copy of the last plan must not stand in the way of a new one.

    def starting_plan(self) -> Plan | None:
        """The last plan or, just after all of Improve's changes were adopted, the one that it found."""
        previous = self.previous_plan()
        return proposals.adopted_plan(self._adoptions, self.inputs.case, previous) or previous

    @cached_property
    def _adoptions(self) -> list[proposals.Adoption]:
        return proposals.adoptions(self.book)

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

    def simulation(self, weeks: int | None, seed: int | None) -> dict[str, Any]:
        """The arguments of an analysis that simulates weeks, in the time that is left."""
        return {
            "weeks": either(weeks, self.inputs.options.risk_weeks),
            "seed": either(seed, self.inputs.options.risk_seed),
            "time_limit": self.budget.share(),
            "scheduler": self.request.scheduler,
            "progress": self.show,
        }

    def solve(self, case: Case, share: float = 1.0) -> Plan:
        has_baseline = bool(case.as_sailed) or results.has_baseline(self.book)
        for_gain = SHARE_FOR_BRIDGE if has_baseline else SHARE_FOR_GAIN if todays_choices(case) else 0.0
        for_what_ifs = SHARE_FOR_WHAT_IFS if has_voyages(case) else 0.0
        for_rates = SHARE_FOR_RATES if chooses_rates(case) else 0.0
        for_partners = SHARE_FOR_PARTNERS if case.slot_deals or case.fleet else 0.0
        for_tenders = SHARE_FOR_TENDERS if tendering(case) else 0.0
        if self.request.plan_only:
            for_gain = for_what_ifs = for_rates = for_partners = for_tenders = 0.0
        needs = {layout.PARTNERS: has_partners_sheet, layout.BOXES: has_kinds, layout.TENDERS: tendering}
        needs |= dict.fromkeys(BASELINE.sheets, lambda case: has_baseline and for_gain)
        for sheet, is_needed in needs.items():
            if self.request.write and is_needed(case):
                results.check_writable(self.book, sheet.name)
        asked, start = for_gain + for_tenders + for_rates + for_partners + for_what_ifs, self.starting_plan()
        self.show("solving")
        plan = jcap_model.solve(
            case,
            start=start,
            time_limit=self.budget.for_solving(share * (1 - asked)),
            may_end_early=self.gap is None and (self.request.may_end_early or not self.budget.is_stated),
            gap=self.gap,
            solver=self.request.solver,
            progress=self.show,
        )
        outcome = self.outcome
        outcome.plans.append(plan)
        self.request.keep(outcome)
        self.writers.append(lambda: self._write_plan(plan))
        # Of the time that the plan leaves, a later analysis keeps its own part.
        part = share * asked / (share * asked + 1 - share) if asked else 0.0
        if for_gain:
            with self._optional_step("Gain over today", "comparing with today's set-up"):
                seconds = self.budget.share(part * for_gain / asked)
                outcome.gain = self._gain_over_today(plan, seconds, has_baseline)
        if for_tenders:
            with self._optional_step("Worth of tenders", "deciding each tender the other way"):
                own = part * for_tenders / (asked - for_gain)
                # Each tender takes a few solves, so a quick solve is no reason to cut this short.
                seconds = self.budget.for_extra(own, math.inf, SHARE_FOR_TENDERS)
                outcome.tender_values = jcap_model.tender_values(plan, time_limit=seconds)
        if for_rates:
            with self._optional_step("Gain from repricing", "comparing with the typed spot rates"):
                own = part * for_rates / (for_rates + for_partners + for_what_ifs)
                seconds = self.budget.for_extra(own, plan.seconds, SHARE_FOR_RATES)
                outcome.repricing = jcap_model.gain_from_rates(plan, time_limit=seconds)
        if for_partners:
            with self._optional_step("Worth of slots and ships", "valuing slot deals and ships"):
                own = part * for_partners / (for_partners + for_what_ifs)
                seconds = self.budget.for_extra(own, plan.seconds)
                outcome.partner_values = jcap_model.partner_values(plan, time_limit=seconds)
        if for_what_ifs:
            with self._optional_step("One ship more or fewer", "trying one ship more and one fewer"):
                seconds = self.budget.for_extra(part, plan.seconds)
                outcome.what_ifs = jcap_model.service_options(plan, time_limit=seconds)
        return plan

    def _write_plan(self, plan: Plan) -> None:
        found = self.outcome
        analyses = found.what_ifs, found.repricing, found.partner_values, found.tender_values
        results.write_plan(
            self.book, plan, found.gain, found.warnings, *analyses, baseline=self.baseline_pages()
        )

    def find_baseline(self, case: Case, plan: Plan | None, seconds: float) -> Baseline:
        found = jcap_model.baseline(case, plan=plan, tolerance=self.tolerance, time_limit=seconds)
        self.outcome.baseline = replace(found, findings=tuple(map(self.inputs.locate, found.findings)))  # type: ignore[arg-type]
        return found

    def baseline_pages(self) -> list[Page]:
        if self.outcome.baseline is None:
            return []
        from jcap_xl.results.pages.baseline import baseline_pages

        return baseline_pages(self.outcome.baseline, self.inputs.locate, self.remarks_on_baseline())

    def remarks_on_baseline(self) -> list[str]:
        changed, dropped = proposals.changed_and_dropped(self._adoptions, self.inputs.case)
        names = listed([*changed, *dropped], at_most=2)
        return [f"Improve changed {names}, so this is not the network that sailed."] if names else []

    def remarks_on_today(self) -> list[str]:
        changed, dropped = proposals.changed_and_dropped(self._adoptions, self.inputs.case)
        remark = f"Improve changed {listed([*changed, *dropped], at_most=2)}, so Today is not today's profit."
        return [remark] if (changed or dropped) and todays_choices(self.inputs.case) else []

    def _gain_over_today(self, plan: Plan, seconds: float, has_baseline: bool) -> Gain | None:
        """Over the week as sailed, or else today's set-up. None once Improve has changed a rotation."""
        changed, dropped = proposals.changed_and_dropped(self._adoptions, plan.case)
        if changed:
            why = f"Improve changed {listed(changed, at_most=2)}"
            return jcap_model.Gain(note=f"No gain over today is shown, as {why}. Compare with a scenario.")
        from jcap_model.analysis.gain import gain_over

        gain = None
        try:
            gain = gain_over(self.find_baseline(plan.case, plan, seconds)) if has_baseline else None
        except InputError as error:
            self.outcome.warnings += (self.inputs.locate(replace(f, is_warning=True)) for f in error.findings)
        gain = gain or jcap_model.gain_over_current(plan, time_limit=seconds)
        if gain and gain.total is not None and dropped:
            return replace(gain, note=f"Both are without {listed(dropped, at_most=2)}. {gain.note}".strip())
        return gain

    @contextmanager
    def _optional_step(self, place: str, doing: str) -> Iterator[None]:
        """If the step fails, that becomes a warning and the plan is still reported."""
        self.show(doing)
        try:
            yield
        except (Exception, KeyboardInterrupt) as error:
            cause = f"It could not be worked out ({str(error) or 'stopped'})."
            cure = "Solve again, with a longer time limit."
            self.outcome.warnings.append(Finding(place=place, cause=cause, cure=cure, is_warning=True))

    def finish(self, status: str) -> Outcome:
        if self.request.write:
            self.show("writing the results")
        self.request.keep(self.outcome)
        self.outcome.status = status = f"Stopped early. {status}" if self.request.is_stopped() else status
        if not self.request.inputs:
            with suppress(Exception):  # A failure here must not lose the results.
                self.outcome.notice = notice(self.book, self.manifest, remember=self.request.write)
        if self.request.write:
            try:
                for write in self.writers:
                    write()
                results.write_status(self.book, status)
            except (Exception, KeyboardInterrupt) as error:
                self.outcome.write_error = error
        return self.outcome


@contextmanager
def running(book: Book, request: Request, action: str) -> Iterator[Job]:
    book, manifest = restoring(book), manifest_of(book)
    if request.write and action != "Check":
        # The others each write a sheet of their own name.
        results.check_writable(book, None if action == "Solve" else action)
        written = (sheet for sheet in layout.RESULT_SHEETS if not sheet.optional or sheet.name == action)
        if findings := list(cells_in_the_way(book, manifest, written)):
            raise InputError(findings)
    job = None
    try:
        job = Job(book, request, manifest, to_plan=action != "Baseline")
        yield job
    except (Exception, KeyboardInterrupt) as error:
        if job and job.outcome.plans:
            outcome = job.finish(solved_status(job.outcome.plans[0]))
            if request.on_partial_result:
                request.on_partial_result(outcome)
        if job and isinstance(error, JcapError):
            error.findings = tuple(map(job.inputs.locate, error.findings))
        if request.write:
            # Failing to note a failure must not hide it.
            with suppress(Exception):
                results.write_status(
                    book, f"{action} stopped: {_why(error, request)} Earlier results were kept."
                )
                if isinstance(error, JcapError):
                    results.write_findings(book, error.findings)
        raise


def was_stopped(error: BaseException, request: Request) -> bool:
    return isinstance(error, KeyboardInterrupt) or (isinstance(error, NoPlanError) and request.is_stopped())


def _why(error: BaseException, request: Request) -> str:
    if was_stopped(error, request):
        return "you asked it to."
    if isinstance(error, InputError):
        faults = sum(not finding.is_warning for finding in error.findings)
        return f"the inputs have {counted(faults, 'fault')}."
    if isinstance(error, InfeasibleError):
        return "no plan meets every rule."
    if isinstance(error, NoPlanError):
        return "no plan was found in the time allowed."
    return "it could not be finished."


def solved_status(plan: Plan) -> str:
    proof = (
        "the best found in the time"
        if plan.gap is None
        else f"within {max(plan.gap, 1e-4):.2%} of the best possible"
    )
    proof = "optimal" if plan.status == "optimal" else proof
    return f"Solved: profit {plan.profit:,.0f} a week at ρ = {percent(plan.confidence)}, {proof}."


def either(override: Any, setting: Any) -> Any:
    return setting if override is None else override
