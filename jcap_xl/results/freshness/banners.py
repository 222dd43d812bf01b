"""The banner on each result sheet: when it was made, from what, and whether it is up to date.

The state sheet has a row for each action, with its banner. A result sheet shows that cell only while the row
is from the same run, so that a copy of a sheet does not show the banner of a later run.
"""

from __future__ import annotations

import hashlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, replace
from datetime import UTC, datetime
from importlib.metadata import version

from jcap_model.case import Case
from jcap_model.case.fingerprint import code_of_actuals, fingerprint, first_fingerprint
from jcap_model.network.earlier_estimates import estimates_code
from jcap_model.plan import Plan
from jcap_model.plan.plan import NEAR_GAP
from jcap_model.words import percent
from jcap_xl.books.addresses import quoted
from jcap_xl.books.book import Block, Cell, Formula, RowColumn, Uncalculated, Value
from jcap_xl.books.sheet_names import OWNER_MARK
from jcap_xl.results import layout
from jcap_xl.results.freshness.snapshot import Snapshot
from jcap_xl.results.layout import STATE
from jcap_xl.results.layout_types import ResultSheet
from jcap_xl.results.page import time_text

# The template colours a banner by how it begins.
UP_TO_DATE, OUT_OF_DATE, INCOMPLETE = "Up to date.", "OUT OF DATE", "INCOMPLETE"
UNFINISHED = f"{INCOMPLETE}: writing these results did not finish. Do not use them; run JCAP again."
SUPERSEDED = "an earlier plan"
UNPROVEN = "Up to date, but"
COPIED = f"{OUT_OF_DATE}: this sheet is from an earlier run, and JCAP no longer writes to it."
_BEGINNINGS = (UP_TO_DATE, UNPROVEN, OUT_OF_DATE, INCOMPLETE, "No results yet.")
MORE_TIME = (
    "For a better plan or a tighter proof, type a Time limit, such as 300, or a smaller Gap in Settings."
)
# A gap this small is less than the likely error in the inputs.
CLOSE_ENOUGH = 0.01
FIRST_ACTION_ROW = 3
STATE_HEADERS = ["Run", "Banner", "Stamp", "Holds for", "Found", "Verdict", "Code"]


@dataclass(frozen=True, eq=False)
class Action:
    """A button whose results can go out of date, and the sheets that it fills."""

    button: str
    verb: str
    sheets: tuple[ResultSheet, ...]

    @property
    def row(self) -> int:
        return FIRST_ACTION_ROW + ACTIONS.index(self)


SOLVE = Action("Solve", "Solved", (*layout.PLAN_SHEETS, layout.BOXES, layout.TENDERS, layout.PARTNERS))
SWEEP = Action("Sweep", "Swept", (layout.SWEEP,))
RISK = Action("Risk", "Simulated", (layout.RISK,))
PRICES = Action("Prices", "Priced", (layout.PRICES, layout.CARGO_PRICES))
SETUPS = Action("Set-ups", "Searched", (layout.SETUPS,))
IMPROVE = Action("Improve", "Searched", (layout.IMPROVE,))
BASELINE = Action("Baseline", "Costed", (layout.BASELINE, layout.BASELINE_DETAILS))
ACTIONS = (SOLVE, SWEEP, RISK, PRICES, SETUPS, IMPROVE, BASELINE)
WORKED_OUT_FROM = {SOLVE: (RISK, PRICES, SETUPS, BASELINE), SWEEP: (RISK,)}


@dataclass(frozen=True)
class Stamp:
    """The record of an action's last run.

    `inputs` is a code for the inputs that it used, and is empty without results. `plans` is a code for the
    plans that it found. The banner begins with the `verdict` while the results are up to date.
    """

    text: str
    inputs: str = ""
    plans: str = ""
    verdict: str = UP_TO_DATE

    @property
    def code(self) -> str:
        return "run " + hashlib.sha256(ascii((self.text, self.plans)).encode()).hexdigest()[:8]


def signed(verb: str, time: datetime | None = None) -> str:
    return f"{verb} {time_text(time or datetime.now(UTC))} by JCAP {version('jcap')}"


def find_banner(cells: Mapping[RowColumn, Cell], title: RowColumn) -> RowColumn | None:
    """The banner's cell: below the sheet's title, wherever inserted rows have pushed it."""
    for row in range(title[0] + 2, title[0] + 12):
        cell = cells.get((row, title[1]))
        if isinstance(cell, Uncalculated) or (isinstance(cell, str) and cell.startswith(_BEGINNINGS)):
            return row, title[1]
    return None


def no_results(action: Action) -> Stamp:
    return Stamp(f"No results yet. Click {action.button}.")


def stamp(
    action: Action, case: Case, on_sheets: Case | None, plans: Sequence[Plan], time: datetime | None
) -> Stamp:
    """The stamp for results solved from `case`, while the input sheets hold `on_sheets`."""
    code = fingerprint(case)
    name = case.name if len(case.name) <= 24 else f"{case.name[:23]}…"
    text = f"{signed(action.verb, time)} from “{name}” (inputs {code})"
    solved_at, in_settings = case.settings.confidence, (on_sheets or case).settings.confidence
    if action in (SOLVE, PRICES, SETUPS, IMPROVE):
        text += f" at ρ = {percent(solved_at)}"
        if percent(solved_at) != percent(in_settings):
            text += f", not the {percent(in_settings)} in Settings"
    # Spelt as the first release did, whose workbooks hold this code.
    decisions = ascii([(plan.choices, round(plan.profit)) for plan in plans]).replace(", ships=None", "")
    found = hashlib.sha256(decisions.encode())
    inputs = _inputs(action, case, code + estimates_code(case), in_settings)
    return Stamp(f"{text}.", inputs, f"plans {found.hexdigest()[:8]}", _verdict(plans))


