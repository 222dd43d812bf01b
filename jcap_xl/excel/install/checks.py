"""What must be true for a click to work, and the cure when it is not."""

from __future__ import annotations

import importlib
import os
import pkgutil
import platform
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum
from itertools import chain

from jcap_xl.excel.install import addin, policy
from jcap_xl.excel.install.machine import Mac, Machine, Windows

# What JCAP loads only inside functions. Importing its own modules loads everything else.
LOADED_LATE = (
    "loky", "numba", "openpyxl", "pandas", "pyomo.environ", "pyopenvba",
    "scipy.sparse.csgraph", "scipy.special", "searoute",
)  # fmt: skip
# xlwings imports without these, and then cannot reach Excel.
LINKS_TO_EXCEL = {"Windows": ("win32com.client", "win32process"), "Darwin": ("appscript", "psutil")}
SETUP = "run Install JCAP again, or jcap setup"
RUN_SETUP = "Run Install JCAP again, or jcap setup."
REINSTALL = "Run Install JCAP again, or reinstall JCAP as its README says."
ADDIN_USERS = "the worksheet functions, and the buttons of workbooks that are not upgraded"


class State(Enum):
    OK = "ok"
    WARNING = "warning"
    FAILED = "FAILED"


@dataclass(frozen=True)
class Check:
    state: State
    subject: str
    detail: str
    cure: str = ""


def check_python() -> Iterator[Check]:
    yield Check(State.OK, "Python", f"{platform.python_version()} at {sys.executable}")
    yield _check_packages()
    yield _check_solver()


def check_excel(machine: Machine) -> Iterator[Check]:
    if found := list(obstacles(machine)):
        yield from found
        return
    yield from (addin_finding(machine, check) for check in _check_addin(machine))
    yield _check_interpreter(machine)
    if isinstance(machine, Windows):
        yield from list(_check_policies()) or [Check(State.OK, "Company policy", "none was found in the way")]


def addin_finding(machine: Machine, check: Check) -> Check:
    """On Windows the buttons work without the add-in, so its failures are only warnings."""
    if isinstance(machine, Windows) and check.state is State.FAILED:
        return replace(check, state=State.WARNING, detail=f"{check.detail}. Only {ADDIN_USERS}, need it")
    return check


def obstacles(machine: Machine) -> Iterator[Check]:
    """The faults that set-up cannot mend."""
    if isinstance(machine, Windows) and "WindowsApps" in sys.base_prefix:
        detail = "it is the Microsoft Store's, which hides the files it writes from Excel"
        yield Check(State.FAILED, "Python", detail, "Install JCAP in a Python from python.org, or with uv.")
    if isinstance(machine, Windows) and not machine.has_excel():
        cure = "Install desktop Excel and open it once. Without it, solve with jcap solve."
        yield Check(State.FAILED, "Excel", "it is not installed on this computer", cure)
    if isinstance(machine, Mac) and not os.path.isdir(machine.launcher.parent):  # noqa: PTH112 (never raises)
        cure = "Install Excel and open it once. If macOS asks whether Terminal may use its data, allow it."
        yield Check(State.FAILED, "Excel", f"{machine.launcher.parent} cannot be found", cure)
    if isinstance(machine, Mac) and " " in str(machine.launcher):
        detail = "its path has a space, which the xlwings add-in cannot handle"
        yield Check(State.FAILED, "Home folder", detail, "Use another account, or solve with jcap solve.")


def _check_packages() -> Check:
    package = "xlwings"
    try:
        from jcap_xl.books.safe_xlwings import forget_mac_exit_hook

        forget_mac_exit_hook()
        # JCAP's own first, as they prepare the loading of numba and Pyomo.
        for package in chain(_own_modules(), LOADED_LATE, LINKS_TO_EXCEL.get(platform.system(), ())):
            importlib.import_module(package)
    except Exception as error:
        return Check(State.FAILED, "Packages", f"{package} does not load ({error})", REINSTALL)
    return Check(State.OK, "Packages", "all load")


def _own_modules() -> Iterator[str]:
    for package in ("jcap_model", "jcap_xl"):
        yield package
        found = pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}.")
        yield from (module.name for module in found if not module.name.endswith("__main__"))


