import json
from dataclasses import dataclass

import pytest

from jcap_model import load_case
from jcap_xl.cli import main
from tests.jcap_xl.workbooks import workbook_of


@dataclass
class Result:
    status: int
    out: str
    err: str


@pytest.fixture
def jcap(tmp_path, monkeypatch, capsys):
    """Runs a command in an empty folder, which is also the home folder."""
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("JCAP_TRACEBACK", "1")

    def run(*arguments, status=0):
        result = Result(main([str(argument) for argument in arguments]), *capsys.readouterr())
        assert result.status == status, result
        return result

    return run


@pytest.fixture(scope="session")
def small_workbook(cases):
    return workbook_of(load_case(cases / "small-12.json"))


@pytest.fixture
def book(tmp_path, small_workbook):
    """An unsolved workbook of small-12, whose optimum is 250,433."""
    path = tmp_path / "Été 2027" / "my book.xlsm"
    path.parent.mkdir()
    path.write_bytes(small_workbook)
    return path


@pytest.fixture
def case(tmp_path, cases):
    """Writes small-12 as JSON, after any change to its data."""

    def write(change=lambda data: None, name="case.json"):
        data = json.loads((cases / "small-12.json").read_text(encoding="utf-8"))
        change(data)
        (tmp_path / name).write_text(json.dumps(data))
        return tmp_path / name

    return write
