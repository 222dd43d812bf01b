"""Renew the versions and hashes that the installers use.

    python -m workbook.installer.pins

Packages are pinned as this environment has them, so run the tests in it. Those that only Windows or a Mac
needs keep their versions; delete pinned/packages.txt first to get the newest.
"""

from __future__ import annotations

import json
import os
import re
import subprocess
import sys
import tempfile
import tomllib
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version
from uv import find_uv_bin

ROOT = Path(__file__).resolve().parents[2]
PINNED = Path(__file__).with_name("pinned")
RENEW = "python -m workbook.installer.pins"
PYTHON = "3.11"
WINDOWS, INTEL_MAC, APPLE_SILICON = "x86_64-pc-windows-msvc", "x86_64-apple-darwin", "aarch64-apple-darwin"
# An Intel Mac keeps to an older Numba, and so cannot have this environment's versions of these.
OLDER_ON_INTEL_MAC = ("numba", "llvmlite", "numpy")
ELSEWHERE = "; sys_platform != 'darwin' or platform_machine != 'x86_64'"
PIN = re.compile(r"^([\w.-]+)==(\S+)", re.MULTILINE)


def read(name: str) -> str:
    return (PINNED / name).read_text(encoding="utf-8") if (PINNED / name).exists() else ""


def install(pins: str, target: str, folder: str, *options: str) -> None:
    system = ("--python-platform", target, "--python-version", PYTHON)
    exactly = ("--only-binary", ":all:", "--no-deps", "--require-hashes")
    uv("pip", "install", *system, *exactly, *options, "--target", folder, "-r", "-", given=pins)


def uv(*arguments: str | Path, given: str = "", **variables: str) -> str:
    return _run(find_uv_bin(), "--quiet", *arguments, given=given, **variables)


def pip(*arguments: str | Path) -> str:
    return _run(sys.executable, "-m", "pip", "--quiet", *arguments)


def _run(*command: str | Path, given: str = "", **variables: str) -> str:
    """uv and pip explain their own failures, on stderr."""
    done = subprocess.run(
        command, input=given, stdout=subprocess.PIPE, encoding="utf-8", env=os.environ | variables
    )
    if done.returncode:
        sys.exit(f"This failed: {' '.join(map(str, command))}")
    return done.stdout


def project() -> dict:
    return tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def uncovered(dependencies: list[str], pins: str) -> list[str]:
    """The dependencies that the pins were not made for, or do not satisfy."""
    made_for = re.findall(r"^#   (.+)", pins, re.MULTILINE)
    pinned = PIN.findall(pins)

    def is_covered(dependency: str) -> bool:
        wanted = Requirement(dependency)
        versions = (version for name, version in pinned if name == canonicalize_name(wanted.name))
        return dependency in made_for and any(version in wanted.specifier for version in versions)

    return [dependency for dependency in dependencies if not is_covered(dependency)]


def renew() -> None:
    dependencies = project()["dependencies"]
    packages, sources = _resolve(dependencies, earlier=read("packages.txt") + read("sources.txt"))
    program, _ = _resolve(["uv"], earlier="")
    for name in wheels_from_source(sources):
        print(f"{name}: built from source, and runs on any system")
    for target in (WINDOWS, INTEL_MAC, APPLE_SILICON):
        _check_wheels(packages + program, target)
        print(f"{target}: everything has a wheel")
    header = f"# Written by `{RENEW}`"
    made_for = "".join(f"#   {dependency}\n" for dependency in dependencies)
    texts = {
        "packages.txt": f"{header}, for:\n{made_for}{packages}",
        "sources.txt": f"{header}. These publish no wheel, so the zips carry one.\n{sources}",
        "uv.txt": f"{header}.\n{program}",
        "python.txt": _newest_python(),
    }
    for name, text in texts.items():
        (PINNED / name).write_text(text, encoding="utf-8", newline="\n")


def wheels_from_source(pins: str) -> dict[str, bytes]:
    """Built here, so that the analyst's computer never builds anything."""
    if not PIN.search(pins):
        return {}
    with tempfile.TemporaryDirectory() as folder:
        listed = Path(folder, "sources.txt")
        listed.write_text(pins, encoding="utf-8")
        options = ["--no-deps", "--no-cache-dir", "--require-hashes", "--wheel-dir", folder]
        pip("wheel", *options, "-r", listed)
        wheels = {wheel.name: wheel.read_bytes() for wheel in Path(folder).glob("*.whl")}
    if compiled := [name for name in wheels if not name.endswith("-none-any.whl")]:
        sys.exit(f"{compiled[0]} would not run on every system. Depend on a package that publishes wheels.")
    return wheels


def _resolve(dependencies: list[str], earlier: str) -> tuple[str, str]:
    """The pins of the packages that publish wheels, and of those that publish only their source."""
    installed = "\n".join(
        f"{each.name}=={each.version}{ELSEWHERE * (each.name in OLDER_ON_INTEL_MAC)}"
        for each in metadata.distributions()
    )
    with tempfile.TemporaryDirectory() as folder:
        constraints, result = Path(folder, "installed.txt"), Path(folder, "pins.txt")
        constraints.write_text(installed, encoding="utf-8")
        # uv keeps the versions that it finds in its output file. The hashes it must look up afresh.
        result.write_text("".join(f"{name}=={version}\n" for name, version in PIN.findall(earlier)))
        command = [
            "pip",
            "compile",
            "-",
            "--universal",
            "--fork-strategy",
            "fewest",
            "--python-version",
            PYTHON,
        ]
        options = ["--generate-hashes", "--no-header", "--no-annotate", "-c", str(constraints)]
        uv(*command, *options, "-o", result, given="\n".join(dependencies))
        pins = result.read_text(encoding="utf-8")
        uv(*command, "-o", Path(folder, "pylock.toml"), given=pins)
        listed = tomllib.loads(Path(folder, "pylock.toml").read_text(encoding="utf-8"))["packages"]
    source_only = tuple(f"{package['name']}==" for package in listed if not package.get("wheels"))
    entries = re.split(r"(?m)^(?=\w)", pins)
    return (
        "".join(entry for entry in entries if not entry.startswith(source_only)),
        "".join(entry for entry in entries if entry.startswith(source_only)),
    )


def _check_wheels(pins: str, target: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        install(pins, target, folder, "--dry-run")


def _newest_python() -> str:
    """The newest that uv has for all three systems. uv holds the hash of each, and checks it."""
    everything = ["--only-downloads", "--all-platforms", "--all-arches", "--all-versions"]
    builds = json.loads(uv("python", "list", f"cpython@{PYTHON}", *everything, "--output-format", "json"))
    versions = [
        {build["version"] for build in builds if (build["os"], build["arch"]) == system}
        for system in (("windows", "x86_64"), ("macos", "x86_64"), ("macos", "aarch64"))
    ]
    return f"{max(set.intersection(*versions), key=Version)}\n"


if __name__ == "__main__":
    renew()
