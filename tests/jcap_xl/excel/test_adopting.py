import jcap_model
from jcap_xl import actions
from jcap_xl.books.book import Block, Formula
from jcap_xl.inputs.reader import read_inputs
from tests.jcap_xl.improvements import CASE, improved_book, improvement


def test_improve_then_adopt_from_one_of_two_lists_then_undo(open_in_excel, tmp_path, monkeypatch):
    book, found = improved_book(), improvement()
    book.write([Block("Calls", 5, 5, [[Formula("=2*3", 6.0), "=a note"]])])
    actions.setups(book, weeks=2)
    book.save(tmp_path / "line.xlsm")
    monkeypatch.setattr(jcap_model, "improve", lambda *_, **__: found)
    excel = open_in_excel(tmp_path / "line.xlsm")
    excel.click("JcapImprove")
    assert (
        excel.messages == []
        and excel.app.ActiveSheet.Name == "Improve"
        and len(excel.pictures["Improve"]) == 1
    )
    excel.answers += ["1", "1, 3"]
    excel.click("JcapAdopt")
    assert "2   Drop Idle" in excel.prompts[1] and "Adopted changes 1 and 3" in excel.messages[0]
    assert [len(service.calls) for service in read_inputs(excel.live).case.services] == [4, 2, 2, 2]
    assert excel.live.formulas("Calls") == {}
    excel.click("JcapUndoAdopt")
    assert read_inputs(excel.live).case == CASE and excel.live.formulas("Calls") == {(5, 5): "=2*3"}
