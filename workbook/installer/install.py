"""What Install JCAP does once uv has brought a Python. It has only the standard library.

    python -I install.py HOME UV

The new environment is made beside the one in use, so a failure leaves the installed JCAP working.
"""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

FILES = Path(__file__).resolve().parent
PACKAGES = FILES / "packages.txt"
SETTINGS = FILES.parent / "Network settings.txt"
PROGRAMS = "Scripts" if sys.platform == "win32" else "bin"
DAMAGED = "Some of the installer's files are missing or damaged. Extract the whole zip into an empty folder."
# A virus scanner holds new files open for a moment.
RENAME_SECONDS = 10


class Stopped(Exception):
    """The installation cannot go on. The text gives the cause and the cure."""


class Installer:
    def __init__(self, home: Path, uv: Path) -> None:
        self.home, self.uv = home, uv
        self.current, self.new, self.old = (home / name for name in ("environment", "new", "old"))
        self.cache = home / "downloads" / hashlib.sha256(PACKAGES.read_bytes()).hexdigest()[:8]
        # Settings meant for the user's other Pythons must not reach this one.
        self.variables = {
            name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "UV_"))
        }

    def install(self) -> bool:
        """Returns whether Excel's buttons are ready."""
        print("\nStep 2 of 4: installing JCAP and its packages.")
        self._make_environment()
        self._switch()
        self._remove_leftovers()
        print("\nStep 3 of 4: connecting Excel. This may take a minute or two.")
        setup = subprocess.run(self._jcap("setup"), env=self.variables, stdout=subprocess.PIPE)
        # After a success, the doctor says it all again.
        if setup.returncode:
            print(setup.stdout.decode(errors="replace").replace("\r", ""), end="")
        print("\nStep 4 of 4: checking everything.")
        doctor = subprocess.run(self._jcap("doctor"), env=self.variables)
        return setup.returncode == doctor.returncode == 0

    def _make_environment(self) -> None:
        if len(list(FILES.glob("jcap-*.whl"))) != 1:
            raise Stopped(DAMAGED)
        _remove(self.new)
        if not self._uv(
            "venv", "--quiet", "--relocatable", "--no-project", "--python", sys.executable, self.new
        ):
            raise Stopped(f"Nothing can be made in {self.home}. See that the disk has 1 GB free.")
        install = ("pip", "install", "--python", self.new, "--only-binary", ":all:", "--no-deps")
        pinned = (*install, "--require-hashes", "--requirement", PACKAGES.name)
        if (FILES / "packages").is_dir():  # The offline zip.
            if not self._uv(*pinned, "--no-index", "--find-links", "packages"):
                raise Stopped(DAMAGED)
        # What an earlier run downloaded is enough for a repair, with no network.
        elif not (self._uv(*pinned, "--offline", silently=True) or self._uv(*pinned)):
            raise Stopped((FILES / "no-download.txt").read_text(encoding="ascii").strip())
        wheels = [wheel.name for wheel in FILES.glob("*.whl")]
        if not self._uv(*install, "--quiet", "--no-index", "--reinstall", *wheels):
            raise Stopped(DAMAGED)

    def _switch(self) -> None:
        _remove(self.old)
        try:
            if self.current.exists():
                _rename(self.current, self.old)
            _rename(self.new, self.current)
        except OSError as error:
            if self.old.exists() and not self.current.exists():
                self.old.rename(self.current)
            raise Stopped("JCAP is in use. Quit Excel, and run Install JCAP again.") from error

    def _remove_leftovers(self) -> None:
        """Remove what only earlier releases needed."""
        python = Path(sys.base_prefix).resolve()
        others = [path for path in self.home.glob("python/cpython-*") if path.resolve() != python]
        for path in (self.old, *others, *(set(self.cache.parent.iterdir()) - {self.cache})):
            shutil.rmtree(path, ignore_errors=True)

    def _uv(self, *arguments: str | Path, silently: bool = False) -> bool:
        command = [self.uv, "--config-file", SETTINGS, "--cache-dir", self.cache, *arguments]
        return subprocess.run(command, cwd=FILES, env=self.variables, capture_output=silently).returncode == 0

    def _jcap(self, command: str) -> list[str | Path]:
        return [self.current / PROGRAMS / "python", "-I", "-X", "utf8", "-m", "jcap_xl.cli", command]


def _remove(folder: Path) -> None:
    if folder.exists():
        shutil.rmtree(folder)


def _rename(folder: Path, target: Path) -> None:
    for _ in range(RENAME_SECONDS):
        try:
            folder.rename(target)
            return
        except PermissionError:
            time.sleep(1)
    folder.rename(target)


@contextmanager
def _install_lock(home: Path) -> Iterator[None]:
    with (home / "install.lock").open("a") as lock:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            raise Stopped("Install JCAP is already running in another window. Let it finish.") from error
        yield


def main(home: Path, uv: Path) -> int:
    had_jcap = (home / "environment").exists()
    try:
        with _install_lock(home):
            is_ready = Installer(home, uv).install()
    except Stopped as reason:
        outcome = "was not updated: the one you had is still there" if had_jcap else "is not installed"
        print(f"\n{reason}\n\nJCAP {outcome}.")
        return 1
    except OSError as error:
        print(
            f"\nThe installer could not finish ({error}).\nQuit Excel, extract the whole zip, and try again."
        )
        return 1
    print(f"\nJCAP is {'updated' if had_jcap else 'installed'}, in {home}")
    print(f'Its command, for a terminal, is "{home / "environment" / PROGRAMS / "jcap"}"\n')
    if not is_ready:
        print("Excel's buttons will not work yet. Follow the cure under each line above that says FAILED.")
        return 1
    print("All is well. Quit Excel if it is open. Then open JCAP.xlsm, enable its macros and click Solve.")
    return 0


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:])))
