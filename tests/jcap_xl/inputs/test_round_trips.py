import json

from hypothesis import HealthCheck, given, settings

from jcap_model import case_from_dict, case_to_dict, load_case
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.template.build import build_workbook
from tests.jcap_xl.inputs import strategies
from tests.jcap_xl.inputs.memory_book import book_of
from tests.jcap_xl.workbooks import workbook_of

SEEDED = {"derandomize": True, "database": None, "deadline": None, "suppress_health_check": list(HealthCheck)}


@settings(max_examples=8, **SEEDED)
@given(strategies.cases())
def test_any_case_survives_a_workbook_file(case):
    assert read_inputs(FileBook(build_workbook(case))).case == case


@settings(max_examples=50, **SEEDED)
@given(strategies.cases())
def test_any_case_survives_cells_and_json(case):
    assert read_inputs(book_of(case)).case == case
    assert case_from_dict(json.loads(json.dumps(case_to_dict(case)))) == case


def test_the_known_cases_survive_json_to_workbook_to_json(shared):
    paths = sorted((shared / "cases").glob("*.json"))
    assert paths
    # The -flow cases are their namesakes with the ships fixed, so the smallest stands for all.
    for path in (path for path in paths if not path.stem.endswith("-flow") or path.stem == "baltic-flow"):
        original = json.loads(path.read_text(encoding="utf-8"))
        returned = case_to_dict(read_inputs(FileBook(workbook_of(load_case(path)))).case)
        assert _without_nulls(returned) == _without_nulls(original), path.name


def test_the_voyage_cases_survive_json_to_workbook_to_json(cases):
    paths = sorted(cases.glob("voyage-*.json"))
    assert paths
    for case in map(load_case, paths):
        assert case_to_dict(read_inputs(FileBook(workbook_of(case))).case) == case_to_dict(case)


def test_the_cargo_and_tender_cases_come_back_the_same(cases):
    paths = [*cases.glob("cargo-*.json"), *cases.glob("tenders-*.json")]
    assert paths
    for case in map(load_case, paths):
        assert read_inputs(book_of(case)).case == case


def _without_nulls(value):
    if isinstance(value, dict):
        return {key: _without_nulls(item) for key, item in value.items() if item is not None}
    return list(map(_without_nulls, value)) if isinstance(value, list) else value
