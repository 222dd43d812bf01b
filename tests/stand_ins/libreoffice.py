"""A headless LibreOffice with a profile of its own, which runs a workbook's real VBA."""

import builtins
import hashlib
import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from zipfile import ZipFile

ROOT = Path(__file__).resolve().parents[2]
DEBIAN_PACKAGES = "/usr/lib/python3/dist-packages"
ALWAYS_RUN_MACROS = 4
PATIENCE_SECONDS = 180
RENEWAL_SECONDS = 5
PRINT_TITLES = re.compile(rb'<definedName name="_xlnm.Print_Titles".*?</definedName>')
# xlwings would load pandas, for converters that JCAP does not use, in each of a click's three processes.
ADDIN = """import runpy, sys
sys.modules["pandas"] = None
import xlwings
del sys.modules["pandas"]
runpy.run_module("tests.stand_ins.uno_engine", run_name="__main__")
"""
# What only VBA can do.
ANALYST = """Option VBASupport 1
Sub CloseWorkbook()
    ThisWorkbook.Close False
End Sub
"""


@cache
def import_uno():
    """None if it is missing. Debian's python3-uno loads in any Python of the system's minor version."""
    sys.path.append(DEBIAN_PACKAGES)
    try:
        import uno
    except ImportError:
        return None
    finally:
        sys.path.remove(DEBIAN_PACKAGES)
    # uno hooks every later import, and hides the cause when one fails.
    builtins.__import__ = uno._builtin_import
    return uno


def is_installed():
    return bool(shutil.which("soffice") and import_uno())


def connect(folder):
    """The desktop of the LibreOffice that was started for `folder`."""
    local = import_uno().getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    remote = resolver.resolve(f"uno:{_pipe(folder)};urp;StarOffice.ComponentContext")
    return remote.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", remote)


def load(desktop, path, *settings):
    """It first takes the print titles out of the file, as LibreOffice would spend seconds on page breaks.

    The tests that convert a workbook open it with them.
    """
    with ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/workbook.xml"] = PRINT_TITLES.sub(b"", parts["xl/workbook.xml"])
    with ZipFile(path, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, settings)


@contextmanager
def libreoffice(folder):
    runner = folder / "run python.sh"
    program = shlex.join([sys.executable, "-c", ADDIN, str(folder)])
    # LibreOffice hands its children the settings of its own Python.
    runner.write_text(
        f'#!/bin/sh\nunset PYTHONPATH PYTHONHOME\ncd {shlex.quote(str(ROOT))} && exec {program} "$@"\n'
    )
    runner.chmod(0o755)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    process = subprocess.Popen(
        ["soffice", profile, "--headless", "--norestore", f"--accept={_pipe(folder)};urp;"],
        env=os.environ | {"JCAP_LIBREOFFICE_RUNNER": str(runner), "HOME": str(folder)},
        start_new_session=True,
    )
    (folder / "pid").write_text(str(process.pid))
    try:
        desktop = wait_for(lambda: _try_to_connect(folder), "LibreOffice to start")
        yield lambda path: Document(desktop, folder, path)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def note(folder, kind, entry):
    with (folder / f"{kind}.jsonl").open("a") as file:
        file.write(json.dumps(entry) + "\n")


def noted(folder, kind):
    file = folder / f"{kind}.jsonl"
    return [json.loads(line) for line in file.read_text().splitlines()] if file.exists() else []


class Document:
    def __init__(self, desktop, folder, path):
        setting = import_uno().createUnoStruct("com.sun.star.beans.PropertyValue")
        setting.Name, setting.Value = "MacroExecutionMode", ALWAYS_RUN_MACROS
        copy = Path(shutil.copy(path, folder / "Göteborg's plan.xlsm"))
        self.document = load(desktop, copy, setting)
        self.document.BasicLibraries.getByName("VBAProject").insertByName("Analyst", ANALYST)
        self.folder, self._renewed_at = folder, time.monotonic()

    def run_macro(self, name, module="JcapButtons"):
        address = f"vnd.sun.star.script:VBAProject.{module}.{name}?language=Basic&location=document"
        return self.document.ScriptProvider.getScript(address).invoke((), (), ())[0]

    def click(self, macro, *answers):
        """Run a macro that starts Python, wait for the end, and return what the analyst was told."""
        self.press(macro, *answers)
        return self.wait_for_the_end()

    def press(self, macro, *answers):
        for file in self.folder.glob("*.jsonl"):
            file.unlink()
        for answer in answers:
            note(self.folder, "answers", answer)
        self.run_macro(macro)

    def wait_for_the_end(self):
        wait_for(lambda: noted(self.folder, "ended"), "Python to end")
        if self.document.BasicLibraries.getByName("VBAProject").hasByName("JcapWatch"):
            wait_for(self._watch_has_ended, "the run to end")
        assert noted(self.folder, "statuses")[-1:] == [False]
        return noted(self.folder, "messages")

    def _watch_has_ended(self):
        """LibreOffice fires a timer in whichever workbook is in front, so one may be lost to a template."""
        if time.monotonic() > self._renewed_at + RENEWAL_SECONDS:
            self._renewed_at = time.monotonic()
            self.run_macro("RenewTimer", "JcapWatch")
        return not self.run_macro("RunNumber", "JcapWatch")

    @property
    def status_bar(self):
        """What the timer last put there. LibreOffice does not give the text back."""
        return self.run_macro("RunProgress", "JcapWatch")

    def tab(self, sheet):
        return self.document.Sheets.getByName(sheet)

    def cell(self, sheet, row, column):
        return self.tab(sheet).getCellByPosition(column - 1, row - 1)

    def rows(self, sheet):
        cursor = self.tab(sheet).createCursor()
        cursor.gotoStart()
        cursor.gotoEndOfUsedArea(False)
        corner = cursor.RangeAddress
        return self.tab(sheet).getCellRangeByPosition(0, 0, corner.EndColumn, corner.EndRow).getDataArray()

    @property
    def active_sheet(self):
        return self.document.CurrentController.ActiveSheet.Name

    def close_as_the_analyst_does(self):
        """Unlike `close`, this raises the workbook's events."""
        self.run_macro("CloseWorkbook", "Analyst")

    def close(self):
        self.document.close(True)


def _pipe(folder):
    return f"pipe,name=jcap{hashlib.sha256(bytes(folder)).hexdigest()[:16]}"


def _try_to_connect(folder):
    try:
        return connect(folder)
    except import_uno().getClass("com.sun.star.connection.NoConnectException"):
        return None


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return result
