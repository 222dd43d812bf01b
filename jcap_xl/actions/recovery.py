"""Save finished plans elsewhere when they cannot be written to their workbook."""

from __future__ import annotations

import json
import shutil
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import jcap_model
from jcap_model import InputError, Plan
from jcap_model.case.json_format import case_from_dict, case_to_dict, save_case
from jcap_model.errors import refusal
from jcap_model.json_file import write_json
from jcap_xl import results
from jcap_xl.actions.job import Outcome, solved_status


class RescueError(InputError):
    """No folder could take the plans."""


def keep(plans: Sequence[Plan], workbook: str, path: Path) -> None:
    """Save the plans as JSON, in case the run ends before its workbook has them."""
    case = case_to_dict(plans[0].case)
    write_json({"workbook": workbook, "case": case, "plans": [plan.to_dict() for plan in plans]}, path)


def rescue_kept(path: Path) -> str:
    """Rescue what `keep` saved, and return what to tell the analyst."""
    kept = json.loads(path.read_bytes())
    case = case_from_dict(kept["case"])
    plans = [Plan.from_dict(case, plan) for plan in kept["plans"]]
    outcome = Outcome(plans=plans, status=solved_status(plans[0]))
    if len(plans) > 1:
        outcome.sweep = jcap_model.Sweep(plans={plan.confidence: plan for plan in plans}, failures={})
        outcome.status = f"Swept: {len(plans)} levels have a plan."
    folder = rescue(outcome)
    path.unlink()
    return (
        f"A run in {kept['workbook']} ended before its results were written. {outcome.status}\n\n"
        f"That is saved in {folder}"
    )


def rescue(outcome: Outcome) -> Path:
    """Save the plans in a new folder, as JSON and if possible as a solved workbook, and return the folder."""
    prefix = time.strftime("%Y-%m-%d %H.%M ")
    home = Path.home() / "JCAP recovered"
    for parent, name in ((home, prefix), (None, f"JCAP recovered {prefix}")):
        with suppress(OSError, InputError):
            if parent:
                parent.mkdir(exist_ok=True)
            return _filled(Path(tempfile.mkdtemp(prefix=name, dir=parent)), outcome)
        with suppress(OSError):
            home.rmdir()  # Only if it is empty.
    cause = "It could not be saved in your home folder or the temporary folder either."
    raise RescueError(refusal("The plan", cause, "Make room there, and try again.").findings)


def _filled(folder: Path, outcome: Outcome) -> Path:
    try:
        save_case(outcome.plans[0].case, folder / "case.json")
        for plan in outcome.plans:
            write_json(plan.to_dict(), folder / f"plan-{plan.confidence:g}.json")
    except InputError:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    with suppress(Exception):  # Whatever stopped the first writing may stop this too. The JSON is enough.
        _save_workbook(outcome, folder / "JCAP recovered.xlsm")
    return folder


def _save_workbook(outcome: Outcome, path: Path) -> None:
    from jcap_xl.books.disk import FileBook
    from jcap_xl.template.build import build_workbook

    book = FileBook(build_workbook(outcome.plans[0].case))
    if outcome.sweep:
        results.write_sweep(book, outcome.sweep)
    else:
        analyses = outcome.what_ifs, outcome.repricing, outcome.partner_values, outcome.tender_values
        results.write_plan(book, outcome.plans[0], outcome.gain, (), *analyses)
    results.write_status(book, outcome.status)
    book.save(path)
