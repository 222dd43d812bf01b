import sys
from types import SimpleNamespace

import pytest

from jcap_model import InputError
from jcap_xl.excel import onedrive
from jcap_xl.excel.window import ExcelWindow
from tests.stand_ins.registry import Registry

LIBRARY = "https://line.example/sites/Trade/Shared Documents"
OTHER = "https://line.example/sites/Fleet/Shared Documents"
SYNCED = {
    "Trade": {"UrlNamespace": f"{LIBRARY}/"},
    "Asia": {"UrlNamespace": f"{OTHER}/", "IsFolderScope": 1, "FullRemotePath": f"{OTHER}/Plans/Asia"},
    "Unplaced": {"UrlNamespace": f"{OTHER}/", "IsFolderScope": 1},
    "Personal": {"UrlNamespace": onedrive.PERSONAL_ONEDRIVE, "CID": "a1b2"},
}


@pytest.fixture
def pick(tmp_path, monkeypatch):
    registry = Registry()
    for name, values in SYNCED.items():
        (tmp_path / name / "航线").mkdir(parents=True)
        for file in ("week 1.csv", "航线/95%25.csv"):
            (tmp_path / name / file).touch()
        for key, value in (values | {"MountPoint": tmp_path / name}).items():
            registry.values[rf"{onedrive.SYNCED_FOLDERS}\{name}", key] = value
    monkeypatch.setitem(sys.modules, "winreg", registry)

    def pick(url):
        monkeypatch.setattr(ExcelWindow, "_ask", lambda *_: url)
        return ExcelWindow(SimpleNamespace(app=None, name="plan.xlsm")).ask_file()

    return pick


@pytest.mark.parametrize(
    ("url", "local"),
    [
        (f"{LIBRARY}/week 1.csv", "Trade/week 1.csv"),
        (f"{LIBRARY.lower()}/week 1.csv".replace(" ", "%20"), "Trade/week 1.csv"),
        (f"{LIBRARY}/航线/95%25.csv", "Trade/航线/95%25.csv"),
        (f"{OTHER}/Plans/Asia/week 1.csv", "Asia/week 1.csv"),
        (f"{onedrive.PERSONAL_ONEDRIVE}/a1b2/week 1.csv", "Personal/week 1.csv"),
    ],
)
def test_a_synced_file_is_found_by_its_url(pick, tmp_path, url, local):
    assert pick(url) == tmp_path / local


@pytest.mark.parametrize(
    "folder",
    [f"{LIBRARY}/Old", f"{LIBRARY} 2", OTHER, f"{OTHER}/Plans/Europe", f"{onedrive.PERSONAL_ONEDRIVE}/c3d4"],
)
def test_a_file_of_the_same_name_elsewhere_is_not_taken(pick, folder):
    with pytest.raises(InputError, match=r"week 1\.csv.*not synced"):
        pick(f"{folder}/week%201.csv")
