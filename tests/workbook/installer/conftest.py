import os
import sys

import pytest

from tests.workbook.installer import downloads
from workbook.installer import build, pins


@pytest.fixture(scope="session")
def mirror(tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("the local Python is packed for Linux")
    folder = tmp_path_factory.mktemp("mirror")
    (folder / "uv.toml").write_text(downloads.fill(folder))
    return folder


def pin_from_mirror(patch, mirror, folder, dependencies):
    project = pins.project() | {"dependencies": dependencies}
    patch.setenv("UV_CONFIG_FILE", str(mirror / "uv.toml"))
    patch.setenv("UV_NO_CACHE", "1")
    patch.setenv("PIP_CONFIG_FILE", os.devnull)
    patch.setenv("PIP_INDEX_URL", mirror.as_uri())
    patch.setattr(pins, "PYTHON", "{}.{}".format(*sys.version_info))
    patch.setattr(pins, "PINNED", folder)
    patch.setattr(pins, "project", lambda: project)
    pins.renew()


@pytest.fixture
def renew(mirror, tmp_path, monkeypatch):
    return lambda *dependencies: pin_from_mirror(monkeypatch, mirror, tmp_path, list(dependencies))


@pytest.fixture(scope="session")
def zips(mirror, tmp_path_factory):
    folder = tmp_path_factory.mktemp("zips")
    with pytest.MonkeyPatch.context() as patch:
        pin_from_mirror(patch, mirror, folder, ["borrowed", "unbuilt"])
        built = [*build.build(folder), *build.build(folder, is_offline=True)]
        return dict(zip(("Windows", "Mac", "Windows offline", "Mac offline"), built, strict=True))
