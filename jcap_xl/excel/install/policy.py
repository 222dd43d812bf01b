"""Read the Windows policies that can stop a click: Microsoft Defender's rules, and Excel's macro setting."""

from __future__ import annotations

import re
from typing import NamedTuple

from jcap_xl.excel.install import registry


class DefenderRule(NamedTuple):
    """One of Defender's attack surface reduction rules."""

    guid: str
    name: str


CHILD_PROCESSES = DefenderRule(
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a", "Block all Office applications from creating child processes"
)
WIN32_CALLS = DefenderRule("92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b", "Block Win32 API calls from Office macros")
BLOCK, WARN = "1", "6"
SIGNED_MACROS_ONLY, NO_MACROS = "3", "4"

_POLICIES = r"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\Windows Defender"
_PREFERENCES = r"HKEY_LOCAL_MACHINE\SOFTWARE\Microsoft\Windows Defender"
_RULES = r"Windows Defender Exploit Guard\ASR\Rules"


def rule_mode(rule: DefenderRule) -> str | None:
    """As set by Group Policy, or else by Intune, or else on this computer."""
    from_intune = registry.read(rf"{_POLICIES}\Policy Manager", "ASRRules") or ""
    listed = re.search(rf"{rule.guid}=(\d+)", from_intune, re.IGNORECASE)
    return (
        registry.read(rf"{_POLICIES}\{_RULES}", rule.guid)
        or (listed[1] if listed else None)
        or registry.read(rf"{_PREFERENCES}\{_RULES}", rule.guid)
    )


def company_macro_setting() -> str | None:
    """As set by Office's cloud policy, or else by Group Policy. It overrides the user's."""
    return _macro_setting(r"Policies\Microsoft\Cloud") or _macro_setting(r"Policies\Microsoft")


def user_macro_setting() -> str | None:
    """As chosen in Excel's Trust Center."""
    return _macro_setting("Microsoft")


def _macro_setting(branch: str) -> str | None:
    return registry.read(rf"HKEY_CURRENT_USER\Software\{branch}\Office\16.0\Excel\Security", "VBAWarnings")
