import platform
import re

import pytest

from tests.workbook.installer.downloads import source, wheel
from workbook.installer import pins

pytestmark = pytest.mark.long

PACKAGES = pins.read("packages.txt") + pins.read("sources.txt")


def test_the_pins_cover_the_projects_dependencies():
    assert pins.uncovered(pins.project()["dependencies"], PACKAGES) == [], f"Run: {pins.RENEW}"


@pytest.mark.parametrize("dependency", ["unheard-of", "numpy>=99", "pandas[plot]>=2.2"])
def test_a_new_or_changed_dependency_is_noticed(dependency):
    assert pins.uncovered([dependency], PACKAGES) == [dependency]


def test_a_pin_that_was_edited_out_of_range_is_noticed():
    assert pins.uncovered(["Some_Name>=2"], "#   Some_Name>=2\nsome-name==2.1 \\\n") == []
    assert pins.uncovered(["Some_Name>=2"], "#   Some_Name>=2\nsome-name==1.9 \\\n") == ["Some_Name>=2"]


@pytest.mark.parametrize("name", ["packages.txt", "sources.txt", "uv.txt"])
def test_the_pins_hold_versions_with_hashes_and_no_host_or_path(name):
    text = re.sub(r"(?m)^#.*\n", "", (pins.PINNED / name).read_text(encoding="utf-8"))
    assert re.fullmatch(r"([\w.-]+==[^/\\\n]+( ?\\\n +--hash=sha256:\w{64})+\n)*", text)


def test_renewing_pins_the_version_that_the_tests_ran_with(renew, mirror, tmp_path):
    for version in (pytest.__version__, "999"):
        wheel(mirror, "pytest", version, {})
    renew("pytest")
    assert f"\npytest=={pytest.__version__} " in (tmp_path / "packages.txt").read_text()


def test_a_package_that_would_need_a_compiler_is_refused(renew, mirror, tmp_path):
    source(mirror, "compiled", f"linux_{platform.machine()}")
    with pytest.raises(SystemExit, match="would not run on every system"):
        renew("compiled")
    assert not list(tmp_path.iterdir())


def test_a_package_with_no_wheel_for_one_system_is_refused(renew, mirror, tmp_path, capfd):
    for tag in ("win_amd64", "macosx_11_0_arm64"):
        wheel(mirror, "modern", "1.0", {}, tag)
    with pytest.raises(SystemExit, match=pins.INTEL_MAC):
        renew("modern")
    assert "modern" in capfd.readouterr().err and not list(tmp_path.iterdir())
