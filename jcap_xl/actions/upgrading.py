"""Upgrade a workbook on disk into a new file."""

from __future__ import annotations

from itertools import count
from pathlib import Path

from jcap_model.words import listed
from jcap_xl.books.disk import FileBook
from jcap_xl.books.sheet_names import MANIFEST_SHEET
from jcap_xl.results.layout import WORKING_SHEETS
from jcap_xl.template.manifest import manifest_of, todays_features
from jcap_xl.template.upgrade import upgraded


def upgrade_file(path: Path, out: Path) -> str:
    """Returns what to tell the analyst. Raises InputError, and writes nothing, if anything would be lost."""
    old = FileBook.open(path)
    new = upgraded(old)
    new.save(out)
    added = [sheet for sheet in new.tabs if sheet not in (*old.tabs, *WORKING_SHEETS, MANIFEST_SHEET)]
    state = (
        "was up to date already" if manifest_of(old).features == todays_features() else "is as it was saved"
    )
    sheets = f" Sheets added: {listed(added)}." if added else ""
    return f"Saved {out}, with today's sheets, columns, formats and buttons.{sheets} {path.name} {state}."


def free_name_beside(path: Path) -> Path:
    names = (path.with_name(f"{path.stem} upgraded{f' {number}' * (number > 1)}.xlsm") for number in count(1))
    return next(name for name in names if not name.exists())
