"""The part of winreg that JCAP uses. Names are matched in any case, as Windows does."""

from contextlib import nullcontext

EXCEL = {(r"HKEY_CLASSES_ROOT\Excel.Application\CLSID", ""): "{00024500-0000-0000-C000-000000000046}"}


class Registry:
    HKEY_CLASSES_ROOT = "HKEY_CLASSES_ROOT"
    HKEY_CURRENT_USER = "HKEY_CURRENT_USER"
    HKEY_LOCAL_MACHINE = "HKEY_LOCAL_MACHINE"
    REG_SZ = 1

    def __init__(self):
        self.values = dict(EXCEL)

    def OpenKey(self, root, path):
        return nullcontext(f"{root}\\{path}")

    def CreateKey(self, root, path):
        if root != self.HKEY_CURRENT_USER:
            raise PermissionError("only an administrator may")
        return self.OpenKey(root, path)

    def QueryValueEx(self, key, name):
        value = self.values[self._find(key, name)]
        if isinstance(value, OSError):
            raise value
        return value, self.REG_SZ

    def QueryInfoKey(self, key):
        return len(self._subkeys(key)), 0, 0

    def EnumKey(self, key, number):
        return self._subkeys(key)[number]

    def _subkeys(self, key):
        below = (
            path[len(key) + 1 :] for path, _ in self.values if path.lower().startswith(f"{key.lower()}\\")
        )
        return sorted({path.split("\\")[0] for path in below})

    def SetValueEx(self, key, name, reserved, kind, value):
        self.values[key, name] = value

    def DeleteValue(self, key, name):
        del self.values[self._find(key, name)]

    def _find(self, key, name):
        for place in self.values:
            if [part.lower() for part in place] == [key.lower(), name.lower()]:
                return place
        raise FileNotFoundError(name)
