"""The files that a command writes: checked before the work, and saved after it."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from jcap_model import Case, Finding, InputError, JcapError, Plan, save_case
from jcap_model.atomic import check_writable, lack_of_space, replace_file
from jcap_model.errors import refusal
from jcap_model.json_file import write_json
from jcap_model.maps import change_map, plan_map
from jcap_model.maps.routes import GIVE_POSITIONS, no_positions, placed_ports
from jcap_model.words import counted
from jcap_xl.actions import Outcome
from jcap_xl.books.disk import FileBook
from jcap_xl.books.disk.file_book import WORKBOOK_TYPES
from jcap_xl.cli import console, interrupts


def is_same_file(a: Path, b: Path) -> bool:
    try:
        return a.samefile(b)
    except OSError:
        return os.path.realpath(a) == os.path.realpath(b)


def check_target(path: Path, suffixes: Collection[str] = WORKBOOK_TYPES, keep: Sequence[Path] = ()) -> None:
    """`keep` are files that it must not replace."""
    if any(is_same_file(path, other) for other in keep):
        raise refusal(path, "Writing it would replace the input.", "Choose another name.")
    if path.suffix.lower() not in suffixes:
        cure = f"End its name in {' or '.join(suffixes)}."
        raise refusal(path, "JCAP cannot write this kind of file here.", cure)
    check_writable(path)


def check_mappable(case: Case) -> None:
    if not placed_ports(case):
        raise refusal("--map", no_positions(case), GIVE_POSITIONS)


def save_workbook(book: FileBook, path: Path) -> None:
    had_macros = book.has_macros
    book.save(path)
    note = ", without macros, as an .xlsx cannot hold them" if had_macros and not book.has_macros else ""
    console.say(f"Saved {path}{note}.")


@dataclass
class Outputs:
    """Creating this checks that every file can be written. `source` is the command's input."""

    source: Path
    book: Path | None = None
    plan: Path | None = None
    plans: Path | None = None
    map: Path | None = None
    setups: Path | None = None
    case: Path | None = None

    def __post_init__(self) -> None:
        if self.book:
            check_target(self.book)
            if self.source.suffix.lower() in WORKBOOK_TYPES and self.source.is_file():
                check_writable(self.book, self.source.stat().st_size)
        for flag, path in (("--plan", self.plan), ("--json", self.setups), ("--case", self.case)):
            if path and path.suffix.lower() in WORKBOOK_TYPES:
                raise refusal(path, f"{flag} writes JSON, not a workbook.", "Use --out for a workbook.")
            if path:
                check_target(path, [path.suffix.lower()], keep=[self.source])
        if self.case and self.plan and is_same_file(self.case, self.plan):
            raise refusal(self.case, "Both --case and --plan name it.", "Give each a file of its own.")
        if self.map:
            check_target(self.map, [".png"], keep=[self.source])
        if self.plans:
            nearest = next(filter(Path.exists, (self.plans, *self.plans.absolute().parents)))
            if not nearest.is_dir():
                raise refusal(nearest, "It is a file, not a folder.", "Give --plans a folder.")
            check_writable(nearest / "plan.json")
        self._source_when_read = _last_change(self.source)

    def save(self, outcome: Outcome, book: FileBook | None) -> None:
        """Whatever fails, the rest is still saved, and the plans go to a recovery folder."""
        failures: list[Finding] = []
        with interrupts.ignored():
            for save in (
                lambda: self._save_json(outcome),
                lambda: self._save_book(outcome, book),
                lambda: self._save_map(outcome),
            ):
                try:
                    save()
                except JcapError as error:
                    failures += error.findings
                except (Exception, KeyboardInterrupt) as error:
                    cause = f"The results could not be written ({str(error) or type(error).__name__})."
                    place = self.book or self.plans or self.map or self.setups or self.case or self.plan
                    failures += (lack_of_space(error) or refusal(place, cause, "It is as it was.")).findings
            if failures and outcome.plans:
                from jcap_xl.actions.recovery import RescueError, rescue

                try:
                    console.warn(f"The results are safe in {rescue(outcome)}.")
                except RescueError as error:
                    failures += error.findings
        if failures:
            raise InputError(failures)

    def _save_json(self, outcome: Outcome) -> None:
        plans = outcome.plans
        if self.setups and outcome.shortlist:
            write_json(outcome.shortlist.to_list(), self.setups)
            console.say(f"Saved {self.setups}.")
        if self.case:
            save_case(plans[0].case, self.case)
            console.say(f"Saved {self.case}.")
        if self.plan:
            saved = plans[0] if plans else outcome.baseline
            assert saved
            write_json(saved.to_dict(), self.plan)
            console.say(f"Saved {self.plan}.")
        if self.plans:
            self.plans.mkdir(parents=True, exist_ok=True)
            for plan in plans:
                write_json(plan.to_dict(), self.plans / f"plan-{f'{plan.confidence:.10g}':0<4}.json")
            console.say(f"Saved {counted(len(plans), 'plan')} in {self.plans}.")

    def _save_map(self, outcome: Outcome) -> None:
        if self.map:
            found = outcome.improvement
            drawn = change_map(found.given, found.before, found.plan) if found else plan_map(outcome.plans[0])
            assert drawn.png
            replace_file(self.map, drawn.png)
            console.say("\n".join([*drawn.notes, f"Saved {self.map}."]))

    def _save_book(self, outcome: Outcome, book: FileBook | None) -> None:
        if self.book is None or book is None:
            return
        if outcome.write_error:
            raise outcome.write_error
        if is_same_file(self.book, self.source) and _last_change(self.source) != self._source_when_read:
            cause = "It was changed while JCAP ran, so it was left as it is."
            raise refusal(self.book, cause, "Run the command again.")
        check_writable(self.book)
        save_workbook(book, self.book)


def _last_change(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def advise_on_gaps(plans: Iterable[Plan]) -> None:
    if any(plan.status != "optimal" and not plan._stopped_short for plan in plans):
        console.say("\nFor a better plan or a tighter proof, give more time, as in --time-limit 300.")
