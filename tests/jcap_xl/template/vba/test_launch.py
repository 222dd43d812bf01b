"""The VBA's Excel branch under the interpreter, up to the start of Python."""

import os
import re
import subprocess
import sys
import zipfile

import pytest
from pyopenvba.interpreter._objects import VBAObject, member
from pyopenvba.interpreter._values import VBAInt, error

from jcap_xl.template.vba import CONFIG_SHEET, config_rows
from tests.stand_ins.stand_in import WINDOWS_PYTHON

ACTIONS = {
    "JcapCheck": "check", "JcapBaseline": "baseline", "JcapSolve": "solve", "JcapSweep": "sweep",
    "JcapClear": "clear", "JcapMoreInputs": "more_inputs",
    "JcapRisk": "risk", "JcapPrices": "prices", "JcapSaveScenario": "save_scenario",
    "JcapCompare": "compare", "JcapImprove": "improve", "JcapSetups": "setups", "JcapAdopt": "adopt",
    "JcapUndoAdopt": "undo_adopt", "JcapImport": "import", "JcapUndoImport": "undo_import",
    "JcapConvert": "convert", "JcapUndoConvert": "undo_convert", "JcapUpgrade": "upgrade",
}  # fmt: skip
AUTOMATIC, MANUAL = -4105, -4135


class RibbonControl(VBAObject):
    def __init__(self, tag):
        self.tag = tag

    @member
    def Tag(self):
        return self.tag


@pytest.fixture
def excel(excel):
    excel.run_python = lambda command: VBAInt(0)
    return excel


def actions_sent(excel):
    return [re.search(r"macros\.run\('(\w+)'\)$", command)[1] for command in excel.commands]


def test_each_macro_and_ribbon_button_of_the_shipped_workbook_sends_its_action(
    open_in_excel, shipped, system
):
    excel = open_in_excel(shipped, system)
    excel.run_python = lambda command: VBAInt(0)

    def press(*macro):
        excel.press(*macro)
        excel.press("AbandonRun")  # Or a Mac would wait two minutes for a Python that never starts.

    for macro in ACTIONS:
        press(macro)
    with zipfile.ZipFile(shipped) as package:
        for tag in re.findall(r'tag="(\w+)"', package.read("customUI/customUI.xml").decode()):
            press("JcapRibbon", RibbonControl(tag))
    assert actions_sent(excel) == 2 * list(ACTIONS.values())
    assert not set("".join(excel.commands)) & set('"%$`|&^\\!<>'), "a shell would act on these"
    assert len(excel.messages) == 2 and "Nothing is running" in excel.messages[0]


def test_an_action_is_a_plain_word(excel):
    excel.click("JcapRibbon", RibbonControl("solve now"))
    assert not excel.commands and excel.messages == ["JCAP has no such action."]


def test_activating_a_workbook_with_no_run_does_nothing(windows):
    windows.press("JcapWatch.RenewTimer")
    assert not (windows.timers or windows.commands or windows.statuses or windows.messages)


def test_help_needs_no_addin(excel):
    excel.has_addin = False
    excel.sheet("Summary").Activate()
    excel.click("JcapHelp")
    assert excel.app.ActiveSheet.Name == "Start"
    assert len(excel.messages[0]) < 1024 and not excel.commands


@pytest.mark.parametrize(
    ("system", "attribute", "value", "words"),
    [
        ("Mac", "has_addin", False, "needs the xlwings add-in"),
        ("Mac", "files", set(), "cannot find its Python"),
        ("Windows", "files", set(), "cannot find its Python"),
    ],
)
def test_a_missing_part_is_named_with_its_cure(excel, attribute, value, words):
    setattr(excel, attribute, value)
    excel.click("JcapSolve")
    assert words in excel.messages[0] and "Install JCAP" in excel.messages[0]
    assert not excel.commands and not excel.statuses


def test_a_policy_against_starting_programs_is_named(windows):
    windows.shell.may_start_programs = False
    windows.click("JcapSolve")
    assert not windows.commands and "company policy" in windows.messages[0]
    assert windows.app.StatusBar is False


def test_windows_starts_python_with_no_addin_and_no_name_on_the_command_line(windows, home, monkeypatch):
    seen = []
    monkeypatch.setattr("jcap_xl.macros.run", lambda action: seen.extend(sys.argv[1:]))
    windows.has_addin, windows.workbook.name = False, "R&D ^2 %TEMP% 航线.xlsm"
    windows.click("JcapSolve")
    assert seen[:3] == ["--from_xl=1", "--hwnd=4242", "--wb=R&D ^2 %TEMP% 航线.xlsm"]
    assert re.fullmatch(r"--jcap-run=\d+", seen[3]), "the home folder's name is in no code page"
    assert "R&D" not in windows.command_lines[0] and not windows.messages and not list(home.iterdir())


