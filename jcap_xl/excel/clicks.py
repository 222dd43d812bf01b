"""One click on a button: ask what the action needs, run it, and say how it ended."""

from __future__ import annotations

import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from jcap_model import InfeasibleError, JcapError, NoPlanError, Plan
from jcap_model.atomic import lack_of_space
from jcap_model.errors import refusal
from jcap_xl import actions, results
from jcap_xl.actions import recovery
from jcap_xl.actions.job import was_stopped
from jcap_xl.books.live import LiveBook
from jcap_xl.excel.link import Link, catch_up_formulas
from jcap_xl.excel.run_folder import runs_with_plans
from jcap_xl.excel.window import ExcelWindow

FINDINGS_IN_A_MESSAGE = 3
SCENARIOS_IN_A_PROMPT = 15  # VBA cuts a prompt at 1,024 characters.
LAST_SOLVE, OTHER_WORKBOOK = "Last solve", "Another workbook"


def tell_of_lost_runs(window: ExcelWindow) -> None:
    """Save and report the plans of runs that ended, by a closed workbook or a crash, before writing them."""
    for run in runs_with_plans():
        with run.lock() as has_ended:
            if has_ended and run.plans.exists():
                try:
                    window.tell(recovery.rescue_kept(run.plans))
                except recovery.RescueError as error:
                    window.tell(f"The plan of an earlier run is still in {run.plans}. {error.findings[0]}")
                except Exception as error:  # It must not stand in the way of every later click.
                    kept = run.plans.replace(run.path.parent / f"plans-{run.path.name}.json")
                    window.tell(f"The plan of an earlier run, in {kept}, cannot be read ({error}).")


