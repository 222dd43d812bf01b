"""The steps of `jcap setup` and its `--undo`. They leave other xlwings projects as they are."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from jcap_model import InputError
from jcap_model.atomic import replace_file
from jcap_xl.excel.install import addin, bytecode, checks, receipt
from jcap_xl.excel.install.checks import Check, State
from jcap_xl.excel.install.machine import ADDIN_FILE, Mac, Machine

UNLOCK = "Quit Excel. If the computer is managed, ask for permission to write there."


def set_up(machine: Machine) -> Iterator[Check]:
    """Do the steps, then report what `jcap doctor` now finds."""
    if obstacles := list(checks.obstacles(machine)):
        yield from obstacles
        return
    for subject, step in (("Add-in", _install_addin), ("Interpreter setting", type(machine).record_python)):
        try:
            step(machine)
        except (OSError, InputError) as error:
            check = Check(State.FAILED, subject, f"it could not be written ({error})", UNLOCK)
            if step is _install_addin:
                check = checks.addin_finding(machine, check)
            yield check
            if check.state is State.FAILED:
                return
    yield _compile()
    yield from checks.check_excel(machine)


def undo(machine: Machine) -> Iterator[Check]:
    if (recorded := machine.recorded_python()) and not machine.runs_this_python() and Path(recorded).exists():
        yield Check(State.WARNING, "Excel", f"left as it is, since it uses another JCAP, in {recorded}")
        return
    try:
        for path in _files_of_jcap_alone(machine):
            path.unlink()
            yield Check(State.OK, "Removed", str(path))
        machine.forget_python()
        receipt.discard()
    except OSError as error:
        yield Check(State.FAILED, "Set-up", f"it could not all be removed ({error})", UNLOCK)
        return
    yield Check(State.OK, "Interpreter setting", "the macros point at no Python")
    if kept := machine.installed_addin():
        cure = "If you have none, quit Excel and delete it."
        yield Check(State.WARNING, "Add-in", f"{kept} is kept for your other xlwings projects", cure)


def _files_of_jcap_alone(machine: Machine) -> list[Path]:
    """The files that set-up copied, unless another xlwings project has come to rely on them."""
    return [] if machine.xlwings_settings.exists() else receipt.files()


def _compile() -> Check:
    if left := bytecode.compile_libraries():
        detail = f"each will start slowly, since {left[0]} cannot be written to"
        return Check(State.WARNING, "Clicks", detail, "Install JCAP in a folder of your own.")
    return Check(State.OK, "Clicks", "Python's libraries are compiled, for a quick start")


def _install_addin(machine: Machine) -> None:
    installed = machine.installed_addin()
    if installed is None:
        installed = machine.startup_folder / ADDIN_FILE
        _copy(ADDIN_FILE, installed)
    elif installed in _files_of_jcap_alone(machine) and addin.version_of(installed) != addin.own_version():
        _copy(ADDIN_FILE, installed)
    version = addin.version_of(installed)
    if version is None or addin.is_too_old(version):
        return
    if isinstance(machine, Mac):
        if not machine.applescript(version).is_file():
            _copy(machine.applescript(addin.own_version()).name, machine.applescript(version))
        return
    # "pip install --user" puts them where the add-in does not look. Only worksheet functions need them.
    for name in checks.missing_dlls(machine):
        with suppress(OSError, InputError):
            _copy(name, machine.python.parent / name)


def _copy(name: str, target: Path) -> None:
    source = addin.own_file(name)
    if source is None:
        raise FileNotFoundError(f"the xlwings package has no {name}")
    target.parent.mkdir(parents=True, exist_ok=True)
    replace_file(target, source.read_bytes())
    receipt.add(target)
