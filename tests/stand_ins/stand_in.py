"""A stand-in for Excel with the xlwings add-in, on Windows or Mac.

pyopenvba interprets the workbook's own VBA and holds its cells. The Python side is real from
the click's command line down to xlwings' back end.
"""

import os
import re
import sys
import threading
import time
from contextlib import redirect_stderr
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import xlwings
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, method
from pyopenvba.interpreter._values import EMPTY, MISSING, NOTHING, VBAArray, VBAInt, error

from jcap_xl.books import native
from jcap_xl.books.live import LiveBook
from jcap_xl.excel import background, hand_off, worker
from jcap_xl.template.vba import MODULES
from tests.stand_ins import apple_events, back_ends, pictures, shortcuts
from tests.stand_ins.com import Com, from_vba, to_vba
from tests.stand_ins.scripting import FileSystem, Shell

WINDOWS_PYTHON = r"C:\Users\Åsa 王\jcap\Scripts\python.exe"
MAC_SANDBOX = "/Users/asa/Library/Containers/com.microsoft.Excel/Data"
WINDOWS_HOME = r"C:\Users\Åsa 王"  # No code page has both letters.
MISSING_ARGUMENT = -2147352572
NEED_FILE_STATEMENTS = r"(?ms)^Public \w+ (FirstLine|CreateEmptyFile)\b.*?^End \w+"

shortcuts.take()


class UdfServer(VBAObject):
    def __init__(self, excel):
        self.excel = excel

    @method
    def CallUDF(self, *arguments):
        self.excel.udf_calls.append(arguments)
        return self.excel.call_udf(*arguments)


@cache
def _macros_in(path, system):
    if path.suffix != ".xlsm":
        return {}
    with ExcelFile(path) as file:
        sources = {name: file.get_module(name) for name in MODULES if name in file.module_names()}
    if "JcapFiles" in sources:
        # The interpreter has no file statements, which only Mac uses. LibreOffice runs those.
        unrun = r"(?m)^ *(Open|Line Input|Close) .*\n" if system == "Windows" else NEED_FILE_STATEMENTS
        sources["JcapFiles"] = re.sub(unrun, "", sources["JcapFiles"])
    # The interpreter takes a function's description for a statement.
    return {name: re.sub(r"Attribute \w+\.VB_Description.*\n", "", text) for name, text in sources.items()}


