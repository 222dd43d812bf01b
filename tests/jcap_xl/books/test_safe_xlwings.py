"""Whole processes, run to their exit, on a computer where one Excel is open in Protected View."""

import subprocess
import sys
from pathlib import Path

import pytest
from pyopenvba.interpreter._values import VBAInt

# As on Windows or a Mac, importing xlwings loads its back end. What would reach Excel is printed.
COMPUTER = """
import importlib.util, subprocess, sys, types

def run(command, **options):
    print(*command)
    return types.SimpleNamespace(stdout="\\n\\n\\nEXCEL.EXE 4242 Console 1 90,000 K")

def load(module):
    load_xlwings(module)
    from tests.stand_ins import back_ends

    if sys.argv[1] == "Windows":
        back_end = back_ends.windows()
        back_end.subprocess = types.SimpleNamespace(run=run, PIPE=0, STDOUT=0, CREATE_NO_WINDOW=0)
        back_end.get_excel_hwnds = list
        module.engines.active = module.engines["excel"]
    else:
        back_ends.mac().is_excel_running = lambda: print("CleanUp")

spec = importlib.util.find_spec("xlwings")
load_xlwings, spec.loader.exec_module = spec.loader.exec_module, load
sys.meta_path.insert(0, types.SimpleNamespace(find_spec=lambda name, *_: spec if name == "xlwings" else None))
"""
ADDIN = "import xlwings.utils; "
BROKEN = "sys.modules['jcap_model'] = None; "
CLICK = "import jcap_xl.macros; jcap_xl.macros.run('solve')"
# xlwings registers its hook once, so a few modules will do. The installer's test loads them all.
DOCTOR = """
from jcap_xl.excel.install import checks
checks._own_modules, checks.LOADED_LATE = lambda: ["jcap_xl.macros", "xlwings"], ()
print(checks._check_packages().detail)
"""


def output(system, code):
    command = [sys.executable, "-c", COMPUTER + code, system]
    done = subprocess.run(command, cwd=Path(__file__).parents[3], capture_output=True, text=True)
    return done.stdout + done.stderr


def test_xlwings_alone_kills_that_excel(home):
    assert "taskkill /PID 4242 /F" in output("Windows", ADDIN)


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (ADDIN + BROKEN + CLICK, "JCAP could not work with Excel"),
        (ADDIN + BROKEN + "import jcap_xl.udfs", "jcap_model"),
        (DOCTOR, "all load"),
    ],
    ids=["a click", "a worksheet function", "doctor"],
)
def test_jcap_does_not_even_if_it_fails_at_once(home, code, words):
    said = output("Windows", code)
    assert words in said and "tasklist" not in said and "taskkill" not in said


def test_nor_does_the_workbooks_own_command_when_jcap_has_gone(windows, home, monkeypatch):
    monkeypatch.setenv("JCAP_ERRORS", str(home / "errors"))
    monkeypatch.setenv("JCAP_WORKBOOK", "plan.xlsm")
    windows.run_python = lambda command: VBAInt(0)
    windows.click("JcapSolve")
    said = output("Windows", f"sys.modules['jcap_xl'] = None; {windows.commands[0]}")
    assert "no longer installed" in (home / "errors").read_text("utf-16") and "tasklist" not in said


def test_setup_never_loads_xlwings(home):
    code = "import jcap_xl.excel.install, jcap_xl.books.live; print('xlwings' in sys.modules)"
    assert output("Windows", code) == "False\n"


def test_on_a_mac_only_a_click_ends_by_calling_excel(home):
    assert "CleanUp" in output("Mac", ADDIN + BROKEN + CLICK)
    assert output("Mac", DOCTOR) == "all load\n"
    worker = f"sys.argv += ['solve', '0', 'log']; os.chdir({str(home)!r}); os.mkdir('Mac'); "
    worker += "runpy.run_module('jcap_xl.excel.worker', run_name='__main__')"
    assert "CleanUp" not in output("Mac", f"import os, runpy, jcap_xl; {ADDIN}{worker}")
    assert (home / "Mac" / "state").read_text().startswith("done")
