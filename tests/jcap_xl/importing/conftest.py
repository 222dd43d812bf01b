import pytest

from jcap_model import InputError
from jcap_model.case.names import Names
from jcap_xl.importing.questions import Answers
from jcap_xl.importing.reader import read_files
from jcap_xl.importing.staging import StagedImport


class Files:
    """Reads texts as files, for a workbook with the ports A, B and C."""

    def __init__(self, folder):
        self.folder = folder
        self.ports = [{"port": name} for name in "ABC"]

    def write(self, content, name="file.csv"):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return self.folder / name

    def read(self, *contents, answers=None):
        paths = [
            self.write(each, f"file{number}.csv") if isinstance(each, str | bytes) else each
            for number, each in enumerate(contents, 1)
        ]
        staged = StagedImport(Answers(answers))
        read_files(paths, self.ports, Names(["Small"]), staged)
        return staged

    def refusal(self, *contents, answers=None):
        with pytest.raises(InputError) as error:
            self.read(*contents, answers=answers)
        return str(error.value)


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)