class Excel:
    """`messages` collects what the analyst is told, and `answers` holds what they will reply."""

    def __init__(self, path, system, monkeypatch):
        self.model = ExcelApplication.open(path, with_vba=False)
        self._modules = _macros_in(path, system)
        for name, source in self._modules.items():
            self.model.add_module(source, name=name)
        self.application = self.model.application
        self.application._this_workbook = self.workbook = self.model.workbook
        self.system = system
        self.calls, self.commands, self.udf_calls, self.statuses, self.alerts = [], [], [], [], []
        self.answers = self.model.interpreter.answers
        variables = {"USERPROFILE": WINDOWS_HOME, "TEMP": WINDOWS_HOME}
        self.shell = Shell({"JCAP_PYTHON": WINDOWS_PYTHON}, variables, self._run_command_line)
        self.command_lines, self.in_protected_view, self.refused = [], False, set()
        self.files = {WINDOWS_PYTHON, f"{MAC_SANDBOX}/jcap-python"}
        self.has_addin = True
        self.run_python = self._run_python
        self.picked_file = False
        self.app = Com(self.application, self.calls)
        self._add_missing_members()
        self._monkeypatch = monkeypatch
        self._lend_copying()
        self.timers, self.workers, self._unstarted = [], [], []
        monkeypatch.setattr(sys, "argv", ["-c"])
        monkeypatch.setattr(background, "_start_worker", self._start_worker)
        monkeypatch.setattr(hand_off, "IDLE_SECONDS", 600)
        self.pictures = pictures.lend(self.workbook, monkeypatch)
        self.attach(system)

    @property
    def messages(self):
        return self.alerts + [text for kind, text, *_ in self.model.dialogs if kind == "MsgBox"]

    @property
    def prompts(self):
        return [text for kind, text, *_ in self.model.dialogs if kind == "InputBox"]

    def click(self, macro, *arguments):
        """Press, and wait for the end."""
        result = self.press(macro, *arguments)
        self.wait_until(lambda: not self.timers)
        return result

    def press(self, macro, *arguments):
        result = self.model.run(macro, *arguments)
        while self._unstarted:
            self._execute(self._unstarted.pop())  # Only now: on Mac the add-in returns at once.
        return result

    def wait_until(self, condition):
        """Timers fire sooner than they would, but no faster than the worker writes its state."""
        give_up_at = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < give_up_at
            time.sleep(hand_off.POLL_SECONDS / 2 if any(each.is_alive() for each in self.workers) else 0)
            if self.timers:
                self.fire_timer()

    def fire_timer(self):
        book, _, macro = self.timers.pop(0)[1].rpartition("!")
        assert book == "'{}'".format(self.workbook.name.replace("'", "''"))
        self.press(macro)

    def sheet(self, name):
        return Com(self.workbook, []).Worksheets(name)

    def cell(self, sheet, row, column):
        return self.sheet(sheet).Cells(row, column)

    def call_udf(self, module, function, arguments, workbook, caller):
        values = [
            MISSING_ARGUMENT if each is MISSING else from_vba(each, self.calls) for each in arguments.items
        ]
        server = xlwings.com_server.XLPython()
        result = server.CallUDF(module, function, values, Com(workbook, self.calls), Com(caller, self.calls))
        return to_vba(result)

    def _run_python(self, command):
        if self.system == "Mac":
            self._unstarted.append(command)
            return EMPTY
        try:
            self._execute(command)
        except SystemExit as stop:
            self.alerts.append(str(stop))
            return VBAInt(-1)
        return VBAInt(0)

    def _run_command_line(self, line):
        """What Windows does with a click that starts Python itself."""
        self.command_lines.append(line)
        python, command, arguments = re.fullmatch(r'"([^"]+)" -P -c "([^"]+)" (.*)', line).groups()
        assert python == WINDOWS_PYTHON
        self.commands.append(command)
        if self.run_python != self._run_python:
            return self.run_python(command)
        variables = self.shell.scopes["Process"]
        given = {name: variables[name] for name in re.findall(r"environ\['(\w+)", command)}
        given["JCAP_ERRORS"] = str(self._file(given["JCAP_ERRORS"]))
        with patch.dict(os.environ, given), redirect_stderr(sys.stderr):
            usual = sys.stderr
            try:
                self._execute(command, arguments.split())
            except SystemExit as stop:
                print(stop, file=sys.stderr)
                return VBAInt(1)
            finally:
                if sys.stderr is not usual:
                    sys.stderr.close()
        return VBAInt(0)

    def _execute(self, command, arguments=()):
        sys.argv[1:] = arguments
        exec(command, {})

    def _start_worker(self, arguments, folder):
        """On a thread, since this Excel cannot be reached from another process."""
        self.workers.append(threading.Thread(target=worker.work, args=arguments, daemon=True))
        self.workers[-1].start()
        return self.workers[-1].is_alive

    def _on_time(self, application, time, macro, latest=MISSING, schedule=True):
        assert latest is MISSING, "it must wait for a cell that is being edited"
        if "OnTime" in self.refused or not (schedule or (time, macro) in self.timers):
            raise error(1004)
        if schedule:
            self.timers.append((time, macro))
        else:
            self.timers.remove((time, macro))

    def _file(self, name):
        """The home folder stands for the sandbox too."""
        return Path(
            re.sub(f"^({MAC_SANDBOX}|{re.escape(WINDOWS_HOME)})", os.environ["HOME"], name).replace("\\", "/")
        )

    def _first_line(self, interpreter, arguments, named):
        file = self._file(arguments[0])
        return file.read_text().rstrip("\n") if file.exists() else ""

    def _create_empty_file(self, interpreter, arguments, named):
        if self._file(arguments[0]).parent.exists():
            self._file(arguments[0]).touch()

    def _run(self, application, macro, *arguments):
        if macro == "xlwings.xlam!RunPython":
            self.commands.append(*arguments)
            return self.run_python(*arguments)
        if macro == "xlwings.xlam!XLPy":
            return UdfServer(self)
        book, _, name = macro.rpartition("!")
        assert book == "'{}'".format(self.workbook.name.replace("'", "''"))
        return self.model.interpreter.run(name, list(arguments))

    def _workbooks(self, application, name=MISSING):
        if name == "xlwings.xlam" and self.has_addin:
            return self.workbook
        return application.workbooks_ if name is MISSING else application.workbooks_.vba_get("Item", [name])

    def _lend_copying(self):
        """The model cannot copy a sheet with charts. A blank one comes, with the link Excel would make."""
        self.links, self.copied = [], []

        def copy(sheet, Before=MISSING, After=MISSING):
            path = Path(sheet.book.path, sheet.book.name)
            self.copied.append((sheet.name, path, path.read_bytes()))
            taken = [each.Name for each in Com(After.book, []).Worksheets]
            name = f"{sheet.name} (2)" if sheet.name in taken else sheet.name
            After.book.vba_get("Worksheets").vba_get("Add", [MISSING, After]).vba_set("Name", name)
            self.links.append(str(path))

        def change_link(book, name, new_name):
            assert new_name == book.vba_get("FullName")
            self.links.remove(name)

        def sources(book):
            return VBAArray([(1, len(self.links))], items=list(self.links)) if self.links else EMPTY

        for kind, name, function, parameters in (
            (type(Com(self.workbook, []).Worksheets(1).target), "Copy", copy, ("Before", "After")),
            (type(self.workbook), "ChangeLink", change_link, ("Name", "NewName")),
            (type(self.workbook), "LinkSources", sources, ()),
        ):
            spec = MemberSpec(name, "method", function, parameters=parameters)
            self._monkeypatch.setitem(kind._vba_members, name.lower(), spec)

    def _set_status(self, value):
        if self.in_protected_view or "StatusBar" in self.refused:
            raise error(1004)
        assert value is False or len(value) <= 255
        self.statuses.append(value)
        self.application.status_bar = value

    def _file_attributes(self, interpreter, arguments, named):
        name = self._in_code_page(arguments[0])
        if self._file(name).is_dir():
            return VBAInt(16)
        # A released workbook's VBA knows no other way to look for its Python.
        if (name if "JcapFiles" in self._modules else arguments[0]) not in self.files:
            raise error(53)
        return VBAInt(0)

    def _in_code_page(self, text):
        """What VBA's own file functions and Environ make of a text."""
        return text.encode("cp1252", "replace").decode("cp1252") if self.system == "Windows" else text

    def _create(self, name):
        objects = {
            "WScript.Shell": self.shell,
            "Scripting.FileSystemObject": FileSystem(self._file, self.files),
        }
        if self.system == "Mac" or name not in objects:
            raise error(429)
        return objects[name]

    def _add_missing_members(self):
        system = "Macintosh (Intel) Version 14.5" if self.system == "Mac" else "Windows (64-bit) NT 10.00"
        in_front = self.application._vba_members["activeworkbook"].getter
        members = [
            MemberSpec("Run", "method", self._run, varargs=True),
            MemberSpec("OnTime", "method", self._on_time, varargs=True),
            MemberSpec("Workbooks", "property", self._workbooks, parameters=("Index",)),
            MemberSpec("OperatingSystem", "property", lambda _: system),
            MemberSpec("EnableCancelKey", "property", setter=lambda _, value: None),
            MemberSpec(
                "StatusBar", "property", lambda app: app.status_bar, lambda app, text: self._set_status(text)
            ),
            MemberSpec("Hwnd", "property", lambda _: VBAInt(4242)),
            MemberSpec(
                "ActiveWorkbook", "property", lambda app: NOTHING if self.in_protected_view else in_front(app)
            ),
            MemberSpec("GetOpenFilename", "method", lambda _, *options: self.picked_file, varargs=True),
            MemberSpec("Caller", "property", lambda _: self.cell("Start", 99, 1).target),
        ]
        self.application._vba_members = self.application._vba_members | {m.name.lower(): m for m in members}
        variables = {"HOME": MAC_SANDBOX} if self.system == "Mac" else {"USERPROFILE": WINDOWS_HOME}
        interpreter = self.model.interpreter
        interpreter.host.create = self._create
        interpreter._intrinsics = interpreter._intrinsics | {
            "environ": lambda _, arguments, named: self._in_code_page(variables.get(arguments[0], "")),
            "firstline": self._first_line,
            "createemptyfile": self._create_empty_file,
            "getattr": self._file_attributes,
        }

    def _alert(self, message):
        self.alerts.append(message)
        return self.answers.pop(0) if self.answers else "Yes"

    def attach(self, system):
        """Make `book` and `live` reach this workbook through that system's back end."""
        monkeypatch = self._monkeypatch
        if system == "Mac":
            mac = back_ends.mac()
            impl = mac.Book(mac.App(xl=apple_events.Application(self.app)), self.workbook.name)
            dialogs = SimpleNamespace(
                activate=lambda: None,
                display_alert=lambda title, message, **_: {mac.kw.button_returned: self._alert(message)},
            )
            monkeypatch.setattr(mac, "osax", SimpleNamespace(OSAX=lambda pid: dialogs))
        else:
            windows = back_ends.windows()
            impl = windows.Book(Com(self.workbook, self.calls))
            buttons = {"Yes": 6, "No": 7}
            dialogs = SimpleNamespace(MessageBox=lambda _, text, *rest: buttons[self._alert(text)])
            monkeypatch.setattr(windows, "win32api", dialogs)
            monkeypatch.setattr(
                windows, "win32process", SimpleNamespace(GetWindowThreadProcessId=lambda _: (1, 1))
            )
        monkeypatch.setattr(native, "this_platform", getattr(native, f"{system}Excel"))
        self.book = xlwings.Book(impl=impl)
        self.live = LiveBook(self.book)
        monkeypatch.setattr(xlwings.Book, "_mock_caller", self.book, raising=False)