def test_windows_shows_what_python_said_as_it_failed(windows, home, monkeypatch):
    monkeypatch.setattr("jcap_xl.macros.run", lambda action: sys.exit("No port 上海."))
    windows.click("JcapSolve")
    assert windows.messages == ["No port 上海.\n"] and not list(home.iterdir())


def test_a_missing_package_gets_a_plain_message(excel, tmp_path):
    excel.click("JcapSolve")
    errors = tmp_path / "errors"
    variables = os.environ | {"JCAP_ERRORS": str(errors), "JCAP_WORKBOOK": "plan.xlsm"}
    without_packages = [sys.executable, "-I", "-S", "-c", excel.commands[0]]
    run = subprocess.run(without_packages, env=variables, capture_output=True, text=True)
    said = errors.read_text("utf-16") if excel.system == "Windows" else run.stderr
    assert (
        run.returncode == 1
        and said == "JCAP is no longer installed in this Python. Run Install JCAP again.\n"
    )


def test_setup_takes_effect_though_excel_has_an_older_environment(windows):
    windows.run_python = lambda command: VBAInt(0)
    windows.shell.scopes["Process"]["JCAP_PYTHON"] = r"C:\old\python.exe"
    windows.click("JcapSolve")
    assert windows.shell.scopes["Process"]["JCAP_PYTHON"] == WINDOWS_PYTHON and not windows.messages


@pytest.mark.parametrize(("system", "ending"), [("Windows", "killed"), ("Mac", "add-in error")])
def test_excel_is_restored_when_python_dies_half_way(excel, ending):
    def die(command):
        excel.app.Calculation, excel.app.ScreenUpdating, excel.app.StatusBar = MANUAL, False, "JCAP: writing"
        if ending == "killed":
            return VBAInt(-1)
        raise error(1004, "Cannot run the macro")

    excel.run_python = die
    excel.click("JcapSolve")
    assert (excel.app.Calculation, excel.app.ScreenUpdating, excel.app.StatusBar) == (AUTOMATIC, True, False)
    assert "Install JCAP" in excel.messages[0]
    excel.click("JcapSolve")
    assert len(excel.commands) == 2


def test_a_click_during_a_run_starts_nothing(excel):
    excel.run_python = lambda command: excel.model.interpreter.run("JcapSweep")
    excel.click("JcapSolve")
    assert actions_sent(excel) == ["solve"] and "still working" in excel.messages[0]


@pytest.mark.parametrize(
    ("address", "entry"),
    [
        ("B1", r"C:\other\python.exe"),
        ("B9", "other folder"),
        ("B1", '="%JCAP_PYTHON%"'),
        ("A3", ""),
        ("A19", "EXTRA"),
    ],
)
def test_an_edited_config_sheet_is_put_right_before_the_addin_sees_it(windows, address, entry):
    seen = []

    def read_config(command):
        seen.extend(windows.sheet(CONFIG_SHEET).Range("A1:B19").Formula)
        return VBAInt(0)

    windows.run_python = read_config
    windows.sheet(CONFIG_SHEET).Range(address).Formula = entry
    windows.click("JcapSolve")
    assert seen == [*config_rows(), ("", "")]


def test_a_deleted_config_sheet_comes_back(excel):
    excel.sheet(CONFIG_SHEET).Name = "Old settings"
    excel.click("JcapSolve")
    assert excel.live.read(CONFIG_SHEET)[2] == ["ADD_WORKBOOK_TO_PYTHONPATH", "False"]
    assert excel.commands and not excel.messages


def test_an_edited_config_sheet_that_is_locked_stops_the_click(excel):
    excel.sheet(CONFIG_SHEET).Range("B1").Value = "other.exe"
    excel.sheet(CONFIG_SHEET).Protect()
    excel.click("JcapSolve")
    assert not excel.commands and "could not start" in excel.messages[0]


@pytest.mark.parametrize("system", ["Mac"])
def test_a_sheet_named_like_code_is_not_run(excel):
    excel.sheet("Lanes").Name = "notes.py"
    excel.click("JcapSolve")
    assert not excel.commands and "notes.py" in excel.messages[0]


@pytest.mark.parametrize(
    ("system", "name", "is_refused"),
    [
        ("Mac", "rates in $US.xlsm", True),
        ("Mac", 'the "final" plan.xlsm', True),
        ("Windows", "plan^2.xlsm", False),
        ("Windows", "rho=95.xlsm", True),
        ("Windows", "R&D rates in $US (2).xlsm", False),
    ],
)
def test_a_name_that_xlwings_cannot_pass_on_is_refused(excel, name, is_refused):
    excel.workbook.name = name
    excel.click("JcapSolve")
    assert bool(excel.commands) is not is_refused
    assert ["another name" in message for message in excel.messages] == [True] * is_refused
