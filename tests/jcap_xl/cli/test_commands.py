import json
import re
from importlib.metadata import version
from pathlib import Path

import highspy
import pytest

from jcap_model import Finding, load_case
from jcap_model.analysis.workers import WorkerDiedError
from jcap_xl import results
from jcap_xl.books.book import Block
from jcap_xl.books.disk import FileBook
from jcap_xl.excel import install
from jcap_xl.inputs.paper import paper_case
from jcap_xl.inputs.reader import read_inputs
from tests.jcap_xl.results.books import setting_cell


def set_setting(path, key, value):
    book = FileBook.open(path)
    book.write([Block(*setting_cell(book, key), [[value]])])
    book.save(path)


def test_version_and_help(jcap):
    assert jcap("--version").out == f"jcap {version('jcap')}\n"
    assert "save-scenario" in jcap(status=2).out
    assert "95%" in jcap("solve", "--help").out


def test_new_holds_the_papers_case_and_never_replaces_a_file(jcap):
    jcap("new", "book.xlsm")
    assert read_inputs(FileBook.open("book.xlsm")).case == paper_case()
    Path("book.xlsm").write_bytes(b"a month's work")
    assert "exists already" in jcap("new", "book.xlsm", status=2).err
    assert Path("book.xlsm").read_bytes() == b"a month's work"


def test_a_case_survives_new_and_export(jcap, case):
    jcap("new", "book.xlsx", "--case", case())
    jcap("export", "book.xlsx", "back.json")
    assert load_case("back.json") == load_case(case())
    assert "would replace the input" in jcap("export", "back.json", "back.json", status=2).err
    assert ".json or .lp or .mps" in jcap("export", "back.json", "model.txt", status=2).err


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_an_exported_model_has_the_cases_optimum(jcap, book, name):
    jcap("export", book, name)
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("mip_rel_gap", 0)
    solver.readModel(name)
    solver.run()
    assert abs(solver.getObjectiveValue()) == pytest.approx(250_433)


def test_check_lists_every_warning_or_every_fault(jcap, book):
    listed = jcap("check", book).out
    assert listed.count("Warning: ") == 1 and "8 more like it" in listed and "and 1 warning." in listed
    edited = FileBook.open(book)
    cells = {key: setting_cell(edited, key) for key in ("confidence", "storage_cost")}
    edited.write([Block(*cells["confidence"], [["sure"]]), Block(*cells["storage_cost"], [[-1]])])
    edited.save(book)
    lines = jcap("check", book, status=2).out.splitlines()
    assert [line.partition(":")[0] for line in lines] == [
        str(cells["confidence"]),
        str(cells["storage_cost"]),
    ]


def test_sweep_saves_a_plan_for_each_level(jcap, book, case, audit):
    jcap("sweep", book, "--from", "0.5", "--to", "70", "--step", "10%", "--plans", "a/b", "--out", book)
    plans = [json.loads(path.read_text(encoding="utf-8")) for path in sorted(Path("a/b").iterdir())]
    assert [plan["confidence"] for plan in plans] == [0.5, 0.6, 0.7]
    for plan in plans:
        assert audit(json.loads(case().read_text()), plan, plan["confidence"]) == pytest.approx(
            plan["profit"]
        )
    stored = results.stored_sweep_plans(FileBook.open(book))
    assert [plan.profit for plan in stored] == pytest.approx([plan["profit"] for plan in plans])
    assert "--from: It is above --to" in jcap("sweep", book, "--from", 90, "--to", 60, status=2).err
    assert "not a folder" in jcap("sweep", book, "--plans", book, status=2).err


def test_risk_of_a_plan_and_of_a_sweep(jcap, book, case):
    once = jcap("risk", book, "--weeks", 20, "--seed", 3, "--out", book).out
    assert "20 simulated weeks (seed 3)" in once and "20 " in str(FileBook.open(book).read("Risk"))
    swept = jcap("risk", case(), "--from", 0.8, "--to", 0.9, "--step", 0.1, "--weeks", 20).out
    assert swept.count("20 simulated weeks") == 2
    assert "one or the other" in jcap("risk", book, "--sweep", "--rho", 0.5, status=2).err


def test_prices_solve_first_and_fill_their_sheet(jcap, case):
    assert "250,433.00" in jcap("prices", case(), "--out", "priced.xlsm").out
    assert "Butterfly" in str(FileBook.open("priced.xlsm").read("Prices"))


def test_a_plan_solved_on_the_way_outlives_a_failure_to_price_it(jcap, book, monkeypatch):
    def interrupted(plan, time_limit):
        raise KeyboardInterrupt

    monkeypatch.setattr("jcap_model.price", interrupted)
    jcap("prices", book, "--out", book, status=130)
    assert results.stored_plan(FileBook.open(book)).profit == pytest.approx(250_433)
    before = book.read_bytes()
    jcap("prices", book, "--out", book, status=130)
    assert book.read_bytes() == before


def test_a_dead_worker_is_not_bad_input(jcap, book, monkeypatch):
    def died(*_, **__):
        raise WorkerDiedError([Finding(place="Workers", cause="A worker process died.", cure="Use fewer.")])

    monkeypatch.setattr("jcap_model.sweep", died)
    said = jcap("sweep", book, status=1).err
    assert "A worker process died." in said and "WorkerDiedError" not in said


def test_scenarios_are_saved_and_compared_within_a_workbook(jcap, book):
    assert "holds no plan" in jcap("save-scenario", book, "Today", status=2).err
    jcap("solve", book, "--out", book)
    jcap("save-scenario", book, "Today")
    set_setting(book, "storage_cost", 0)
    shown = jcap("compare", f"{book}:today", book, "--out", book).out
    assert "as saved at ρ = 95%" in shown and "solved now" in shown
    assert "Settings, storage cost: 45 → 0" in shown
    assert "storage cost" in str(FileBook.open(book).read("Compare")).lower()
    assert "Choose one of: Today" in jcap("compare", f"{book}:Tomorrow", book, status=2).err


def test_compare_says_which_side_is_at_fault(jcap, book, case):
    assert "Inputs that differ: none" in jcap("compare", book, case()).out
    broken = case(lambda data: data["settings"].update(storage_cost=-1), "broken.json")
    assert "broken.json, Settings, storage_cost" in jcap("compare", book, broken, status=2).err


@pytest.mark.parametrize("command", ["setup", "doctor"])
def test_setup_and_doctor_pass_on_their_status(jcap, monkeypatch, command):
    monkeypatch.setattr(install, command, lambda: 1)
    assert jcap(command, status=1).err == ""


def test_the_manual_has_every_command_and_flag(jcap):
    manual = (Path(__file__).parents[3] / "docs" / "command-line.md").read_text(encoding="utf-8")
    commands = re.findall(r"^    (\S+)", jcap("--help").out, re.MULTILINE)
    flags = {flag for command in commands for flag in re.findall(r"--[a-z-]+", jcap(command, "--help").out)}
    assert set(re.findall(r"\| `jcap ([a-z][a-z-]+)", manual)) == set(commands)
    assert set(re.findall(r"--[a-z][a-z-]+", manual)) == flags - {"--help"} | {"--version"}
