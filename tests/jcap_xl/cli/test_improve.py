import json
from dataclasses import replace
from pathlib import Path

import pytest

import jcap_model
from jcap_model import load_case, save_case
from jcap_xl.books.disk import FileBook
from jcap_xl.cli import sources
from jcap_xl.inputs.reader import read_inputs
from tests.jcap_xl.improvements import CASE, improved_book, improvement
from tests.stand_ins.cells import type_in


@pytest.fixture
def asked(monkeypatch):
    """The arguments of each search, which returns at once."""
    calls, found = [], improvement()
    monkeypatch.setattr(jcap_model, "improve", lambda _, **k: calls.append(k) or found)
    return calls


def test_a_case_is_improved_with_no_workbook_and_its_files_pass_the_audit(jcap, audit, monkeypatch):
    save_case(CASE, "in.json")
    monkeypatch.setattr(sources, "new_workbook", None)
    files = "--case", "case.json", "--plan", "plan.json", "--map", "map.png"
    said = jcap("improve", "in.json", "--changes", "1", *files).out
    case, plan = (json.loads(Path(name).read_text(encoding="utf-8")) for name in ("case.json", "plan.json"))
    assert audit(case, plan) == pytest.approx(plan["profit"]) and plan["profit"] > improvement().before.profit
    assert "1 change" in said and f"{plan['profit']:,.2f}" in said
    assert replace(load_case("case.json"), services=CASE.services) == CASE
    assert Path("map.png").read_bytes().startswith(b"\x89PNG")


def test_flags_override_the_workbooks_settings(jcap, asked):
    book = improved_book()
    type_in(book, "Settings", "Most changes", 2)
    type_in(book, "Settings", "Random seed", 7)
    type_in(book, "Settings", "Most days slower", 4)
    book.save("a.xlsm")
    type_in(book, "Settings", "Redesign freely", "Yes")
    book.save("b.xlsm")
    jcap("improve", "a.xlsm")
    jcap("improve", "b.xlsm", "--time-limit", "30", "--days-slower", "0", "--loop-weeks", "6")
    jcap("improve", "b.xlsm", "--changes", "3", "--seed", "1", "--scheduler", "a cluster")
    assert [(each["changes"], each["seed"]) for each in asked] == [(2, 7), ("all", 7), (3, 1)]
    assert [(each["most_days_slower"], each["most_weeks"]) for each in asked] == [(4, 14), (0, 6), (4, 14)]
    assert asked[0]["time_limit"] is None and 20 < asked[1]["time_limit"] < 30
    assert asked[0]["start"] == improvement().before and asked[2]["scheduler"] == "a cluster"


def test_changes_are_adopted_from_the_workbook_made_for_a_case(jcap, asked):
    save_case(CASE, "in.json")
    jcap("improve", "in.json", "--changes", "ALL", "--out", "a.xlsm")
    assert "change 2" in jcap("adopt", "a.xlsm", "--changes", "2", "--out", "b.xlsm").out
    assert read_inputs(FileBook.open("a.xlsm")).case == CASE
    assert [each.service for each in read_inputs(FileBook.open("b.xlsm")).case.services] == ["Main", "Other"]


def test_bad_flags_are_refused_before_any_search(jcap, asked):
    save_case(CASE, "in.json")
    save_case(replace(CASE, services=()), "empty.json")
    for arguments, cure in (
        (("in.json", "--changes", "0"), "1 or more"),
        (("in.json", "--changes", "some"), "--changes"),
        (("in.json", "--case", "in.json"), "would replace the input"),
        (("in.json", "--case", "a.json", "--plan", "a.json"), "a file of its own"),
        (("in.json", "--case", "a.xlsm"), "Use --out"),
        (("in.json", "--case", "nowhere/a.json"), "nowhere"),
        (("empty.json",), "--changes all"),
    ):
        assert cure in jcap("improve", *arguments, status=2).err
    assert not asked
    assert "before you solve" not in jcap("improve", "empty.json", "--changes", "all").err and asked
