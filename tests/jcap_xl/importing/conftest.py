import pytest

from jcap_model import InputError
from jcap_xl.importing.questions import Answers
from jcap_xl.importing.reader import read_files
from jcap_xl.importing.staging import StagedImport


class Files:
    """Reads texts as files, for a workbook with the ports A, B and C, and no Cargo sheet."""

    def __init__(self, folder):
        self.folder = folder
        self.ports = [{"port": name} for name in "ABC"]
        self.sheets = {}

    def write(self, content, name="file.csv"):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return self.folder / name

    def read(self, *contents, answers=None):
        paths = [
            self.write(each, f"file{number}.csv") if isinstance(each, str | bytes) else each
            for number, each in enumerate(contents, 1)
        ]
        workbook = {"ports": self.ports, "ship_types": [{"ship_type": "Small"}], **self.sheets}
        staged = StagedImport(Answers(answers), workbook=workbook)
        read_files(paths, staged)
        return staged

    def refusal(self, *contents, answers=None):
        with pytest.raises(InputError) as error:
            self.read(*contents, answers=answers)
        return str(error.value)


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)


@pytest.fixture
def on_cargo(files):
    """Likewise, for a workbook whose demand goes on Cargo."""
    files.sheets = {"cargo": [], "box_types": []}
    return files
