"""jcap setup and jcap doctor, on made-up Windows and Mac homes."""

import ast
import mimetypes
import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path
from unittest.mock import MagicMock

import pytest
import xlwings
from pyopenvba import ExcelFile

import jcap_model
from jcap_xl.excel.install import addin, bytecode, checks, doctor, policy, setup, undo
from jcap_xl.excel.install.machine import Mac, this_machine
from tests.stand_ins.registry import EXCEL, Registry
from tests.stand_ins.small_case import CASE

VERSION = xlwings.__version__
JCAP_PYTHON = (r"HKEY_CURRENT_USER\Environment", "JCAP_PYTHON")
DEFENDER = r"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\Windows Defender"
RULE = policy.CHILD_PROCESSES.guid
GROUP_POLICY = (rf"{DEFENDER}\Windows Defender Exploit Guard\ASR\Rules", RULE.upper())
INTUNE = (rf"{DEFENDER}\Policy Manager", "ASRRules")
LOCAL_RULE = (GROUP_POLICY[0].replace("Policies\\", ""), RULE)


@pytest.fixture
def registry(monkeypatch):
    mimetypes.init()  # Or it would read this registry, once openpyxl is imported.
    monkeypatch.setitem(sys.modules, "winreg", Registry())
    return sys.modules["winreg"].values


