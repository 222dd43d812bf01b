"""Download what Install JCAP otherwise would, for a zip that needs no network."""

from __future__ import annotations

import re
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from packaging.markers import Marker

from . import pins


@dataclass(frozen=True)
class Platform:
    """One target as uv's Python builds, wheel tags and requirement markers name it."""

    python: str
    wheel_tag: str
    markers: dict[str, str]


_WINDOWS = {"sys_platform": "win32", "platform_system": "Windows", "os_name": "nt"}
_MAC = {"sys_platform": "darwin", "platform_system": "Darwin", "os_name": "posix"}
PLATFORMS = {
    pins.WINDOWS: Platform("windows-x86_64", "win_amd64", _WINDOWS | {"platform_machine": "AMD64"}),
    pins.INTEL_MAC: Platform("macos-x86_64", "macosx_13_0_x86_64", _MAC | {"platform_machine": "x86_64"}),
    pins.APPLE_SILICON: Platform("macos-aarch64", "macosx_13_0_arm64", _MAC | {"platform_machine": "arm64"}),
}


def downloads(targets: Iterable[str]) -> dict[str, bytes]:
    """Python's archives and the pinned wheels, by their names in the zip. Installing checks their hashes."""
    ((_, pinned),) = pins.PIN.findall(pins.read("uv.txt"))
    if metadata.version("uv") != pinned:
        sys.exit(f"Another uv may fetch another build of Python than the zip's wants. Install uv {pinned}.")
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "files")
        for target in targets:
            _download_python(PLATFORMS[target], files / "python")
            download_wheels(PLATFORMS[target], files / "packages")
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in sorted(files.glob("*/*"))}


def _download_python(platform: Platform, folder: Path) -> None:
    """uv keeps the archive in UV_PYTHON_CACHE_DIR, and looks there first on the analyst's computer."""
    build = f"cpython-{pins.read('python.txt').strip()}-{platform.python}-none"
    with tempfile.TemporaryDirectory() as unpacked:
        options = ("--no-bin", "--no-registry", "--install-dir", unpacked)
        pins.uv("python", "install", *options, build, UV_PYTHON_CACHE_DIR=str(folder))


def download_wheels(platform: Platform, folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        listed = Path(scratch, "packages.txt")
        listed.write_text(pins_for(platform, pins.read("packages.txt")), encoding="utf-8")
        system = ("--platform", platform.wheel_tag, "--python-version", pins.PYTHON)
        exactly = ("--only-binary", ":all:", "--no-deps", "--require-hashes")
        pins.pip("download", *system, *exactly, "--dest", folder, "-r", listed)


def pins_for(platform: Platform, pinned: str) -> str:
    """The pins that apply there, without their markers, which pip would judge by this computer."""
    python = {"python_version": pins.PYTHON, "python_full_version": pins.read("python.txt").strip()}
    entries = re.findall(r"(?m)^([\w.-]+==\S+)(?: ; (.+?))? \\\n((?: +--hash.*\n)+)", pinned)
    return "".join(
        f"{pin} \\\n{hashes}"
        for pin, marker, hashes in entries
        if not marker or Marker(marker).evaluate(platform.markers | python)
    )
