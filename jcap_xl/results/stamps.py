"""The banner on each result sheet: when it was made, from what, and whether that still holds.

The state sheet has a row for each run, whose last cell is its banner. Result sheets show that cell.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version

from jcap_model.case import Case
from jcap_xl.book import Block, Cell, Formula, Value
from jcap_xl.results import layout
from jcap_xl.results.layout import OWNER_MARK, STATE, Sheet
from jcap_xl.results.page import moment, percent, quoted
from jcap_xl.results.snapshot import Snapshot, fingerprint

# The template colours a banner by how it begins.
UP_TO_DATE, OUT_OF_DATE, INCOMPLETE = "Up to date.", "OUT OF DATE", "INCOMPLETE"
UNFINISHED = f"{INCOMPLETE}: writing these results did not finish. Do not use them; run JCAP again."
FIRST_RUN_ROW, WATCH_COLUMN = 3, 6


@dataclass(frozen=True, eq=False)
class Run:
    """An action whose results can go out of date."""

    button: str
    verb: str
    sheets: tuple[Sheet, ...]

    @property
    def row(self) -> int:
        return FIRST_RUN_ROW + RUNS.index(self)


SOLVE = Run("Solve", "Solved", layout.PLAN_SHEETS)
SWEEP = Run("Sweep", "Swept", (layout.SWEEP,))
RISK = Run("Risk", "Simulated", (layout.RISK,))
PRICES = Run("Prices", "Priced", (layout.PRICES,))
RUNS = (SOLVE, SWEEP, RISK, PRICES)


@dataclass(frozen=True)
class Stamp:
    """`key` names the inputs that the results hold for. It is empty if there are none, or they are unfinished."""

    text: str
    key: str = ""


@cache
def release() -> str:
    return f"JCAP {version('jcap')}"


def signed(verb: str, time: datetime | None = None) -> str:
    return f"{verb} {moment(time or datetime.now(UTC))} by {release()}"


def no_results(run: Run) -> Stamp:
    return Stamp(f"No results yet. Click {run.button}.")


def stamp(run: Run, case: Case, on_sheets: Case | None, time: datetime | None) -> Stamp:
    """For results solved from `case`, while the input sheets hold `on_sheets`."""
    code = fingerprint(case)
    name = case.name if len(case.name) <= 30 else f"{case.name[:29]}…"
    text = f"{signed(run.verb, time)} from “{name}” (inputs {code})"
    solved_at, in_settings = case.settings.confidence, (on_sheets or case).settings.confidence
    if run in (SOLVE, PRICES):
        text += f" at ρ = {percent(solved_at)}"
        if percent(solved_at) != percent(in_settings):
            text += f", not the {percent(in_settings)} in Settings"
    return Stamp(f"{text}.", _key(run, code, in_settings))


def _key(run: Run, code: str, confidence: float) -> str:
    return f"inputs {code}" if run is SWEEP else f"inputs {code} at {confidence:.12g}"


def read_stamps(state: Sequence[Sequence[Cell]]) -> tuple[dict[Run, Stamp], dict[Run, Cell]]:
    """Each run's stamp, and the banner that was last shown for it."""
    rows = {row[0]: [*row, None, None, None] for row in state if row}
    stamps, shown = {}, {}
    for run in RUNS:
        _, text, key, shown[run], *_ = rows.get(run.button, [None] * 4)
        stamps[run] = (
            Stamp(text, key if isinstance(key, str) else "") if isinstance(text, str) else no_results(run)
        )
    return stamps, shown


def state_blocks(stamps: dict[Run, Stamp], snapshot: Snapshot | None) -> tuple[list[Block], dict[Run, str]]:
    """The whole state sheet, and what each banner says now."""
    watches: list[list[Value]] = [["Input", "Edited since the last run"], ["ρ", None]]
    case = snapshot.case if snapshot else None
    if snapshot:
        watches[1][1] = snapshot.confidence_edited
        watches += [[sheet, formula] for sheet, formula in snapshot.sheet_edited.items()]
    code = fingerprint(case) if case else ""
    rows: list[list[Value]] = [[OWNER_MARK], ["Run", "Stamp", "Holds for", "Banner"]]
    banners = {}
    for run in RUNS:
        text, key = stamps[run].text, stamps[run].key
        stale = f"{OUT_OF_DATE}: inputs were edited. Click {run.button} again. "
        banner: Value
        if case and key == _key(run, code, case.settings.confidence):
            banners[run] = f"{UP_TO_DATE} {text}"
            edited = f"OR($G${3 + (run is SWEEP)}:$G${len(watches) + 1})"
            banner = Formula(f'=IF({edited},"{stale}","{UP_TO_DATE} ")&$B${run.row}', banners[run])
        else:
            banner = banners[run] = stale + text if key else text
        rows.append([run.button, text, key or None, banner])
    blocks = [Block(STATE, 1, 1, rows), Block(STATE, 2, WATCH_COLUMN, watches, clear_below=True)]
    return blocks, banners


def unfinished_block(run: Run) -> Block:
    return Block(STATE, run.row, 1, [[run.button, UNFINISHED, None, UNFINISHED]])


def banner_formula(run: Run, text: str) -> Formula:
    unknown = f"{OUT_OF_DATE}, perhaps: JCAP can no longer tell. Click {run.button} again."
    return Formula(f'=IFERROR({quoted(STATE)}!$D${run.row},"{unknown}")', text)
