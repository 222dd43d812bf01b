"""The Windows branch, with this system's numba and a stand-in for loading DLLs."""

from importlib import metadata
from pathlib import Path
from types import SimpleNamespace

import numba
import pytest

from jcap_model.design import compiling


def double(number):
    return 2 * number


@pytest.fixture
def windows(tmp_path, monkeypatch):
    computer = SimpleNamespace(has_runtime=True, loaded=[], home=tmp_path)

    def load(name):
        if name == compiling.RUNTIME and not computer.has_runtime:
            raise FileNotFoundError(name)
        computer.loaded.append(name)

    shipped = metadata.PackagePath("llvmlite.libs/msvcp140-8f14.dll")
    shipped.dist = SimpleNamespace(locate_file=lambda _: tmp_path / "shipped")
    (tmp_path / "shipped").write_bytes(b"runtime")
    monkeypatch.setattr(compiling, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(compiling, "ctypes", SimpleNamespace(CDLL=load))
    monkeypatch.setattr(compiling, "metadata", SimpleNamespace(files={"llvmlite": [shipped]}.get))
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    return computer


def test_the_cache_is_the_users_own_and_other_users_of_numba_keep_theirs(windows):
    function = compiling.cached_njit()(double)
    assert Path(function.stats.cache_path).parent == windows.home / ".jcap" / "compiled"
    assert numba.config.CACHE_DIR == "" and windows.loaded == [compiling.RUNTIME]


def test_a_cache_folder_that_the_user_chose_is_kept(windows, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(windows.home / "chosen"))
    assert Path(compiling.cached_njit()(double).stats.cache_path).parent == windows.home / "chosen"


def test_with_no_folder_to_write_in_nothing_is_cached(windows):
    (windows.home / ".jcap").touch()
    assert compiling.cached_njit()(double).stats.cache_path is None


def test_a_missing_cpp_runtime_is_loaded_from_llvmlites_copy(windows):
    windows.has_runtime = False
    compiling.cached_njit()
    (copy,) = map(Path, windows.loaded)
    assert copy.name == "msvcp140.dll" and copy.read_bytes() == b"runtime"
