"""The commands, their flags and exit statuses. Each command is the function of its name in `commands`."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeAlias

UNEXPECTED, BAD_INPUT, INFEASIBLE, NO_PLAN, INTERRUPTED = 1, 2, 3, 4, 130
EXAMPLES = ("paper", "regional", "shortsea")

# A name, and the options of argparse's add_argument.
Argument: TypeAlias = tuple[str, dict[str, Any]]


def _value(name: str, metavar: str, purpose: str, read: Callable[[str], Any] = Path, **more: Any) -> Argument:
    return name, {"metavar": metavar, "help": purpose.replace("%", "%%"), "type": read, **more}


def _switch(name: str, purpose: str) -> Argument:
    return name, {"action": "store_true", "help": purpose}


def _setting(name: str, metavar: str, purpose: str, key: str) -> Argument:
    """A flag that overrides the workbook's setting `key`, and is spelt, limited and stored as that is."""

    def read(text: str) -> float:
        from jcap_model.case.values import value_faults
        from jcap_xl.inputs.schema import SETTINGS
        from jcap_xl.inputs.values.numbers import Unreadable
        from jcap_xl.inputs.values.spellings import read_value

        if not text.strip():
            raise argparse.ArgumentTypeError("it needs a value")
        try:
            value = read_value(_number_if_plain(text), SETTINGS[key])
        except Unreadable as problem:
            raise argparse.ArgumentTypeError(f"{problem.cause} {problem.cure}") from None
        for _, cause, cure in value_faults(SETTINGS[key], value):
            raise argparse.ArgumentTypeError(f"{cause} {cure}")
        return value

    return _value(name, metavar, purpose, read, dest=key)


def _or_all(argument: Argument) -> Argument:
    name, options = argument
    return name, options | {"type": lambda text: "all" if text.lower() == "all" else options["type"](text)}


def _number_if_plain(text: str) -> str | float:
    try:
        return float(text)
    except ValueError:
        return text


INPUT = _value("input", "INPUT", "a workbook, or a case in JSON")
OUT = _value("--out", "BOOK", "save the workbook, with the results, as this file")
RHO = _setting("--rho", "R", "the confidence level, as 0.95 or 95%", "confidence")
SCHEDULER = _value("--scheduler", "ADDRESS", "share the work over this Dask cluster", str)
LEVELS = (
    _setting("--from", "R", "the lowest level", "sweep_from"),
    _setting("--to", "R", "the highest level", "sweep_to"),
    _setting("--step", "R", "the step between levels", "sweep_step"),
)
LIMITS = (
    _setting(
        "--time-limit", "S", "seconds for the whole command; without it, a minute at most", "time_limit"
    ),
    _setting("--gap", "G", "stop this close to the best, as 0.001 or 0.1%", "gap"),
)

