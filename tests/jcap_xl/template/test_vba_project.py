"""JCAP's VBA and ribbon beside the analyst's."""

import pytest
from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB

from jcap_model import InputError
from jcap_xl.books.disk import FileBook
from jcap_xl.template import vba
from jcap_xl.template.manifest import manifest_of
from jcap_xl.template.vba_project import with_macros
from tests.jcap_xl.template.upgrading import RELEASED, grow, released

MINE = "Public Sub Mail()\r\nEnd Sub\r\n"
MY_EVENT = "Private Sub Workbook_BeforeClose(Cancel As Boolean)\r\n    Mail\r\nEnd Sub\r\n"
RIBBON_2010 = "http://schemas.microsoft.com/office/2009/07/customui"


def updated(book):
    return with_macros(book, manifest_of(book).marks)


@pytest.fixture
def with_modules(tmp_path):
    def change(**edits):
        with ExcelFile(RELEASED) as file:
            for name, edit in edits.items():
                if name in file.module_names():
                    file.set_module(name, edit(file.get_module(name)))
                else:
                    file.vba_project().add_module(name, edit(""))
            file.save(tmp_path / "old.xlsm")
        return FileBook.open(tmp_path / "old.xlsm")

    return change


def modules(book, folder):
    book.save(folder / "new.xlsm")
    with ExcelFile(folder / "new.xlsm") as file:
        assert file.validate() == []
        return file.vba_modules()


def test_the_analysts_module_and_event_stay_beside_jcaps(with_modules, monkeypatch, tmp_path):
    old = with_modules(
        Mine=lambda _: MINE,
        ThisWorkbook=lambda source: source + MY_EVENT,
        JcapButtons=lambda source: source.replace(".Tag", ".tag"),  # As the VBA editor may.
    )
    grow(monkeypatch, tmp_path)
    book = updated(old)
    found = modules(book, tmp_path)
    assert found["Mine"].endswith(MINE)
    assert all(found[name] == vba.module_source(name) for name in vba.MODULES)
    assert found["ThisWorkbook"].endswith(
        MY_EVENT.replace("    Mail", "    JcapLater.Goodbye ' Kept by JCAP\r\n    Mail")
    )
    assert modules(updated(book), tmp_path) == found
    assert "Boolean)\r\n    JcapLater.Goodbye" in modules(updated(released()), tmp_path)["ThisWorkbook"]


@pytest.mark.parametrize(
    ("name", "addition", "words"),
    [
        ("JcapLink", MINE, "JcapLink: It is JCAP's, and has been edited"),
        ("Mine", "Sub JcapUpgrade()\r\nEnd Sub\r\n", "Mine: JCAP needs"),
    ],
)
def test_vba_that_would_be_lost_or_clash_is_refused(with_modules, name, addition, words):
    with pytest.raises(InputError, match=words):
        updated(with_modules(**{name: lambda source: source + addition}))


def test_a_signed_project_is_refused():
    book = released()
    part = book.package.add(
        "xl/vbaProjectSignature.bin", "application/vnd.ms-office.vbaProjectSignature", b"1"
    )
    book.package.link(
        "xl/vbaProject.bin",
        "http://schemas.microsoft.com/office/2006/relationships/vbaProjectSignature",
        part,
    )
    with pytest.raises(InputError, match="signed or locked"):
        updated(book)


def test_a_locked_project_is_refused():
    book = released()
    streams = CFB.from_bytes(book.package["xl/vbaProject.bin"])
    streams.write_stream("PROJECT", streams.get_stream("PROJECT").replace(b'DPB="', b'DPB="' + b"AB" * 28))
    book.package["xl/vbaProject.bin"] = streams.to_bytes()
    with pytest.raises(InputError, match="signed or locked"):
        updated(book)


def test_the_analysts_tab_and_button_stay_on_the_ribbon():
    package = (book := released()).package
    old = "customUI/customUI.xml"
    package[old] = package[old].replace(b"</group>", b'<button id="mail" label="Mail"/></group>', 1)
    own = f'<customUI xmlns="{RIBBON_2010}"><ribbon><tabs><tab id="mine"/></tabs></ribbon></customUI>'
    new = package.add("customUI/customUI14.xml", "application/xml", own.encode())
    package.link("", "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility", new)
    package = updated(updated(book)).package
    for part, kept in ((old, "mail"), (new, "mine")):
        ids = package.xml(part).xpath("//@id")
        assert {kept, "jcapUpgrade"} <= set(ids) and len(ids) == len(set(ids))
    assert all(RIBBON_2010 in element.tag for element in package.xml(new).iter())
