"""What each command does. Those that solve go through `actions`, as the workbook's buttons do."""

from __future__ import annotations

import textwrap
import time
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from keyword import iskeyword

import jcap_model
from jcap_model import Finding, InfeasibleError, InputError, JcapError, NoPlanError
from jcap_model.atomic import lack_of_space
from jcap_model.case.run_options import IMPROVE_LIMITS
from jcap_model.errors import refusal
from jcap_model.solve import DEFAULT_TIME_LIMIT
from jcap_xl import actions
from jcap_xl.actions import Outcome, Request
from jcap_xl.actions.time_budget import kept_for_writing
from jcap_xl.cli import comparison, console, new_book, what_ifs
from jcap_xl.cli.arguments import BAD_INPUT, INFEASIBLE, NO_PLAN, UNEXPECTED
from jcap_xl.cli.outputs import Outputs, advise_on_gaps, check_mappable, check_target
from jcap_xl.cli.sources import Source
from jcap_xl.inputs.paper import FITTED_NOTE, uses_fitted_times
from jcap_xl.results.cargo_kinds import has_kinds
from jcap_xl.results.pages.partners import has_partners_sheet
from jcap_xl.results.voyages import has_partners

WARNINGS_SHOWN = 5
SHARE_OF_SWEEP_BEFORE_RISK = 0.6

Work = Callable[[Source, Request], Outcome]


def run(arguments: Namespace) -> int:
    try:
        name = arguments.command.replace("-", "_")
        with console.checking_output():
            return globals()[name + "_" * iskeyword(name)](arguments) or 0
    except JcapError as error:
        return _report(error, console.say if arguments.command == "check" else console.warn)
    except OSError as error:
        if plain := lack_of_space(error):
            return _report(plain, console.warn)
        raise


def _report(error: JcapError, tell: Callable[[str], None]) -> int:
    if isinstance(error, InfeasibleError):
        console.warn("Infeasible: no plan meets every rule.")
    for finding in error.findings:
        tell(_in_a_line(finding))
    statuses = {InputError: BAD_INPUT, InfeasibleError: INFEASIBLE, NoPlanError: NO_PLAN}
    return next((status for kind, status in statuses.items() if isinstance(error, kind)), UNEXPECTED)


new = new_book.run


def upgrade(arguments: Namespace) -> None:
    from jcap_xl.actions.upgrading import upgrade_file

    check_target(arguments.out, [".xlsm"], keep=[arguments.input])
    console.say(upgrade_file(arguments.input, arguments.out))


def import_(arguments: Namespace) -> None:
    from jcap_xl.cli import importing

    importing.run(arguments)


def check(arguments: Namespace) -> None:
    inputs = Source(arguments.input).inputs()
    for warning in inputs.warnings:
        console.say(_in_a_line(warning))
    case, count = inputs.case, len(inputs.warnings)
    sizes = f"ports {len(case.ports):,}, services {len(case.services):,}, lanes {len(case.lanes):,}"
    console.say(f"{case.name}: {sizes}.")
    console.say(f"No faults, and {f'{count:,}' if count else 'no'} warning{'s' * (count != 1)}.")


def baseline(arguments: Namespace) -> None:
    _work(arguments, _on_book(actions.baseline, tolerance=arguments.tolerance))


def solve(arguments: Namespace) -> None:
    _work(arguments, _on_book(actions.solve, confidence=arguments.confidence))


def sweep(arguments: Namespace) -> None:
    _work(arguments, _on_book(actions.sweep, **_levels(arguments)))


def prices(arguments: Namespace) -> None:
    _work(arguments, _on_book(actions.prices, confidence=arguments.confidence))