@pytest.fixture
def library(tmp_path, monkeypatch):
    """Stands for all of Python's libraries, which would take a minute to compile."""
    folder = tmp_path / "tests" / "site-packages"
    for name in ("needed/__init__.py", "needed/lazy/part.py", "needed/tests/test_part.py", "other.py"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()
    (folder / "needed/for_python_2.py").write_text("print 1")
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setattr(bytecode, "SAMPLE_PACKAGES", ("needed",))
    return folder


@pytest.fixture
def machine(system, home, registry, library, monkeypatch):
    """A computer with Excel and JCAP, where nothing is set up."""
    python = home / "Åsa's Python" / ("Scripts/python.exe" if system == "Windows" else "bin/python")
    python.parent.mkdir(parents=True)
    if system == "Windows":
        for name in addin.dll_names():
            (python.parents[1] / name).touch()
    else:
        (home / "Library/Containers/com.microsoft.Excel/Data").mkdir(parents=True)
    monkeypatch.setenv("APPDATA", str(home / "AppData/Roaming"))
    monkeypatch.setattr(platform, "system", lambda: {"Mac": "Darwin"}.get(system, system))
    monkeypatch.setattr(sys, "executable", str(python))
    monkeypatch.setattr(checks, "LINKS_TO_EXCEL", {})
    monkeypatch.setattr("jcap_xl.inputs.paper.paper_case", lambda: CASE)
    return this_machine()


windows_only = pytest.mark.parametrize("system", ["Windows"])
mac_only = pytest.mark.parametrize("system", ["Mac"])


def files_in(home):
    return {str(path.relative_to(home)): path.read_bytes() for path in home.rglob("*") if path.is_file()}


def other_addin(folder, version):
    folder.mkdir(parents=True, exist_ok=True)
    with ExcelFile(addin.own_file("xlwings.xlam")) as file:
        file.set_module("Main", f'Public Const XLWINGS_VERSION As String = "{version}"\r\n')
        file.save(folder / "xlwings.xlam", allow_protected=True)
    return folder / "xlwings.xlam"


def failures(capsys):
    lines = capsys.readouterr().out.splitlines()
    return [f"{line} {lines[n + 1]}" for n, line in enumerate(lines) if line.startswith("FAILED")]


def test_doctor_prescribes_setup_and_setup_cures(machine, capsys):
    assert doctor() == 1
    found = failures(capsys)
    assert len(found) == (2 if isinstance(machine, Mac) else 1) and all(
        "or jcap setup." in failure for failure in found
    )
    assert (setup(), doctor()) == (0, 0)
    assert "warning" not in capsys.readouterr().out


@windows_only
def test_what_setup_writes_on_windows(machine, home, registry):
    before = files_in(home)
    setup()
    assert set(files_in(home)) - set(before) == {
        os.path.normpath("AppData/Roaming/Microsoft/Excel/XLSTART/xlwings.xlam"),
        os.path.normpath(".jcap/set-up-files.json"),
    }
    assert registry == EXCEL | {JCAP_PYTHON: sys.executable}


@mac_only
def test_what_setup_writes_on_mac(machine, home):
    setup()
    assert set(files_in(home / "Library")) == {
        "Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel/xlwings.xlam",
        f"Application Scripts/com.microsoft.Excel/xlwings-{VERSION}.applescript",
        "Containers/com.microsoft.Excel/Data/jcap-python",
    }


def test_excel_is_never_asked_since_it_may_never_answer(machine, monkeypatch):
    excel = MagicMock()
    for name in ("apps", "App", "books", "Book", "engines"):
        monkeypatch.setattr(xlwings, name, getattr(excel, name))
    assert (setup(), doctor(), undo()) == (0, 0, 0)
    assert excel.mock_calls == []


@windows_only
def test_the_startup_folder_has_the_name_that_office_gives_it(machine, home, registry):
    registry[r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0\Common\General", "Xlstart"] = "XLINICIO"
    assert setup() == 0
    assert addin.version_of(home / "AppData/Roaming/Microsoft/Excel/XLINICIO/xlwings.xlam") == VERSION


@windows_only
def test_windows_without_excel(machine, home, registry, capsys):
    registry.clear()
    before = files_in(home)
    assert (setup(), doctor()) == (1, 1) and (files_in(home), registry) == (before, {})
    assert ["Excel: it is not installed" in failure for failure in failures(capsys)] == [True, True]


@windows_only
@pytest.mark.parametrize(
    ("values", "state"),
    [
        ({GROUP_POLICY: "1"}, "FAILED"),
        ({GROUP_POLICY: "2"}, "ok"),
        ({GROUP_POLICY: "6"}, "warning"),
        ({INTUNE: f"26190899-1602-49e8-8b27-eb1d0a1ce869=2|{RULE.upper()}=1"}, "FAILED"),
        ({INTUNE: f"{RULE}=0|26190899-1602-49e8-8b27-eb1d0a1ce869=1"}, "ok"),
        ({INTUNE: 1}, "ok"),
        ({LOCAL_RULE: 1}, "FAILED"),
        ({LOCAL_RULE: 1, GROUP_POLICY: "0"}, "ok"),
        ({LOCAL_RULE: PermissionError()}, "ok"),
    ],
)
def test_a_policy_that_stops_office_from_starting_programs(machine, registry, values, state, capsys):
    registry.update(values)
    assert setup() == doctor() == (state == "FAILED")
    report = capsys.readouterr().out
    assert report.count(f"{state:<8}Company policy") == 2 and ("Ask IT" in report) == (state != "ok")
    assert JCAP_PYTHON in registry


@windows_only
@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({r"Policies\Microsoft": 3}, "Ask IT for a trusted location"),
        ({r"Policies\Microsoft\Cloud": 4, r"Policies\Microsoft": 2}, "Ask IT for a trusted location"),
        ({"Microsoft": 4}, "Trust Center"),
        ({r"Policies\Microsoft": 2, "Microsoft": 4}, None),
    ],
)
def test_a_setting_against_unsigned_macros(machine, registry, settings, words, capsys):
    for branch, value in settings.items():
        registry[rf"HKEY_CURRENT_USER\Software\{branch}\Office\16.0\excel\security", "vbawarnings"] = value
    assert setup() == bool(words)
    assert [words in failure for failure in failures(capsys)] == [True] * bool(words)


@windows_only
def test_a_rule_against_win32_calls_stops_only_the_addin(machine, registry, capsys):
    registry[GROUP_POLICY[0], policy.WIN32_CALLS.guid] = "1"
    assert setup() == 0
    report = capsys.readouterr().out
    assert "warning Company policy: it stops the xlwings add-in" in report and "Win32 API" in report


@windows_only
def test_windows_is_set_up_though_a_virus_scanner_has_taken_the_addin(machine, monkeypatch, capsys):
    monkeypatch.setattr(addin, "own_file", lambda name: None)
    assert setup() == 0 and machine.runs_this_python()
    assert "warning Add-in: it could not be written" in capsys.readouterr().out


