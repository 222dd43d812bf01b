"""The parts of WScript.Shell and Scripting.FileSystemObject that the workbook's VBA uses."""

import secrets

from pyopenvba.interpreter._objects import VBAObject, member, method, setter
from pyopenvba.interpreter._values import MISSING, error

FILE_NOT_FOUND, PAST_THE_END, PERMISSION_DENIED = 53, 62, 70


class Environment(VBAObject):
    def __init__(self, variables):
        self.variables = variables

    @member(default=True)
    def Item(self, name=MISSING):
        return self.variables.get(name, "")

    @setter("Item")
    def _set(self, name, value):
        self.variables[name] = value


class Shell(VBAObject):
    def __init__(self, user_variables, process_variables, run):
        self.scopes = {"User": user_variables, "Process": process_variables}
        self.may_start_programs, self._run = True, run

    @method
    def Run(self, line=MISSING, style=MISSING, wait=MISSING):
        if not self.may_start_programs:
            raise error(PERMISSION_DENIED)
        assert style == 0 and wait is True
        return 0 if line.startswith("cmd.exe") else self._run(line)

    @method
    def Environment(self, scope=MISSING):
        return Environment(self.scopes[scope])

    @method
    def ExpandEnvironmentStrings(self, text=MISSING):
        return self.scopes["Process"].get(text.strip("%"), text)


class TextStream(VBAObject):
    def __init__(self, text):
        self._text = text

    @method
    def ReadAll(self):
        if not self._text:
            raise error(PAST_THE_END)
        return self._text

    @method
    def ReadLine(self):
        return self.ReadAll().splitlines()[0]

    @method
    def Close(self):
        pass


class FileSystem(VBAObject):
    def __init__(self, locate, programs):
        """`locate` gives the real path for a Windows one, and `programs` are files that are only named."""
        self._locate, self._programs = locate, programs

    @method
    def FolderExists(self, name=MISSING):
        return self._locate(name).is_dir()

    @method
    def FileExists(self, name=MISSING):
        return name in self._programs

    @method
    def GetTempName(self):
        return f"rad{secrets.token_hex(3)}.tmp"

    @method
    def OpenTextFile(self, name=MISSING, mode=MISSING, create=MISSING, encoding=MISSING):
        return TextStream(self._existing(name).read_text("utf-16" if encoding == -1 else "cp1252"))

    @method
    def CreateTextFile(self, name=MISSING):
        self._existing(name.rpartition("\\")[0])
        self._locate(name).touch()
        return TextStream("")

    @method
    def DeleteFile(self, name=MISSING):
        self._existing(name).unlink()

    def _existing(self, name):
        if not self._locate(name).exists():
            raise error(FILE_NOT_FOUND)
        return self._locate(name)
