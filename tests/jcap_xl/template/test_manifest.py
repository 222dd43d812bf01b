import shutil
import subprocess
import sys

from jcap_xl import actions
from jcap_xl.cli import main
from jcap_xl.template.manifest import NOTICE
from jcap_xl.template.upgrade import upgraded
from tests.jcap_xl.template.upgrading import RELEASED, grow, loaded, released


def test_an_old_workbook_is_told_once_and_again_when_there_is_more(monkeypatch, tmp_path):
    book = released()
    assert [actions.check(book).notice for _ in range(2)] == [NOTICE, ""]
    assert loaded(book).active.title == "Checks" and loaded(book)["JCAP edition"].sheet_state == "hidden"
    assert actions.check(upgraded(released())).notice == ""
    grow(monkeypatch, tmp_path)
    assert [actions.check(book).notice for _ in range(2)] == [NOTICE, ""]


def test_the_command_line_tells_once(tmp_path, capsys):
    path = shutil.copy(RELEASED, tmp_path)
    assert [main(["prices", path, "--out", path]) for _ in range(2)] == [0, 0]
    assert capsys.readouterr().out.count(NOTICE) == 1


def test_knowing_costs_no_import_of_what_builds_a_template():
    heavy = "{'xlsxwriter', 'pyopenvba', 'openpyxl'}"
    program = f"import sys, jcap_xl.actions; sys.exit(bool({heavy} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
