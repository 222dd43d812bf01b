"""The command `jcap import`."""

from __future__ import annotations

from argparse import Namespace

from jcap_model.errors import refusal
from jcap_xl.actions import Outcome
from jcap_xl.actions.importing import import_files, undo_import
from jcap_xl.books.disk import FileBook
from jcap_xl.cli import console
from jcap_xl.cli.outputs import Outputs, check_target
from jcap_xl.importing.questions import CONTRACT_SHARE, INSTANCE, Answers
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.workbook.import_sheet import column_lines, headline, total_rows

FINDINGS_SHOWN = 8


def run(arguments: Namespace) -> None:
    if bool(arguments.files) == arguments.undo:
        raise refusal(
            "jcap import", "It takes either files or --undo.", "Name the workbook, and then the files."
        )
    check_target(arguments.out, keep=arguments.files)
    outputs = Outputs(arguments.input, book=arguments.out)
    book = FileBook.open(arguments.input)
    if arguments.undo:
        status = undo_import(book)
        outputs.save(Outcome(), book)
        console.say(status)
        return
    with console.progress_line() as show:
        staged = import_files(book, arguments.files, _answers(arguments), show)
    outputs.save(Outcome(), book)
    _print(staged)


def _answers(arguments: Namespace) -> Answers:
    flags = {INSTANCE: arguments.instance, CONTRACT_SHARE: arguments.contract_share}
    given = {key: value for key, value in flags.items() if value is not None}
    for answer in arguments.answer or ():
        key, _, value = answer.rpartition("=")
        if not (key.strip() and value.strip()):
            raise refusal(
                f"--answer {answer}", "It needs a key and a value.", 'Write it as "dates=day first".'
            )
        given[key] = value
    return Answers(given)


def _print(staged: StagedImport) -> None:
    def amount(rows: int, teu: float | None) -> str:
        return f"{rows:,} row{'s' * (rows != 1)}" + ("" if teu is None else f", {round(teu, 2):,.12g} TEU")

    if totals := total_rows(staged):
        width = max(len(label) for label, *_ in totals)
        console.say(f"{'':{width}}  {'In the files':>14}  {'In the workbook':>16}")
        for label, *figures in totals:
            files, book = ("" if figure is None else f"{figure:,.0f}" for figure in figures)
            console.say(f"{label:{width}}  {files:>14}  {book:>16}")
    for tally in staged.tallies:
        console.say(f"{tally.name} is {tally.kind}. Read {amount(tally.rows, tally.teu)}.")
        for line in column_lines(tally):
            console.say(f"  {line}")
        console.say(f"  Used: {amount(tally.used_rows, tally.used_teu)}")
        for why, rows, teu, _ in tally.left_out:
            console.say(f"  Left out: {amount(rows, None if tally.teu is None else teu)}. {why}.")
    for change in staged.changes:
        console.say(str(change).strip())
    for doubt in staged.doubts:
        console.warn(f"Warning: {doubt}")
    for finding in sorted(staged.to_supply, key=lambda finding: finding.is_warning)[:FINDINGS_SHOWN]:
        console.say(f"{'To confirm' if finding.is_warning else 'To supply'}: {finding}")
    console.say(f"{headline(staged)} The Import sheet has the whole account, and what was assumed.")
