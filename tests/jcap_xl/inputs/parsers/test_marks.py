from openpyxl.comments import Comment
from openpyxl.styles import Font

from jcap_xl.books.disk import FileBook
from jcap_xl.inputs.paper import paper_case
from jcap_xl.inputs.reader import read_inputs
from tests.jcap_xl.inputs.editing import Draft
from tests.jcap_xl.inputs.sheets import Sheets


def test_a_struck_out_row_is_read_with_a_warning(tmp_path, open_in_excel):
    draft, path = Draft(), tmp_path / "struck.xlsx"
    for cell in draft["Contract demand"][7]:
        cell.font = Font(strike=True)
    draft.cell("Costs", "Storage cost").font = Font(strike=True)
    path.write_bytes(draft.to_bytes())

    def check(book):
        inputs = read_inputs(book)
        assert inputs.case == paper_case()
        struck = {warning.place for warning in inputs.warnings if "struck out" in warning.cause}
        assert struck == {"Contract demand!A7", "Costs!B5"}

    check(FileBook.open(path))
    excel = open_in_excel(path)
    check(excel.live)
    excel.attach("Mac")
    check(excel.live)


def test_a_comment_pinned_to_a_cell_counts_as_a_note():
    draft = Draft()
    draft.heading("Freight rates", "Spot rate").comment = Comment("Ann:\nquoted per FFE", "Ann")
    draft.cell("Costs", "Laden handling").comment = Comment("Ann:\nagreed in March", "Ann")
    (warning,) = read_inputs(FileBook(draft.to_bytes())).warnings
    assert warning.place == "Freight rates!C4" and "may state the unit of Spot rate" in warning.cause


def test_a_volume_merged_over_two_lanes_holds_for_each_with_a_warning():
    sheets = Sheets()
    sheets.merge("Contract demand", "C5:C6")
    inputs = sheets.inputs()
    assert [lane.contract[0] for lane in inputs.case.lanes[:2]] == [120, 120]
    assert [warning.cell for warning in inputs.warnings] == ["C5"]