def risk(arguments: Namespace) -> None:
    sweeps = arguments.sweep or any(_levels(arguments).values())
    if sweeps and arguments.confidence is not None:
        raise refusal("--rho", "It names one level, and a sweep has several.", "Leave out one or the other.")
    draws = {"weeks": arguments.risk_weeks, "seed": arguments.risk_seed}
    if arguments.search and sweeps:
        raise refusal(
            "--search", "It starts from one plan, and a sweep has several.", "Leave out one or the other."
        )
    if arguments.json and not arguments.search:
        raise refusal("--json", "It saves the list of set-ups that a search finds.", "Add --search.")
    simulate = _on_book(
        actions.setups if arguments.search else actions.risk, confidence=arguments.confidence, **draws
    )

    def sweep_and_simulate(source: Source, request: Request) -> Outcome:
        # The simulation takes the sweep's plans from the workbook, whether or not that is then saved.
        limit = arguments.time_limit or source.inputs().options.time_limit or DEFAULT_TIME_LIMIT
        first = replace(request, write=True, time_limit=SHARE_OF_SWEEP_BEFORE_RISK * limit)
        swept = actions.sweep(source.workbook(), first, **_levels(arguments))
        if swept.write_error:
            return swept
        assert request.on_partial_result
        request.on_partial_result(swept)
        found = simulate(source, request)
        return replace(found, plans=swept.plans + found.plans, sweep=swept.sweep, notice=swept.notice)

    _work(arguments, sweep_and_simulate if sweeps else simulate)


def improve(arguments: Namespace) -> None:
    limits = {key: getattr(arguments, key) for key in IMPROVE_LIMITS}
    changes, seed = arguments.most_changes, arguments.risk_seed
    _work(arguments, _on_book(actions.improve, changes=changes, seed=seed, **limits))


def convert(arguments: Namespace) -> None:
    from jcap_xl.actions.converting import convert_to_cargo, undo_conversion

    def tell(losses: str) -> bool:
        console.say(losses)
        return True

    if (book := Source(arguments.input).file) is None:
        raise refusal(arguments.input, "Only a workbook can be converted.", "Make one with `jcap new`.")
    outputs = Outputs(arguments.input, book=arguments.out)
    status = undo_conversion(book) if arguments.undo else convert_to_cargo(book, tell)
    outputs.save(Outcome(), book)
    console.say(status)


def adopt(arguments: Namespace) -> None:
    from jcap_xl.actions import adopting, adopting_changes

    if sum(map(bool, (arguments.setup, arguments.changes, arguments.undo))) != 1:
        raise refusal("adopt", "It takes --changes, a set-up or --undo.", "Give one of them.")
    if (book := Source(arguments.input).file) is None:
        cure = "Make one with `jcap improve --out` or `jcap risk --search --out`."
        raise refusal(arguments.input, "Only a workbook holds a list to adopt from.", cure)
    outputs = Outputs(arguments.input, book=arguments.out or arguments.input)
    if arguments.changes:
        status = adopting_changes.adopt_changes(book, arguments.changes)
    else:
        status = adopting.undo_adoption(book) if arguments.undo else adopting.adopt(book, arguments.setup)
    outputs.save(Outcome(), book)
    console.say(status)


def save_scenario(arguments: Namespace) -> None:
    source = Source(arguments.input)
    if source.file is None:
        cure = "Make one with `jcap solve --out`."
        raise refusal(arguments.input, "Only a workbook holds scenarios.", cure)
    outputs = Outputs(arguments.input, book=arguments.out or arguments.input)
    actions.save_scenario(source.file, arguments.name)
    outputs.save(Outcome(), source.file)


compare = comparison.compare


def export(arguments: Namespace) -> None:
    target = arguments.target
    check_target(target, (".json", ".lp", ".mps"), keep=[arguments.input])
    case = Source(arguments.input).inputs().case
    if arguments.confidence is not None:
        case = case.with_confidence(arguments.confidence)
    if target.suffix.lower() == ".json":
        jcap_model.save_case(case, target)
    elif caveat := jcap_model.export_model(case, target):
        console.warn(caveat)
    console.say(f"Saved {target}.")