def test_doctor_knows_every_library_that_is_imported_inside_a_function():
    root = Path(jcap_model.__file__).parents[1]
    trees = (ast.parse(path.read_bytes()) for path in root.glob("jcap_*/**/*.py"))
    functions = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    imports = [
        node for each in functions for node in ast.walk(each) if isinstance(node, ast.Import | ast.ImportFrom)
    ]
    late = {(getattr(node, "module", None) or node.names[0].name).split(".")[0] for node in imports}
    known = {name.split(".")[0] for name in (*checks.LOADED_LATE, *checks.LINKS_TO_EXCEL["Windows"])}
    optional = {"distributed"}
    assert late - known - optional - sys.stdlib_module_names == {"jcap_model", "jcap_xl"}


def test_setup_compiles_what_a_click_may_import(machine, library):
    assert setup() == 0
    assert {path.name.split(".")[0] for path in library.rglob("*.pyc")} == {"__init__", "part", "other"}


def test_libraries_that_cannot_be_compiled_are_reported(machine, library, capsys):
    (library / "needed/__pycache__").touch()
    assert setup() == 0
    assert f"each will start slowly, since {library}" in capsys.readouterr().out


def test_undo_leaves_the_computer_as_it_was(machine, home, registry):
    before = files_in(home), dict(registry)
    assert (setup(), setup(), undo(), undo()) == (0, 0, 0, 0)
    assert (files_in(home), registry) == before


@pytest.mark.parametrize("other_project", ["came first", "came later", "replaced the add-in"])
def test_undo_keeps_an_addin_that_another_project_uses(machine, other_project, capsys):
    if other_project == "came first":
        other_addin(machine.startup_folder, VERSION)
    setup()
    if other_project == "came later":
        machine.xlwings_settings.parent.mkdir(exist_ok=True)
        machine.xlwings_settings.touch()
    elif other_project == "replaced the add-in":
        other_addin(machine.startup_folder, "0.31.4")
    assert undo() == 0 and machine.installed_addin() and machine.recorded_python() is None
    assert "kept for your other xlwings projects" in capsys.readouterr().out


def test_undo_leaves_excel_to_another_jcap(machine, home, registry, monkeypatch):
    machine.python.touch()
    setup()
    before = files_in(home), dict(registry)
    monkeypatch.setattr(sys, "executable", str(machine.python.with_name("python3")))
    assert undo() == 0 and (files_in(home), registry) == before


def test_undo_can_be_tried_again_once_excel_lets_go(machine, monkeypatch, capsys):
    setup()
    with monkeypatch.context() as while_open:
        while_open.setattr("pathlib.Path.unlink", MagicMock(side_effect=PermissionError("in use")))
        assert undo() == 1 and "Quit Excel" in failures(capsys)[0]
    assert undo() == 0 and machine.installed_addin() is None


@pytest.mark.parametrize("is_shared", [False, True])
def test_an_update_replaces_the_addin_if_it_is_jcaps_alone(machine, tmp_path, monkeypatch, is_shared):
    earlier, own_file = other_addin(tmp_path, "0.31.4"), addin.own_file
    with monkeypatch.context() as release:
        release.setattr(addin, "own_file", lambda name: earlier if name == earlier.name else own_file(name))
        setup()
    if is_shared:
        machine.xlwings_settings.parent.mkdir(exist_ok=True)
        machine.xlwings_settings.touch()
    assert setup() == 0
    assert addin.version_of(machine.installed_addin()) == ("0.31.4" if is_shared else VERSION)


def test_setup_is_safe_to_repeat(machine, home, registry):
    setup()
    state = files_in(home), dict(registry)
    assert setup() == 0
    assert (files_in(home), registry) == state


@pytest.mark.parametrize("folder", ["startup_folder", "other_addin_folder"])
def test_other_xlwings_projects_keep_their_addin_and_settings(machine, home, folder, capsys):
    other_addin(getattr(machine, folder), "0.31.4")
    for place in (".xlwings", "Library/Containers/com.microsoft.Excel/Data"):
        (home / place).mkdir(parents=True, exist_ok=True)
        (home / place / "xlwings.conf").write_text('"INTERPRETER","their python"\n')
    before = files_in(home)
    assert setup() == 0
    assert files_in(home).items() >= before.items()
    assert sum(name.endswith(".xlam") for name in files_in(home)) == 1
    assert "0.31.4, kept for your other projects" in capsys.readouterr().out


