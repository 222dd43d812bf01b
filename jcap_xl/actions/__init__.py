"""What each button and command does to a workbook, open or on disk: read, run, write.

An override left as None takes the workbook's setting. A JcapError is listed in the workbook, with
the cell of each finding, and raised again; earlier results stay as they were.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

import jcap_model
from jcap_model import Finding, InputError, Plan
from jcap_model.case.run_options import IMPROVE_LIMITS
from jcap_model.errors import refusal
from jcap_model.network.earlier_estimates import estimates_code
from jcap_model.words import counted, percent
from jcap_xl import results
from jcap_xl.actions.correlation import history_sentences
from jcap_xl.actions.job import Outcome, Request, either, running, solved_status
from jcap_xl.books.book import Book
from jcap_xl.results.ownership import OwnSheets
from jcap_xl.results.pages.improve import headline
from jcap_xl.results.publishing import restamp
from jcap_xl.results.storage.scenarios import is_up_to_date
from jcap_xl.template.restoring import restoring

if TYPE_CHECKING:
    from jcap_model import Comparison

USUAL = Request()
# Of the search time, for a plan that has to be solved first.
SHARE_BEFORE_RISK = 0.5
SHARE_BEFORE_SETUPS = 0.3
SHARE_BEFORE_PRICES = 0.8
NOTHING_TO_CHANGE = Finding(
    place="Services",
    cause="There are no services to change.",
    cure="To design them, set Redesign freely to Yes in Settings, or give jcap improve --changes all.",
    field=("services",),
)


def solve(book: Book, request: Request = USUAL, *, confidence: float | None = None) -> Outcome:
    with running(book, request, "Solve") as job:
        plan = job.solve(job.case_at(confidence))
    return job.finish(solved_status(plan))


def baseline(book: Book, request: Request = USUAL, *, tolerance: float | None = None) -> Outcome:
    """It never solves. The bridge leads to the last plan, if that is for these inputs."""
    from jcap_model.analysis.gain import gain_over

    with running(book, request, "Baseline") as job:
        case, plan = job.inputs.case, job.previous_plan()
        job.outcome.remarks = job.remarks_on_baseline()
        plan = plan if plan and plan._is_for(case) and not job.outcome.remarks else None
        job.tolerance = either(tolerance, job.tolerance)
        job.show("costing the week as sailed")
        found = job.find_baseline(case, plan, job.budget.share())
    gain = gain_over(found) if found.gain is not None else None
    job.writers.append(lambda: results.write_baseline(job.book, job.baseline_pages(), case, gain))
    findings = counted(len(found.findings), "finding") if found.findings else "no findings"
    return job.finish(
        f"Baseline: profit {found.profit:,.0f} a week as sailed, with {findings}. {found.verdict}"
    )


def sweep(
    book: Book,
    request: Request = USUAL,
    *,
    start: float | None = None,
    stop: float | None = None,
    step: float | None = None,
) -> Outcome:
    with running(book, request, "Sweep") as job:
        options = job.inputs.options
        levels = jcap_model.confidence_levels(
            either(start, options.sweep_from),
            either(stop, options.sweep_to),
            either(step, options.sweep_step),
        )
        found = jcap_model.sweep(
            job.inputs.case,
            levels,
            start=job.starting_plan(),
            time_limit=job.budget.share(),
            gap=job.gap,
            scheduler=request.scheduler,
            progress=job.show,
        )
    job.outcome.sweep = found
    job.outcome.plans = list(found.plans.values())
    job.writers.append(lambda: results.write_sweep(job.book, found, options.flows_low, options.flows_high))
    return job.finish(f"Swept: {len(found.plans)} of {len(found.levels)} levels have a plan.")


def risk(
    book: Book,
    request: Request = USUAL,
    *,
    confidence: float | None = None,
    weeks: int | None = None,
    seed: int | None = None,
) -> Outcome:
    """Simulate the sweep's plans if they fit today's inputs and no ρ is named, and otherwise one plan."""
    from jcap_model.analysis.risk.simulation import HOPEFUL, WARY, market_in_words

    with running(book, request, "Risk") as job:
        case = job.case_at(confidence)
        of_history = history_sentences(case, None if request.inputs else book)
        swept = job.current_sweep() if confidence is None else []
        plans = swept or [job.current_plan(case, SHARE_BEFORE_RISK)]
        risks = jcap_model.simulate(plans, **job.simulation(weeks, seed))
    remarks = [market_in_words(case), *of_history]
    job.outcome.risks, job.outcome.remarks = risks, [WARY, HOPEFUL, *remarks]
    job.writers.append(lambda: results.write_risk(job.book, risks, case, remarks))
    subject = f"each of the sweep's {len(swept)} plans" if swept else "the plan"
    return job.finish(f"Simulated {risks[0].weeks:,} weeks against {subject}.")


def setups(
    book: Book,
    request: Request = USUAL,
    *,
    confidence: float | None = None,
    weeks: int | None = None,
    seed: int | None = None,
) -> Outcome:
    with running(book, request, "Set-ups") as job:
        case = job.case_at(confidence)
        remarks = [*job.remarks_on_today(), *history_sentences(case, None if request.inputs else book)]
        found = jcap_model.search_setups(
            job.current_plan(case, SHARE_BEFORE_SETUPS), **job.simulation(weeks, seed)
        )
    job.outcome.shortlist, job.outcome.remarks = found, remarks
    job.writers.append(lambda: results.write_setups(job.book, found, remarks))
    return job.finish(f"Judged {counted(len(found.entries), 'set-up')} on {counted(found.weeks, 'week')}.")


def improve(
    book: Book,
    request: Request = USUAL,
    *,
    changes: int | Literal["all"] | None = None,
    seed: int | None = None,
    **limits: float | None,
) -> Outcome:
    """`limits` override the settings of IMPROVE_LIMITS."""
    with running(book, request, "Improve") as job:
        case, options = job.inputs.case, job.inputs.options
        changes = either(changes, "all" if options.redesign else options.most_changes)
        if not case.services and changes != "all":
            raise InputError([NOTHING_TO_CHANGE])
        start = job.starting_plan()
        job.show("improving")
        found = jcap_model.improve(
            case,
            changes=changes,
            time_limit=job.budget.share() if job.budget.is_stated else None,
            may_end_early=request.may_end_early,
            seed=either(seed, options.risk_seed),
            start=start,
            scheduler=request.scheduler,
            progress=job.show,
            **{key: either(limits.get(key), getattr(options, key)) for key in IMPROVE_LIMITS},
        )
    job.outcome.improvement, job.outcome.plans = found, [found.plan]
    job.outcome.warnings = [each for each in job.outcome.warnings if each.field != NOTHING_TO_CHANGE.field]
    job.writers.append(lambda: results.write_improvement(job.book, found))
    return job.finish(f"Improve: {headline(found)}")


def prices(book: Book, request: Request = USUAL, *, confidence: float | None = None) -> Outcome:
    with running(book, request, "Prices") as job:
        plan = job.current_plan(job.case_at(confidence), SHARE_BEFORE_PRICES)
        job.show("pricing slots and empties")
        found = jcap_model.price(plan, time_limit=job.budget.share())
    job.outcome.prices = found
    job.writers.append(lambda: results.write_prices(job.book, found, plan.case))
    return job.finish(f"Priced the plan at ρ = {percent(plan.confidence)}.")


def check(book: Book, request: Request = USUAL) -> Outcome:
    """Faults raise InputError, as in any action; warnings come back in the outcome."""
    with running(book, request, "Check") as job:
        warnings = job.outcome.warnings
    job.writers.append(lambda: results.write_findings(job.book, warnings))
    if estimates_code(job.inputs.case):
        # No formula can see that the estimates have been corrected since the results were written.
        job.writers.insert(0, lambda: restamp(OwnSheets(job.book)))
    tally = counted(len(warnings), "warning") if warnings else "no warnings"
    return job.finish(f"The inputs have no faults, and {tally}.")


def clear(book: Book) -> None:
    results.clear_results(book)
    results.write_status(book, "Results cleared.")


def last_plan(book: Book, place: str = "Workbook") -> Plan:
    """The plan of the last Solve. Raises InputError if there is none, or the inputs have changed since."""
    plan = results.stored_plan(book)
    if plan is None:
        raise refusal(place, "It holds no plan.", "Solve it first.")
    if not is_up_to_date(book, plan):
        cause = "Its inputs have changed since the last solve, so that plan is out of date."
        raise refusal(place, cause, "Solve it again first, or put the inputs back as they were.")
    return plan


def save_scenario(book: Book, name: str) -> None:
    results.save_scenario(restoring(book), name, last_plan(book))
    results.write_status(book, f"Saved the last plan as the scenario {name}.")


def compare(book: Book, a: Plan, b: Plan, name_a: str, name_b: str) -> Comparison:
    comparison = jcap_model.compare(a, b)
    results.write_comparison(restoring(book), comparison, name_a, name_b)
    results.write_status(book, f"Compared {name_a} with {name_b}.")
    return comparison
