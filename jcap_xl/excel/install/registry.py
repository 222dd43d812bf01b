"""The Windows registry. Only the user's own part is ever written."""

from __future__ import annotations

from contextlib import suppress
from typing import Any


def read(key: str, name: str = "") -> str | None:
    """`key` begins with its root. None if the value is missing, or hidden from this user."""
    root, path = key.split("\\", 1)
    winreg = _winreg()
    try:
        with winreg.OpenKey(getattr(winreg, root), path) as opened:
            return str(winreg.QueryValueEx(opened, name)[0])
    except OSError:
        return None


def subkeys(key: str) -> list[str]:
    """Their full names. Empty if the key is missing, or this is not Windows."""
    root, path = key.split("\\", 1)
    try:
        winreg = _winreg()
        with winreg.OpenKey(getattr(winreg, root), path) as opened:
            return [rf"{key}\{winreg.EnumKey(opened, n)}" for n in range(winreg.QueryInfoKey(opened)[0])]
    except (ImportError, OSError):
        return []


def read_variable(name: str) -> str | None:
    return read(r"HKEY_CURRENT_USER\Environment", name)


def write_variable(name: str, value: str) -> None:
    winreg = _winreg()
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        winreg.SetValueEx(key, name, 0, winreg.REG_SZ, value)


def delete_variable(name: str) -> None:
    winreg = _winreg()
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key, suppress(FileNotFoundError):
        winreg.DeleteValue(key, name)


def _winreg() -> Any:
    import winreg

    return winreg