def is_proven(plan: Plan) -> bool:
    return plan.status == "optimal" and plan.gap is not None and plan.gap < 1e-6


def is_finished(plan: Plan) -> bool:
    """Whether it is proven as far as a solve goes by default, so that more time would change nothing."""
    return is_proven(plan) or plan._stopped_short


def _verdict(plans: Sequence[Plan]) -> str:
    """How good the plans are, going by the one that may be furthest from its best."""
    if all(map(is_proven, plans)):
        return f"{UP_TO_DATE} Proven optimal." if plans else UP_TO_DATE
    if all(map(is_finished, plans)):
        return f"{UP_TO_DATE} Proven within {percent(NEAR_GAP)} of the best possible."
    if any(plan.bound is None for plan in plans):
        return f"{UNPROVEN} more time may find a better plan, by an amount not yet known."
    worst = max(plans, key=lambda plan: plan.gap or 0)
    gap, most = worst.gap or 0, max(1, math.ceil((worst.bound or 0) - worst.profit))
    # Rounded up, as it is an upper bound. A percentage of a profit near zero would say nothing.
    digits = 2 if gap < CLOSE_ENOUGH else 1
    share = f" ({max(1, math.ceil(gap * 10 ** (digits + 2) - 1e-6)) / 10**digits:g}%)" if gap < 10 else ""
    more = f"time may find up to ${most:,} a week more{share}{' at one level' * (len(plans) > 1)}."
    return f"{UP_TO_DATE} More {more}" if gap <= CLOSE_ENOUGH else f"{UNPROVEN} more {more}"


def restamped(stamps: dict[Action, Stamp], action: Action, new: Stamp) -> dict[Action, Stamp]:
    """The stamps after a run. A different plan for the same inputs outdates analyses of the old one."""
    old = stamps[action]
    is_replaced = old.inputs == new.inputs and old.plans != new.plans
    superseded = WORKED_OUT_FROM.get(action, ()) if is_replaced else ()
    outdated = {each: replace(stamps[each], inputs=SUPERSEDED) for each in superseded if stamps[each].inputs}
    return stamps | outdated | {action: new}


def _inputs(action: Action, case: Case, code: str, confidence: float) -> str:
    code += code_of_actuals(case) if action is BASELINE else ""
    return f"inputs {code}" if action is SWEEP else f"inputs {code} at {confidence:.12g}"


def read_stamps(
    state: Sequence[Sequence[Cell]], case: Case | None = None
) -> tuple[dict[Action, Stamp], dict[Action, str]]:
    """Each action's stamp, and the banner that was last shown for it.

    If the first release made a stamp for `case`, it gets today's code.
    """
    rows = {row[0]: [cell if isinstance(cell, str) else "" for cell in row] for row in state if row}
    stamps, shown = {}, {}
    has_history = case and any(lane.spot_history for lane in case.lanes)
    then, now = (first_fingerprint(case), fingerprint(case)) if case and has_history else ("", "")
    for action in ACTIONS:
        _, shown[action], text, inputs, plans, verdict, *_ = rows.get(action.button, []) + [""] * 6
        inputs = inputs.replace(then, now)
        stamps[action] = Stamp(text, inputs, plans, verdict or UP_TO_DATE) if text else no_results(action)
    return stamps, shown


def state_blocks(stamps: dict[Action, Stamp], snapshot: Snapshot) -> tuple[list[Block], dict[Action, str]]:
    """The whole of the snapshot and state sheets, and what each banner says now."""
    case = snapshot.case
    code = fingerprint(case) + estimates_code(case) if case else ""
    rows: list[list[Value]] = [[OWNER_MARK], [*STATE_HEADERS]]
    banners = {}
    for action in ACTIONS:
        text, inputs, plans, verdict = astuple(stamps[action])
        changed = "the plan has" if inputs == SUPERSEDED else "inputs have"
        stale = f"{OUT_OF_DATE}: {changed} changed. Click {action.button} again."
        banner: Value
        if case and inputs == _inputs(action, case, code, case.settings.confidence):
            banners[action] = f"{verdict} {text}"
            edited = snapshot.edited(with_confidence=action is not SWEEP, with_actuals=action is BASELINE)
            banner = Formula(f'=IF({edited},"{stale}",$F${action.row})&" "&$C${action.row}', banners[action])
        else:
            banner = banners[action] = f"{stale} {text}" if inputs else text
        rows.append(
            [action.button, banner, text, inputs or None, plans or None, verdict, stamps[action].code]
        )
    # The first release kept more to the right.
    state = Block(STATE, 1, 1, rows, len(STATE_HEADERS) + 1, clear_below=True)
    return [*snapshot.blocks(), state], banners


def unfinished_block(action: Action) -> Block:
    return Block(STATE, action.row, 1, [[action.button, UNFINISHED, UNFINISHED, None, None]])


def banner_formula(action: Action, text: str, run: Stamp | None = None) -> Formula:
    """The formula that shows an action's banner. With a `run`, only while that run is the latest."""
    unknown = f"{OUT_OF_DATE}, perhaps: JCAP can no longer tell. Click {action.button} again."
    banner = f"{quoted(STATE)}!$B${action.row}"
    if run:
        banner = f'IF({quoted(STATE)}!$G${action.row}="{run.code}",{banner},"{COPIED}")'
    return Formula(f'=IFERROR({banner},"{unknown}")', text)
