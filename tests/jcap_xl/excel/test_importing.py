from pyopenvba.interpreter._values import VBAArray

from tests.stand_ins.cells import STATUS


def test_all_the_files_are_picked_at_once(open_in_excel, tmp_path):
    excel = open_in_excel(system="Windows")
    texts = {"fleet": "Vessel,Class,TEU,Hire\nAda,Handy,900,8000\n", "tariff": "Port,Port dues\nSGSIN,7000\n"}
    for name, text in texts.items():
        (tmp_path / f"{name}.csv").write_text(text)
    excel.picked_file = VBAArray([(1, 2)], items=[str(tmp_path / f"{name}.csv") for name in texts])
    excel.click("JcapImport")
    assert excel.messages == [] and excel.cell(*STATUS).Value.startswith("Imported 2 of 2 rows")
    assert excel.live.read("Fleet")[4][:2] == ["Ada", "Handy"]