class Click:
    def __init__(self, link: Link, *, started: float, log: Path) -> None:
        self.window, self._link, self._log = link.window(), link, log
        self._workbook, self._book = link.through(lambda workbook: workbook), link.through(LiveBook)
        self._status: str | None = ""
        self._request = actions.Request(
            progress=self.window.show_progress,
            started=started,
            on_partial_result=self._deliver,
            keep=link.keep,
            is_stopped=link.is_stopped,
        )

    def handle(self, action: str) -> None:
        handlers: dict[str, Callable[[], None]] = {
            "solve": lambda: self._deliver(actions.solve(self._book, self._request)),
            "baseline": lambda: self._deliver(actions.baseline(self._book, self._request)),
            "sweep": lambda: self._deliver(actions.sweep(self._book, self._request)),
            "risk": lambda: self._deliver(actions.risk(self._book, self._request)),
            "setups": lambda: self._deliver(actions.setups(self._book, self._request)),
            "improve": lambda: self._deliver(actions.improve(self._book, self._request)),
            "adopt": self._adopt,
            "undo_adopt": self._undo_adoption,
            "prices": lambda: self._deliver(actions.prices(self._book, self._request)),
            "check": self._check,
            "clear": self._clear,
            "more_inputs": self._more_inputs,
            "save_scenario": self._save_scenario,
            "compare": self._compare,
            "import": self._import,
            "undo_import": self._undo_import,
            "convert": self._convert,
            "undo_convert": self._undo_conversion,
            "upgrade": self._upgrade,
        }
        try:
            if action not in handlers:
                raise refusal("This button", "It comes from a newer release of JCAP.", "Upgrade JCAP.")
            if self._book.native.structure_is_protected(self._workbook):
                cause = "Its structure is protected, so JCAP cannot show the result sheets."
                raise refusal("Workbook", cause, "Turn off Protect Workbook on the Review tab.")
            tell_of_lost_runs(self.window)
            self._catch_up_formulas()
            handlers[action]()
            if self._link.analyst_is_elsewhere and self._status is not None:
                self.window.tell(f"JCAP has finished. {self._status}".strip())
        except (Exception, KeyboardInterrupt) as error:
            if was_stopped(error, self._request):
                self.window.tell("JCAP stopped before it had finished. Earlier results were kept.")
            else:
                self.window.tell(self._explain(error), is_problem=True)
        finally:
            self.window.end_progress()

    def _deliver(self, outcome: actions.Outcome) -> None:
        self._status = None if outcome.write_error else outcome.status
        if outcome.write_error is None:
            self._link.delivered()
            self._catch_up_formulas()
            if outcome.notice:
                self.window.tell(outcome.notice)
            return
        message = f"The results could not all be written. {self._explain(outcome.write_error)}"
        if outcome.plans:
            try:
                message += f"\n\nNothing that was solved is lost: it is saved in {recovery.rescue(outcome)}"
                self._link.delivered()
            except recovery.RescueError as error:
                message += f"\n\n{error.findings[0]}"
        self.window.tell(message, is_problem=True)

    def _check(self) -> None:
        outcome = actions.check(self._book, self._request)
        self._deliver(outcome)
        if not outcome.warnings:
            self.window.tell(outcome.status)

    def _clear(self) -> None:
        if self.window.confirm(
            "Clear all results? The inputs and saved scenarios stay. This cannot be undone."
        ):
            actions.clear(self._book)
            self._catch_up_formulas()

    def _more_inputs(self) -> None:
        from jcap_xl.excel.more_inputs import show_more_inputs

        self.window.tell(show_more_inputs(self._book))

    def _adopt(self) -> None:
        from jcap_xl.excel.adopting import pick_and_adopt

        if status := pick_and_adopt(self._book, self.window):
            self._tell_of_new_inputs(status)

    def _undo_adoption(self) -> None:
        from jcap_xl.actions.adopting import undo_adoption

        self._tell_of_new_inputs(undo_adoption(self._book))

    def _tell_of_new_inputs(self, status: str) -> None:
        self._catch_up_formulas()
        self.window.tell(status)

    def _save_scenario(self) -> None:
        plan = actions.last_plan(self._book)
        taken = [name.casefold() for name in results.scenario_names(self._book)]
        prompt = f"Keep the last solve (profit {plan.profit:,.0f}), with the inputs it was solved from, as:"
        name = self.window.ask_text(prompt, f"Scenario {len(taken) + 1}")
        if name and (name.casefold() not in taken or self.window.confirm(f"Replace the scenario {name}?")):
            actions.save_scenario(self._book, name)
            self.window.tell(f"Saved the scenario {name}. Save the workbook to keep it.")

    def _compare(self) -> None:
        sources = [LAST_SOLVE, OTHER_WORKBOOK, *results.scenario_names(self._book)]
        # Most often the newest scenario, or a colleague's workbook, is set against the last solve.
        if a := self._choose_plan("Compare which plan?", sources, suggestion=len(sources)):
            b = self._choose_plan(f"Compare {a[0]} with which?", sources, suggestion=1)
            if b:
                actions.compare(self._book, a[1], b[1], a[0], b[0])
                self._catch_up_formulas()

    def _choose_plan(self, question: str, sources: list[str], suggestion: int) -> tuple[str, Plan] | None:
        menu = [f"{number}   {name[:40]}" for number, name in enumerate(sources, 1)]
        del menu[2:-SCENARIOS_IN_A_PROMPT]
        prompt = "\n".join([f"{question} Type its number or name.", "", *menu])
        answer = self.window.ask_text(prompt, str(suggestion))
        if not answer:
            return None
        by_name = {name.casefold(): index for index, name in enumerate(sources)}
        by_number = {str(index + 1): index for index in range(len(sources))}
        index = (by_name | by_number).get(answer.casefold())
        if index is None:
            raise refusal(
                "Compare", f"There is no plan {answer}.", "Click Compare and type a number from the list."
            )
        if index == 0:
            return LAST_SOLVE, actions.last_plan(self._book)
        if index == 1:
            return self._plan_of_another_workbook()
        return sources[index], results.load_scenario(self._book, sources[index])

    def _plan_of_another_workbook(self) -> tuple[str, Plan] | None:
        from jcap_xl.books.disk import FileBook

        if not (path := self.window.ask_file()):
            return None
        return path.name, actions.last_plan(FileBook.open(path), path.name)

    def _import(self) -> None:
        from jcap_xl.excel.importing import pick_and_import

        pick_and_import(self._book, self.window)
        self._catch_up_formulas()

    def _undo_import(self) -> None:
        from jcap_xl.actions.importing import undo_import

        if self.window.confirm("Put back the cells that the last import changed?"):
            self._tell_of_new_inputs(undo_import(self._book))

    def _convert(self) -> None:
        from jcap_xl.actions.converting import convert_to_cargo

        if status := convert_to_cargo(self._book, lambda text: self.window.confirm(f"Convert? {text}")):
            self._tell_of_new_inputs(status)

    def _undo_conversion(self) -> None:
        from jcap_xl.actions.converting import undo_conversion

        self._tell_of_new_inputs(undo_conversion(self._book))

    def _upgrade(self) -> None:
        from jcap_xl.actions.upgrading import free_name_beside, upgrade_file

        if path := self.window.ask_file():
            self.window.show_progress("upgrading")
            self.window.tell(upgrade_file(path, free_name_beside(path)))

    def _catch_up_formulas(self) -> None:
        catch_up_formulas(self._workbook)

    def _explain(self, error: BaseException) -> str:
        error = lack_of_space(error) or error
        if not isinstance(error, JcapError):
            with suppress(OSError):  # The log may be on a full disk.
                traceback.print_exception(error)
            return (
                f"JCAP met an unexpected error ({type(error).__name__}: {error}). The inputs are unchanged. "
                f"If it happens again, run Install JCAP again. Details are in {self._log}"
            )
        faults = [finding for finding in error.findings if not finding.is_warning]
        lines = [str(finding) for finding in faults[:FINDINGS_IN_A_MESSAGE]]
        if len(faults) > len(lines):
            lines.append(f"There are {len(faults) - len(lines):,} more.")
        if isinstance(error, InfeasibleError):
            lines.insert(0, "No plan meets every rule.")
        elif isinstance(error, NoPlanError):
            lines.insert(0, "No plan was found in the time allowed.")
        return "\n\n".join(lines)
