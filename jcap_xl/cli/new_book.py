"""The command `jcap new`."""

from __future__ import annotations

import os
from argparse import Namespace
from contextlib import ExitStack
from pathlib import Path

from jcap_model.atomic import replace_file
from jcap_model.case.json_format import load_case
from jcap_model.errors import refusal
from jcap_xl.cli import console
from jcap_xl.cli.outputs import check_target, save_workbook
from jcap_xl.cli.sources import Source, empty_workbook, new_workbook
from jcap_xl.inputs import regional, shortsea
from jcap_xl.inputs.paper import paper_case

INVENTED = {"regional": regional, "shortsea": shortsea}


def run(arguments: Namespace) -> None:
    flags = [f"--{name}" for name in ("empty", "example", "case") if getattr(arguments, name)]
    if len(flags) > 1:
        raise refusal(flags[0], f"It says what to start from, and so does {flags[1]}.", "Leave out one.")
    example = INVENTED.get(arguments.example)
    if arguments.files and not example:
        raise refusal(
            "--files", "Only an invented line comes from files.", "Add --example regional or shortsea."
        )
    copies = {
        arguments.files / file.name: file for file in (example.FILES if example and arguments.files else ())
    }
    for path in (arguments.book, *copies):
        if os.path.lexists(path):
            raise refusal(path, "It exists already.", "Choose another name, or delete it first.")
    check_target(arguments.book)

    if arguments.empty:
        book = empty_workbook()
    elif example:
        book = new_workbook(load_case(example.CASE))
        console.say(regional.INVENTED_NOTE)
    else:
        book = new_workbook(Source(arguments.case).inputs().case if arguments.case else paper_case())
    # All or none, since a second try would refuse to replace a file that this one left.
    with ExitStack() as on_failure:
        for path, file in copies.items():
            _make_folder(path.parent)
            replace_file(path, file.read_bytes())
            on_failure.callback(path.unlink)
        save_workbook(book, arguments.book)
        on_failure.pop_all()
    for path in copies:
        console.say(f"Saved {path}.")


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = f"The folder cannot be made ({error.strerror})."
        raise refusal(folder, cause, "Give --files another.") from error
