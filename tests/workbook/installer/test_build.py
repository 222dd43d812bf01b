import re
from zipfile import ZipFile

import pytest

from workbook.installer import build, offline, pins

pytestmark = pytest.mark.long


def test_each_zip_has_its_own_scripts_and_programs(zips):
    with ZipFile(zips["Windows"]) as windows, ZipFile(zips["Mac"]) as mac:
        assert set(windows.namelist()) - set(mac.namelist()) == {
            "Install JCAP.cmd",
            "Uninstall JCAP.cmd",
            "files/uv.exe",
        }
        assert b"win_amd64" in windows.read("files/uv.exe")
        assert b"x86_64" in mac.read("files/uv-x86_64") and b"arm64" in mac.read("files/uv-arm64")
        assert (
            windows.read("JCAP.xlsm")
            == mac.read("JCAP.xlsm")
            == (pins.ROOT / "workbook/JCAP.xlsm").read_bytes()
        )


@pytest.mark.parametrize("name", ["Install JCAP.cmd", "Uninstall JCAP.cmd"])
def test_a_windows_script_is_whole(zips, name):
    """Only what can be told without Windows."""
    with ZipFile(zips["Windows offline"]) as archive:
        script, names = archive.read(name).decode("ascii"), archive.namelist()
    names += [name.rpartition("/")[0] for name in names]
    assert script.count("\n") == script.count("\r\n") and "@PYTHON@" not in script
    assert set(re.findall(r"goto (\w+)", script)) == set(re.findall(r"(?m)^:(\w+)", script))
    assert {path.replace("\\", "/") for path in re.findall(r'%~dp0([^"]+)', script)} <= set(names)
    assert set(re.findall(r"%[~\w]+", re.sub(r'".*?"', "", script))) <= {"%status"}, "a path is not quoted"


def test_windows_on_arm_gets_the_python_for_which_there_are_wheels(zips):
    with ZipFile(zips["Windows"]) as archive:
        script = archive.read("Install JCAP.cmd").decode("ascii")
    assert re.search(r'"JCAP_BUILD=cpython-[\d.]+-windows-x86_64-none"', script)
    assert re.search(r'python install .* "%JCAP_BUILD%"', script)


def test_the_offline_zip_adds_only_python_and_the_wheels(zips):
    with ZipFile(zips["Windows"]) as online, ZipFile(zips["Windows offline"]) as whole:
        wheel, python = sorted(set(whole.namelist()) - set(online.namelist()))
    assert wheel == "files/packages/borrowed-1.0-py3-none-any.whl" and python.startswith("files/python/")


def test_each_system_gets_the_pins_whose_markers_apply_to_it():
    pinned = pins.read("packages.txt")
    found = {
        target: pins.PIN.findall(offline.pins_for(each, pinned)) for target, each in offline.PLATFORMS.items()
    }
    assert set().union(*found.values()) == set(pins.PIN.findall(pinned))
    assert all(len(each) == len(dict(each)) for each in found.values())
    windows, intel, apple = (dict(found[each]) for each in (pins.WINDOWS, pins.INTEL_MAC, pins.APPLE_SILICON))
    assert "pywin32" in windows.keys() - apple.keys() and "appscript" in apple.keys() - windows.keys()
    assert windows["numba"] == apple["numba"] != intel["numba"]


def test_stale_pins_stop_the_build(tmp_path, monkeypatch):
    monkeypatch.setattr(pins, "project", lambda: {"dependencies": ["unheard-of"]})
    with pytest.raises(SystemExit, match=f"unheard-of. Run: {pins.RENEW}"):
        build.build(tmp_path)


def test_a_uv_other_than_the_pinned_one_stops_the_build(renew, tmp_path, capfd):
    renew("borrowed")
    pinned = tmp_path / "uv.txt"
    pinned.write_text(re.sub(r"sha256:\w+", "sha256:" + 64 * "0", pinned.read_text()))
    with pytest.raises(SystemExit):
        build.build(tmp_path)
    assert "Hash mismatch" in capfd.readouterr().err and not list(tmp_path.glob("*.zip"))
