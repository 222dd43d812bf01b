"""Recognise each file to be imported, and pass it to the reader for its kind."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from jcap_model.errors import refusal
from jcap_model.words import listed
from jcap_xl.importing.cargo.bookings import import_bookings
from jcap_xl.importing.cargo.weekly_totals import import_weekly_totals
from jcap_xl.importing.fleet import import_fleet
from jcap_xl.importing.linerlib import import_linerlib, is_linerlib
from jcap_xl.importing.ports import Ports
from jcap_xl.importing.questions import DEMAND
from jcap_xl.importing.schedules.dcsa import import_dcsa
from jcap_xl.importing.schedules.proforma import import_proforma
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.tables.files import first_bytes, tables_in
from jcap_xl.importing.tariff import import_tariff
from jcap_xl.inputs import schema
from jcap_xl.inputs.contents import MOST_ROWS
from jcap_xl.inputs.headings.carrier_files import FileKind


def read_files(paths: Sequence[Path], staged: StagedImport) -> None:
    """Raises InputError, with every question that has no answer."""
    with staged.answers.all_needed():
        if folder := next(_linerlib_folders(paths), None):
            if (
                any(path.is_file() and path.parent != folder for path in paths)
                or sum(map(Path.is_dir, paths)) > 1
            ):
                raise refusal(
                    folder, "LINERLIB's folder makes a whole case.", "Import it alone, then the rest."
                )
            import_linerlib(folder, staged)
        else:
            ports = Ports(staged)
            _carrier_files(paths, ports, staged)
            ports.finish()
    for key, rows in (staged.additions | staged.tables).items():
        if len(rows) > MOST_ROWS[key]:
            sheet = next(table.sheet for table in schema.TABLES if table.key == key)
            cause = f"They make {len(rows):,} rows of {sheet}, and the limit is {MOST_ROWS[key]:,}."
            raise refusal("The files", cause, "Take one trade at a time.")


def _linerlib_folders(paths: Sequence[Path]) -> Iterator[Path]:
    """The LINERLIB folders among the paths. A file picker cannot pick one, so its table of ships counts."""
    for path in paths:
        if path.name == "fleet_data.csv" and path.exists():
            yield path.parent
        elif path.is_dir():
            if not (found := [folder for folder in (path, path / "data") if is_linerlib(folder)]):
                raise refusal(
                    path, "It is a folder, and not LINERLIB's: it has no fleet_data.csv.", "Name its files."
                )
            yield found[0]


def _carrier_files(paths: Sequence[Path], ports: Ports, staged: StagedImport) -> None:
    schedules = [path for path in paths if _is_json(path)]
    tables = [table for path in paths if path not in schedules for table in tables_in(path, staged)]
    by_kind = {kind: [table for table in tables if table.kind is kind] for kind in FileKind}
    kinds = FileKind.BOOKINGS, FileKind.WEEKLY_TOTALS, FileKind.PROFORMA, FileKind.FLEET, FileKind.TARIFF
    bookings, totals, proformas, fleets, tariffs = map(by_kind.pop, kinds)
    for table in (table for others in by_kind.values() for table in others):
        raise refusal(
            table.name, f"This is {table.kind.value}.", "Give its whole folder, or pick fleet_data.csv there."
        )
    if bookings and totals:
        text = f"{bookings[0].name} has bookings, and {totals[0].name} weekly totals. Which gives the demand?"
        unread = (
            totals
            if staged.answers.ask(DEMAND, totals[0].name, text, "bookings", "totals") != "totals"
            else bookings
        )
        staged.assume(f"As you chose, {listed([table.name for table in unread])} was not read.")
        unread.clear()
    # Each names what those before it declare: ship types, then services, then box types.
    if fleets:
        import_fleet(fleets, staged)
    for path in schedules:
        import_dcsa(path, ports, staged)
    for table in proformas:
        import_proforma(table, ports, staged)
    if bookings:
        import_bookings(bookings, ports, staged)
    if totals:
        import_weekly_totals(totals, ports, staged)
    if tariffs:
        import_tariff(tariffs, ports, staged)
    if not all(row["port"].isascii() for row in ports.added):
        for table in (table for table in tables if table.code_page):
            cure = 'If new ports look garbled, save it as UTF-8, or use --answer "encoding=...".'
            staged.doubt(f"{table.name} was read as {table.code_page}. {cure}")


def _is_json(path: Path) -> bool:
    start = first_bytes(path).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return path.suffix.lower() == ".json" or b"".join(start[:200].split()).startswith((b'{"', b"[{"))
