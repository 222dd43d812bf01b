"""Installed outside the checkout. The dependencies are borrowed from this environment, to need no network."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path
from zipfile import ZipFile

import pytest

pytestmark = pytest.mark.long

ROOT = Path(__file__).parents[3]
PIP_OFFLINE = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir", "--no-compile"]


def run(*command, cwd=None):
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(("PYTHONPATH", "GIT_"))
    }
    done = subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8", errors="replace"
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory, needs):
    """The work tree as a fresh clone would have it, with what git ignores left out."""
    needs(shutil.which("git"), "git")
    copy = tmp_path_factory.mktemp("repository")
    shutil.copytree(
        ROOT, copy, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".*", "tests", "docs", "venv")
    )
    shutil.copy(ROOT / ".gitignore", copy)
    run("git", "init", "--quiet", cwd=copy)
    run("git", "add", ".", cwd=copy)
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    run("git", *identity, "commit", "--quiet", "--message", "Copy", cwd=copy)
    return copy


def test_new_and_solve_work_once_installed_from_git_and_the_wheel_holds_the_same(repository, tmp_path):
    home = tmp_path / "environment"
    venv.create(home, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", {"base": home, "platbase": home})
    library = Path(paths["purelib"])
    (library / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    python, jcap = (Path(paths["scripts"], name) for name in ("python", "jcap"))
    requirement = f"git+{repository.as_uri()}"
    run(python, "-m", "pip", "install", "--ignore-installed", *PIP_OFFLINE, requirement, cwd=tmp_path)
    assert str(home) in run(python, "-c", "import jcap_xl; print(jcap_xl.__file__)", cwd=tmp_path)
    run(jcap, "new", "book.xlsm", cwd=tmp_path)
    assert "20,147,583.14" in run(jcap, "solve", "book.xlsm", "--out", "book.xlsm", cwd=tmp_path)

    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=repository)
    with ZipFile(*tmp_path.glob("*.whl")) as wheel:
        packed = {library / name: wheel.read(name) for name in wheel.namelist() if "RECORD" not in name}
    assert {path for path in library.glob("jcap_*/**/*") if path.is_file() and path.suffix != ".pyc"} <= {
        *packed
    }
    assert [path for path, data in packed.items() if path.read_bytes() != data] == []