@pytest.mark.parametrize("version", ["0.24.1", "damaged"])
def test_an_unusable_addin_is_left_for_the_user_to_replace(machine, version, capsys):
    path = other_addin(machine.startup_folder, version)
    before = path.read_bytes()
    assert setup() == isinstance(machine, Mac) and path.read_bytes() == before
    assert f"delete {path} and run Install JCAP again, or jcap setup" in capsys.readouterr().out
    path.unlink()
    assert setup() == 0


def test_doctor_notices_that_jcap_has_moved(machine, monkeypatch, capsys):
    setup()
    monkeypatch.setattr(sys, "executable", str(machine.python.with_name("python3")))
    assert doctor() == 1
    assert f"another Python, {machine.python}" in failures(capsys)[0]


@mac_only
def test_a_folder_that_cannot_be_written_is_reported(machine, capsys):
    machine.startup_folder.parent.mkdir(parents=True)
    machine.startup_folder.touch()
    assert setup() == 1
    assert "could not be written" in failures(capsys)[0]


@windows_only
def test_missing_libraries_for_worksheet_functions_are_put_beside_python(machine, home, monkeypatch, capsys):
    elsewhere = home / "user base"
    elsewhere.mkdir()
    for name in addin.dll_names():
        shutil.move(machine.python.parents[1] / name, elsewhere)
    assert setup() == 0 and "warning Worksheet functions" in capsys.readouterr().out
    monkeypatch.setattr(addin, "own_file", lambda name: elsewhere / name)
    assert setup() == 0 and "warning" not in capsys.readouterr().out


@windows_only
def test_the_store_python_is_refused(machine, monkeypatch, registry, capsys):
    monkeypatch.setattr(
        sys, "base_prefix", r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.11"
    )
    assert setup() == 1 and registry == EXCEL
    assert "python.org" in failures(capsys)[0]


@mac_only
def test_a_mac_where_excel_never_ran(machine, capsys):
    machine.launcher.parent.rmdir()
    assert setup() == 1 and not machine.launcher.parent.exists()
    assert "open it once" in failures(capsys)[0]


@mac_only
@pytest.mark.parametrize("part", ["script", "launcher"])
def test_a_lost_mac_part_is_found_and_restored(machine, part, capsys):
    setup()
    machine.applescript(VERSION).unlink() if part == "script" else machine.launcher.chmod(0o644)
    assert doctor() == 1 and len(failures(capsys)) == 1
    assert (setup(), doctor()) == (0, 0)


@mac_only
@pytest.mark.parametrize("ending", ["exit 0", "kill -9 $$", "missing"])
def test_the_mac_launcher_passes_arguments_on_and_speaks_up_if_python_dies(machine, home, ending):
    programs = {home / "osascript": 'echo "$2" >> "$HOME/shown"'}
    if ending != "missing":
        programs[machine.python] = f'printf "[%s]" "$@"; {ending}'
    for path, text in programs.items():
        path.write_text(f"#!/bin/sh\n{text}\n")
        path.chmod(0o755)
    setup()
    environment = os.environ | {"PATH": str(home)}
    run = subprocess.run([machine.launcher, "-c", "a b"], env=environment, capture_output=True, text=True)
    assert run.stdout == ("" if ending == "missing" else "[-c][a b]")
    assert (run.returncode != 0) == (home / "shown").exists() == (ending != "exit 0")


@pytest.mark.parametrize("system", ["Linux"])
class TestWithoutExcel:
    def test_setup_says_what_applies(self, machine, home, capsys):
        assert (setup(), doctor(), undo()) == (0, 0, 0)
        assert capsys.readouterr().out.count("jcap solve") == 2 and not files_in(home)

    @pytest.mark.parametrize("name", ["openpyxl", "numba", "loky", "jcap_model.design.assignment"])
    def test_a_missing_package(self, machine, monkeypatch, name):
        assert checks._check_packages().state is checks.State.OK
        monkeypatch.setitem(sys.modules, name, None)
        found = checks._check_packages()
        assert found.state is checks.State.FAILED and f"{name} does not load" in found.detail

    def test_a_broken_solver(self, machine, monkeypatch, capsys):
        monkeypatch.setattr(jcap_model, "solve", lambda case: 1 / 0)
        assert doctor() == 1
        assert "Solver" in failures(capsys)[0]
