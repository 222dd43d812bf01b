"""The Import button: pick the files, and put the import's questions to the analyst."""

from __future__ import annotations

from pathlib import Path

from jcap_model.words import listed
from jcap_xl.actions.importing import import_files
from jcap_xl.books.book import Book
from jcap_xl.excel.window import ExcelWindow
from jcap_xl.importing.questions import Answers, Question


def pick_and_import(book: Book, window: ExcelWindow) -> None:
    paths: list[Path] = []
    while picked := window.ask_files():
        # Of extracts that cover the same weeks, the one named later counts, and a picker has no order.
        paths += sorted(set(picked) - set(paths), key=lambda path: (_saved_at(path), path))
        names = listed([each.name for each in paths])
        # After a single file, there may be more in another folder, or for a picker that takes only one.
        if len(picked) > 1 or not window.confirm(f"Is there another file to import with {names}?"):
            break
    if not picked and not (paths and window.confirm(f"Import {names}?")):
        return

    def prompt(question: Question) -> str:
        return window.ask_text(f"{question.place}\n\n{question.text}\n\nType {question.hint}.")

    import_files(book, paths, Answers(prompt=prompt), window.show_progress)


def _saved_at(path: Path) -> float:
    return path.stat().st_mtime if path.exists() else 0
