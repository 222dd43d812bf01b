import io
import zipfile

import pytest

from jcap_model import InputError
from jcap_xl.actions.importing import import_files, undo_import
from jcap_xl.books.book import Block
from jcap_xl.cli.sources import empty_workbook
from jcap_xl.importing.questions import Answers
from jcap_xl.importing.staging import Total

MARCH = """POL,POD,Date,TEU,Freight,ZZ1,Status,Contract
CNSHA,NLRTM,02/03/2026,10,1000,250,OK,Acme
CNSHA,NLRTM,06/03/2026,7,1000,120,Pending,
"""
ANSWERS = {"dates": "day first", "ZZ1": "charge", "Pending": "leave out"}


def test_answers_are_kept_on_the_import_sheet_where_they_can_be_changed(files):
    book, asked = empty_workbook(), []
    march, may = (
        files.write(MARCH, "march.csv"),
        files.write(MARCH.replace("02/03", "04/05").replace("06/03", "08/05")),
    )
    answers = Answers(
        {"Acme": "contract"}, lambda question: asked.append(question.key) or ANSWERS[question.key]
    )
    import_files(book, [march], answers)
    assert sorted(asked) == sorted(ANSWERS)
    with zipfile.ZipFile(io.BytesIO(book.to_bytes())) as package:
        assert not any(b"acme" in package.read(name).lower() for name in package.namelist())

    totals = import_files(book, [may]).in_files
    assert (totals[Total.TEU], totals[Total.REVENUE], totals[Total.CONTRACT_SHARE]) == (10, 1250, 100)
    row = [cells[2:3] for cells in book.read("Import")].index(["Pending (Status) = leave out"]) + 1
    book.write([Block("Import", row, 3, [["Pending (Status) = count"]])])
    assert import_files(book, [may]).in_files[Total.TEU] == 17
    undo_import(book)
    assert import_files(book, [may], Answers({"ZZ1": "ignore"})).in_files[Total.REVENUE] == 1000
    with pytest.raises(InputError, match="two ways"):
        import_files(book, [files.write(MARCH.replace("Date", "Gate in"))])
