"""Small workbooks for the tests of FileBook."""

import io
import zipfile

import xlsxwriter

from tests.jcap_xl.books.disk.schema_check import findings
from tests.jcap_xl.inputs.editing import rewritten

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
FIRST_SHEET = "xl/worksheets/sheet1.xml"


def made(fill=None, **options):
    """Sheets Results and Mine, after `fill(workbook, results, mine)`."""
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved, {"in_memory": True, **options}) as workbook:
        sheets = workbook.add_worksheet("Results"), workbook.add_worksheet("Mine")
        if fill:
            fill(workbook, *sheets)
    return saved.getvalue()


def with_rows(rows):
    """A workbook whose first sheet has exactly this XML in its sheetData."""
    body = f"<sheetData>{rows}</sheetData>".encode()
    return rewritten(made(), FIRST_SHEET, lambda xml: xml.replace(b"<sheetData/>", body))


def parts(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def schema_errors(path):
    return [str(error) for error in findings(path)]
