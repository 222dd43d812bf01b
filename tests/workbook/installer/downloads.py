"""A local folder in place of every download: uv for each system, a Python, and two packages."""

import hashlib
import io
import json
import os
import platform
import shlex
import shutil
import sys
import sysconfig
import tarfile
from importlib import metadata
from importlib.util import cache_from_source
from pathlib import Path
from zipfile import ZipFile

from uv import find_uv_bin

UV_TAGS = {"win_amd64": "uv.exe", "macosx_10_12_x86_64": "uv", "macosx_11_0_arm64": "uv"}
UNNEEDED = {"site-packages", "__pycache__", "test", "ensurepip", "idlelib", "lib2to3", "tkinter"}
UNNEEDED |= {"distutils", "pydoc_data", "turtle.py", "turtledemo"}
# What set-up and the test look at for bytecode, and what uv edits.
LEFT_AS_SOURCE = ("json", "decimal.py", "_sysconfigdata")


def fill(folder):
    """Returns the settings that send uv there."""
    for tag, name in UV_TAGS.items():
        version = metadata.version("uv")
        program = f'#!/bin/sh\n# {tag}\nexec {shlex.quote(find_uv_bin())} "$@"\n'
        files = {
            f"uv-{version}.data/scripts/{name}": program,
            f"uv-{version}.dist-info/licenses/LICENSE-MIT": "",
        }
        wheel(folder, "uv", version, files, tag)
    # It lends JCAP the tests' own packages, and has it take this computer for a Mac.
    # Set-up compiles the folder that holds xlwings, so that one comes from a folder of its own.
    apart = folder.with_name(f"{folder.name} xlwings")
    shutil.copytree(metadata.distribution("xlwings").locate_file("xlwings"), apart / "xlwings")
    lent = f"{apart}\n{sysconfig.get_path('purelib')}\nimport platform; platform.system = lambda: 'Darwin'\n"
    wheel(folder, "borrowed", "1.0", {"borrowed.pth": lent, "appscript.py": ""})
    source(folder, "unbuilt", "any")
    _python(folder)
    settings = {
        "index-url": folder.as_uri(),
        "python-downloads-json-url": str(folder / "pythons.json"),
    }
    return "".join(f"{name} = {json.dumps(value)}\n" for name, value in settings.items())


def wheel(folder, name, version, files, tag="any"):
    _publish(folder / name, *_wheel(name, version, files, tag))


def source(folder, name, tag):
    """A package that publishes no wheel. Building it gives one with this tag."""
    built, data = _wheel(name, "1.0", {f"{name}.py": ""}, tag)
    files = {
        "PKG-INFO": f"Metadata-Version: 2.2\nName: {name}\nVersion: 1.0\n",
        "pyproject.toml": '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]',
        "backend.py": "def build_wheel(folder, *_, **__):\n"
        f"    open(folder + '/{built}', 'wb').write({data!r})\n    return '{built}'",
    }
    _publish(
        folder / name, f"{name}-1.0.zip", _zip({f"{name}-1.0/{path}": text for path, text in files.items()})
    )


def _wheel(name, version, files, tag):
    about = f"{name}-{version}.dist-info"
    files = files | {
        f"{about}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n",
        f"{about}/WHEEL": f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-{tag}\n",
    }
    files[f"{about}/RECORD"] = "".join(f"{path},,\n" for path in [*files, f"{about}/RECORD"])
    return f"{name}-{version}-py3-none-{tag}.whl", _zip(files)


def _zip(files):
    packed = io.BytesIO()
    with ZipFile(packed, "w") as archive:
        for path, text in files.items():
            archive.writestr(path, text)
    return packed.getvalue()


def _publish(folder, name, data):
    folder.mkdir(exist_ok=True)
    (folder / name).write_bytes(data)
    with (folder / "index.html").open("a") as index:
        index.write(f'<a href="{name}#sha256={_digest(folder / name)}">{name}</a>\n')


def _digest(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _python(folder):
    """This interpreter and its library, packed as the builds that uv downloads are."""
    major, minor, patch = sys.version_info[:3]
    name, library = f"python{major}.{minor}", Path(sysconfig.get_path("stdlib"))
    with tarfile.open(folder / "python.tar.gz", "w:gz", compresslevel=1, dereference=True) as archive:
        archive.add(sys.executable, f"python/bin/{name}")
        for source, path in _library_files(library):
            archive.add(source, f"python/lib/{name}/{path.as_posix()}")
        archive.add(library, "python/Lib", recursive=False)  # uv writes there in a build for Windows.
    build = {
        "name": "cpython", "major": major, "minor": minor, "patch": patch, "prerelease": "", "variant": None,
        "url": (folder / "python.tar.gz").as_uri(),
        "sha256": _digest(folder / "python.tar.gz"),
    }  # fmt: skip
    systems = [
        ("windows", "x86_64", "none"),
        ("darwin", "x86_64", "none"),
        ("darwin", "aarch64", "none"),
        ("linux", platform.machine(), "gnu"),
    ]
    builds = {
        f"{system}-{chip}": build | {"os": system, "arch": {"family": chip, "variant": None}, "libc": libc}
        for system, chip, libc in systems
    }
    (folder / "pythons.json").write_text(json.dumps(builds))


def _library_files(library):
    """Each file, and its place in the library. Most come compiled, which spares set-up many seconds."""
    for folder, inner, names in os.walk(library):
        inner[:] = sorted(set(inner) - UNNEEDED)
        for file in (Path(folder, name) for name in names if name not in UNNEEDED and name[-2:] != ".a"):
            path, compiled = file.relative_to(library), Path(cache_from_source(file))
            if file.suffix == ".py" and compiled.is_file() and not path.parts[0].startswith(LEFT_AS_SOURCE):
                yield compiled, path.with_suffix(".pyc")
            else:
                yield file, path
