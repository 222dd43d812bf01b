import pytest

from tests.jcap_xl.actions.test_importing import LINERLIB


@pytest.mark.parametrize(
    ("new", "words"), [('"70', "row 2: A quotation mark"), ("1e308", "row 2: Its FFEPerWeek")]
)
def test_a_fault_names_its_row(files, new, words):
    for name, text in LINERLIB.items():
        files.write(text.replace(" 70 ", new), f"{name}.csv")
    assert words in files.refusal(files.folder, answers={"instance": "Toy"})
