"""The commands and their flags."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

EXIT_STATUSES = "Exit status: 0 done, 2 bad input, 3 infeasible, 4 no plan within the time limit."


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any) -> None:
        from importlib.metadata import version

        print(f"jcap {version('jcap')}")
        parser.exit()


def _setting(key: str) -> Callable[[str], float]:
    """A flag is spelt, and limited, as the workbook's setting `key` is."""

    def read(text: str) -> float:
        from jcap_xl.inputs.numbers import Unreadable
        from jcap_xl.inputs.options import RULES
        from jcap_xl.inputs.schema import SETTINGS
        from jcap_xl.inputs.spellings import Speller

        try:
            value = Speller().value(_number_if_plain(text), SETTINGS[key])
        except Unreadable as problem:
            raise argparse.ArgumentTypeError(f"{problem.cause} {problem.cure}") from None
        allows, wanted = RULES[key]
        if value is None or not allows(value):
            raise argparse.ArgumentTypeError(f"it must be {wanted}")
        return value

    return read


def _number_if_plain(text: str) -> str | float:
    try:
        return float(text)
    except ValueError:
        return text


_FLAGS: dict[str, dict[str, Any]] = {
    "input": {"metavar": "INPUT", "type": Path, "help": "a workbook, or a case in JSON"},
    "--out": {"metavar": "BOOK", "type": Path, "help": "save the workbook, with the results, as this file"},
    "--plan": {"metavar": "PLAN.json", "type": Path, "help": "save the plan as JSON"},
    "--plans": {"metavar": "DIR", "type": Path, "help": "save each level's plan as JSON in this folder"},
    "--rho": {
        "metavar": "R",
        "type": _setting("confidence"),
        "help": "the confidence level, as 0.95 or 95%%",
    },
    "--from": {"metavar": "R", "dest": "start", "type": _setting("sweep_from"), "help": "the lowest level"},
    "--to": {"metavar": "R", "dest": "stop", "type": _setting("sweep_to"), "help": "the highest level"},
    "--step": {"metavar": "R", "type": _setting("sweep_step"), "help": "the step between levels"},
    "--sweep": {"action": "store_true", "help": "sweep first, and simulate every level on the same draws"},
    "--weeks": {"metavar": "N", "type": _setting("risk_weeks"), "help": "how many weeks to simulate"},
    "--seed": {"metavar": "N", "type": _setting("risk_seed"), "help": "the same seed draws the same weeks"},
    "--time-limit": {"metavar": "S", "type": _setting("time_limit"), "help": "seconds for the whole command"},
    "--gap": {
        "metavar": "G",
        "type": _setting("gap"),
        "help": "stop this close to the best, as 0.001 or 0.1%%",
    },
    "--solver": {"metavar": "NAME", "help": "hand the model to another solver that Pyomo can call"},
    "--scheduler": {"metavar": "ADDRESS", "help": "share the work over this Dask cluster"},
}


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="jcap",
        description="Choose ships, departure days and container routing for a liner network.",
        epilog=EXIT_STATUSES,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the release and exit")
    parser.set_defaults(
        out=None, plan=None, plans=None, rho=None, time_limit=None, gap=None, solver=None, scheduler=None
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")

    def command(name: str, purpose: str, flags: str = "") -> argparse.ArgumentParser:
        description = f"{purpose[0].upper()}{purpose[1:]}."
        added = commands.add_parser(name, help=purpose, description=description, allow_abbrev=False)
        for flag in flags.split():
            added.add_argument(flag, **_FLAGS[flag])
        return added

    new = command("new", "make a workbook")
    new.add_argument(
        "book", metavar="BOOK.xlsm", type=Path, help="the workbook to make; it must not exist yet"
    )
    new.add_argument("--case", metavar="CASE.json", type=Path, help="start from this case, not the paper's")
    command("check", "list every fault and warning in the inputs", "input")
    command(
        "solve",
        "find the most profitable weekly plan",
        "input --out --plan --rho --time-limit --gap --solver",
    )
    command(
        "sweep",
        "solve at a range of confidence levels",
        "input --from --to --step --out --plans --time-limit --gap --scheduler",
    )
    command(
        "risk",
        "simulate weeks of spot demand against a plan",
        "input --rho --sweep --from --to --step --weeks --seed --out --time-limit --gap --scheduler",
    )
    command(
        "prices", "value a slot, an empty box and a lane's spot cargo", "input --rho --out --time-limit --gap"
    )
    scenario = command("save-scenario", "keep a workbook's last plan in it, under a name")
    scenario.add_argument("input", metavar="BOOK", type=Path, help="a solved workbook")
    scenario.add_argument("name", metavar="NAME", help="replaces any scenario of that name")
    scenario.add_argument(
        "--out", metavar="BOOK", type=Path, help="save as this file, and leave BOOK as it is"
    )
    compare = command(
        "compare", "show how two plans differ in inputs, decisions and profit", "--out --time-limit --gap"
    )
    compare.add_argument("a", metavar="A", help="a workbook, a case in JSON, or a scenario as BOOK.xlsm:NAME")
    compare.add_argument("b", metavar="B", help="the same, to set against A")
    export = command("export", "write the case as JSON, or its model for another solver", "input --rho")
    export.add_argument("target", metavar="OUT", type=Path, help="a .json, .lp or .mps file")
    command("setup", "connect Excel's buttons to this Python")
    command("doctor", "check the installation, and give the cure for each failure")
    return parser
