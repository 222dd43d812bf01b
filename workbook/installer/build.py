"""Build the zips to pass around: one for Windows, and one for both kinds of Mac.

python -m workbook.installer.build [FOLDER] [--offline]
"""

from __future__ import annotations

import argparse
import stat
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from hatchling.builders.wheel import WheelBuilder

from . import offline, pins

HERE = Path(__file__).parent
UNIX = 3


@dataclass(frozen=True)
class System:
    name: str
    script_suffix: str
    newline: str
    # uv's name in the zip for each target. A Mac's ends as `uname -m` says.
    programs: dict[str, str]


WINDOWS = System("Windows", ".cmd", "\r\n", {pins.WINDOWS: "uv.exe"})
MAC = System("Mac", ".command", "\n", {pins.INTEL_MAC: "uv-x86_64", pins.APPLE_SILICON: "uv-arm64"})


def build(folder: Path, *, is_offline: bool = False) -> list[Path]:
    project = pins.project()
    packages, sources = pins.read("packages.txt"), pins.read("sources.txt")
    if missing := pins.uncovered(project["dependencies"], packages + sources):
        sys.exit(f"The pinned packages do not cover {', '.join(missing)}. Run: {pins.RENEW}")
    shared = {
        "JCAP.xlsm": (pins.ROOT / "workbook/JCAP.xlsm").read_bytes(),
        "files/install.py": (HERE / "install.py").read_bytes(),
        "files/packages.txt": packages.encode(),
        **{f"files/{name}": data for name, data in (_wheel() | pins.wheels_from_source(sources)).items()},
    }
    folder.mkdir(parents=True, exist_ok=True)
    zips = []
    for system in (WINDOWS, MAC):
        name, files = f"JCAP-{project['version']}-{system.name}", _texts(system) | shared | _uv(system)
        if is_offline:
            name, files = f"{name}-offline", files | offline.downloads(system.programs)
        zips.append(_write_zip(folder / f"{name}.zip", files))
    return zips


def _wheel() -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as folder:
        (wheel,) = map(Path, WheelBuilder(str(pins.ROOT)).build(directory=folder, versions=["standard"]))
        return {wheel.name: wheel.read_bytes()}


def _texts(system: System) -> dict[str, bytes]:
    python = pins.read("python.txt").strip()
    scripts = [f"{action} JCAP{system.script_suffix}" for action in ("Install", "Uninstall")]
    texts = {}
    for name in (*scripts, "Read me.txt", "Network settings.txt", "files/no-download.txt"):
        # Plain ASCII reads the same in every code page.
        text = (HERE / "texts" / Path(name).name).read_text(encoding="ascii")
        texts[name] = text.replace("@PYTHON@", python).replace("\n", system.newline).encode()
    return texts


def _uv(system: System) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for target, name in system.programs.items():
        with tempfile.TemporaryDirectory() as folder:
            pins.install(pins.read("uv.txt"), target, folder)
            (program,) = Path(folder).glob(f"*/uv{Path(name).suffix}")
            (licence,) = Path(folder).glob("uv-*/licenses/LICENSE-MIT")
            files |= {f"files/{name}": program.read_bytes(), "files/uv-licence.txt": licence.read_bytes()}
    return files


def _write_zip(path: Path, files: dict[str, bytes]) -> Path:
    with ZipFile(path, "w") as archive:
        for name, data in files.items():
            entry = ZipInfo(name)
            # A Mac runs a script by a double click only if the zip says that it may.
            entry.create_system = UNIX
            entry.external_attr = (stat.S_IFREG | (0o755 if name.endswith(".command") else 0o644)) << 16
            archive.writestr(entry, data, ZIP_DEFLATED)
    return path


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Build the zips that install JCAP by a double click.")
    parser.add_argument("folder", nargs="?", type=Path, default=pins.ROOT / "dist", help="by default, dist")
    parser.add_argument("--offline", action="store_true", help="put Python and all packages into the zips")
    arguments = parser.parse_args()
    for built in build(arguments.folder, is_offline=arguments.offline):
        print(f"{built} ({built.stat().st_size / 1e6:.0f} MB)")
