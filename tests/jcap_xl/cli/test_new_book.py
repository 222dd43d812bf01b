import re
import shlex
from pathlib import Path

import pytest

from jcap_model import save_case
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs import regional
from jcap_xl.inputs.reader import read_inputs
from tests.jcap_xl.results.books import figure
from workbook.regional import before_the_import, without_hours

GUIDE = (Path(__file__).parents[3] / "docs" / "guide.md").read_text(encoding="utf-8")


def test_the_guides_first_walk_gives_what_it_says(jcap, tmp_path):
    walk = GUIDE.split("## A first walk")[1].split("\n## ")[0]
    made, imported, solved = (jcap(*shlex.split(line)) for line in re.findall(r"(?m)^ +jcap (.*)", walk))
    assert "invented" in made.out and imported.err == solved.err == ""
    book = FileBook.open(tmp_path / "line.xlsm")
    assert figure(book, "PlanStatus").lower().endswith("optimal")
    assert all(f"${figure(book, name):,.0f}" in walk for name in ("Profit", "Gain"))
    (image,) = book.package.parts_of_type("image/png")
    assert book.package[image] == (tmp_path / "line.png").read_bytes()


def test_the_examples_files_give_its_demand_and_schedule(jcap, tmp_path):
    save_case(before_the_import(), tmp_path / "costs.json")
    jcap("new", "costs.xlsm", "--case", "costs.json")
    jcap("import", "costs.xlsm", *regional.FILES, "--out", "full.xlsm")
    case = read_inputs(FileBook.open(tmp_path / "full.xlsm")).case
    assert {service.departure_hour for service in case.services} == {22}
    assert without_hours(case) == regional.regional_case()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--example regional --empty", "so does --example"),
        ("--files folder", "Add --example regional"),
        ("--example regional --files .", "exists already"),
        ("--example regional --files bookings.csv", "cannot be made"),
    ],
)
def test_a_refusal_writes_nothing(jcap, tmp_path, flags, cause):
    (tmp_path / "bookings.csv").write_text("mine")
    assert cause in jcap("new", "line.xlsm", *flags.split(), status=2).err
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("bookings.csv", "mine")]
