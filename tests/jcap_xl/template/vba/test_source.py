import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import xlwings
from lxml import etree
from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB

from jcap_xl.excel.install import machine
from jcap_xl.template import vba
from jcap_xl.template.sheets.start import BUTTONS


@pytest.fixture(scope="module")
def public_subs(shipped):
    with ExcelFile(shipped) as file:
        return dict(re.findall(r"^Public Sub (\w+)\((.*)\)", file.get_module("JcapButtons"), re.MULTILINE))


@pytest.fixture(scope="module")
def addin_source():
    with ExcelFile(Path(xlwings.__file__).parent / "addin" / "xlwings.xlam") as file:
        return {name: file.get_module(name) for name in ("Main", "Utils")}


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_another_library_reads_the_sources_back(shipped):
    from oletools.olevba import VBA_Parser

    modules = {name: code for *_, name, code in VBA_Parser(str(shipped)).extract_macros()}
    for name in vba.MODULES:
        assert modules[f"{name}.bas"] == vba.module_source(name)


def test_static_analysis_finds_nothing(shipped):
    run = subprocess.run([sys.executable, "-m", "pyvbaanalysis", shipped], capture_output=True, text=True)
    assert run.returncode == 0 and "(no diagnostics)" in run.stdout, run.stdout + run.stderr


@pytest.mark.parametrize("name", vba.MODULES)
def test_windows_and_mac_compile_the_same_text_with_no_outside_library(name):
    source = vba.module_source(name)
    assert not re.search(r"^\s*#|\bDeclare\b", source, re.MULTILINE)
    code = re.sub(r'".*?"|\'.*', "", source)
    assert set(re.findall(r"\bAs (\w+)", code)) <= {"String", "Long", "Boolean", "Variant", "Object"}
    assert "Option Explicit" in source


def test_the_only_events_are_those_that_cancel_or_renew_a_timer():
    assert not re.search("Auto_|Workbook_", "".join(map(vba.module_source, vba.MODULES)))
    events = re.findall(r"Sub Workbook_(\w+).*\n +JcapWatch.(\w+)\nEnd", vba.source("ThisWorkbook.cls"))
    assert dict(events) == {"BeforeClose": "AbandonRun", "AfterSave": "RenewTimer", "Activate": "RenewTimer"}
    assert vba.source("ThisWorkbook.cls").count("End Sub") == 3


def test_only_one_module_has_the_statements_that_know_only_the_code_page():
    ansi = (
        r"\b(Open|GetAttr|Dir|Kill|MkDir|FileLen|FileCopy|FileDateTime|Environ(?!\(.JCAP_LIBREOFFICE))\b[ ($]"
    )
    code = {name: re.sub(r"'.*", "", vba.module_source(name)) for name in vba.MODULES}
    assert [name for name, text in code.items() if re.search(ansi, text)] == ["JcapFiles"]


def test_every_ribbon_callback_and_button_has_its_macro(shipped, public_subs):
    with zipfile.ZipFile(shipped) as package:
        ribbon = etree.fromstring(package.read("customUI/customUI.xml"))
        drawings = b"".join(package.read(name) for name in package.namelist() if "/drawing" in name)
    buttons = ribbon.findall(".//{*}button")
    assert [button.get("label") for button in buttons] == [
        *("Check inputs", "Baseline", "Solve", "Stop", "Sweep ρ", "Clear results", "More inputs", "Help"),
        *("Risk", "Prices", "Save scenario", "Compare"),
        *("Improve", "Set-ups", "Adopt", "Undo adopt", "Import", "Undo import"),
        *("Convert to Cargo", "Undo convert", "Upgrade"),
    ]
    callbacks = ribbon.xpath("//@*[starts-with(name(), 'on') or starts-with(name(), 'get')]")
    assert len(callbacks) == len(buttons)
    assert {public_subs[callback] for callback in callbacks} == {"ByVal control As Object"}
    macros = re.findall(r'macro="\[0\]!(\w+)"', drawings.decode())
    assert macros == list(BUTTONS.values())
    assert {public_subs[macro] for macro in macros} == {""}


def test_the_addin_has_what_the_vba_calls(addin_source):
    assert "\nPublic Function RunPython(PythonCommand As String)" in addin_source["Main"]
    assert "\nFunction XLPy()" in addin_source["Main"]
    assert "Option Private Module" not in addin_source["Main"]


def test_the_config_sheet_pins_every_setting_that_reaches_a_command_line(addin_source):
    asked = set(re.findall(r'GetConfig\("(.+?)"', "".join(addin_source.values())))
    # INTERPRETER is only a fallback for a blank INTERPRETER_WIN or _MAC; UDF MODULES is for Import Functions.
    assert asked - set(dict(vba.config_rows())) == {"INTERPRETER", "UDF MODULES"}


def test_the_config_sheet_names_what_setup_writes(home):
    settings = dict(vba.config_rows())
    assert settings["INTERPRETER_WIN"] == f"%{machine.PYTHON_VARIABLE}%"
    assert Path(settings["INTERPRETER_MAC"].replace("$HOME", str(home))) == machine.Mac().launcher


def test_the_project_claims_no_compiled_form(shipped):
    with ExcelFile(shipped) as file:
        stream = CFB.from_bytes(file.vba_project_bytes()).get_stream_in_storage("VBA", "_VBA_PROJECT")
    assert stream == bytes.fromhex("cc61 ffff 00 0000")