def setup(arguments: Namespace) -> int:
    from jcap_xl.excel.install import setup, undo

    return undo() if arguments.undo else setup()


def doctor(_: Namespace) -> int:
    from jcap_xl.excel.install import doctor

    return doctor()


def _on_book(action: Callable[..., Outcome], **overrides: float | str | None) -> Work:
    return lambda source, request: action(source.book, request, **overrides)


def _work(arguments: Namespace, work: Work) -> None:
    """Check the outputs and open the input; afterwards print and save whatever was found, even on failure."""
    files = arguments.out, arguments.plan, arguments.plans, arguments.map, arguments.json, arguments.case
    outputs = Outputs(arguments.input, *files)
    source = Source(arguments.input, arguments.confidence, to_plan=arguments.command != "baseline")
    if arguments.map:
        check_mappable(source.inputs().case)
    found: list[Outcome] = []
    try:
        with console.progress_line() as show:
            request = Request(
                time_limit=arguments.time_limit,
                gap=arguments.gap,
                solver=arguments.solver,
                scheduler=arguments.scheduler,
                started=arguments.started - _make_room_for_results(source, arguments),
                write=arguments.out is not None,
                inputs=source.given,
                progress=show,
                on_partial_result=found.append,
            )
            found.append(work(source, request))
    finally:
        if found:
            try:
                _print(found[-1])
            finally:
                outputs.save(found[-1], source.file)


def _make_room_for_results(source: Source, arguments: Namespace) -> float:
    """Build the workbook for a JSON case, and return the seconds to keep for the outputs."""
    if source.given is None or arguments.out is None:
        # Saving a case takes no longer than it took to get this far with one.
        seconds = time.monotonic() - arguments.started if arguments.case else 0.0
        return kept_for_writing(seconds, arguments.time_limit)
    began = time.monotonic()
    source.workbook()
    return kept_for_writing(2 * (time.monotonic() - began), arguments.time_limit)


def _levels(arguments: Namespace) -> dict[str, float | None]:
    start, stop = arguments.sweep_from, arguments.sweep_to
    if start and stop and start > stop:
        raise refusal("--from", "It is above --to.", "Put the lower level first.")
    return {"start": start, "stop": stop, "step": arguments.sweep_step}


def _print(outcome: Outcome) -> None:
    for warning in outcome.warnings[:WARNINGS_SHOWN]:
        console.warn(_in_a_line(warning))
    if len(outcome.warnings) > WARNINGS_SHOWN:
        console.warn(f"`jcap check` lists all {len(outcome.warnings):,} warnings.")
    whole = outcome.sweep or outcome.improvement
    found = [
        *([whole] if whole else outcome.plans),
        outcome.baseline or outcome.gain,
        outcome.repricing,
        outcome.tender_values,
        *outcome.risks,
        outcome.shortlist,
        outcome.prices,
    ]
    console.say("\n\n".join(part.summary() for part in found if part is not None))
    if outcome.remarks:
        console.say("\n".join(["", *(textwrap.fill(remark, 100) for remark in outcome.remarks)]))
    for plan in () if whole else outcome.plans[-1:]:
        if has_partners(plan.case) or (outcome.what_ifs is not None and len(outcome.what_ifs)):
            console.say(f"\n{what_ifs.services_in_words(plan, outcome.what_ifs)}")
        if has_partners_sheet(plan.case):
            console.say(what_ifs.partners_in_words(plan, outcome.partner_values))
        if has_kinds(plan.case):
            console.say(what_ifs.boxes_in_words(plan))
    advise_on_gaps(() if outcome.improvement else outcome.plans)
    if outcome.plans and uses_fitted_times(outcome.plans[0].case):
        console.say(f"\n{FITTED_NOTE}")
    if outcome.notice:
        console.say(f"\n{outcome.notice}")


def _in_a_line(finding: Finding) -> str:
    return f"Warning: {finding}" if finding.is_warning else str(finding)