def _check_solver() -> Check:
    try:
        import jcap_model
        from jcap_xl.inputs.paper import paper_case

        plan = jcap_model.solve(paper_case())
    except Exception as error:
        return Check(State.FAILED, "Solver", f"the paper's case does not solve ({error})", REINSTALL)
    return Check(State.OK, "Solver", f"HiGHS solved the paper's case in {plan.seconds:.1f} s ({plan.status})")


def _check_addin(machine: Machine) -> Iterator[Check]:
    path = machine.installed_addin()
    if path is None:
        yield Check(State.FAILED, "Add-in", f"it is not in {machine.startup_folder}", RUN_SETUP)
        return
    if path.parent == machine.startup_folder:
        yield Check(State.OK, "Add-in", str(path))
    else:
        cure = "See that xlwings is ticked in Excel's list of add-ins."
        yield Check(State.WARNING, "Add-in", f"{path}, which Excel loads only if told to", cure)

    version, own = addin.version_of(path), addin.own_version()
    renew = f"Quit Excel, delete {path} and {SETUP}. Your other xlwings projects then need xlwings {own}."
    if version is None or addin.is_too_old(version):
        detail = f"{version} is too old" if version else "the file is damaged, or too old to say"
        yield Check(State.FAILED, "Add-in version", detail, renew)
        return
    if version == own:
        yield Check(State.OK, "Add-in version", version)
    else:
        detail = (
            f"{version}, kept for your other projects, while JCAP has xlwings {own}; the buttons take either"
        )
        yield Check(State.WARNING, "Add-in version", detail)

    if isinstance(machine, Mac):
        script = machine.applescript(version)
        if script.is_file():
            yield Check(State.OK, "AppleScript", str(script))
        else:
            yield Check(State.FAILED, "AppleScript", f"{script} is missing", RUN_SETUP)
    elif version != own:
        yield Check(State.WARNING, "Worksheet functions", f"they need version {own} of the add-in", renew)
    elif missing := missing_dlls(machine):
        detail = f"they need {missing[0]} in {machine.python.parent}; the buttons do not"
        yield Check(State.WARNING, "Worksheet functions", detail, "Install JCAP in a virtual environment.")
    else:
        yield Check(State.OK, "Worksheet functions", "the add-in's library is beside Python")


def missing_dlls(machine: Machine) -> list[str]:
    folders = machine.python.parents[:2]
    return [name for name in addin.dll_names() if not any((folder / name).is_file() for folder in folders)]


def _check_interpreter(machine: Machine) -> Check:
    recorded = machine.recorded_python()
    if recorded is None:
        return Check(State.FAILED, "Interpreter setting", "the macros point at no Python", RUN_SETUP)
    if not machine.runs_this_python():
        return Check(
            State.FAILED, "Interpreter setting", f"the macros point at another Python, {recorded}", RUN_SETUP
        )
    return Check(State.OK, "Interpreter setting", f"the macros run {recorded}")


def _check_policies() -> Iterator[Check]:
    for rule, if_blocked, what in (
        (policy.CHILD_PROCESSES, State.FAILED, "Excel from starting Python"),
        (policy.WIN32_CALLS, State.WARNING, f"the xlwings add-in, which serves {ADDIN_USERS}"),
    ):
        cure = _ask_it(f'an exception to the Microsoft Defender rule "{rule.name}"')
        mode = policy.rule_mode(rule)
        if mode == policy.BLOCK:
            yield Check(if_blocked, "Company policy", f"it stops {what}", cure)
        elif mode == policy.WARN:
            yield Check(
                State.WARNING, "Company policy", f"unless you allow it when asked, it stops {what}", cure
            )

    company = policy.company_macro_setting()
    if (company or policy.user_macro_setting()) in (policy.SIGNED_MACROS_ONLY, policy.NO_MACROS):
        detail = "Excel runs no unsigned macros, such as JCAP's, outside its trusted locations"
        if company:
            yield Check(
                State.FAILED, "Company policy", detail, _ask_it("a trusted location for your workbooks")
            )
        else:
            cure = 'In the Trust Center, under Macro Settings, choose to disable them "with notification".'
            yield Check(State.FAILED, "Macro setting", detail, cure)


def _ask_it(wish: str) -> str:
    return f"Ask IT for {wish}. If they have made one, ignore this. jcap solve works either way."
