from dataclasses import replace

import pytest

from jcap_model import InputError, Lane
from jcap_xl import results
from jcap_xl.books.book import Block
from jcap_xl.books.disk import FileBook
from jcap_xl.results import layout
from jcap_xl.results.storage import stored_plans
from tests.jcap_xl.results.books import cell, new_book, paper_plan, replanned, small_plan, solved_book


def test_a_new_workbook_holds_no_plans():
    book = new_book()
    assert results.stored_plan(book) is None
    assert results.stored_sweep_plans(book) == results.scenario_names(book) == []


@pytest.mark.parametrize("plan", [paper_plan, small_plan])
def test_the_last_plan_comes_back_from_the_file_with_its_case(plan):
    assert results.stored_plan(FileBook(solved_book(plan()).to_bytes())) == plan()


def test_a_plan_for_ten_thousand_lanes_fits():
    case = paper_plan().case
    ports = tuple(replace(case.ports[0], port=f"P{number}") for number in range(101))
    lanes = tuple(
        Lane(origin=a.port, destination=b.port, spot_rate=i * 101.37 + j, spot_mean=(i + j / 7,) * 7)
        for i, a in enumerate(ports)
        for j, b in enumerate(ports)
        if a is not b
    )
    plan = replanned(paper_plan(), ports=case.ports + ports, lanes=case.lanes + lanes)
    book = new_book()
    results.save_scenario(book, "Large", plan)
    texts = [text for row in book.read(layout.PLANS) for text in row if text]
    assert len(texts) > 5
    assert max(map(len, texts)) < 32_767
    assert results.load_scenario(book, "Large") == plan


@pytest.mark.parametrize(
    "damage", [lambda text: text[:-40], lambda text: text[::-1], lambda _: 7, lambda _: None]
)
def test_a_damaged_copy_is_reported(damage):
    book = solved_book()
    text = cell(book, layout.PLANS, 2, stored_plans.PLAN_COLUMN)
    book.write([Block(layout.PLANS, 2, stored_plans.PLAN_COLUMN, [[damage(text)]])])
    with pytest.raises(InputError, match="damaged"):
        results.stored_plan(book)


def test_a_copy_from_a_newer_release_is_reported():
    book = solved_book()
    book.write([Block(layout.PLANS, 1, stored_plans.PLAN_COLUMN, [['{"format": 99}']])])
    with pytest.raises(InputError, match="newer release"):
        results.stored_plan(book)