# Each command's purpose, the arguments that it shares with others, and then its own.
# fmt: off
COMMANDS: dict[str, tuple[str, *tuple[Argument, ...]]] = {
    "new": (
        "make a workbook",
        _value("book", "BOOK.xlsm", "the workbook to make; it must not exist yet"),
        _value("--case", "CASE.json", "start from this case, not the paper's"),
        _value("--example", "NAME", "paper, or a line: regional or shortsea", str, choices=EXAMPLES),
        _value("--files", "DIR", "put the invented line's files in this folder, to import"),
        _switch("--empty", "start with no case, ready for an import"),
    ),
    "upgrade": (
        "give an older workbook today's sheets, columns and buttons",
        _value("input", "BOOK", "the workbook, which is left as it is"),
        _value("--out", "NEW.xlsm", "save the upgraded workbook as this file", required=True),
    ),
    "convert": (
        "move the lanes from the paper's three demand sheets to the Cargo sheet",
        _value("input", "BOOK", "the workbook to start from"),
        _value("--out", "NEW", "save the converted workbook as this file", required=True),
        _switch("--undo", "put the lanes back on the paper's sheets"),
    ),
    "import": (
        "fill a workbook from bookings, totals, schedules, a fleet list, a tariff or LINERLIB",
        _value("input", "BOOK", "the workbook to start from"),
        _value("files", "FILE", "CSV, Excel, DCSA's JSON, or LINERLIB's data folder", nargs="*"),
        _value("--out", "OUT", "save the filled workbook as this file", required=True),
        _value("--instance", "NAME", "which of LINERLIB's instances, such as Baltic", str),
        _value("--contract-share", "SHARE", "how much of weekly totals is under contract, such as 60%", str),
        _value("--answer", "KEY=VALUE", "settle a question that the import asks", str, action="append"),
        _switch("--undo", "bring back what the last import replaced"),
    ),
    "check": ("list every fault and warning in the inputs", INPUT),
    "baseline": (
        "cost the week as it was sailed, and set it beside the actuals", INPUT, OUT, LIMITS[0],
        _value("--plan", "PLAN.json", "save the week in the plan's format, with its findings"),
        _setting("--tolerance", "T", "how far from an actual is close enough, as 0.05 or 5%", "tolerance"),
    ),
    "solve": (
        "find the most profitable weekly plan", INPUT, OUT, RHO, *LIMITS,
        _value("--plan", "PLAN.json", "save the plan as JSON"),
        _value("--map", "MAP.png", "save the map as a picture"),
        _value("--solver", "NAME", "hand the model to another solver that Pyomo can call", str),
    ),
    "sweep": (
        "solve at a range of confidence levels", INPUT, OUT, *LEVELS, *LIMITS, SCHEDULER,
        _value("--plans", "DIR", "save each level's plan as JSON in this folder"),
    ),
    "risk": (
        "simulate weeks of spot demand against a plan", INPUT, OUT, RHO, *LEVELS, *LIMITS, SCHEDULER,
        _switch("--search", "search for ships and weekdays, from the best mean to the best worst tenth"),
        _value("--json", "OUT.json", "save the search's list as JSON"),
        _switch("--sweep", "sweep first, and simulate every level on the same draws"),
        _setting("--weeks", "N", "how many weeks to simulate", "risk_weeks"),
        _setting("--seed", "N", "the same seed draws the same weeks", "risk_seed"),
    ),
    "improve": (
        "propose changes to the rotations, or design them afresh", INPUT, OUT, LIMITS[0], SCHEDULER,
        _or_all(_setting("--changes", "N|all", "at most this many; all redesigns freely", "most_changes")),
        _setting("--seed", "N", "the same seed makes the same search", "risk_seed"),
        _setting("--days-slower", "DAYS", "how much slower a lane may get; 99 for any", "most_days_slower"),
        _setting("--loop-weeks", "N", "the longest round trip", "most_weeks"),
        _setting("--loop-calls", "N", "the most calls of a loop", "most_calls"),
        _setting("--port-calls", "N", "the most calls of a loop at one port", "most_calls_at_a_port"),
        _value("--case", "OUT.json", "save the case with all the changes as JSON"),
        _value("--plan", "PLAN.json", "save that case's plan as JSON"),
        _value("--map", "MAP.png", "save the map before and after as a picture"),
    ),
    "adopt": (
        "put Improve's changes, or a set-up from `risk --search`, into the workbook's inputs",
        _value("input", "BOOK", "a workbook that holds the search's list"),
        _value("setup", "SET-UP", "its number or label", str, nargs="?"),
        _value("--changes", "LIST|all", "Improve's changes by number, such as 1,3 or 1-3", str),
        _switch("--undo", "put back what adopting replaced"),
        _value("--out", "BOOK", "save as this file, and leave BOOK as it is"),
    ),
    "prices": ("value a slot, an empty box and a lane's spot cargo", INPUT, OUT, RHO, *LIMITS),
    "save-scenario": (
        "keep a workbook's last plan in it, under a name",
        _value("input", "BOOK", "a solved workbook"),
        _value("name", "NAME", "replaces any scenario of that name", str),
        _value("--out", "BOOK", "save as this file, and leave BOOK as it is"),
    ),
    "compare": (
        "show how two plans differ in inputs, decisions and profit", OUT, *LIMITS,
        _value("a", "A", "a workbook, a case in JSON, or a scenario as BOOK.xlsm:NAME", str),
        _value("b", "B", "the same, to set against A", str),
    ),
    "export": (
        "write the case as JSON, or its model for another solver", INPUT, RHO,
        _value("target", "OUT", "a .json, .lp or .mps file"),
    ),
    "setup": (
        "connect Excel's buttons to this Python",
        _switch("--undo", "disconnect them, and remove what set-up added"),
    ),
    "doctor": ("check the installation, and give the cure for each failure",),
}
# fmt: on


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="jcap",
        description="Choose ships, departure days and container routing for a liner network.",
        epilog="Exit status: 0 done, 2 bad input, 3 infeasible, 4 no plan within the time limit.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"jcap {version('jcap')}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")
    for command, (purpose, *arguments) in COMMANDS.items():
        description = f"{purpose[0].upper()}{purpose[1:]}."
        added = commands.add_parser(command, help=purpose, description=description, allow_abbrev=False)
        for name, options in arguments:
            # Commands share code, to which a flag that only the others have reads as not given.
            parser.set_defaults(**{added.add_argument(name, **options).dest: None})
    return parser
